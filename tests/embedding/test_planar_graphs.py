"""A planar graph loses no edge, and no other graph passes for planar."""

import networkx as nx
import numpy as np
import pytest
from embedding.shapes import graph_of, grid, joined, left_out, shuffled, triangulation, wheel
from planarlabels.embedding.left_right import is_planar


def test_every_graph_of_up_to_seven_vertices():
    for graph in nx.graph_atlas_g():
        assert (left_out(graph_of(list(graph.edges), len(graph))) == 0) == nx.is_planar(graph)


def test_random_graphs_agree_with_networkx():
    random = np.random.default_rng(1)
    verdicts = []
    for trial in range(800):
        size = int(random.integers(5, 40))
        edges = random.integers(size, size=(random.integers(size, 2 * size), 2))
        verdicts.append(nx.is_planar(nx.Graph(edges.tolist())))
        assert (left_out(graph_of(edges, size, directed=trial % 2 == 0)) == 0) == verdicts[-1]
    assert 0.2 < np.mean(verdicts) < 0.8


def test_parallel_edges_do_not_change_the_verdict():
    random = np.random.default_rng(2)
    for _ in range(500):
        edges = random.integers(12, size=(random.integers(15, 30), 2))
        edges = edges[edges[:, 0] != edges[:, 1]]
        repeated = random.permutation(np.vstack((edges, edges[::2, ::-1], edges[::3])))
        assert is_planar(12, repeated.astype(np.int32)) == nx.is_planar(nx.Graph(edges.tolist()))


@pytest.mark.parametrize("share", [1.0, 0.8, 0.6, 0.4])
def test_parts_of_triangulations(share):
    random = np.random.default_rng(3)
    for size in random.integers(4, 400, size=50):
        edges = shuffled(triangulation(random.random((size, 2))), random)
        assert left_out(graph_of(edges[random.random(len(edges)) < share], size)) == 0


@pytest.mark.parametrize(
    "coords",
    [np.random.default_rng(4).random((100, 2)), np.zeros((100, 2)), np.ones((3, 2))],
    ids=["scrambled", "all equal", "mostly missing"],
)
def test_misleading_coordinates_cost_nothing(coords):
    assert left_out(graph_of(grid(10), coords=coords)) == 0


@pytest.mark.parametrize(
    "edges",
    [wheel(100_000), wheel(100_000)[100_000:], joined(range(100_000), range(1, 100_001))],
    ids=["wheel", "star", "path"],
)
def test_high_degrees_and_deep_searches(edges):
    assert left_out(graph_of(edges)) == 0
