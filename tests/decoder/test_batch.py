"""The calls that answer many pairs: on buffers, on sequences and on Arrow arrays."""

import math
from array import array

import numpy as np
import planarlabels_decoder as pd
import pytest
from planarlabels_decoder import MismatchedLabelsError, TruncatedLabelError, _native, batch
from support.decoders import pack
from support.sample_labels import DISTANCE_KINDS, envelope, sample_labels
from support.tools import require_module

ISLANDS = [envelope(component=component, compact=b"") for component in range(3)]
BLOB, SPANS = pack(ISLANDS)
CALLS = [(batch.distances, float), (batch.reachable, bool), (batch.matrix, float)]


def rows(*values):
    return np.array(values, dtype=np.int64)


@pytest.mark.parametrize("kind", DISTANCE_KINDS)
def test_batches_equal_single_queries(decoder, kind):
    labels = sample_labels(kind)
    source_rows, target_rows = np.random.default_rng(0).integers(len(labels), size=(2, 40))
    sources, targets = [labels[row] for row in source_rows], [labels[row] for row in target_rows]

    for call, query, dtype in (batch.distances, pd.distance, float), (batch.reachable, pd.reaches, bool):
        out = np.empty(40, dtype)
        call(*pack(labels), source_rows, target_rows, out)
        assert out.tolist() == list(map(query, sources, targets))

    expected = [[pd.distance(source, target) for target in targets] for source in sources[:5]]
    assert pd.matrix(sources[:5], iter(targets)) == expected
    assert pd.distances(sources[:1] * 40, targets) == expected[0]
    assert pd.reachable(sources[:1] * 40, targets) == [value < math.inf for value in expected[0]]


def test_numpy_is_not_needed(decoder):
    out = bytearray(2)
    batch.reachable(BLOB.tobytes(), array("Q", SPANS.tolist()), array("q", [1, 1]), array("q", [1, 2]), out)
    assert out == b"\1\0"


def test_empty_batches(decoder):
    batch.distances(b"", SPANS[:0], rows(), rows(), np.empty(0))
    batch.matrix(BLOB, SPANS, rows(0, 1), rows(), np.empty((2, 0)))
    assert pd.distances([], []) == pd.reachable([], []) == pd.matrix([], ISLANDS) == []
    assert pd.matrix(ISLANDS, []) == [[], [], []]


@pytest.mark.parametrize(("call", "dtype"), CALLS)
@pytest.mark.parametrize("row", [-1, 3, 2**61, -(2**63)])
def test_rows_are_bounds_checked_even_when_prefetched(decoder, call, dtype, row):
    good, bad = rows(*[0] * 40), rows(*[1] * 39, row)
    for pair in (good, bad), (bad, good):
        with pytest.raises(IndexError):
            call(BLOB, SPANS, *pair, np.empty(1600 if call is batch.matrix else 40, dtype))


@pytest.mark.parametrize(("call", "dtype"), CALLS)
@pytest.mark.parametrize("span", [0, len(BLOB) + 1, len(BLOB) << 24 | 1, 2**64 - 1])
def test_spans_are_bounds_checked(decoder, call, dtype, span):
    with pytest.raises(TruncatedLabelError):
        call(BLOB, np.array([span], np.uint64), rows(0), rows(0), np.empty(1, dtype))


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        ({"source_rows": np.zeros(2, np.int32)}, TypeError, "int64"),
        ({"source_rows": np.zeros(2, np.dtype(np.int64).newbyteorder())}, TypeError, "int64"),
        ({"source_rows": rows(0, 0, 0, 0)[::2]}, ValueError, "contiguous"),
        ({"source_rows": rows(0)}, ValueError, "1 sources with 2 targets"),
        ({"spans": SPANS.astype(float)}, TypeError, "uint64"),
        ({"out": np.empty(1)}, ValueError, "hold 2 items"),
        ({"out": np.empty(2, np.int64)}, TypeError, "float64"),
        ({"out": np.frombuffer(bytes(16))}, TypeError, "writable"),
    ],
)
def test_wrong_buffers_are_named(change, error, message):
    good = {"spans": SPANS, "source_rows": rows(0, 0), "target_rows": rows(1, 2), "out": np.empty(2)}
    with pytest.raises(error, match=message):
        batch.distances(BLOB, **good | change)


@pytest.mark.parametrize("fill", [_native.fill_distances, _native.fill_reachable, _native.fill_matrix])
def test_the_extension_itself_never_writes_past_out(fill):
    with pytest.raises(ValueError, match="one item for each pair"):
        fill((BLOB, SPANS, rows(0, 0)), (BLOB, SPANS, rows(1, 2)), bytearray(1))


def test_mistakes_with_sequences():
    with pytest.raises(ValueError, match="3 sources with 2 targets"):
        pd.distances(ISLANDS, ISLANDS[:2])
    with pytest.raises(TypeError, match="not one label"):
        pd.matrix(ISLANDS[0], ISLANDS)
    with pytest.raises(MismatchedLabelsError):
        pd.matrix(ISLANDS, [envelope(compact=b"", build=8)])


def test_arrow_arrays_with_nulls_slices_and_chunks(decoder):
    pa = require_module("pyarrow")
    from planarlabels_decoder import arrow

    a, b, c = ISLANDS
    sources = pa.array([b"sliced off", a, None, b, c, c])[1:]
    targets = pa.chunked_array([[a, a], [], [None, b, c]], pa.large_binary())
    assert arrow.reachable(sources, targets).to_pylist() == [True, None, None, False, True]
    assert arrow.distances(sources[1:4], targets[1:4]).to_pylist() == [None, None, math.inf]
    assert arrow.distances(pa.nulls(1), pa.array([a])).to_pylist() == [None]
    assert arrow.distances(sources[:0], targets[:0]).to_pylist() == []
    with pytest.raises(TruncatedLabelError):
        arrow.distances(pa.array([b""]), pa.array([b""]))
    with pytest.raises(ValueError, match="5 sources with 1 targets"):
        arrow.distances(sources, targets[:1])
