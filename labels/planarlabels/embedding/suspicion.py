"""Which edges look like bridges or tunnels: those with a long way round."""

import numpy as np

from planarlabels.embedding.edges import Adjacency
from planarlabels.jit import Ints, kernel

SEARCH_LIMIT = 1000  # darts looked at for one edge


@kernel
def detour_effort(graph: Adjacency, ends: Ints, edges: Ints, mark: Ints, effort: Ints) -> None:
    first, darts, head = graph
    queue = np.empty(SEARCH_LIMIT + 2, np.int32)
    for edge in edges:
        if effort[edge] > 0:
            continue
        for end in range(2):
            queue[end] = ends[edge, end]
            mark[queue[end]] = 2 * edge + end
        position, queued, spent, met = 0, 2, 0, False
        while position < queued and not met:
            vertex = queue[position]
            position += 1
            spent += first[vertex + 1] - first[vertex]
            if spent > SEARCH_LIMIT:
                break
            for slot in range(first[vertex], first[vertex + 1]):
                if mark[head[slot]] >> 1 != edge:
                    mark[head[slot]] = mark[vertex]
                    queue[queued] = head[slot]
                    queued += 1
                elif mark[head[slot]] != mark[vertex] and darts[slot] >> 1 != edge:
                    met = True
        effort[edge] = spent
