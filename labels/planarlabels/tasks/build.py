"""The `compact` sections of one graph: plan the tasks, run them, and gather their parts."""

import hashlib
import math
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from ..embedding.plane import PlaneGraph
from ..graph import Graph
from ..jit import Longs
from ..network import network_of
from ..packing.compact_section import Pieces, arrange_pieces, compact_sections
from ..packing.sections import Sections
from ..packing.slots import Style
from ..progress import Progress
from ..units import to_units
from .dead_ends import without_dead_ends
from .plan import Plan
from .running import run_plan
from .spool import Journal, Spool

_MOST_FLOOR_BITS = 7
# An approximate search costs over a tenth more bytes, so it is kept for where time would grow too fast.
MOST_EXACT_PORTALS = 180


class CompactBuild:
    """`vertices`, which ascend, get a row each. The results can be read while `run` is open."""

    def __init__(
        self, graph: Graph, plane: PlaneGraph, vertices: Longs, epsilon: float, threads: int
    ) -> None:
        self._graph, self._vertices, self._threads = graph, vertices, threads
        units = to_units(graph.weight, epsilon)
        # Steps work best at about epsilon times the length, so the length is about 1 / epsilon steps.
        floor_bits = int(-math.log2(max(epsilon, 2.0**-_MOST_FLOOR_BITS)))
        wanted = np.zeros(graph.vertex_count, np.bool_)
        wanted[vertices] = True
        style = Style(graph.directed, units.stretch, floor_bits, float(MOST_EXACT_PORTALS))
        self._unit, self._spool = units.exponent, Spool()
        self.plan = Plan(*without_dead_ends(network_of(graph, plane, units.length), wanted), style, threads)

    @contextmanager
    def run(self, journal: Path | None, resume: bool, client: Any, progress: Progress) -> Iterator[None]:
        with Spool() if journal is None else Journal(journal, self._recipe(), resume) as self._spool:
            if resume:
                progress.note(f"resuming with {len(self._spool.parts)} of {len(self.plan)} parts finished")
            run_plan(self.plan, self._spool, self._threads, client, progress)
            yield

    @property
    def longest_list(self) -> int:
        return max((part.drafts.longest_list for part in self._spool.parts.values()), default=0)

    @property
    def digest(self) -> bytes:
        return b"".join(digest for _, digest in sorted(self._spool.digests.items()))

    def pieces(self) -> Pieces:
        parts = self._spool.parts.values()
        tables = [(part.drafts.start, part.drafts.end, part.drafts.first_bit) for part in parts]
        return arrange_pieces(*map(np.concatenate, zip(*tables, strict=True)))

    def blocks(self) -> Iterator[tuple[Longs, Sections]]:
        """Rows and their sections, in the order of the decomposition."""
        if not len(self._vertices):
            return
        order = self.plan.order
        wanted = self.plan.wanted[order]
        rows, done = (np.cumsum(self.plan.wanted) - 1)[order[wanted]], 0
        for sections in compact_sections(
            self.pieces(), self._spool.words, wanted, self.plan.style, self._unit
        ):
            yield rows[done : done + len(sections.ends)], sections
            done += len(sections.ends)

    def _recipe(self) -> bytes:
        """The input and settings that decide the parts. The journal adds which code made them."""
        plan = self.plan
        digest = hashlib.blake2b(repr((plan.style, plan.taste)).encode(), digest_size=32)
        digest.update(self._graph.digest)
        for array in (plan.wanted, plan.top.order, plan.top.opens, *plan.network.plane):
            digest.update(array.data)
        return digest.digest()
