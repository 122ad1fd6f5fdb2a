"""Which code runs the tasks. Parts from other code must never be mixed into a build."""

import hashlib
from importlib.metadata import version
from pathlib import Path

_TASK_SOURCES = (
    "connections/*.py",
    "decomposition/*.py",
    "packing/*.py",
    "tasks/*.py",
    "heap.py",
    "network.py",
)


def _source_digest() -> str:
    package, digest = Path(__file__).parents[1], hashlib.blake2b(digest_size=6)
    for pattern in _TASK_SOURCES:
        for path in sorted(package.glob(pattern)):
            digest.update(path.read_text("utf-8").encode())  # as text, so that line ends do not count
    return digest.hexdigest()


# Installs from two commits can share a version number.
RELEASE = f"{version('planar-labels')}+{_source_digest()}"
