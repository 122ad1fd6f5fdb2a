"""Planar graphs that are hard on one part of the scheme each."""

import numpy as np
from support.small_graphs import Case


def zigzag_grid(rows, columns, seed=0):
    """Every other column is a wall of sources, so that there are as many layers as columns."""
    rng, arcs = np.random.default_rng(seed), []
    for vertex in range(rows * columns):
        if vertex % columns + 1 < columns:
            arcs.append((vertex, vertex + 1) if vertex % columns % 2 else (vertex + 1, vertex))
        if vertex + columns < rows * columns:
            arcs.append((vertex, vertex + columns))
    return Case("zigzag grid", rows * columns, [(*arc, int(rng.integers(1, 10))) for arc in arcs], None)


def telescope(rings, ratio, two_way=False):
    """Nested one-way squares whose arcs grow by `ratio` from ring to ring: every scale has its own."""
    arcs = []
    for vertex in range(4 * rings):
        ring, corner = divmod(vertex, 4)
        arcs.append((vertex, 4 * ring + (corner + 1) % 4, ratio**ring + corner))
        if ring:
            arcs.append(
                (vertex, vertex - 4, ratio**ring) if corner % 2 else (vertex - 4, vertex, ratio**ring)
            )
    if two_way:
        arcs += [(head, tail, weight) for tail, head, weight in arcs]
    return Case(f"telescope of ratio {ratio}", 4 * rings, arcs, None)


def fan(size):
    """A dipath, and a vertex whose distance to it falls so fast that every arc to it is a shortest path."""
    arcs = [(vertex, vertex + 1, 1) for vertex in range(size - 1)]
    arcs += [(size, vertex, 4 * size - 2 * vertex) for vertex in range(size)]
    arcs += [(vertex, size + 1, 2 * size + 2 * vertex) for vertex in range(size)]
    return Case("fan", size + 2, arcs, None)


def crown(spikes):
    """An undirected wheel with a star on each spoke, each star a fifth larger than the one before.

    The cheapest way to split it is always to cut off the largest star, and the rim borders every cut.
    """
    edges, count = [], 1 + 2 * spikes
    for spike in range(spikes):
        rim, next_rim, centre = 1 + spike, 1 + (spike + 1) % spikes, 1 + spikes + spike
        edges += [(0, centre, 1), (centre, rim, 1), (centre, next_rim, 2), (rim, next_rim, 1)]
        leaves = range(count, count + int(10 * 1.2**spike))
        edges += [(centre, leaf, 1) for leaf in leaves]
        count += len(leaves)
    return Case("crown", count, edges + [(head, tail, weight) for tail, head, weight in edges], None)
