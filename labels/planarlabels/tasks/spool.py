"""Where finished parts wait for the last step: in memory, or in a journal from which a run can resume.

Both hold one record for each part: a head, the part's arrays, and a digest of those. All are whole words.
"""

import hashlib
import io
import mmap
import os
import struct
import sys
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO, Self

import numpy as np

from ..connections.compact import Drafts
from ..errors import InputError
from ..jit import Words
from .plan import Part
from .release import RELEASE

if sys.platform != "win32":
    import fcntl

_MAGIC = b"PLPARTS1"
# The task's number, its longest list, and its counts of places, pieces and words.
_HEAD = struct.Struct("<5Q")
# The last digest also serves as the spare words that a reader of bits needs after the drafts.
_DIGEST_SIZE = 16


class Spool:
    """Keeps the records in memory. In `parts`, a draft's `first_bit` counts from the start of `words()`."""

    def __init__(self) -> None:
        self.parts: dict[int, Part] = {}
        self.digests: dict[int, bytes] = {}
        self._file: BinaryIO = io.BytesIO()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        self._file = io.BytesIO()

    def add(self, index: int, part: Part) -> None:
        chunks = _record(index, part)
        digest = _digest(*chunks)
        self._file.writelines([*chunks, digest])
        self._file.flush()
        self._remember(index, part, digest)

    def words(self) -> Words:
        assert isinstance(self._file, io.BytesIO)
        return np.frombuffer(self._file.getbuffer(), np.uint64)

    def _remember(self, index: int, part: Part, digest: bytes) -> None:
        """Keep all but the drafts' words of the record that ends where the file stands."""
        drafts = part.drafts
        first_byte = self._file.tell() - _DIGEST_SIZE - drafts.words.nbytes
        drafts = drafts._replace(first_bit=drafts.first_bit + 8 * first_byte, words=np.empty(0, np.uint64))
        self.parts[index], self.digests[index] = part._replace(drafts=drafts), digest


class Journal(Spool):
    """Keeps the records in a file, which outlives any end of the run but success or a refusal of its input.

    `recipe` stands for all that decides the parts.
    """

    def __init__(self, path: Path, recipe: bytes, resume: bool) -> None:
        super().__init__()
        self._path = path
        self._file = open(os.open(path, os.O_RDWR | os.O_CREAT, 0o666), "r+b")  # noqa: SIM115
        try:
            self._lock()
            self._start(_MAGIC + _digest(RELEASE.encode(), recipe), resume)
        except BaseException:
            self._close()
            raise

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        self._close()
        if error is None or isinstance(error, InputError) or not self.parts:
            self._path.unlink(missing_ok=True)
        else:
            error.add_note(f"the finished parts are kept in {self._path}: run again with --resume")

    def words(self) -> Words:
        # Writable only because the kernels' signatures ask for it. A private map would have to fit in memory.
        return np.frombuffer(mmap.mmap(self._file.fileno(), 0), np.uint64)

    def _lock(self) -> None:
        """Where the file system has no locks, the run goes ahead without one."""
        if sys.platform != "win32":
            with suppress(OSError):
                try:
                    fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                except BlockingIOError:
                    raise InputError(f"another run is writing {self._path}") from None

    def _close(self) -> None:
        with suppress(OSError):  # on a full disk, closing fails just as the write did
            self._file.close()

    def _start(self, header: bytes, resume: bool) -> None:
        """Leave the file with `header` and the records to be reused, and nothing after them."""
        found = self._file.read(len(header))
        if not _MAGIC.startswith(found[: len(_MAGIC)]):
            raise InputError(f"{self._path} is in the way: move it, as finished parts go under that name")
        if not resume or len(found) < len(header):
            self._file.seek(0)
            self._file.truncate()
            self._file.write(header)
        elif found == header:
            self._file.seek(self._read_records())
            self._file.truncate()
        else:
            raise InputError(
                f"{self._path} is from another graph, other settings or another version of planar-labels: "
                "to start over, run without --resume"
            )

    def _read_records(self) -> int:
        """Take the records up to the first that is cut short or damaged, and return where that one starts."""
        file_size = os.fstat(self._file.fileno()).st_size
        while True:
            start, head = self._file.tell(), self._file.read(_HEAD.size)
            if len(head) < _HEAD.size:
                return start
            index, longest_list, places, pieces, words = _HEAD.unpack(head)
            counts = [places, places, pieces, pieces, pieces, words]
            if self._file.tell() + 8 * sum(counts) > file_size:
                return start
            chunks = [self._file.read(8 * count) for count in counts]
            digest = self._file.read(_DIGEST_SIZE)
            if digest != _digest(head, *chunks):
                return start
            self._remember(index, _part(chunks, longest_list), digest)


def _record(index: int, part: Part) -> list[memoryview]:
    start, end, first_bit, words, longest_list = part.drafts
    head = _HEAD.pack(index, longest_list, len(part.places), len(start), len(words))
    arrays = part.places, part.vertices, start, end, first_bit, words
    return [memoryview(head), *(array.data for array in arrays)]


def _part(chunks: list[bytes], longest_list: int) -> Part:
    places, vertices, start, end, first_bit, words = (np.frombuffer(chunk, np.int64) for chunk in chunks)
    return Part(places, vertices, Drafts(start, end, first_bit, words.view(np.uint64), longest_list))


def _digest(*chunks: bytes | memoryview) -> bytes:
    digest = hashlib.blake2b(digest_size=_DIGEST_SIZE)
    for chunk in chunks:
        digest.update(chunk)
    return digest.digest()
