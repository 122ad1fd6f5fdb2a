"""Graphs that are not planar get a valid skeleton that leaves out few edges."""

import networkx as nx
import numpy as np
import pytest
from embedding.shapes import (
    cells,
    graph_of,
    grid,
    grid_points,
    joined,
    left_out,
    shuffled,
    triangulation,
    wheel,
)
from planarlabels.embedding import embed, skeleton


def with_overpasses(side, count, random):
    starts = random.integers(side - 5, size=(count, 2))
    stops = starts + random.integers(1, 5, size=(count, 2))
    return np.vstack((grid(side), joined(starts @ [side, 1], stops @ [side, 1])))


def with_both_diagonals(side):
    at = cells(side)
    return np.vstack((grid(side), joined(at[:-1, :-1], at[1:, 1:]), joined(at[1:, :-1], at[:-1, 1:])))


@pytest.fixture
def no_budget(monkeypatch):
    monkeypatch.setattr(skeleton, "BUDGET_FLOOR", 0)
    monkeypatch.setattr(skeleton, "BUDGET_PER_EDGE", 0)


@pytest.mark.parametrize(
    ("graph", "fewest"),
    [
        (nx.complete_graph(5), 1),
        (nx.complete_bipartite_graph(3, 3), 1),
        (nx.complete_graph(6), 3),
        (nx.petersen_graph(), 2),
        (nx.disjoint_union_all([nx.complete_graph(5)] * 200), 200),
    ],
    ids=["K5", "K3,3", "K6", "Petersen", "many K5"],
)
def test_classic_graphs_lose_the_fewest_possible(graph, fewest):
    assert left_out(graph_of(list(graph.edges))) == fewest


def test_chains_and_dangling_trees_cost_nothing_extra():
    graph = nx.Graph()
    for edge in nx.complete_graph(5).edges:
        nx.add_path(graph, [edge[0], *((edge, step) for step in range(20)), edge[1]])
        nx.add_star(graph, [(edge, 7), (edge, "leaf"), (edge, "other leaf")])
    nx.add_cycle(graph, [0, "loop", "road"])
    assert left_out(graph_of(list(nx.convert_node_labels_to_integers(graph).edges))) == 1


@pytest.mark.parametrize("seed", range(4))
def test_overpasses_cost_about_one_edge_each(seed):
    random = np.random.default_rng(seed)
    edges = with_overpasses(100, 150, random)
    assert left_out(graph_of(shuffled(edges, random) if seed % 2 else edges)) <= 1.1 * 150


@pytest.mark.parametrize("seed", range(4))
def test_long_tunnels_cost_about_one_edge_each(seed):
    random = np.random.default_rng(seed)
    edges = np.vstack((triangulation(random.random((5000, 2))), random.integers(5000, size=(50, 2))))
    assert left_out(graph_of(edges)) <= 1.1 * 50


def test_no_left_out_edge_of_a_small_graph_would_fit():
    for seed in range(40):
        plane = embed(graph_of(list(nx.gnm_random_graph(25, 50, seed=seed).edges), 25))
        edges = joined(plane.head, plane.head[plane.twin])
        assert plane.crossings > 0
        for edge in edges[~plane.in_skeleton & (edges[:, 0] < edges[:, 1])].tolist():
            assert not nx.is_planar(nx.Graph([*edges[plane.in_skeleton].tolist(), edge]))


def test_a_torus_is_cut_open_along_a_short_seam():
    at = cells(40)
    edges = np.vstack((grid(40), joined(at[0], at[-1]), joined(at[:, 0], at[:, -1])))
    assert left_out(graph_of(edges)) <= 2 * 40


def test_a_wheel_with_chords():
    chords = joined(range(0, 30, 10), range(10_000, 10_030, 10))
    assert 0 < left_out(graph_of(np.vstack((wheel(20_000), chords)))) <= 6


@pytest.mark.parametrize("budget", [0, 20_000, 10_000_000])
def test_the_skeleton_is_valid_wherever_the_budget_runs_out(monkeypatch, budget):
    monkeypatch.setattr(skeleton, "BUDGET_FLOOR", budget)
    monkeypatch.setattr(skeleton, "BUDGET_PER_EDGE", 0)
    random = np.random.default_rng(5)
    for size in random.integers(30, 700, size=25):
        assert left_out(graph_of(random.integers(size, size=(random.integers(2 * size, 4 * size), 2)))) > 0


def test_coordinates_untangle_crossings_that_are_everywhere(no_budget):
    assert left_out(graph_of(with_both_diagonals(30), coords=grid_points(30))) <= 29 * 29


@pytest.mark.parametrize(
    "coords",
    [np.zeros((900, 2)), joined(range(900), range(900)), np.ones((2, 2)), grid_points(30)[::-1] // 2],
    ids=["all equal", "on a line", "mostly missing", "duplicates"],
)
def test_bad_coordinates_do_no_harm(no_budget, coords):
    edges = with_both_diagonals(30)
    assert left_out(graph_of(edges, coords=coords)) <= left_out(graph_of(edges))


def test_the_result_repeats_and_ignores_direction():
    edges = with_overpasses(50, 60, np.random.default_rng(6))
    first, second = embed(graph_of(edges)), embed(graph_of(edges[::-1, ::-1], directed=True))
    assert all(np.array_equal(one, other) for one, other in zip(first, second, strict=True))
