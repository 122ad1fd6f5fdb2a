"""One vertex's slot for one piece: choose the step that makes it shortest, and write it as a draft.

A draft is the slot's header in fixed fields, then its body as it will stand in the label.
"""

import math
from typing import NamedTuple

import numpy as np

from ..connections.cover import (
    IMPOSSIBLE,
    INWARD,
    OUTWARD,
    SHARED,
    Lists,
    cover_hubs,
    cover_path,
)
from ..decomposition.level import HUBS, ONE_WAY_PATH, TWO_WAY_PATH
from ..jit import Words, int64, tight
from .bits import WIDEST_FIELD, append, append_field, bit_length, field_width, read

_DRAFT_FIELD_BITS = 6
_DRAFT_FIXED_BITS = 2 + 7 + 3 * _DRAFT_FIELD_BITS + 4
# A coarser step always shortens the fields but may add portals, so the next finer one is tried as well.
_STEPS_TRIED = 2
_NO_LIMIT = 1 << 10
# The header stores the widths of deltas less this.
LEAST_WIDTH = 2


class Style(NamedTuple):
    """What all slots of a build have in common."""

    directed: bool
    stretch: float
    floor_bits: int  # a slot's floor is 2 ** floor_bits of its steps
    most_exact_portals: float  # past this many a vertex, a path is searched approximately


class Slot(NamedTuple):
    kind: int
    scale: int  # 0: steps of one unit and no floor; otherwise steps of 2 ** (scale - 1) units
    first_width: int
    along_width: int
    across_width: int
    outward: int  # the count of the outward list
    inward: int  # 0 where the outward list serves both ways; otherwise the inward list's count, plus 1


@tight
def list_bits(slot: Slot, count: int) -> int:
    if count <= 0 or slot.kind == HUBS:
        return max(count, 0) * slot.along_width
    first = 2 * slot.first_width if slot.kind == ONE_WAY_PATH else slot.first_width + slot.along_width
    return first + (count - 1) * (slot.along_width + slot.across_width)


@tight
def body_bits(slot: Slot) -> int:
    return list_bits(slot, slot.outward) + list_bits(slot, slot.inward - 1)


@tight
def most_draft_bits(slots: int, portals: int) -> int:
    """With the word to spare that writing needs."""
    return 128 + 64 * slots + 2 * WIDEST_FIELD * portals


@tight
def write_draft(
    lists: Lists, kind: int, is_last: bool, last_rank: int, style: Style, words: Words, at: int
) -> tuple[int, int]:
    """Cover the loaded candidates; return the new end of `words`, and the longer list's count.

    `is_last` says that the vertex lies on the piece.
    """
    slot = _choose(lists, kind, is_last, last_rank, style)
    count_bits = bit_length(slot.outward | slot.inward)
    widths = (
        slot.first_width | (slot.along_width | slot.across_width << _DRAFT_FIELD_BITS) << _DRAFT_FIELD_BITS
    )
    fixed = slot.kind | slot.scale << 2 | (widths | count_bits << 3 * _DRAFT_FIELD_BITS) << 9
    counts = slot.outward | slot.inward << count_bits
    at = append(words, at, fixed | counts << _DRAFT_FIXED_BITS, _DRAFT_FIXED_BITS + 2 * count_bits)
    floor = _floor(slot.scale, is_last, style)
    at = _write_list(lists, _outward_row(slot.inward > 0, style), slot, floor, last_rank, words, at)
    if slot.inward:
        at = _write_list(lists, int64(INWARD), slot, floor, int64(-1), words, at)
    return at, max(slot.outward, slot.inward - 1)


@tight
def read_draft(words: Words, at: int) -> tuple[Slot, int]:
    """The header, and where the body starts."""
    bits = read(words, at, int64(63))
    first, along, across, count_bits = bits >> 9 & 63, bits >> 15 & 63, bits >> 21 & 63, bits >> 27 & 15
    counts, mask = bits >> _DRAFT_FIXED_BITS, (1 << count_bits) - 1
    slot = Slot(bits & 3, bits >> 2 & 127, first, along, across, counts & mask, counts >> count_bits & mask)
    return slot, at + _DRAFT_FIXED_BITS + 2 * count_bits


@tight
def _floor(scale: int, is_last: bool, style: Style) -> float:
    return 0.0 if scale == 0 or is_last else float(1 << style.floor_bits)


@tight
def _outward_row(separate: bool, style: Style) -> int:
    return int64(OUTWARD if separate else SHARED if style.directed else INWARD)


@tight
def _choose(lists: Lists, kind: int, is_last: bool, last_rank: int, style: Style) -> Slot:
    """The shortest slot. Its lists are left rounded in `lists`."""
    top = _coarsest_scale(lists, kind, is_last, style)
    can_share = kind != ONE_WAY_PATH and (lists.loaded[SHARED] > 0 or not style.directed)
    best_bits, best_scale, best_separate, tried = 1 << 62, int64(0), False, 0
    for scale in range(top, -1, -1):
        for separate in (False, True):
            if style.directed if separate else can_share:
                slot = _attempt(lists, kind, scale, separate, is_last, last_rank, style)
                if slot.outward != IMPOSSIBLE and body_bits(slot) < best_bits:
                    best_bits, best_scale, best_separate = body_bits(slot), scale, separate
        tried += best_bits < 1 << 62
        if tried == _STEPS_TRIED or (tried and max(slot.outward, slot.inward - 1) <= 2):
            break
    if scale == best_scale and best_separate == style.directed:
        return slot
    return _attempt(lists, kind, best_scale, best_separate, is_last, last_rank, style)


@tight
def _coarsest_scale(lists: Lists, kind: int, is_last: bool, style: Style) -> int:
    """The floor must not exceed a needed length, and a step past the slack of the nearest cannot work."""
    least, exact_positions = math.inf, 0
    for row in range(2 if style.directed else 1):
        for entry in range(lists.loaded[row]):
            if lists.cap[row, entry] == math.inf:
                continue
            if lists.length[row, entry] > 0 or not is_last:
                least = min(least, lists.length[row, entry])
            elif kind != HUBS:
                exact_positions |= int64(abs(lists.position[row, entry]))
    # A length of zero has no slack, so the step must divide its position.
    scale = bit_length(exact_positions & -exact_positions) if exact_positions else _NO_LIMIT
    if least < math.inf:
        by_slack = math.frexp(np.floor((style.stretch - 1) * least))[1] + 1
        scale = min(scale, by_slack, math.frexp(least)[1] - style.floor_bits)
    return 0 if scale == _NO_LIMIT else max(scale, 0)


@tight
def _attempt(
    lists: Lists, kind: int, scale: int, separate: bool, is_last: bool, last_rank: int, style: Style
) -> Slot:
    per_unit, floor = math.ldexp(1.0, -max(scale - 1, 0)), _floor(scale, is_last, style)
    outward, first, along, across, possible = _outward_row(separate, style), 0.0, 0.0, 0.0, True
    for turn in range(1 + separate):
        row = int64(INWARD) if turn else outward
        if kind == HUBS:
            cover_hubs(lists, row, per_unit)
        else:
            cover_path(lists, row, kind == TWO_WAY_PATH, per_unit)
        possible &= lists.kept[row] != IMPOSSIBLE
        for entry in range(lists.kept[row]):
            one, other = _fields(lists, row, kind, entry, floor, int64(-1) if turn else last_rank)
            possible &= min(one, other) >= 0
            if entry or kind == HUBS:
                along, across = max(along, one), max(across, other)
            elif kind == TWO_WAY_PATH:
                along, first = max(along, one), max(first, other)
            else:
                first = max(first, one, other)
    first_width = field_width(first)
    along_width, across_width = max(field_width(along), LEAST_WIDTH), max(field_width(across), LEAST_WIDTH)
    if kind == TWO_WAY_PATH and not style.directed:
        along_width = across_width = max(along_width, across_width)
    count, inward = lists.kept[outward] if possible else IMPOSSIBLE, lists.kept[INWARD] + 1 if separate else 0
    return Slot(kind, scale, first_width + (first_width & 1), along_width, across_width, count, inward)


@tight
def _fields(
    lists: Lists, row: int, kind: int, entry: int, floor: float, last_rank: int
) -> tuple[float, float]:
    """The two numbers stored for a portal. An outward one-way list was found on the reversed path,
    whose last rank is `last_rank`; for an inward one that is -1."""
    along, across = lists.along[row, entry], lists.across[row, entry]
    if kind == HUBS:
        return 0.0 if along == math.inf else along - floor + 1 if along >= floor else -1.0, 0.0
    if entry:
        return along - lists.along[row, entry - 1], lists.across[row, entry - 1] - across
    if kind == TWO_WAY_PATH:
        return along + across - 2 * floor, np.floor((along - across) / 2)
    return 2 * along if along >= 0 else -2 * along - 1, last_rank + across if last_rank >= 0 else -across


@tight
def _write_list(
    lists: Lists, row: int, slot: Slot, floor: float, last_rank: int, words: Words, at: int
) -> int:
    for entry in range(lists.kept[row]):
        one, other = _fields(lists, row, slot.kind, entry, floor, last_rank)
        is_wide = entry == 0 and slot.kind == ONE_WAY_PATH
        at = append_field(words, at, one, slot.first_width if is_wide else slot.along_width)
        if slot.kind != HUBS:
            at = append_field(words, at, other, slot.across_width if entry else slot.first_width)
    return at
