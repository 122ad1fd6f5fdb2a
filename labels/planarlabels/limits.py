"""The stated limits on input. docs/inputs.md lists them for users."""

from typing import TYPE_CHECKING

import numpy as np

from .errors import LimitError

if TYPE_CHECKING:
    from .graph import Graph

MAX_VERTICES = 200_000_000
MAX_ARCS = 1_000_000_000
# A header costs a few bytes, so on its word alone we make only this many vertices that no arc uses.
MAX_UNLISTED_VERTICES = 10_000_000

MIN_WEIGHT = 1e-100
MAX_WEIGHT = 1e100
MAX_WEIGHT_RATIO = 1e18

# A planar graph has under 3 edges a vertex. The allowance lets any graph of up to 150 vertices through.
MAX_EDGES_PER_VERTEX = 8
DENSE_EDGE_ALLOWANCE = 10_000
# Every label of a region stores each hub and path of its separator, so this bounds the size of labels.
MAX_SEPARATOR_PARTS = 4_000

MAX_NESTING = 100
MAX_COLUMNS = 10_000
MAX_FILE_BYTES = 16 << 30
# Graphs as text compress 3 to 30 times.
MAX_EXPANSION = 200
EXPANSION_ALLOWANCE_BYTES = 64 << 20


def max_expanded_bytes(compressed_bytes: int) -> int:
    return min(MAX_FILE_BYTES, EXPANSION_ALLOWANCE_BYTES + MAX_EXPANSION * compressed_bytes)


def check_size(vertex_count: int, arc_count: int = 0) -> None:
    if vertex_count > MAX_VERTICES:
        raise LimitError(f"{vertex_count:,} vertices is past the limit of {MAX_VERTICES:,}")
    if arc_count > MAX_ARCS:
        raise LimitError(f"{arc_count:,} arcs is past the limit of {MAX_ARCS:,}")


def check_declared_size(vertex_count: int, arc_count: int) -> None:
    """Check a header's claim before anything is allocated for it."""
    check_size(vertex_count, arc_count)
    if vertex_count - 2 * arc_count > MAX_UNLISTED_VERTICES:
        raise LimitError(
            f"{vertex_count:,} vertices are declared for {arc_count:,} arcs; "
            f"the limit is {MAX_UNLISTED_VERTICES:,} declared vertices that no arc uses"
        )


def check_sparse(graph: "Graph") -> None:
    """Refuse a graph with so many edges that no small separators can exist."""
    arc_count = len(graph.head)
    if arc_count <= DENSE_EDGE_ALLOWANCE:
        return
    in_use = np.diff(graph.first_out) > 0
    in_use[graph.head] = True
    vertex_count = int(in_use.sum())
    limit = MAX_EDGES_PER_VERTEX * vertex_count + DENSE_EDGE_ALLOWANCE
    if arc_count <= limit:
        return
    arcs = graph.to_scipy()
    arcs.data[:] = 1
    edge_count = (arcs + arcs.T).nnz // 2
    if edge_count > limit:
        raise LimitError(
            f"the graph is too dense, far from planar: {edge_count:,} edges on {vertex_count:,} vertices; "
            f"the limit is {MAX_EDGES_PER_VERTEX} edges a vertex plus {DENSE_EDGE_ALLOWANCE:,}"
        )
