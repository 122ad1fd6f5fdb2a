"""The separators of `compact`: in each region, the cheapest of a few cycles and vertex cuts."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..embedding.plane import PlaneGraph
from ..errors import LimitError
from ..heap import new_heap
from ..jit import Flags, Floats, Ints, int64, kernel, step, tight
from ..limits import MAX_SEPARATOR_PARTS
from ..parallel import run_in_slices
from .cuts import best_cut, new_flow
from .cycles import Prices, Tree, add_crossing_ends, best_cycle, halvings, new_tour, write_path
from .level import HUBS, TWO_WAY_PATH, Level, Separators, no_separators
from .pieces import (
    LONGEST_PIECE,
    MOST_GROUP_HUBS,
    Candidate,
    Tariff,
    into_pieces,
    lead_with_crowded_vertices,
)
from .trees import grow_tree, measure_tree


class Taste(NamedTuple):
    """The search's settings. They were fitted on road maps, grids and meshes, and affect size alone."""

    tariff: Tariff
    directed: bool
    trees: int  # spanning trees tried in each region
    cuts: int  # how many of the last trees also seed a vertex cut, where paths may be broken


UNDIRECTED = Taste(
    Tariff(
        hubs=8.0, per_hub=6.0, two_way=14.0, per_two_way_bulk=3.0, one_way=0.0, per_one_way_bulk=0.0, bend=8.0
    ),
    directed=False,
    trees=6,
    cuts=2,
)
DIRECTED = Taste(
    Tariff(
        hubs=16.0,
        per_hub=9.0,
        two_way=22.0,
        per_two_way_bulk=8.0,
        one_way=30.0,
        per_one_way_bulk=35.0,
        bend=14.0,
    ),
    directed=True,
    trees=8,
    cuts=6,
)
_SMALL_REGION, _SMALL_REGION_TREES = 12, 2


@dataclass(frozen=True)
class CompactRule:
    """Balances on the `wanted` vertices, and leaves whole a region without any or of at most `leaf_size`."""

    forward: Floats
    wanted: Flags
    taste: Taste
    leaf_size: int = 0
    threads: int = 1

    def __call__(self, level: Level, parent: Ints) -> Separators:
        separators, size = no_separators(level), np.diff(level.first_vertex)
        regions = np.flatnonzero(size > self.leaf_size).astype(np.int32)
        forward, weight = self.forward[level.dart], self.wanted[level.vertex].astype(np.int32)
        if self.threads > 1:
            regions = regions[np.argsort(-size[regions])]

        def choose(part: slice) -> None:
            _choose_separators(level, forward, weight, self.taste, regions[part], separators)

        run_in_slices(choose, len(regions), 1 if self.threads > 1 else len(regions) + 1, self.threads)
        _check_size(level, separators)
        return separators


def _check_size(level: Level, separators: Separators) -> None:
    for index in np.flatnonzero(separators.size > MAX_SEPARATOR_PARTS):
        opens = separators.opens[level.first_vertex[index] :][: separators.size[index]]
        parts = np.count_nonzero(opens) + (MOST_GROUP_HUBS - 1) * np.count_nonzero(opens == HUBS)
        if parts > MAX_SEPARATOR_PARTS:
            raise LimitError(
                f"the graph is too far from planar for small labels, or its weights too far apart: one "
                f"separator needs about {parts:,} hubs and paths; the limit is {MAX_SEPARATOR_PARTS:,}"
            )


@kernel
def _choose_separators(
    level: Level, forward: Floats, weight: Ints, taste: Taste, regions: Ints, separators: Separators
) -> None:
    for index in regions:
        low, high = level.first_vertex[index], level.first_vertex[index + 1]
        region = PlaneGraph(level.first_dart[low : high + 1], level.head, level.twin, level.in_skeleton)
        best = Candidate(separators.cut[low:high], separators.opens[low:high])
        total = int64(0)
        for vertex in range(low, high):
            if weight[vertex]:
                total += 1
                best.vertex[0], best.opens[0] = vertex - low, TWO_WAY_PATH
        if total > 2 or total == high - low == 2:
            separators.size[index] = _choose(region, forward, weight[low:high], total, taste, best)
        else:
            separators.size[index] = min(total, 1)


@step
def _choose(
    region: PlaneGraph, forward: Floats, weight: Ints, total: int, taste: Taste, best: Candidate
) -> int:
    """Overwrite `best`, which starts as one wanted vertex, with the best candidate; return its size."""
    count, tariff = len(weight), taste.tariff
    numbers, reals = np.empty((8, count), np.int32), np.empty((3, count))
    tree, distance = Tree(numbers[0], numbers[1], numbers[2], reals[0], reals[1]), reals[2]
    order, rank, walk, marks = numbers[3], numbers[4], numbers[5], numbers[6]
    candidate = Candidate(numbers[7], np.empty(count, np.int8))
    heap = new_heap(region.first_dart[-1] - region.first_dart[0])
    tour, flow = new_tour(region), new_flow(count)
    for vertex in range(count):
        marks[vertex] = 0
    trees = taste.trees if count > _SMALL_REGION else _SMALL_REGION_TREES
    best_score, best_size, root, random = math.inf, int64(1), int64(0), int64(count)
    per_break = tariff.per_hub if taste.directed else 0.0
    for trial in range(trees):
        one_way = taste.directed and trial % 4 >= 2
        grow_tree(region, forward, root, one_way, taste.directed, heap, tree, distance, order)
        measure_tree(region, forward, weight, one_way, per_break, tree, distance, order, rank)
        cycle = best_cycle(region, tree, root, total, _prices(tariff, one_way), tour)
        path_size = write_path(region, tree, cycle, walk)
        size = add_crossing_ends(region, tour, cycle, walk, path_size, marks)
        # Where no path can be broken, cuts would only cost time.
        may_break = taste.directed or len(tour.open_crossings) > 1 or 2 * distance[order[-1]] >= LONGEST_PIECE
        while size:
            bits = into_pieces(region, forward, tree, tariff, walk, path_size, size, candidate)
            gain = _gain(region, weight, total, candidate.vertex, size, walk, marks)
            if bits < best_score * gain:
                best_score, best_size = bits / gain, size
                for place in range(size):
                    best.vertex[place], best.opens[place] = candidate.vertex[place], candidate.opens[place]
            if not path_size or not may_break or trial < trees - taste.cuts or best_size == 1:
                break
            # The cut's own estimate of its balance is rough, so it gets a second hearing when close.
            path_size, cut_bits = int64(0), (tariff.hubs, tariff.per_hub)
            size = best_cut(region, weight, total, order, rank, cut_bits, best_score * 1.1, flow, walk)
        # From an end of this cycle the next tree can straighten it. Every other root is pseudo-random.
        if trial % 2 == 0:
            root = cycle.first if tree.depth[cycle.first] > tree.depth[cycle.second] else cycle.second
        else:
            random = (random * 48271 + 11) % 2147483647 * 48271 % 2147483647
            root = random % count
    return lead_with_crowded_vertices(region, best, best_size, marks)


@tight
def _prices(tariff: Tariff, one_way: bool) -> Prices:
    if one_way:
        return Prices(tariff.per_hub, tariff.one_way, tariff.per_one_way_bulk, tariff.one_way, tariff.bend)
    return Prices(tariff.per_hub, tariff.two_way, tariff.per_two_way_bulk, 0.0, tariff.bend)


@tight
def _gain(
    region: PlaneGraph, weight: Ints, total: int, cut: Ints, size: int, queue: Ints, marks: Ints
) -> float:
    """The levels spared by removing cut[:size]. `marks` is all zero before and after."""
    gain = 0.0
    for place in range(size):
        marks[cut[place]] = 1
        gain += weight[cut[place]] * math.log2(total + 1) / total
    for seed in range(len(weight)):
        if marks[seed]:
            continue
        marks[seed], queue[0] = 1, seed
        scanned, queued, side = 0, 1, int64(0)
        while scanned < queued:
            vertex = np.uint32(queue[scanned])
            scanned += 1
            side += weight[vertex]
            for dart in range(region.first_dart[vertex], region.first_dart[vertex + 1]):
                head = np.uint32(region.head[np.uint32(dart)])
                if not marks[head]:
                    marks[head], queue[queued] = 1, head
                    queued += 1
        gain += halvings(total, side)
    for seed in range(len(weight)):
        marks[seed] = 0
    return gain
