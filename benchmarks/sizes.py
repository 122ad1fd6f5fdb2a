"""Label sizes and observed stretch on each graph of the size table."""

import sys
import time

import planarlabels as pl

from . import graphs
from .timing import load_kernels, print_table, verified


def main() -> None:
    rows = []
    for name, make_graph in graphs.SIZE_TABLE.items():
        try:
            graph = make_graph()
        except graphs.MissingDataError as error:
            print(f"skipped {name}: {error}", file=sys.stderr)
            continue
        load_kernels(graph)
        started = time.perf_counter()
        labels = pl.encode(graph)
        seconds, report = time.perf_counter() - started, verified(labels, graph)
        sizes = f"{labels.sizes.mean():.1f}", labels.sizes.max()
        stretch = f"{report.mean_stretch:.3f}", f"{report.worst_stretch:.4f}"
        rows.append((name, f"{graph.vertex_count:,}", *sizes, *stretch, f"{seconds:.1f}"))
    columns = "Graph", "Vertices", "Mean bytes", "Largest", "Mean stretch", "Worst stretch", "Encode, s"
    print_table("Whole serialized labels, epsilon 0.1", columns, rows)
