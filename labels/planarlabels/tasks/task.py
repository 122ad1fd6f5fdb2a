"""One task and its result. A task carries all that it needs, so it can run on any machine."""

from typing import NamedTuple

import numpy as np

from ..connections.compact import Drafts, connect
from ..decomposition.compact_rule import CompactRule, Taste
from ..decomposition.recursion import Decomposition, decompose
from ..jit import Flags, Ints
from ..network import Network, induced
from ..packing.slots import Style


class Task(NamedTuple):
    """The first `size` vertices of `network` are whole regions, and the rest their halo."""

    network: Network
    size: int
    wanted: Flags
    style: Style
    taste: Taste
    call: Decomposition | None  # the one call to connect; None to run the recursion to the bottom


class Result(NamedTuple):
    order: Ints  # of the task's own vertices, where it ran the recursion; else empty
    drafts: Drafts


def run_task(task: Task) -> Result:
    if task.call is not None:
        drafts = connect(task.network, task.call.opens, task.call.calls, task.wanted, task.style)
        return Result(np.empty(0, np.int32), drafts)
    regions = induced(task.network, np.arange(task.size))
    order, opens, calls = decompose(regions.plane, CompactRule(regions.forward, task.wanted, task.taste))
    by_place = np.concatenate([order, np.arange(task.size, len(task.wanted), dtype=np.int32)])
    return Result(
        order, connect(induced(task.network, by_place), opens, calls, task.wanted[by_place], task.style)
    )
