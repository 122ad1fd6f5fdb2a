"""The arrays of an oracle file, as docs/oracle.md specifies them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

KIND = "oracle"
LABEL_BYTES = "label_bytes"
MAX_PIECE_SIZE = (1 << 16) - 1

_SHARED = ("home", "first_inner", "first_gate", "gate_row", "label_start")
NEAREST = ("nearest_row", "nearest_length")
OUT_ARCS = ("out.first_arc", "out.arc_end", "out.arc_length")
IN_ARCS = ("in.first_arc", "in.arc_end", "in.arc_length")

_EXACT_BITS, _DOUBLE_WIDTH = 53, 64
_PACKED_AT_ONCE = 1 << 16


def packed_names(directed: bool) -> list[str | None]:
    """The packed arrays in the order of native/oracle.h; None where this kind of graph has none."""
    if directed:
        return [*_SHARED, None, None, *OUT_ARCS, *IN_ARCS]
    return [*_SHARED, *NEAREST, *OUT_ARCS, *OUT_ARCS]


def is_valid_width(width: Any) -> bool:
    return isinstance(width, int) and (1 <= width <= _EXACT_BITS or width == _DOUBLE_WIDTH)


def pack(whole_numbers: NDArray[Any]) -> tuple[NDArray[np.uint8], int]:
    """The bytes, and the bits for each number: as few as the largest needs, or else those of a double."""
    width = max(1, int(whole_numbers.max(initial=0)).bit_length())
    if width > _EXACT_BITS:
        return whole_numbers.astype("<f8").view(np.uint8), _DOUBLE_WIDTH
    parts = [np.empty(0, np.uint8)]
    for start in range(0, len(whole_numbers), _PACKED_AT_ONCE):
        words = whole_numbers[start : start + _PACKED_AT_ONCE].astype("<u8").view(np.uint8).reshape(-1, 8)
        bits = np.unpackbits(words, axis=1, count=width, bitorder="little")
        parts.append(np.packbits(bits, bitorder="little"))
    return np.concatenate(parts), width
