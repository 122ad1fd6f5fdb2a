"""Timing and printing that the benchmarks share."""

import time
from collections.abc import Callable, Sequence


def best_time(function: Callable[[], object], repeats: int = 5) -> float:
    """The least wall time of a few runs, in seconds: noise only ever adds."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        function()
        times.append(time.perf_counter() - started)
    return min(times)


def print_table(title: str, columns: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """As Markdown, ready for the docs."""
    print(f"\n## {title}\n")
    for row in (columns, ["---"] * len(columns), *rows):
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
