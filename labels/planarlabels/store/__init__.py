"""The .labels file, as docs/file-format.md specifies it."""

from .container import Container, ContainerWriter, DamagedFileError
from .info import BuildInfo
from .writer import LabelWriter

__all__ = ["BuildInfo", "Container", "ContainerWriter", "DamagedFileError", "LabelWriter"]
