"""A Graph in the user's own terms, for comparing with literals."""


def arcs_of(graph):
    ids = list(graph.ids)
    arcs = zip(graph.tail.tolist(), graph.head.tolist(), graph.weight.tolist(), strict=True)
    return {(ids[tail], ids[head]): weight for tail, head, weight in arcs}


def both_ways(edges):
    return {**edges, **{(head, tail): weight for (tail, head), weight in edges.items()}}


def position_of(graph, vertex_id):
    return tuple(graph.coords[graph.ids.index_of(vertex_id)].tolist())
