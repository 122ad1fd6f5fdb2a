"""From all of a vertex's portals on one piece to the few, rounded, that its label keeps.

A portal at position p and length l is kept as the pair along = l + p, across = l - p: its cost to
position x on a two-way path is max(along - x, across + x). On a one-way path `across` is minus the rank.
In a clean list `along` ascends and `across` descends. docs/algorithm.md argues each step.
"""

import math
from typing import NamedTuple

import numpy as np

from ..jit import Floats, Longs, int64, step, tight
from .portals import Path, Portals
from .search import length_of, needs_cover

# The rows of `Lists`: from the piece to the vertex, from the vertex to the piece, and one for both.
INWARD, OUTWARD, SHARED = range(3)
IMPOSSIBLE = -1


class Lists(NamedTuple):
    """Working space for one vertex: three rows of candidates, and the rounded list made from each."""

    loaded: Longs
    rank: Floats
    position: Floats
    length: Floats
    cap: Floats  # the most that the list may answer for the candidate; inf where it needs no cover
    kept: Longs
    along: Floats
    across: Floats


@step
def new_lists(capacity: int) -> Lists:
    shape = (3, capacity)
    counts = np.empty((2, 3), np.int64)
    return Lists(counts[0], np.empty(shape), np.empty(shape), np.empty(shape), np.empty(shape), counts[1],
                 np.empty(shape), np.empty(shape))  # fmt: skip


@tight
def cap_of(key: float, stretch: float) -> float:
    return np.floor(stretch * length_of(key)) if needs_cover(key) else math.inf


@tight
def load(
    lists: Lists, row: int, portals: Portals, index: int, path: Path, charged: Floats, stretch: float
) -> None:
    """Take the portals of one vertex, less those that walking the path to another one matches.

    They get the `charged` positions, in which each edge costs 1 to `stretch` times its cost on `path`.
    """
    count, position, key = 0, lists.position[row], lists.length[row]
    for entry in range(portals.first[index], portals.first[index + 1]):
        here, new_key = path.position[portals.rank[entry]], portals.key[entry]
        if path.two_way and count and new_key >= key[count - 1] + (here - position[count - 1]):
            continue
        while count and key[count - 1] >= new_key + (here - position[count - 1]):
            count -= 1
        lists.rank[row, count], position[count], key[count] = portals.rank[entry], here, new_key
        count += 1
    for entry in range(count):
        position[entry] = charged[int64(lists.rank[row, entry])]
        lists.cap[row, entry], lists.length[row, entry] = cap_of(key[entry], stretch), length_of(key[entry])
    lists.loaded[row] = count


@tight
def merge_two_way(lists: Lists) -> None:
    """Candidates for one list that serves both directions: the longer length, under both caps."""
    count, inward, outward = 0, int64(0), int64(0)
    inward_count, outward_count = lists.loaded[INWARD], lists.loaded[OUTWARD]
    while inward_count and outward_count and (inward < inward_count or outward < outward_count):
        next_inward = lists.position[INWARD, inward] if inward < inward_count else math.inf
        next_outward = lists.position[OUTWARD, outward] if outward < outward_count else math.inf
        here = min(next_inward, next_outward)
        lists.position[SHARED, count] = here
        lists.length[SHARED, count] = max(
            _length_at(lists, int64(INWARD), inward, here),
            _length_at(lists, int64(OUTWARD), outward, here),
        )
        lists.cap[SHARED, count] = min(
            lists.cap[INWARD, inward] if next_inward == here else math.inf,
            lists.cap[OUTWARD, outward] if next_outward == here else math.inf,
        )
        count, inward, outward = count + 1, inward + (next_inward == here), outward + (next_outward == here)
    lists.loaded[SHARED] = count


@tight
def _length_at(lists: Lists, row: int, following: int, position: float) -> float:
    length = math.inf
    for entry in range(max(following - 1, 0), min(following + 1, lists.loaded[row])):
        length = min(length, lists.length[row, entry] + abs(position - lists.position[row, entry]))
    return length


@tight
def cover_path(lists: Lists, row: int, two_way: bool, per_unit: float) -> None:
    """Keep the fewest portals, rounded up to steps of 1 / per_unit, that meet every cap.

    Caps are gathered into a group while one portal meets them all. With per_unit 1 this always succeeds.
    """
    count, kept = lists.loaded[row], int64(0)
    settled = chosen = int64(-1)
    along_limit = across_limit = settled_across = math.inf
    lists.kept[row] = IMPOSSIBLE
    for entry in range(count):
        cap = lists.cap[row, entry]
        if cap == math.inf:
            continue
        along_cap = np.floor((cap + lists.position[row, entry]) * per_unit)
        across_cap = (
            np.floor((cap - lists.position[row, entry]) * per_unit) if two_way else -lists.rank[row, entry]
        )
        if chosen > settled:
            earlier = chosen
            while earlier > settled and _along(lists, row, earlier, per_unit) > along_cap:
                earlier -= 1
            limit = min(across_limit, across_cap)
            if earlier > settled and _across(lists, row, earlier, two_way, per_unit) <= limit:
                chosen, across_limit = earlier, limit
                continue
            settled, settled_across = chosen, _across(lists, row, chosen, two_way, per_unit)
            lists.along[row, kept], lists.across[row, kept] = (
                _along(lists, row, chosen, per_unit),
                settled_across,
            )
            kept += 1
        if settled_across <= across_cap and lists.along[row, kept - 1] <= along_cap:
            continue
        along_limit, across_limit = along_cap, across_cap
        while chosen + 1 < count and _along(lists, row, chosen + 1, per_unit) <= along_limit:
            chosen += 1
        if chosen == settled or _across(lists, row, chosen, two_way, per_unit) > across_limit:
            return
    if chosen > settled:
        # Nothing follows the last portal, so the nearest one that will do makes the shortest delta.
        while (
            kept
            and chosen - 1 > settled
            and _across(lists, row, chosen - 1, two_way, per_unit) <= across_limit
        ):
            chosen -= 1
        lists.along[row, kept] = _along(lists, row, chosen, per_unit)
        lists.across[row, kept] = _across(lists, row, chosen, two_way, per_unit)
        kept += 1
    lists.kept[row] = kept


@tight
def _along(lists: Lists, row: int, entry: int, per_unit: float) -> float:
    return np.ceil((lists.length[row, entry] + lists.position[row, entry]) * per_unit)


@tight
def _across(lists: Lists, row: int, entry: int, two_way: bool, per_unit: float) -> float:
    if two_way:
        return np.ceil((lists.length[row, entry] - lists.position[row, entry]) * per_unit)
    return -lists.rank[row, entry]


@tight
def cover_hubs(lists: Lists, row: int, per_unit: float) -> None:
    """Round each needed length up into `along`, and mark the others inf. Unneeded last ones are left off."""
    kept = 0
    for hub in range(lists.loaded[row]):
        lists.along[row, hub] = math.inf
        if lists.cap[row, hub] < math.inf:
            lists.along[row, hub], kept = np.ceil(lists.length[row, hub] * per_unit), hub + 1
            if lists.along[row, hub] > lists.cap[row, hub] * per_unit:
                kept = IMPOSSIBLE
                break
    lists.kept[row] = kept
