"""The user's own vertex ids, and their mapping to the vertex numbers 0..n-1."""

import ast
import json
import re
import unicodedata
from abc import abstractmethod
from bisect import bisect_left
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence, Sized
from contextlib import suppress
from functools import cached_property
from itertools import chain, pairwise
from typing import Any

import numpy as np

from .errors import InputError
from .id_tables import MISSING, distinct_integers, lookup_table, offsets_within

# Only the one spelling that prints back unchanged counts, so that "007" and "7" stay two ids.
# But a table that passed through floats writes 12 as 12.0.
WHOLE_NUMBER = re.compile(r"(0|-?[1-9][0-9]{0,99})(?:\.0)?")
# Looking up one part in this many of all ids pays for building a table or a dict.
_BATCH_SHARE = 64


class UnknownVertexError(InputError, KeyError):
    """The id names no vertex."""

    __str__ = InputError.__str__  # KeyError would put the whole message in quotes.


class VertexIds(Sequence[Any]):
    """Distinct ids in vertex order: integers, text, or any mix of hashable values.

    An integer and its plain spelling (7 and "7") find the same vertex, unless the graph has both.
    """

    kind: str  # "integer" (all fit in int64), "text" or "mixed"
    _looked_up = 0

    @staticmethod
    def of(values: Iterable[Hashable]) -> "VertexIds":
        """The given distinct ids, in the given order."""
        if isinstance(values, range) and values.step == 1:
            return _IntegerIds(values)
        column = id_column(values)
        if isinstance(column, np.ndarray):
            return _IntegerIds.build(column)
        if all(isinstance(value, str) for value in column):
            return _TextIds.build(column)
        return _MixedIds.build(column)

    @staticmethod
    def from_arrays(arrays: Mapping[str, np.ndarray]) -> "VertexIds":
        """The inverse of `to_arrays`. It copies nothing, and one lookup reads O(log n) entries."""
        order = arrays.get("order")
        if "range" in arrays:
            return _IntegerIds(range(int(arrays["range"][0]), int(arrays["range"][1]) + 1))
        if "integers" in arrays:
            return _IntegerIds(arrays["integers"], order)
        if "text" in arrays:
            return _TextIds(arrays["text"], arrays["offsets"], order)
        return _MixedIds(arrays["json"], arrays["offsets"], order)

    @abstractmethod
    def to_arrays(self) -> dict[str, np.ndarray]:
        """A flat form of int64 and uint8 arrays. `order` sorts the ids, and is left out if they are."""

    @abstractmethod
    def _find(self, vertex_id: Any) -> int:
        """The vertex number, or MISSING."""

    @abstractmethod
    def _id_at(self, index: int) -> Any: ...

    def _find_all(self, column: np.ndarray | list[Any]) -> np.ndarray:
        return np.fromiter(map(self._find, _as_list(column)), np.int64, len(column))

    def _worth_indexing(self, column: Sized) -> bool:
        self._looked_up += len(column)
        return self._looked_up * _BATCH_SHARE >= len(self)

    def index_of(self, vertex_id: Any) -> int:
        index = self._find(vertex_id)
        if index == MISSING:
            raise _unknown(vertex_id)
        return index

    def indices_of(self, vertex_ids: Iterable[Any]) -> np.ndarray:
        column = id_column(vertex_ids)
        indices = self._find_all(column)
        if len(indices) and indices.min() == MISSING:
            raise _unknown(column[int(indices.argmin())])
        return indices

    def take(self, indices: Iterable[int]) -> "VertexIds":
        return VertexIds.of([self[index] for index in indices])

    def __getitem__(self, index: Any) -> Any:
        """One id; or a list of ids for a slice, an array of positions or a mask."""
        if isinstance(index, list | np.ndarray) and np.ndim(index):
            return [self._id_at(position) for position in np.arange(len(self))[index].tolist()]
        positions = range(len(self))[index]
        if isinstance(positions, range):
            return [self._id_at(position) for position in positions]
        return self._id_at(positions)

    def __contains__(self, vertex_id: object) -> bool:
        return self._find(vertex_id) != MISSING

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, VertexIds | list | tuple | range):
            return NotImplemented
        return len(self) == len(other) and list(self) == list(other)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> np.ndarray:
        return np.fromiter(self, object, len(self)).astype(dtype or object, copy=False)

    def __repr__(self) -> str:
        shown = [repr(vertex_id) for vertex_id in self[:5]] + ["..."] * (len(self) > 5)
        return f"VertexIds([{', '.join(shown)}], count={len(self)})"


class _IntegerIds(VertexIds):
    kind = "integer"

    def __init__(self, values: range | np.ndarray, order: np.ndarray | None = None) -> None:
        self._values = values
        self._order = order

    @classmethod
    def build(cls, values: np.ndarray) -> "_IntegerIds":
        if not len(values):
            return cls(range(0))
        if (values[1:] > values[:-1]).all():
            first, last = int(values[0]), int(values[-1])
            return cls(range(first, last + 1) if last - first + 1 == len(values) else values.copy())
        order = np.argsort(values).astype(np.int64)
        repeats = values[order[1:]] == values[order[:-1]]
        if repeats.any():
            raise InputError(f"vertex {values[order[repeats.argmax()]]} is listed twice")
        return cls(values.copy(), order)

    def to_arrays(self) -> dict[str, np.ndarray]:
        if isinstance(self._values, range):
            return {"range": np.array([self._values.start, self._values.stop - 1], np.int64)}
        return _with_order({"integers": self._values}, self._order)

    def take(self, indices: Iterable[int]) -> VertexIds:
        return self.build(np.asarray(self)[np.asarray(id_column(indices), np.int64)])

    def _find(self, vertex_id: Any) -> int:
        value = _as_integer(vertex_id)
        if value is None:
            return MISSING
        if isinstance(self._values, range):
            return value - self._values.start if value in self._values else MISSING
        return _search(value, self._id_at, len(self), self._order)

    def _find_all(self, column: np.ndarray | list[Any]) -> np.ndarray:
        if not isinstance(column, np.ndarray):
            column = id_column([_as_integer(vertex_id) for vertex_id in column])
        if not isinstance(column, np.ndarray) or not len(self):
            return super()._find_all(column)
        if isinstance(self._values, range):
            return offsets_within(column, self._values.start, len(self))
        if self._worth_indexing(column):
            return self._table(column)
        values = np.asarray(self._values)
        order = None if self._order is None else np.asarray(self._order)
        ranks = np.minimum(np.searchsorted(values, column, sorter=order), len(self) - 1)
        indices = ranks if order is None else order[ranks]
        return np.where(values[indices] == column, indices, MISSING)

    @cached_property
    def _table(self) -> Callable[[np.ndarray], np.ndarray]:
        return lookup_table(np.asarray(self._values))

    def _id_at(self, index: int) -> int:
        return int(self._values[index])

    def __len__(self) -> int:
        return len(self._values)

    def __iter__(self) -> Iterator[int]:
        return iter(self._values if isinstance(self._values, range) else np.asarray(self._values).tolist())

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> np.ndarray:
        if isinstance(self._values, range):
            return (np.arange(len(self), dtype=np.int64) + self._values.start).astype(dtype or np.int64)
        return np.array(self._values, dtype)


class _TextIds(VertexIds):
    """Each id has a key; the keys lie end to end in UTF-8."""

    kind = "text"
    _blob_name = "text"

    def __init__(self, blob: np.ndarray, offsets: np.ndarray, order: np.ndarray | None) -> None:
        self._blob = blob
        self._offsets = offsets
        self._order = order
        self._index_of_key: dict[str, int] | None = None

    @classmethod
    def build(cls, values: list[Any]) -> Any:
        keys = [key.encode(errors="surrogatepass") for key in values]
        order = None
        if any(left >= right for left, right in pairwise(keys)):
            order = np.array(sorted(range(len(keys)), key=keys.__getitem__), np.int64)
            for left, right in pairwise(order.tolist()):
                if keys[left] == keys[right]:
                    raise InputError(f"vertex {values[left]!r} is listed twice")
        offsets = np.cumsum([0, *map(len, keys)], dtype=np.int64)
        return cls(np.frombuffer(b"".join(keys), np.uint8), offsets, order)

    def to_arrays(self) -> dict[str, np.ndarray]:
        return _with_order({self._blob_name: self._blob, "offsets": self._offsets}, self._order)

    def _find(self, vertex_id: Any) -> int:
        if isinstance(vertex_id, int | np.integer):
            vertex_id = str(vertex_id)
        if not isinstance(vertex_id, str):
            return MISSING
        index = self._find_key(vertex_id)
        return self._find_key(tidy_text(vertex_id)) if index == MISSING else index

    def _find_all(self, column: np.ndarray | list[Any]) -> np.ndarray:
        if self._index_of_key is None and self._worth_indexing(column):
            self._index_of_key = {key: index for index, key in enumerate(self._keys())}
        return super()._find_all(column)

    def _find_key(self, key: str) -> int:
        if self._index_of_key is not None:
            return self._index_of_key.get(key, MISSING)
        return _search(key, self._key_at, len(self), self._order)

    def _key_at(self, index: int) -> str:
        start, end = int(self._offsets[index]), int(self._offsets[index + 1])
        return bytes(self._blob[start:end]).decode(errors="surrogatepass")

    def _keys(self) -> Iterator[str]:
        blob = np.asarray(self._blob).tobytes()
        for start, end in pairwise(np.asarray(self._offsets).tolist()):
            yield blob[start:end].decode(errors="surrogatepass")

    def _id_at(self, index: int) -> Any:
        return self._key_at(index)

    def __len__(self) -> int:
        return len(self._offsets) - 1

    def __iter__(self) -> Iterator[Any]:
        return self._keys()


class _MixedIds(_TextIds):
    """Keys are JSON. Objects that JSON cannot express come back from a file as their str()."""

    kind = "mixed"
    _blob_name = "json"
    _originals: list[Any] | None = None
    _index_of_original: Mapping[Any, int] = {}

    @classmethod
    def build(cls, values: list[Any]) -> Any:
        index_of_original = {value: index for index, value in enumerate(values)}
        if len(index_of_original) < len(values):
            repeated = next(value for index, value in enumerate(values) if index_of_original[value] != index)
            raise InputError(f"vertex {repeated!r} is listed twice")
        keys: dict[str, None] = {}
        for index, value in enumerate(values):
            key = _json_key(value)
            while key in keys:  # Distinct objects may print alike.
                value = f"{value}#{index}"
                key = _json_key(value)
            keys[key] = None
        ids = super().build(list(keys))
        ids._originals, ids._index_of_original = values, index_of_original
        return ids

    def _find(self, vertex_id: Any) -> int:
        with suppress(KeyError, TypeError):
            return self._index_of_original[vertex_id]
        index = self._find_key(_json_key(vertex_id))
        if index == MISSING and isinstance(vertex_id, str):
            # What was typed may spell a number or a tuple.
            with suppress(ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
                return self._find_key(_json_key(ast.literal_eval(vertex_id)))
        return index

    def _id_at(self, index: int) -> Any:
        if self._originals is not None:
            return self._originals[index]
        return _from_json(json.loads(self._key_at(index)))

    def __iter__(self) -> Iterator[Any]:
        return map(self._id_at, range(len(self)))


def tidy_text(text: str) -> str:
    """An id from a file, without the differences that nobody can see."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).replace("\xa0", " ").strip("\ufeff\u200b")
    return text.strip().rstrip("\0")


def id_column(values: Any) -> np.ndarray | list[Any]:
    """An int64 array if every id is an integer that fits, else a list. Takes pandas and Arrow columns."""
    if isinstance(values, str | bytes) or not (isinstance(values, Iterable) or hasattr(values, "__array__")):
        raise InputError(f"expected a sequence of vertex ids, not {values!r}")
    if isinstance(values, range) and max(abs(values.start), abs(values.stop)) < 2**62:
        return np.arange(values.start, values.stop, values.step, dtype=np.int64)
    if hasattr(values, "__array__"):
        array = np.asarray(values)
        if array.ndim != 1:
            raise InputError(f"vertex ids must be one-dimensional, not of shape {array.shape}")
        if array.dtype.kind == "b":  # it would pass for the ids 0 and 1
            raise InputError("expected vertex ids, not a mask of booleans: use ids[mask]")
        if array.dtype.kind in "iu" and (array.dtype != np.uint64 or array.max(initial=0) < 2**63):
            return array.astype(np.int64, copy=False)
        # pandas turns integer columns into floats readily; that is harmless while they stay exact.
        if array.dtype.kind == "f" and ((array == np.rint(array)) & (np.abs(array) < 2.0**53)).all():
            return array.astype(np.int64)
        values = array.tolist()
    items = list(values)
    if all(issubclass(kind, int | np.integer) for kind in set(map(type, items))):
        with suppress(OverflowError):
            return np.fromiter(map(int, items), np.int64, len(items))
    return items


def number_vertices(*columns: Iterable[Hashable]) -> tuple[VertexIds, list[np.ndarray]]:
    """The distinct ids of all columns, and each column as vertex numbers.

    Ids are sorted where they can be, so that the order of a file's rows does not change the graph.
    """
    cleaned = [id_column(column) for column in columns]
    if all(isinstance(column, np.ndarray) for column in cleaned):
        ids = VertexIds.of(distinct_integers(np.concatenate(cleaned)))
        return ids, [ids.indices_of(column) for column in cleaned]
    lists = [_as_list(column) for column in cleaned]
    try:
        distinct = list(dict.fromkeys(chain.from_iterable(lists)))
    except TypeError as error:
        raise InputError(f"vertex ids must be hashable: {error}") from None
    for value in distinct:
        if _is_missing(value):
            raise InputError(f"a vertex id is missing: found {value!r}")
    if set(map(type, distinct)) in ({str}, {int}):
        distinct.sort()
    index_of = {value: index for index, value in enumerate(distinct)}
    numbered = [np.fromiter(map(index_of.__getitem__, column), np.int64, len(column)) for column in lists]
    return VertexIds.of(distinct), numbered


def _search(key: Any, key_at: Any, count: int, order: np.ndarray | None) -> int:
    by_rank: Any = range(count) if order is None else order
    rank = bisect_left(by_rank, key, key=lambda index: key_at(int(index)))
    if rank < count and key_at(int(by_rank[rank])) == key:
        return int(by_rank[rank])
    return MISSING


def _as_integer(vertex_id: Any) -> int | None:
    if isinstance(vertex_id, str):
        match = WHOLE_NUMBER.fullmatch(vertex_id)
        return int(match[1]) if match else None
    if isinstance(vertex_id, float | np.floating):
        # Past 2^53 a float may be the rounding of some other id.
        return int(vertex_id) if vertex_id.is_integer() and abs(float(vertex_id)) < 2.0**53 else None
    return int(vertex_id) if isinstance(vertex_id, int | np.integer) else None


def _is_missing(value: Any) -> bool:
    if isinstance(value, float | np.floating):
        return bool(np.isnan(value))
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def _json_key(value: Any) -> str:
    return json.dumps(_to_json(value), separators=(",", ":"))


def _to_json(value: Any) -> Any:
    """Values that Python holds equal, such as 1, 1.0 and True, get the same form."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, int) or (isinstance(value, float) and value.is_integer()):
        return int(value)
    if isinstance(value, tuple):
        return [_to_json(part) for part in value]
    if isinstance(value, frozenset):
        return {"set": sorted(map(_to_json, value), key=json.dumps)}
    if isinstance(value, bytes):
        return {"bytes": value.hex()}
    return value if value is None or isinstance(value, str | float) else str(value)


def _from_json(value: Any) -> Any:
    if isinstance(value, list):
        return tuple(map(_from_json, value))
    if isinstance(value, dict):
        return frozenset(map(_from_json, value["set"])) if "set" in value else bytes.fromhex(value["bytes"])
    return value


def _with_order(arrays: dict[str, np.ndarray], order: np.ndarray | None) -> dict[str, np.ndarray]:
    return arrays if order is None else {**arrays, "order": order}


def _as_list(column: np.ndarray | list[Any]) -> list[Any]:
    return column.tolist() if isinstance(column, np.ndarray) else column


def _unknown(vertex_id: Any) -> UnknownVertexError:
    if isinstance(vertex_id, np.generic):
        vertex_id = vertex_id.item()
    return UnknownVertexError(f"unknown vertex {vertex_id!r}")
