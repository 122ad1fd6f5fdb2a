"""Run a plan's tasks, on local threads or through them on a Dask cluster."""

import warnings
from concurrent.futures import ThreadPoolExecutor, as_completed
from threading import Lock
from typing import Any

from ..progress import Progress
from .plan import Plan
from .spool import Spool
from .task import run_task


def run_plan(plan: Plan, spool: Spool, threads: int, client: Any, progress: Progress) -> None:
    """Fill `spool` with the parts that it lacks. A task's graph is cut out only when its turn comes."""
    total, done, lock = sum(map(plan.work, range(len(plan)))), sum(map(plan.work, spool.parts)), Lock()

    def finish(index: int) -> int:
        if client is None:
            result = run_task(plan.task(index))
        else:
            # The task travels through the scheduler, which can thus run it again if its worker dies.
            result = client.submit(run_task, plan.task(index), pure=False).result()
        with lock:
            spool.add(index, plan.part(index, result))
        return plan.work(index)

    if client is not None:
        # One task more than the cluster runs at once hides the time on the wire.
        threads = max(threads, sum(client.nthreads().values()) + 1)
        warnings.filterwarnings("ignore", "Sending large graph", UserWarning, "distributed")
    progress.advance(done, total)
    with ThreadPoolExecutor(threads) as pool:
        try:
            for stage in (plan.subtrees, plan.top_calls):
                pending = [pool.submit(finish, index) for index in stage if index not in spool.parts]
                for future in as_completed(pending):
                    done += future.result()
                    progress.advance(done, total)
                for index in stage:
                    plan.settle(spool.parts[index])
        finally:
            pool.shutdown(cancel_futures=True)
