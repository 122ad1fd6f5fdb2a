"""What the readers take and give."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..graph import Graph
from ..ids import VertexIds

Column = str | int  # a name, or a position counted from 1
NO_WEIGHT = "none"


@dataclass(frozen=True)
class Options:
    """The choices of `read_graph` that reach a reader. None leaves each to the file."""

    weight: Column | None = None
    source: Column | None = None
    target: Column | None = None
    profile: str | None = None
    header: bool | None = None
    decimal: str | None = None
    geographic: bool | None = None


@dataclass
class RawGraph:
    """Arcs by vertex number as a reader found them, not yet checked."""

    ids: VertexIds
    tails: np.ndarray
    heads: np.ndarray
    weights: Any = None
    directed: bool = True
    coords: np.ndarray | None = None
    geographic: bool = False
    notes: list[str] = field(default_factory=list)
    locate: Callable[[int], str] | None = None  # where an arc is in the file, such as "line 3"

    def orient(self, forward: np.ndarray, backward: np.ndarray, backward_weights: Any = None) -> None:
        """Take each arc so far as a link that is open in the ways the two masks say."""
        links = np.append(np.flatnonzero(forward), np.flatnonzero(backward))
        self.tails, self.heads = (
            np.append(self.tails[forward], self.heads[backward]),
            np.append(self.heads[forward], self.tails[backward]),
        )
        if self.weights is not None:
            backward_weights = self.weights if backward_weights is None else backward_weights
            self.weights = np.append(self.weights[forward], backward_weights[backward])
        self.directed = True
        if locate := self.locate:
            self.locate = lambda arc: locate(int(links[arc]))

    def to_graph(self, directed: bool | None = None, read_options: Mapping[str, Any] | None = None) -> Graph:
        return Graph(
            self.ids,
            self.tails,
            self.heads,
            self.weights,
            directed=self.directed and (directed is None or directed),
            coords=self.coords,
            geographic=self.geographic,
            notes=self.notes,
            read_options=read_options,
            locate=self.locate,
        )
