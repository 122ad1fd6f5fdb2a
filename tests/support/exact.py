"""Exact distances by SciPy, straight from a case's arcs, and the promise checked against them."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra


def exact_distances(case):
    lightest = {}
    for tail, head, weight in case.arcs:
        lightest[tail, head] = min(weight, lightest.get((tail, head), np.inf))
    tails, heads = np.array(list(lightest), np.int32).reshape(-1, 2).T
    weights = np.array(list(lightest.values()), np.float64)
    return dijkstra(csr_array((weights, (tails, heads)), shape=(case.count, case.count)))


def all_pairs(vertices):
    vertices = np.asarray(vertices)
    return np.repeat(vertices, len(vertices)), np.tile(vertices, len(vertices))


def assert_promise(case, answers, exact, epsilon):
    """Integer weights get no tolerance at all."""
    slack = 0 if all(isinstance(weight, int) for _, _, weight in case.arcs) else 1e-9
    answers = np.asarray(answers).reshape(exact.shape)
    kept = (answers >= exact * (1 - slack)) & (answers <= exact * (1 + epsilon) * (1 + slack))
    wrong = [(tuple(at), exact[tuple(at)], answers[tuple(at)]) for at in np.argwhere(~kept)[:3].tolist()]
    assert not wrong, f"{case.name}, epsilon {epsilon}: (pair, exact, answer) {wrong}"
