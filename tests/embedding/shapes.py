"""Edge arrays of graphs whose planarity is known, and a way to embed them with the certificate checked."""

import numpy as np
from embedding.certificate import check_embedding
from planarlabels.embedding import embed
from planarlabels.graph import Graph
from scipy.spatial import Delaunay


def graph_of(edges, size=None, coords=None, directed=False):
    edges = np.array(edges, np.int64).reshape(-1, 2)
    vertices = range(int(edges.max()) + 1 if size is None else size)
    positions = None if coords is None else dict(enumerate(map(tuple, coords)))
    return Graph.from_arcs(edges[:, 0], edges[:, 1], directed=directed, coords=positions, vertices=vertices)


def left_out(graph):
    plane = embed(graph)
    check_embedding(graph, plane)
    return plane.crossings


def joined(one, other):
    return np.column_stack((np.ravel(one), np.ravel(other)))


def cells(side):
    return np.arange(side * side).reshape(side, side)


def grid(side):
    at = cells(side)
    return np.vstack((joined(at[:, :-1], at[:, 1:]), joined(at[:-1], at[1:])))


def grid_points(side):
    return joined(*np.divmod(cells(side), side)).astype(float)


def triangulation(points):
    corners = Delaunay(points).simplices
    sides = np.vstack((corners[:, :2], corners[:, 1:], corners[:, ::2]))
    return np.unique(np.sort(sides, axis=1), axis=0)


def wheel(spokes):
    rim = np.arange(spokes)
    return np.vstack((joined(rim, np.roll(rim, 1)), joined(rim, np.full(spokes, spokes))))


def shuffled(edges, random):
    return random.permutation(edges.max() + 1)[edges]
