"""Distances from a path to every vertex of a region, by divide and conquer on the path (Lemma 3.6).

Each step searches from the middle of a stretch of the path, among the vertices for which the two ends
of that stretch do not yet settle everything between them. docs/algorithm.md has the proof.

A search runs on *keys*: a walk's length, plus a half while the walk has stayed in the region. So of
two equally long walks, one that touches an earlier separator wins, and shows that no cover is needed.
"""

import math
from typing import NamedTuple

import numpy as np

from ..heap import Heap, new_heap, pop, push
from ..jit import Flags, Floats, Ints, Longs, step, tight
from ..units import EXACT_LIMIT

_ASLEEP = -1.0  # below every key, so a search never enters the vertex


class Search(NamedTuple):
    """A graph and the working space to search it. Swap `length` to search against the arcs."""

    first_dart: Ints
    head: Ints
    length: Floats
    wanted: Flags  # the vertices whose portals are kept
    key: Floats
    heap: Heap


class Area(NamedTuple):
    """The region start..end - 1, and the vertices around it that a search may cross."""

    start: int
    end: int
    halo: Ints


class Path(NamedTuple):
    vertex: Ints  # by rank
    position: Floats  # whole numbers below EXACT_LIMIT / 2; walking from rank to rank costs no more
    two_way: bool  # otherwise it can be walked towards higher ranks only


class Tolerance(NamedTuple):
    """For x on the path and d = distance(x, v) <= radius, some portal a of v has
    along(x, a) + length(a, v) <= (1 + relative) * d + additive."""

    relative: float
    additive: float
    radius: float


class Portals(NamedTuple):
    """Vertex v's portals are entries first[v - area.start]..first[v - area.start + 1] - 1, by rank."""

    first: Longs
    rank: Ints
    key: Floats


class _Awake(NamedTuple):
    """A stack of the vertices still awake for each stretch, with their keys from its two ends."""

    vertex: Ints
    low: Floats
    high: Floats


class _Found(NamedTuple):
    vertex: Ints
    key: Floats


@tight
def length_of(key: float) -> float:
    return np.floor(key)


@tight
def needs_cover(key: float) -> bool:
    """Past the exact range the half is lost, so nothing is pruned there."""
    return key != np.floor(key) or key >= EXACT_LIMIT


@step
def new_search(first_dart: Ints, head: Ints, length: Floats, wanted: Flags) -> Search:
    key = np.empty(len(wanted), np.float64)
    for vertex in range(len(key)):
        key[vertex] = _ASLEEP
    return Search(first_dart, head, length, wanted, key, new_heap(len(head) + len(key)))


@step
def find_portals(search: Search, area: Area, path: Path, tolerance: Tolerance) -> Portals:
    """Connections from the path, whose vertices lie in the region, to each wanted vertex of the region."""
    size, last = area.end - area.start, len(path.vertex) - 1
    count = size + len(area.halo)
    awake = _Awake(np.empty(3 * count, np.int32), np.empty(3 * count), np.empty(3 * count))
    found = _Found(np.empty(2 * size, np.int32), np.empty(2 * size))
    for entry in range(count):
        awake.vertex[entry] = area.start + entry if entry < size else area.halo[entry - size]
        awake.low[entry] = awake.high[entry] = math.inf
    # Stretches as (low rank, high rank, first entry, end entry); -1 and last + 1 stand for no end yet.
    stretches, runs = np.empty((72, 4), np.int64), np.empty((last + 1, 2), np.int64)
    for rank in range(last + 1):
        runs[rank, 0] = runs[rank, 1] = 0
    stretches[0, 0], stretches[0, 1], stretches[0, 2], stretches[0, 3] = -1, last + 1, 0, count
    pending, used = 1, np.int64(0)
    while pending:
        pending -= 1
        low, high = stretches[pending, 0], stretches[pending, 1]
        first, end = stretches[pending, 2], stretches[pending, 3]
        middle = last if high > last else 0 if low < 0 else (low + high) // 2
        if 2 * end - first > len(awake.vertex):
            awake = _Awake(_longer(awake.vertex, end), _longer(awake.low, end), _longer(awake.high, end))
        if used + size > len(found.vertex):
            found = _Found(_longer(found.vertex, used), _longer(found.key, used))
        ranks = (low, middle, high)
        _search_from(search, area, path, awake, ranks, first, end)
        runs[middle, 0] = used
        used, upper_end, lower_end = _divide(search, area, path, tolerance, awake, found, ranks, first, end, used)
        runs[middle, 1] = used
        for stretch in ((middle, high, first, upper_end), (low, middle, end, lower_end)):
            if stretch[2] < stretch[3]:
                for column in range(4):
                    stretches[pending, column] = stretch[column]
                pending += 1
    return _by_vertex(area, found, runs, used)


@step
def _longer(array: np.ndarray, used: int) -> np.ndarray:
    longer = np.empty(2 * len(array), array.dtype)
    for index in range(used):
        longer[index] = array[index]
    return longer


@tight
def _walks(path: Path, ranks: tuple[int, int, int]) -> tuple[float, float]:
    """The cost of walking from the middle to each end of its stretch."""
    low, middle, high = ranks
    here = path.position[middle]
    back = here - path.position[low] if path.two_way and low >= 0 else math.inf
    return back, path.position[high] - here if high < len(path.vertex) else math.inf


@tight
def _search_from(
    search: Search, area: Area, path: Path, awake: _Awake, ranks: tuple[int, int, int], first: int, end: int
) -> None:
    """Leave the keys from the middle in `search.key`, visiting only where they beat walking to an end."""
    low, middle, high = ranks
    key, heap = search.key, search.heap
    back, ahead = _walks(path, ranks)
    for entry in range(first, end):
        key[np.uint32(awake.vertex[entry])] = min(back + awake.low[entry], ahead + awake.high[entry])
    queued = np.int64(0)
    # Seeding the whole stretch keeps the keys valid where parts of the path are asleep.
    for rank in range(low + 1 if path.two_way else middle, high):
        seed, along = np.int64(path.vertex[rank]), abs(path.position[rank] - path.position[middle]) + 0.5
        if along < key[seed]:
            key[seed] = along
            queued = push(heap, queued, along, seed)
    while queued:
        reached, vertex, queued = pop(heap, queued)
        if reached > key[np.uint32(vertex)]:
            continue
        for dart in range(search.first_dart[np.uint32(vertex)], search.first_dart[np.uint32(vertex + 1)]):
            head = np.int64(search.head[np.uint32(dart)])
            onward = reached + search.length[np.uint32(dart)]
            if np.uint64(head - area.start) >= np.uint64(area.end - area.start):
                onward = np.floor(onward)
            if onward < key[np.uint32(head)]:
                key[np.uint32(head)] = onward
                queued = push(heap, queued, onward, head)


@tight
def _divide(
    search: Search,
    area: Area,
    path: Path,
    tolerance: Tolerance,
    awake: _Awake,
    found: _Found,
    ranks: tuple[int, int, int],
    first: int,
    end: int,
    used: int,
) -> tuple[int, int, int]:
    """Record the middle's portals, and pass on who stays awake: for the upper half in place, and for
    the lower half after `end`. Returns the new ends of `found` and of the two halves."""
    low, middle, high = ranks
    back, ahead = _walks(path, ranks)
    lower_span = path.position[middle] - path.position[max(low, 0)]
    has_lower, has_upper = middle - low > 1, high - middle > 1
    upper, lower = np.uint64(first), np.uint64(end)
    for entry in range(upper, lower):
        vertex, from_low, from_high = np.uint32(awake.vertex[entry]), awake.low[entry], awake.high[entry]
        key = search.key[vertex]
        search.key[vertex] = _ASLEEP
        if key < min(back + from_low, ahead + from_high) and area.start <= vertex < area.end:
            found.vertex[used], found.key[used] = vertex, key
            used += search.wanted[vertex]
        if has_lower and (low < 0 or _unsettled(from_low, key, lower_span, path.two_way, tolerance)):
            awake.vertex[lower], awake.low[lower], awake.high[lower] = vertex, from_low, key
            lower += np.uint64(1)
        if has_upper and _unsettled(key, from_high, ahead, path.two_way, tolerance):
            awake.vertex[upper], awake.low[upper], awake.high[upper] = vertex, key, from_high
            upper += np.uint64(1)
    return used, np.int64(upper), np.int64(lower)  # type: ignore[return-value]


@tight
def _unsettled(from_low: float, from_high: float, span: float, two_way: bool, tolerance: Tolerance) -> bool:
    """Might a path vertex between two ends be nearer than walking to one of them allows for?"""
    if two_way:
        gap, nearest = span - abs(from_low - from_high), (from_low + from_high - span) / 2
    else:
        gap, nearest = span + (from_high - from_low), from_low - span
    nearest = max(nearest - 0.5, 0.0)
    if from_low == math.inf or nearest > tolerance.radius:
        return False
    return gap > tolerance.relative * nearest + tolerance.additive


@step
def _by_vertex(area: Area, found: _Found, runs: Longs, count: int) -> Portals:
    first = np.empty(area.end - area.start + 2, np.int64)
    for index in range(len(first)):
        first[index] = 0
    for entry in range(count):
        first[found.vertex[entry] - area.start + 2] += 1
    for index in range(2, len(first)):
        first[index] += first[index - 1]
    portals = Portals(first, np.empty(count, np.int32), np.empty(count))
    for rank in range(len(runs)):
        for entry in range(runs[rank, 0], runs[rank, 1]):
            cursor = found.vertex[entry] - area.start + 1
            portals.rank[first[cursor]], portals.key[first[cursor]] = rank, found.key[entry]
            first[cursor] += 1
    return portals
