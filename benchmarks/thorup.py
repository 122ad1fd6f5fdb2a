"""Reach-only labels on the grid DAGs, and `thorup` beside `compact`.

Run as `python -m benchmarks.thorup`; `--side 30` makes the grids small, to try the script out.
"""

import argparse
import sys
import time
from collections.abc import Callable
from functools import partial

import numpy as np
import planarlabels as pl

from . import graphs
from .timing import best_time, in_own_process, load_kernels, print_table, random_pairs, verified

EPSILON = 0.1
PAIRS = 1_000_000
CHECKED_SOURCES = 20


def nanoseconds_a_pair(labels: pl.Labels, query: Callable[..., object], pairs: int = PAIRS) -> float:
    """Random pairs, on one thread."""
    sources, targets = random_pairs(labels, pairs)
    return best_time(lambda: query(sources, targets, threads=1), repeats=3) / pairs * 1e9


def reachability_table(side: int) -> None:
    try:
        new_york = pl.encode(graphs.new_york(), EPSILON)
        yardstick = nanoseconds_a_pair(new_york, new_york.distances)
    except graphs.MissingDataError as error:
        print(f"no comparison with New York: {error}", file=sys.stderr)
        yardstick = np.nan
    pl.encode(graphs.grid_dag(10), reach_only=True)  # loads the kernels
    rows = []
    for name, share in (("grid DAG", 0.0), ("grid DAG, 15% reversed", 0.15)):
        graph, started = graphs.grid_dag(side, share), time.perf_counter()
        labels = pl.encode(graph, reach_only=True)
        seconds, query = time.perf_counter() - started, nanoseconds_a_pair(labels, labels.reachable)
        sizes = f"{labels.sizes.mean():.1f}", labels.sizes.max()
        rows.append((name, *sizes, f"{seconds:.1f}", f"{query:.0f}", f"{query / yardstick:.2f}"))
    columns = "Graph", "Mean bytes", "Largest", "Encode, s", "Query, ns", "Against New York `distances`"
    print_table("Reach-only labels", columns, rows)


def measure(make_graph: Callable[[], pl.Graph], method: str) -> tuple[str, ...]:
    graph = make_graph()
    load_kernels(graph, method)
    started = time.perf_counter()
    labels = pl.encode(graph, EPSILON, method)
    seconds = time.perf_counter() - started
    return (
        f"{labels.sizes.mean():,.0f}",
        f"{nanoseconds_a_pair(labels, labels.distances, PAIRS // 10):,.0f}",
        f"{verified(labels, graph, CHECKED_SOURCES).worst_stretch:.3f}",
        f"{seconds:.1f}",
    )


def methods_table(side: int) -> None:
    makers = {
        "Liechtenstein": partial(graphs.real, "liechtenstein-latest.osm.pbf"),
        "one-way grid": partial(graphs.one_way_grid, side),
        "grid": partial(graphs.grid, side),
    }
    rows = []
    for name, make_graph in makers.items():
        try:
            for method in ("compact", "thorup"):
                figures, peak = in_own_process(measure, make_graph, method)
                rows.append((name, f"`{method}`", *figures, f"{peak:.1f}"))
        except graphs.MissingDataError as error:
            print(f"no figures for {name}: {error}", file=sys.stderr)
    columns = "Graph", "Method", "Mean bytes", "Query, ns", "Worst stretch", "Encode, s", "Peak GB"
    print_table(f"`thorup` beside `compact`, epsilon {EPSILON}", columns, rows)


def main(side: int = 316) -> None:
    reachability_table(side)
    methods_table(side)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--side", type=int, default=316, help="vertices along each side of the grids")
    main(parser.parse_args().side)
