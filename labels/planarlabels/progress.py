"""How the encoder tells its caller what it is doing."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Protocol, runtime_checkable

from numba.core import event


@runtime_checkable
class Progress(Protocol):
    """Both methods may be called from any thread."""

    def note(self, text: str) -> None: ...

    def advance(self, done: int, total: int) -> None: ...


class LoggedProgress:
    """The default: notes go to the `planarlabels` logger, and there is no bar."""

    def note(self, text: str) -> None:
        logging.getLogger("planarlabels").warning(text)

    def advance(self, done: int, total: int) -> None:
        logging.getLogger("planarlabels").debug("encoded %d of %d", done, total)


class _CompileListener(event.Listener):
    def __init__(self, progress: Progress) -> None:
        self._untold = [progress]

    def on_start(self, started: event.Event) -> None:
        if self._untold:
            self._untold.pop().note(
                "compiling kernels for this kind of build: this happens once, and takes under a minute"
            )

    def on_end(self, ended: event.Event) -> None:
        return None


@contextmanager
def announce_compilation(progress: Progress) -> Iterator[None]:
    """Numba sends no event for a kernel that it finds in its cache."""
    with event.install_listener("numba:compile", _CompileListener(progress)):
        yield
