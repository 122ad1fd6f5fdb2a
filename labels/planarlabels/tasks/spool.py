"""Where finished parts wait for the last step: in memory, or in a journal from which a run can resume."""

import hashlib
import os
import struct
from pathlib import Path
from types import TracebackType
from typing import BinaryIO, Self

import numpy as np

from ..atomic import try_lock
from ..connections.compact import Drafts
from ..errors import InputError
from ..jit import Words
from .plan import Part

_MAGIC = b"PLPARTS1"
# Task number, counts of places, pieces and words, and the longest list. The arrays and a digest follow.
_RECORD = struct.Struct("<5q")
_DIGEST_SIZE = 16


class Spool:
    """Keeps parts in memory. A part's `first_bit` counts from the start of `words()`."""

    def __init__(self) -> None:
        self.parts: dict[int, Part] = {}
        self.digests: dict[int, bytes] = {}
        self._chunks: list[Words] = [np.zeros(2, np.uint64)]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: TracebackType | None) -> None:
        self._chunks.clear()

    def add(self, index: int, part: Part) -> None:
        drafts = part.drafts
        head = _RECORD.pack(
            index, len(part.places), len(drafts.start), len(drafts.words), drafts.longest_list
        )
        arrays = [part.places, part.vertices, drafts.start, drafts.end, drafts.first_bit, drafts.words]
        digest = hashlib.blake2b(head, digest_size=_DIGEST_SIZE)
        for array in arrays:
            digest.update(array.data)
        self._register(index, part, self._store(head, arrays, digest.digest()), digest.digest())

    def words(self) -> Words:
        """All drafts, with words to spare at the end."""
        if len(self._chunks) > 1:
            self._chunks = [np.concatenate(self._chunks)]
        return self._chunks[0]

    def _store(self, head: bytes, arrays: list[np.ndarray], digest: bytes) -> int:
        """Keep a record, and return the word at which its drafts start."""
        self._chunks.insert(-1, arrays[-1])
        return sum(map(len, self._chunks[:-2]))

    def _register(self, index: int, part: Part, first_word: int, digest: bytes) -> None:
        drafts = part.drafts._replace(
            first_bit=part.drafts.first_bit + 64 * first_word, words=np.empty(0, np.uint64)
        )
        self.parts[index], self.digests[index] = part._replace(drafts=drafts), digest


class Journal(Spool):
    """Appends parts to a file, which outlives any end of the run but success or a refusal of its input."""

    def __init__(self, path: Path, recipe: bytes, resume: bool) -> None:
        super().__init__()
        self._path, header = path, _MAGIC + recipe
        self._file: BinaryIO = open(os.open(path, os.O_RDWR | os.O_CREAT, 0o666), "r+b")  # noqa: SIM115
        try:
            if not try_lock(self._file):
                raise InputError(f"another run is writing {path}")
            found = self._file.read(len(header))
            if not _MAGIC.startswith(found[: len(_MAGIC)]):
                raise InputError(
                    f"{path} is in the way: the encoder keeps its finished parts under that name"
                )
            if resume and found == header:
                self._read_records()
            elif resume and len(found) == len(header):
                raise InputError(
                    f"{path} is from another graph or other settings; to start over, do not resume"
                )
            else:
                self._file.seek(0)
                self._file.write(header)
            self._file.truncate()
        except BaseException:
            self._file.close()
            raise

    def __exit__(self, kind: object, error: BaseException | None, traceback: TracebackType | None) -> None:
        with self._file:
            if error is None or isinstance(error, InputError) or not self.parts:
                self._path.unlink(missing_ok=True)

    def words(self) -> Words:
        # A private map is writable, as the kernels' signatures ask, and leaves the file alone.
        return np.asarray(np.memmap(self._file, np.uint64, "c"))

    def _store(self, head: bytes, arrays: list[np.ndarray], digest: bytes) -> int:
        for chunk in (head, *(array.data for array in arrays), digest):
            self._file.write(chunk)
        self._file.flush()
        return (self._file.tell() - _DIGEST_SIZE) // 8 - len(arrays[-1])

    def _read_records(self) -> None:
        """Take every whole record, and leave the file at the first that is cut short or damaged."""
        file_size = os.fstat(self._file.fileno()).st_size
        while True:
            start = self._file.tell()
            head = self._file.read(_RECORD.size).ljust(_RECORD.size, b"\xff")
            index, places, pieces, words, longest_list = _RECORD.unpack(head)
            sizes = [places, places, pieces, pieces, pieces, words]
            if min(sizes) < 0 or start + 8 * sum(sizes) > file_size:
                break
            body, digest = self._file.read(8 * sum(sizes)), self._file.read(_DIGEST_SIZE)
            if digest != hashlib.blake2b(head + body, digest_size=_DIGEST_SIZE).digest():
                break
            tables = np.split(np.frombuffer(body, np.int64, sum(sizes[:-1])).copy(), np.cumsum(sizes[:-2]))
            drafts = Drafts(tables[2], tables[3], tables[4], np.empty(0, np.uint64), longest_list)
            first_word = (self._file.tell() - _DIGEST_SIZE) // 8 - words
            self._register(index, Part(tables[0], tables[1], drafts), first_word, digest)
        self._file.seek(start)
