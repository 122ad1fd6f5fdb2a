"""The plain Python twin of the `_native` extension, for machines where that was not compiled."""

from collections.abc import Iterator
from itertools import product

from .buffers import SPAN_LENGTH_BITS, Column
from .errors import TruncatedLabelError
from .reference import distance, reaches

__all__ = ["distance", "fill_distances", "fill_matrix", "fill_reachable", "reaches"]


def fill_distances(sources: Column, targets: Column, out: "memoryview[float]", /) -> None:
    for index, pair in enumerate(zip(_labels(*sources), _labels(*targets), strict=True)):
        out[index] = distance(*pair)


def fill_reachable(sources: Column, targets: Column, out: memoryview, /) -> None:
    for index, pair in enumerate(zip(_labels(*sources), _labels(*targets), strict=True)):
        out[index] = reaches(*pair)


def fill_matrix(sources: Column, targets: Column, out: "memoryview[float]", /) -> None:
    if len(out) > 0:
        for index, pair in enumerate(product(_labels(*sources), _labels(*targets))):
            out[index] = distance(*pair)


def _labels(blob: memoryview, spans: memoryview, rows: memoryview) -> Iterator[memoryview]:
    for row in rows:
        if not 0 <= row < len(spans):
            raise IndexError("a row is out of range")
        start, length = divmod(spans[row], 1 << SPAN_LENGTH_BITS)
        if length == 0 or start + length > len(blob):
            raise TruncatedLabelError
        yield blob[start : start + length]
