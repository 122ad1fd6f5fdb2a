"""Writing fields, least significant bit first, into zeroed words."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..jit import Bytes, Longs, tight

Words = NDArray[np.uint64]


class Sections(NamedTuple):
    blob: Bytes
    ends: Longs


@tight
def put(words: Words, at: int, value: int, width: int) -> int:
    shift = np.uint64(at & 63)
    words[at >> 6] |= np.uint64(value) << shift
    if (at & 63) + width > 64:
        words[(at >> 6) + 1] |= np.uint64(value) >> (np.uint64(64) - shift)
    return at + width


@tight
def bit_length(value: int) -> int:
    length = np.int64(0)
    while value >> length:
        length += 1
    return length


@tight
def put_number(words: Words, at: int, value: int, order: int) -> int:
    extra = bit_length((value >> order) + 1) - 1
    at = put(words, at, np.int64(1) << extra, extra + 1)
    return put(words, at, value - (((1 << extra) - 1) << order), extra + order)


@tight
def copy_bits(words: Words, at: int, source: Words, start: int, count: int) -> int:
    while count:
        width = min(count, 64 - (start & 63), 63)
        value = np.int64(source[start >> 6] >> np.uint64(start & 63)) & ((np.int64(1) << width) - 1)
        at, start, count = put(words, at, value, width), start + width, count - width
    return at
