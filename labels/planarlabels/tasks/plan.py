"""Run the top of the recursion, and cut the rest of the work into tasks that depend on the graph alone."""

from typing import NamedTuple

import numpy as np

from ..connections.compact import Drafts
from ..connections.halo import grow_halo, halo_size
from ..decomposition.compact_rule import DIRECTED, UNDIRECTED, CompactRule
from ..decomposition.recursion import Calls, Decomposition, decompose, ranges
from ..jit import Flags, Longs
from ..network import Network, induced
from ..packing.slots import Style
from .task import Result, Task

# Regions are handed to tasks once they are down to this size, or to this share of the graph if larger.
SMALLEST_TASK = 20_000
_TASKS_ACROSS = 64
# With under one wanted vertex in so many, trying more trees costs much time and saves next to no bytes.
_SPARSE_SUBSET, _TREES_SPARED = 32, 4


class Part(NamedTuple):
    """A task's result in the places of the whole decomposition: `vertices` go to `places`."""

    places: Longs
    vertices: Longs
    drafts: Drafts


class Plan:
    """The tasks come in two stages, each largest first.

    Bundles of the regions below the top run the recursion to its end, and so settle `order`.
    Then each top call writes its drafts in that order.
    """

    def __init__(self, network: Network, wanted: Flags, style: Style, threads: int) -> None:
        self.network, self.wanted, self.style = network, wanted, style
        self.taste = DIRECTED if style.directed else UNDIRECTED
        if np.count_nonzero(wanted) * _SPARSE_SUBSET < len(wanted):
            self.taste = self.taste._replace(trees=self.taste.trees - _TREES_SPARED)
        leaf_size = max(SMALLEST_TASK, len(wanted) // _TASKS_ACROSS)
        self.top = decompose(
            network.plane, CompactRule(network.forward, wanted, self.taste, leaf_size, threads)
        )
        calls = self.top.calls
        size = calls.end - calls.start
        wanted_before = np.append(0, np.cumsum(wanted[self.top.order]))
        is_top = calls.separator_end > calls.start
        tops = np.flatnonzero(is_top)
        leaves = np.flatnonzero(~is_top & (wanted_before[calls.end] > wanted_before[calls.start]))
        bundle = (np.cumsum(size[leaves]) - size[leaves]) // (leaf_size // 2 + 1)
        bundles = np.split(leaves, np.flatnonzero(np.diff(bundle)) + 1) if len(leaves) else []
        bundles.sort(key=lambda members: -size[members].sum())
        self._calls = [*bundles, *tops[np.argsort(-size[tops], kind="stable"), None]]
        self.subtrees, self.top_calls = range(len(bundles)), range(len(bundles), len(self._calls))
        self.order = self.top.order.copy()

    def __len__(self) -> int:
        return len(self._calls)

    def work(self, index: int) -> int:
        """A rough measure for the progress bar: a subtree is about as much work as three top calls."""
        calls, members = self.top.calls, self._calls[index]
        return int((calls.end[members] - calls.start[members]).sum()) * (3 if index in self.subtrees else 1)

    def task(self, index: int) -> Task:
        places = self._places(index)
        size, count = len(places), len(self.wanted)
        vertices = np.empty(min(count, size + halo_size(size)), np.int32)
        vertices[:size] = self.order[places]
        vertices = vertices[
            : grow_halo(self.network.plane, vertices, size, halo_size(size), np.zeros(count, bool))
        ]
        call = None
        if index in self.top_calls:
            separator_size = self.top.calls.separator_end[self._calls[index][0]] - places[0]
            calls = Calls(*np.array([[-1], [0], [0], [separator_size], [size]], np.int32))
            call = Decomposition(np.empty(0, np.int32), self.top.opens[places[:separator_size]], calls)
        return Task(
            induced(self.network, vertices), size, self.wanted[vertices], self.style, self.taste, call
        )

    def part(self, index: int, result: Result) -> Part:
        places, drafts = self._places(index), result.drafts
        # The recursion keeps each region within the range that it was given.
        drafts = drafts._replace(start=places[drafts.start], end=places[drafts.end - 1] + 1)
        vertices = self.top.order[places[result.order]].astype(np.int64)
        return Part(places[: len(vertices)], vertices, drafts)

    def settle(self, part: Part) -> None:
        self.order[part.places] = part.vertices

    def _places(self, index: int) -> Longs:
        calls, members = self.top.calls, self._calls[index]
        return ranges(calls.start[members], calls.end[members] - calls.start[members])
