"""Reach-only labels on the grid DAGs, and `thorup` beside `compact`.

Run as `python -m benchmarks.thorup`; `--side 30` makes the grids small, to try the script out.
"""

import argparse
import multiprocessing
import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
import planarlabels as pl
from scipy.sparse.csgraph import dijkstra

from . import graphs
from .timing import best_time, print_table

EPSILON = 0.1
PAIRS = 1_000_000
CHECKED_SOURCES = 20


def nanoseconds_a_pair(labels: pl.Labels, query: Callable[..., object], pairs: int = PAIRS) -> float:
    """Random pairs, on one thread."""
    sources, targets = np.random.default_rng(0).choice(np.asarray(labels.ids), (2, pairs))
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


def worst_stretch(graph: pl.Graph, labels: pl.Labels) -> float:
    """From a few sources to every vertex. Stops the benchmark if the promise is broken."""
    sources = np.random.default_rng(0).integers(graph.vertex_count, size=CHECKED_SOURCES)
    exact, ids = dijkstra(graph.to_scipy(), indices=sources), np.asarray(graph.ids)
    answers = labels.matrix(ids[sources], ids)
    if not ((answers >= exact * (1 - 1e-9)) & (answers <= exact * (1 + EPSILON) * (1 + 1e-9))).all():
        raise AssertionError("a distance is outside its bounds")
    measurable = np.isfinite(exact) & (exact > 0)
    return float((answers[measurable] / exact[measurable]).max())


def measure(make_graph: Callable[[], pl.Graph], method: str) -> tuple[str, ...]:
    """Meant for a process of its own, whose peak memory is then that of one build."""
    graph = make_graph()
    pl.encode(
        (graphs.one_way_grid if graph.directed else graphs.grid)(10), EPSILON, method
    )  # loads the kernels
    started = time.perf_counter()
    labels = pl.encode(graph, EPSILON, method)
    seconds = time.perf_counter() - started
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return (
        f"{labels.sizes.mean():,.0f}",
        f"{seconds:.1f}",
        f"{peak / 1e9:.1f}",
        f"{nanoseconds_a_pair(labels, labels.distances, PAIRS // 10):,.0f}",
        f"{worst_stretch(graph, labels):.3f}",
    )


def methods_table(side: int) -> None:
    makers = {
        "Liechtenstein": partial(graphs.real, "liechtenstein-latest.osm.pbf"),
        "one-way grid": partial(graphs.one_way_grid, side),
        "grid": partial(graphs.grid, side),
    }
    rows = []
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        for name, make_graph in makers.items():
            try:
                for method in ("compact", "thorup"):
                    rows.append((name, f"`{method}`", *pool.submit(measure, make_graph, method).result()))
            except graphs.MissingDataError as error:
                print(f"no figures for {name}: {error}", file=sys.stderr)
    columns = "Graph", "Method", "Mean bytes", "Encode, s", "Peak GB", "Query, ns", "Worst stretch seen"
    print_table(f"`thorup` beside `compact`, epsilon {EPSILON}", columns, rows)


def main(side: int = 316) -> None:
    reachability_table(side)
    methods_table(side)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--side", type=int, default=316, help="vertices along each side of the grids")
    main(parser.parse_args().side)
