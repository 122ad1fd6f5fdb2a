"""The oracle's size and speed, beside routingkit-cch. Run with `python -m benchmarks.oracle`."""

import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
import planarlabels as pl

from . import graphs
from .peers import cch_seconds_per_pair
from .timing import best_time, print_table

PAIRS = 20_000
GRID_SIDES = (100, 316, 1000)


def main(
    load_graph: Callable[[], pl.Graph] = graphs.new_york,
    name: str = "New York",
    grid_sides: Sequence[int] = GRID_SIDES,
) -> None:
    _beside_the_peer(load_graph(), name)
    _on_growing_grids(grid_sides)


def _beside_the_peer(graph: pl.Graph, name: str) -> None:
    oracle = pl.Oracle.build(graph).by_position()
    ours, peer = _microseconds(oracle.distances, oracle), cch_seconds_per_pair(graph, *_pairs(oracle)) * 1e6
    rows = [
        ["bytes a vertex, graph included", f"{_bytes_per_vertex(oracle):.1f}", "at most 32"],
        ["us a distance, one thread", f"{ours:.1f}", ""],
        ["us a distance, routingkit-cch", f"{peer:.1f}", ""],
        ["times as fast", f"{peer / ours:.2f}", "at least 1"],
        ["us an estimate", f"{_microseconds(oracle.estimates, oracle):.2f}", ""],
    ]
    print_table(f"The oracle of {name}", ["Figure", "Measured", "Goal"], rows)


def _on_growing_grids(sides: Sequence[int]) -> None:
    rows, sizes = [], []
    for side in sides:
        graph, started = graphs.grid(side), time.perf_counter()
        oracle = pl.Oracle.build(graph)
        seconds = time.perf_counter() - started
        sizes.append(_bytes_per_vertex(oracle))
        shape = f"{len(oracle):,}", oracle.piece_size, f"{oracle.boundary_count / len(oracle):.1%}"
        size = f"{sizes[-1]:.1f}", f"{sizes[-1] / sizes[0] - 1:+.0%}"
        rows.append([*shape, *size, f"{seconds:.1f}", f"{_microseconds(oracle.distances, oracle):.1f}"])
    columns = ["Vertices", "r", "Boundary", "Bytes a vertex", "Growth (goal: 25%)", "Build, s", "us a pair"]
    print_table("The oracle of grids", columns, rows)


def _pairs(oracle: pl.Oracle) -> np.ndarray:
    return np.random.default_rng(1).integers(0, len(oracle), (2, PAIRS))


def _microseconds(ask: Callable[..., np.ndarray], oracle: pl.Oracle) -> float:
    sources, targets = _pairs(oracle)
    return best_time(lambda: ask(sources, targets, threads=1), 3) / PAIRS * 1e6


def _bytes_per_vertex(oracle: pl.Oracle) -> float:
    with tempfile.TemporaryDirectory() as folder:
        oracle.save(Path(folder, "oracle"))
        return Path(folder, "oracle").stat().st_size / len(oracle)


if __name__ == "__main__":
    main()
