"""Seeded families of small graphs, as arc lists that the exact oracle reads without the product."""

import itertools
from typing import NamedTuple

import networkx as nx
import numpy as np
from planarlabels.graph import Graph
from scipy.spatial import Delaunay


class Case(NamedTuple):
    name: str
    count: int
    arcs: list
    coords: dict | None

    def graph(self):
        # A loop on every vertex names the lone ones, and fixes the order of the ids.
        tails, heads, weights = zip(*[(v, v, 1) for v in range(self.count)], *self.arcs, strict=True)
        return Graph.from_arcs(tails, heads, weights, coords=self.coords)


def grid(rng, size):
    rows = int(rng.integers(1, max(2, int(size**0.5) + 2)))
    shape = nx.grid_2d_graph(rows, max(2, size // rows))
    index = {point: number for number, point in enumerate(shape)}
    return nx.relabel_nodes(shape, index), {number: point for point, number in index.items()}


def triangulation(rng, size):
    points = rng.random((max(size, 4), 2))
    shape = nx.empty_graph(len(points))
    for triangle in Delaunay(points).simplices.tolist():
        shape.add_edges_from(itertools.combinations(triangle, 2))
    return shape, dict(enumerate(map(tuple, points.tolist())))


def roads(rng, size):
    """A thinned triangulation, often in several components, with a few bridges."""
    shape, coords = triangulation(rng, size)
    shape.remove_edges_from([edge for edge in shape.edges if rng.random() < 0.5])
    shape.add_edges_from(rng.integers(0, len(shape), (1 + size // 12, 2)).tolist())
    return shape, coords


def tree(rng, size):
    return nx.Graph([(v, int(rng.integers(max(0, v - 6), v))) for v in range(1, size + 1)]), None


def nested_triangles(rng, size):
    shape = nx.cartesian_product(nx.path_graph(size // 3 + 1), nx.cycle_graph(3))
    return nx.convert_node_labels_to_integers(shape), None


def tangle(rng, size):
    return nx.gnm_random_graph(size, 2 * size, seed=int(rng.integers(1 << 30))), None


SHAPES = {
    "grid": grid,
    "triangulation": triangulation,
    "roads": roads,
    "tree": tree,
    "nested-triangles": nested_triangles,
    "tangle": tangle,
    "path": lambda rng, size: (nx.path_graph(size), None),
    "ring": lambda rng, size: (nx.cycle_graph(size), None),
    "star": lambda rng, size: (nx.star_graph(size), None),
    "wheel": lambda rng, size: (nx.wheel_graph(size), None),
    "k5": lambda rng, size: (nx.complete_graph(5), None),
    "k33": lambda rng, size: (nx.complete_bipartite_graph(3, 3), None),
}

WEIGHTS = {
    "ties": lambda rng: 1,
    "small": lambda rng: int(rng.integers(1, 10)),
    "even": lambda rng: int(rng.integers(100, 200)),
    "large": lambda rng: int(rng.integers(10**6, 10**11)),
    "zeros": lambda rng: int(rng.integers(0, 3)),
    "floats": lambda rng: float(rng.random() + 0.01),
    "spread": lambda rng: int(10 ** rng.uniform(0, 13)),
    "float-spread": lambda rng: float(10 ** rng.uniform(-9, 7)) * (rng.random() > 0.05),
}


def _two_way(rng, u, w, weight):
    length = weight(rng)
    return [(u, w, length), (w, u, length)]


def _one_way(rng, u, w, weight):
    return [(u, w, weight(rng))] if rng.random() < 0.5 else [(w, u, weight(rng))]


DIRECTIONS = {
    "undirected": _two_way,
    "one-way": _one_way,
    "some-one-way": lambda rng, *edge: (_two_way if rng.random() < 0.75 else _one_way)(rng, *edge),
    "lopsided": lambda rng, u, w, weight: [(u, w, weight(rng)), (w, u, weight(rng))],
    "dag": lambda rng, u, w, weight: [(min(u, w), max(u, w), weight(rng))],
}


def make_case(seed, shape, weights=None, direction=None, largest=40):
    """What is not named is drawn from the seed. Half of the shapes that have coordinates lose them."""
    rng = np.random.default_rng([seed, list(SHAPES).index(shape)])
    weights = weights or str(rng.choice(list(WEIGHTS)))
    direction = direction or str(rng.choice(["undirected", *DIRECTIONS]))
    edges, coords = SHAPES[shape](rng, int(rng.integers(max(2, largest // 10), largest + 1)))
    arcs = [arc for u, w in edges.edges for arc in DIRECTIONS[direction](rng, u, w, WEIGHTS[weights])]
    name = f"{shape}, {weights}, {direction}, seed {seed}"
    return Case(name, len(edges), arcs, coords if rng.random() < 0.5 else None)
