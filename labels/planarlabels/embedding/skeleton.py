"""Choose the edges to leave out of a graph that is not planar."""

from bisect import bisect_left

import numpy as np

from planarlabels.embedding.core import core_of
from planarlabels.embedding.edges import NONE, adjacency, reconnect
from planarlabels.embedding.left_right import is_planar
from planarlabels.embedding.patches import Patch, grow_cells, patches_of
from planarlabels.embedding.suspicion import detour_effort
from planarlabels.jit import Flags, Ints

FIRST_CELL_SIZE = 128
GROWTH = 2
WORK_PER_EDGE = 300


def planar_subgraph(vertex_count: int, ends: Ints) -> Flags:
    core = core_of(vertex_count, ends)
    kept = np.ones(len(ends), np.bool_)
    kept[core.original_edge] = _thin(core.vertex_count, core.ends)
    reconnect(vertex_count, ends, kept)
    return kept


def _thin(vertex_count: int, ends: Ints) -> Flags:
    kept = np.ones(len(ends), np.bool_)
    whole = adjacency(vertex_count, ends)
    mark, effort = np.full(vertex_count, NONE, np.int32), np.zeros(len(ends), np.int32)
    random = np.random.default_rng(0)
    size, work = FIRST_CELL_SIZE, WORK_PER_EDGE * len(ends) + 10**7
    while True:
        alive = np.flatnonzero(kept).astype(np.int32)
        live_ends = ends.take(alive, axis=0)
        if is_planar(vertex_count, live_ends):
            return kept
        graph = adjacency(vertex_count, live_ends)
        for patch in patches_of(graph, live_ends, grow_cells(graph, size, random)):
            if is_planar(patch.vertex_count, patch.ends):
                continue
            edges = alive[patch.edges]
            detour_effort(whole, ends, edges, mark, effort)
            order = np.argsort(effort[edges], kind="stable")
            order = order[kept[edges[order]]]
            patch = Patch(patch.vertex_count, patch.ends[order], edges[order])
            start = 0
            while not is_planar(patch.vertex_count, patch.ends):
                start = bisect_left(
                    range(len(patch.edges)),
                    True,
                    start,
                    key=lambda last, patch=patch: not is_planar(patch.vertex_count, patch.ends[: last + 1]),
                )
                kept[patch.edges[start]] = False
                patch = Patch(
                    patch.vertex_count, np.delete(patch.ends, start, 0), np.delete(patch.edges, start)
                )
                work -= len(patch.edges) * len(patch.edges).bit_length()
                if work < 0:
                    return np.zeros_like(kept)
        size *= GROWTH
