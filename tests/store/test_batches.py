"""The batch calls of Labels, against the decoder's answers for one pair at a time."""

import numpy as np
import planarlabels as pl
import pytest
from planarlabels.store import Container
from planarlabels_decoder import LabelError, distance, reaches
from support.tools import require_module


@pytest.fixture(scope="module")
def graph():
    """A grid of one-way streets on the ids 0, 10, 20, ..., where most pairs are unreachable."""
    cells = 10 * np.arange(144).reshape(12, 12)
    tails, heads = np.append(cells[:-1], cells[:, :-1]), np.append(cells[1:], cells[:, 1:])
    return pl.Graph.from_arcs(tails, heads, np.random.default_rng(0).integers(1, 99, len(tails)))


@pytest.fixture(scope="module")
def labels(graph):
    return pl.encode(graph)


@pytest.mark.parametrize("threads", [None, 1, 3])
def test_large_batches_equal_single_queries(labels, threads):
    each = list(labels.values())
    expected = np.array([[distance(u, w) for w in each] for u in each])
    expected_reach = np.array([[reaches(u, w) for w in each] for u in each])
    rows, columns = np.random.default_rng(1).integers(144, size=(2, 100_001))
    distances = labels.distances(10 * rows, 10 * columns, threads=threads)
    reachable = labels.reachable(10 * rows, 10 * columns, threads=threads)
    matrix = labels.matrix(10 * rows[:701], 10 * columns[:333], threads=threads)
    assert (distances.dtype, reachable.dtype) == (np.float64, np.bool_)
    assert np.array_equal(distances, expected[rows, columns])
    assert np.array_equal(reachable, expected_reach[rows, columns])
    assert np.array_equal(matrix, expected[np.ix_(rows[:701], columns[:333])])


@pytest.mark.parametrize("count", [0, 3, 144])
def test_ids_come_in_any_kind_of_sequence(labels, count):
    pandas, arrow = require_module("pandas"), require_module("pyarrow")
    ids = list(range(0, 10 * count, 10))
    expected = [distance(labels[0], labels[vertex_id]) for vertex_id in ids]
    columns = [
        tuple(ids),
        iter(ids),
        range(0, 10 * count, 10),
        np.repeat(np.array(ids, np.uint16), 2)[::2],
        pandas.Series(ids, index=ids[::-1]),
        arrow.chunked_array([ids], arrow.int64()),
        labels.ids.take(range(count)),
    ]
    for column in columns:
        assert labels.distances([0] * count, column).tolist() == expected
    assert labels.matrix(ids, []).shape == labels.matrix([], ids).shape[::-1] == (count, 0)


def test_tuples_are_ids_and_not_rows():
    labels = pl.encode(pl.Graph.from_arcs([(0, 0), (0, 1)], [(0, 1), "end"], [2, 3]), epsilon=0)
    assert labels.distances([(0, 0), (0, 1)], [(0, 1), "end"]).tolist() == [2, 3]


def test_mistakes(labels, graph):
    with pytest.raises(pl.InputError, match="as many"):
        labels.distances([0, 10], [0])
    with pytest.raises(pl.InputError, match="sequence"):
        labels.distances(0, 10)
    with pytest.raises(pl.InputError, match="threads"):
        labels.reachable([0], [0], threads=0)
    with pytest.raises(KeyError, match="vertex 5"):
        labels.distances([0] * 70_000 + [5] + [0] * 70_000 + [7], [0] * 140_002, threads=3)
    with pytest.raises(LabelError, match="reach-only"):
        pl.encode(graph, reach_only=True).matrix([0], [0])


def test_a_matrix_beyond_memory_is_refused(labels):
    many = np.zeros(10**7, np.int8)
    with pytest.raises(pl.LimitError, match="planarlabels matrix"):
        labels.matrix(many, many)


@pytest.mark.parametrize("count", [1, 50_000])
@pytest.mark.parametrize("question", ["distances", "reachable", "matrix"])
def test_a_damaged_label_is_not_answered_from(labels, tmp_path, question, count):
    labels.save(tmp_path / "a")
    content = bytearray((tmp_path / "a").read_bytes())
    content[content.index(labels[700]) + len(labels[700]) // 2] ^= 1
    ask = getattr(pl.Labels(Container(bytes(content), "a")), question)
    with pytest.raises(pl.DamagedFileError):
        ask([0] * (1 if question == "matrix" else count), [700] * count)
