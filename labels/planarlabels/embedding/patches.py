"""Cut a graph into small patches, each a minor of the whole.

A patch is a connected cell of vertices, plus one vertex for each connected piece of the rest of the graph.
A minor of a planar graph is planar, so a patch that is not proves an obstruction. Because the outside is
contracted and not deleted, even a long tunnel shows in the small patch around one of its mouths.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from planarlabels.embedding.edges import NONE, Adjacency, adjacency, filled
from planarlabels.embedding.left_right import SearchTree, orient
from planarlabels.jit import Ints, kernel

LARGEST_CELL = 4  # as a multiple of the size asked for


class Patch(NamedTuple):
    vertex_count: int
    ends: Ints
    edges: Ints  # the number that each edge has in the whole graph


def grow_cells(graph: Adjacency, size: int, random: np.random.Generator) -> Ints:
    """For each vertex, its cell: connected, and of about `size` vertices."""
    vertex_count = len(graph.first) - 1
    seeds = np.unique(random.integers(vertex_count, size=vertex_count // size))
    return _grow_from(graph, seeds, LARGEST_CELL * size)


def patches_of(graph: Adjacency, ends: Ints, cell: Ints) -> Iterator[Patch]:
    cell_count = int(cell.max()) + 1
    cell_ends = cell.take(ends)
    on_border = np.flatnonzero(cell_ends[:, 0] != cell_ends[:, 1])
    # Two edges that leave a cell lead to the same piece of the rest exactly if they share a block
    # (biconnected component) of the graph in which every cell is contracted.
    piece = np.zeros(len(ends), np.int32)
    piece[on_border] = _blocks(orient(cell_count, cell_ends.take(on_border, axis=0)))
    first_member, members = _members(cell, cell_count)
    local_number = np.empty(len(cell), np.int32)
    local_number[members] = np.arange(len(cell), dtype=np.int32) - first_member[cell[members]]
    piece_number = np.full(len(on_border) + 1, NONE, np.int32)
    local_ends, edges = np.empty_like(ends), np.empty(len(ends), np.int32)
    for index in range(cell_count):
        inside = members[first_member[index] : first_member[index + 1]]
        vertex_count, edge_count = _cut_out(
            graph, cell, inside, local_number, piece, piece_number, local_ends, edges
        )
        yield Patch(vertex_count, local_ends[:edge_count].copy(), edges[:edge_count].copy())


def _members(cell: Ints, cell_count: int) -> tuple[Ints, Ints]:
    first = np.zeros(cell_count + 1, np.int32)
    np.cumsum(np.bincount(cell), out=first[1:])
    return first, np.argsort(cell, kind="stable").astype(np.int32)


@kernel
def _grow_from(graph: Adjacency, seeds: Ints, limit: int) -> Ints:
    """Search breadth first from all seeds at once. Vertices left over seed further cells."""
    first, _, head = graph
    vertex_count = len(first) - 1
    cell = filled(vertex_count, NONE)
    size = np.zeros(vertex_count, np.int32)
    queue = np.empty(vertex_count, np.int32)
    cell_count = queued = len(seeds)
    for index in range(len(seeds)):
        cell[seeds[index]], queue[index] = index, seeds[index]
    unseen = 0
    for position in range(vertex_count):
        if position == queued:
            while cell[unseen] != NONE:
                unseen += 1
            cell[unseen], queue[queued] = cell_count, unseen
            cell_count += 1
            queued += 1
        vertex = queue[position]
        for slot in range(first[vertex], first[vertex + 1]):
            if cell[head[slot]] == NONE and size[cell[vertex]] < limit:
                size[cell[vertex]] += 1
                cell[head[slot]], queue[queued] = cell[vertex], head[slot]
                queued += 1
    return cell


@kernel
def _blocks(tree: SearchTree) -> Ints:
    """For each edge, the first tree edge of its biconnected component."""
    vertices, edges, preorder = tree
    block = np.empty(len(edges), np.int32)
    for vertex in preorder:
        index = vertices[vertex].parent_edge
        if index != NONE:
            parent = vertices[edges[index].source]
            block[index] = block[parent.parent_edge] if edges[index].low < parent.height else index
    for index in range(len(edges)):
        if vertices[edges[index].target].parent_edge != index:
            block[index] = block[vertices[edges[index].source].parent_edge]
    return block


@kernel
def _cut_out(
    graph: Adjacency,
    cell: Ints,
    inside: Ints,
    local_number: Ints,
    piece: Ints,
    piece_number: Ints,
    local_ends: Ints,
    edges: Ints,
) -> tuple[int, int]:
    first, darts, head = graph
    vertex_count, edge_count = len(inside), 0
    for vertex in inside:
        for slot in range(first[vertex], first[vertex + 1]):
            edge = darts[slot] >> 1
            if cell[head[slot]] != cell[vertex]:
                if piece_number[piece[edge]] == NONE:
                    piece_number[piece[edge]] = vertex_count
                    vertex_count += 1
                other = piece_number[piece[edge]]
            elif darts[slot] & 1:
                continue
            else:
                other = local_number[head[slot]]
            local_ends[edge_count, 0], local_ends[edge_count, 1] = local_number[vertex], other
            edges[edge_count] = edge
            edge_count += 1
    for index in range(edge_count):
        piece_number[piece[edges[index]]] = NONE
    return vertex_count, edge_count
