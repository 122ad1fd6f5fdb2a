"""Blocks and records: what a label says about the layered graphs (docs/format-thorup.md)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..jit import Ints, Longs, kernel, tight
from .bits import Sections, Words, bit_length, copy_bits, put
from .outline import CHECKPOINT_STEP, Outline, Recursion
from .separators import MAX_PATHS

NO_CONNECTION = -1
# A cell that stands for a list holds its first bit, shifted by this much, and its size in bits.
LIST_SHIFT = 26
_WIDTH_BITS = 5


class Tables(NamedTuple):
    """Every vertex's connections to the paths above it."""

    cell: NDArray[np.int64]  # a row for each table, to and from, laid out by `Outline.first_cell`
    lists: Words  # empty if the cells hold plain ranks


class _Record(NamedTuple):
    """Working space for one record."""

    chain: Ints  # the paths above the vertex, by number
    cell: Longs  # table after table


def pack_blocks(
    recursion: Recursion, span: int, tables: Tables, rows: NDArray[np.integer], skip: int
) -> Sections:
    """The block of each of the vertices `rows`, after `skip` zero bits and padded to whole bytes."""
    copy = np.full((max(recursion.vertex.max(initial=0), rows.max(initial=0)) + 1, span), -1, np.int32)
    placed = np.flatnonzero(recursion.outline.paths.path_of >= 0)
    copy[recursion.vertex[placed], recursion.slot[placed]] = placed
    record = _Record(np.empty(MAX_PATHS, np.int32), np.empty(2 * MAX_PATHS, np.int64))
    copy, ends = copy[rows], np.zeros(len(rows) + 1, np.int64)
    _write_blocks(recursion.outline, tables, copy, skip, record, np.zeros(0, np.uint64), ends)
    words = np.zeros(ends[-1] // 8 + 1, np.uint64)
    _write_blocks(recursion.outline, tables, copy, skip, record, words, ends)
    return Sections(words.astype("<u8", copy=False).view(np.uint8)[: ends[-1]], ends[1:])


@kernel
def _write_blocks(
    outline: Outline,
    tables: Tables,
    copy: NDArray[np.int32],
    skip: int,
    record: _Record,
    words: Words,
    ends: Longs,
) -> None:
    """Without `words`, only measure."""
    span = copy.shape[1]
    for row in range(len(copy)):
        block = 8 * ends[row] + skip
        at, last_slot = block + span, span - 1
        while last_slot >= 0 and copy[row, last_slot] < 0:
            last_slot -= 1
        for slot in range(last_slot + 1):
            if copy[row, slot] < 0:
                continue
            count = _gather(outline, tables, np.int64(copy[row, slot]), record)
            width, size = _measure(outline, tables, record, count)
            prefix = _WIDTH_BITS + bit_length(size) if slot < last_slot else 0
            if len(words):
                put(words, block + slot, np.int64(1), np.int64(1))
                if prefix:
                    put(words, at, bit_length(size) | size << _WIDTH_BITS, prefix)
                _write_record(outline, tables, record, count, width, words, at + prefix)
            at += prefix + size
        ends[row + 1] = (at + 7) // 8


@tight
def _gather(outline: Outline, tables: Tables, vertex: int, record: _Record) -> int:
    path = outline.paths.path_of[vertex]
    count = np.int64(outline.paths.number[path] + 1)
    for number in range(count - 1, -1, -1):
        record.chain[number] = path
        for table in range(len(tables.cell)):
            record.cell[table * count + number] = tables.cell[table, outline.first_cell[path] + vertex]
        path = outline.paths.parent[path]
    return count


@tight
def _shape(outline: Outline, record: _Record, count: int) -> tuple[int, int, int]:
    """The length of the NCA code, the stride, and the size class of the header that holds them."""
    code_bits, stride = np.int64(1), np.int64(outline.stride[record.chain[0]])
    for number in range(count):
        code_bits += outline.link_bits[record.chain[number]]
    size_class = np.int64(0)
    while code_bits >> (5 + 3 * size_class) or (stride // CHECKPOINT_STEP - 1) >> (3 * size_class):
        size_class += 1
    return code_bits, stride, size_class  # type: ignore[return-value]


@tight
def _measure(outline: Outline, tables: Tables, record: _Record, count: int) -> tuple[int, int]:
    """The width of the record's values, and its size in bits."""
    values, largest, list_bits = 0, np.int64(0), np.int64(0)
    for cell in record.cell[: len(tables.cell) * count]:
        if cell != NO_CONNECTION:
            values += 1
            largest = max(largest, list_bits if len(tables.lists) else cell)
            list_bits += cell & ((1 << LIST_SHIFT) - 1) if len(tables.lists) else 0
    width = bit_length(largest)
    while len(tables.lists) and (values * width + largest) >> width:
        width += 1
    code_bits, stride, size_class = _shape(outline, record, count)
    checkpoints = (count - 1) // stride
    head = 17 + 9 * size_class + 2 * code_bits + stride * checkpoints * (checkpoints + 1) // 2
    return width, head + len(tables.cell) * count + values * width + list_bits


@tight
def _write_record(
    outline: Outline, tables: Tables, record: _Record, count: int, width: int, words: Words, at: int
) -> None:
    code_bits, stride, size_class = _shape(outline, record, count)
    at = put(words, at, size_class | width << 2, np.int64(2 + _WIDTH_BITS))
    at = put(words, at, code_bits, 5 + 3 * size_class)
    at = put(words, at, count, 5 + 3 * size_class)
    at = put(words, at, stride // CHECKPOINT_STEP - 1, 3 * size_class)
    one = np.int64(1)
    for path in record.chain[:count]:
        at = put(words, at, outline.link[path], np.int64(outline.link_bits[path]))
        put(words, at + code_bits, one, one)
    at += 1 + code_bits
    for checkpoint in range(stride, count, stride):
        path = record.chain[checkpoint]
        for entry in range(outline.frame_start[path + 1], outline.frame_start[path]):
            put(words, at + outline.paths.number[outline.frame[entry]], one, one)
        at += checkpoint
    _write_tables(tables.lists, record.cell[: len(tables.cell) * count], width, words, at)


@tight
def _write_tables(lists: Words, cells: Longs, width: int, words: Words, at: int) -> None:
    values = 0
    for cell in cells:
        at = put(words, at, np.int64(cell != NO_CONNECTION), np.int64(1))
        values += cell != NO_CONNECTION
    first_value, next_list = at, at + values * width
    for cell in cells:
        if cell != NO_CONNECTION:
            at = put(words, at, next_list - first_value if len(lists) else cell, width)
            if len(lists):
                next_list = copy_bits(
                    words, next_list, lists, cell >> LIST_SHIFT, cell & ((1 << LIST_SHIFT) - 1)
                )
