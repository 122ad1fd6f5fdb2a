"""Run a plan's tasks, a few at a time, on local threads or on a Dask cluster."""

from collections import deque
from collections.abc import Iterator
from contextlib import closing
from queue import Empty, SimpleQueue
from threading import Thread
from typing import Any

from ..progress import Progress
from .cluster import Cluster
from .plan import Plan
from .spool import Spool
from .task import Result, run_task

# How often a waiting run looks for workers that have come or gone.
_POLL_SECONDS = 0.5


class Threads:
    """Runs each task on a daemon thread: a kernel cannot be stopped, and Ctrl-C should not wait for it."""

    def __init__(self, plan: Plan, count: int) -> None:
        self.finished: SimpleQueue[int] = SimpleQueue()
        self._plan, self._count = plan, count
        self._outcomes: dict[int, Result | BaseException] = {}

    def capacity(self) -> int:
        return self._count

    def start(self, index: int) -> None:
        Thread(target=self._run, args=(index,), daemon=True).start()

    def result(self, index: int) -> Result:
        outcome = self._outcomes.pop(index)
        if isinstance(outcome, BaseException):
            raise outcome
        return outcome

    def close(self) -> None:
        self._outcomes.clear()

    def _run(self, index: int) -> None:
        try:
            self._outcomes[index] = run_task(self._plan.task(index))
        except BaseException as error:
            self._outcomes[index] = error
        self.finished.put(index)


def run_plan(plan: Plan, spool: Spool, threads: int, client: Any, progress: Progress) -> None:
    """Fill `spool` with the parts that it lacks. Only the calling thread touches it."""
    total, done = sum(map(plan.work, range(len(plan)))), sum(map(plan.work, spool.parts))
    progress.advance(done, total)
    workers = Threads(plan, threads) if client is None else Cluster(plan, client, progress)
    with closing(workers):
        for stage in (plan.subtrees, plan.top_calls):
            for index in _as_finished(workers, deque(index for index in stage if index not in spool.parts)):
                spool.add(index, plan.part(index, workers.result(index)))
                done += plan.work(index)
                progress.advance(done, total)
            for index in stage:
                plan.settle(spool.parts[index])


def _as_finished(workers: Threads | Cluster, waiting: deque[int]) -> Iterator[int]:
    """A task is cut out of the graph only when there is room for it, which bounds the memory in use."""
    running = 0
    while waiting or running:
        for _ in range(min(len(waiting), workers.capacity() - running)):
            workers.start(waiting.popleft())
            running += 1
        try:
            index = workers.finished.get(timeout=_POLL_SECONDS)
        except Empty:
            continue
        running -= 1
        yield index
