"""Check a PlaneGraph against its graph, using nothing of the code that built it."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components


def count_components(size, tails, heads):
    if size == 0:
        return 0
    matrix = coo_array((np.ones(len(tails)), (tails, heads)), shape=(size, size))
    return connected_components(matrix, directed=False)[0]


def check_embedding(graph, plane):
    """The darts are the graph's edges, and the skeleton spans it and satisfies Euler's formula."""
    size = graph.vertex_count
    assert [array.dtype for array in plane] == [np.int32, np.int32, np.int32, np.bool_]
    assert plane.vertex_count == size
    tail = np.repeat(np.arange(size), np.diff(plane.first_dart))
    arc_tail, arc_head = graph.tail.astype(np.int64), graph.head.astype(np.int64)
    both_ways = np.union1d(arc_tail * size + arc_head, arc_head * size + arc_tail)
    assert np.array_equal(np.sort(tail * size + plane.head), both_ways)
    assert np.array_equal(plane.head[plane.twin], tail)
    assert np.array_equal(plane.twin[plane.twin], np.arange(len(tail)))
    assert np.array_equal(plane.in_skeleton[plane.twin], plane.in_skeleton)

    darts = np.flatnonzero(plane.in_skeleton)
    components = count_components(size, tail[darts], plane.head[darts])
    assert components == count_components(size, arc_tail, arc_head)

    degree = np.bincount(tail[darts], minlength=size)
    start = (np.cumsum(degree) - degree)[tail[darts]]
    position = np.arange(len(darts))
    next_around = start + (position - start + 1) % degree[tail[darts]]
    next_on_face = next_around[np.searchsorted(darts, plane.twin[darts])]
    faces = count_components(len(darts), position, next_on_face) + np.count_nonzero(degree == 0)
    # No component can exceed 2, so the sum proves the formula for each.
    assert size - len(darts) // 2 + faces == 2 * components
