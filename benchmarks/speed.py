"""Encoding and decoding New York, as ratios to the peers in the same run."""

from functools import partial

import numpy as np
import planarlabels as pl
from planarlabels_decoder import distance

from . import graphs, peers
from .timing import best_time, in_own_process, load_kernels, print_table, random_pairs

PAIRS = 2_000_000
SINGLE_CALLS = 200_000
PEER_PAIRS = 20_000
MATRIX_SIDE = 2_000
PEER_SOURCES = 20
ROUNDS = 5
HOPS = 3


def near_pairs(graph: pl.Graph, count: int) -> np.ndarray:
    """The two ends of short random walks."""
    rng, degree = np.random.default_rng(0), np.diff(graph.first_out)
    sources = targets = rng.integers(0, graph.vertex_count, count)
    for _ in range(HOPS):
        targets = graph.head[graph.first_out[targets] + rng.integers(0, degree[targets])]
    return np.asarray(graph.ids)[np.stack([sources, targets])]


def encode_seconds(threads: int) -> float:
    graph = graphs.new_york()
    load_kernels(graph)
    return best_time(lambda: pl.encode(graph, threads=threads), 2)


def encoding(graph: pl.Graph, cch: peers.Cch) -> None:
    (two, peak), (one, _) = in_own_process(encode_seconds, 2), in_own_process(encode_seconds, 1)
    pandarm, reading = peers.pandarm_build_seconds(graph), best_time(graphs.new_york, 2)
    rows = [
        (f"`encode`, two threads, peak {peak:.2f} GB", f"{two:.1f}", "1"),
        ("`encode`, one thread", f"{one:.1f}", f"{one / two:.2f}"),
        ("`pandarm` builds", f"{pandarm:.1f}", f"{pandarm / two:.2f}"),
        ("`routingkit-cch` builds", f"{cch.build_seconds:.1f}", f"{cch.build_seconds / two:.2f}"),
        ("`read_graph`, with coordinates", f"{reading:.2f}", f"{reading / two:.2f}"),
    ]
    print_table("Encoding New York", ["What", "Seconds", "Times `encode`"], rows)


def decoding(graph: pl.Graph, labels: pl.Labels, cch: peers.Cch) -> None:
    far, near = random_pairs(labels, PAIRS), near_pairs(graph, PAIRS)
    positions = [graph.ids.indices_of(ids) for ids in far[:, :PEER_PAIRS]]
    pairs = [(labels[source], labels[target]) for source, target in far[:, :SINGLE_CALLS].T.tolist()]

    def one_round() -> list[float]:
        return [
            cch.seconds_per_pair(*positions),
            best_time(partial(labels.distances, *far, threads=1), 3) / PAIRS,
            best_time(partial(labels.distances, *near, threads=1), 3) / PAIRS,
            best_time(partial(labels.distances, *far, threads=2), 3) / PAIRS,
            best_time(lambda: [distance(source, target) for source, target in pairs], 3) / SINGLE_CALLS,
            best_time(partial(labels.matrix, *far[:, :MATRIX_SIDE], threads=2), 3) / MATRIX_SIDE**2,
            peers.dijkstra_seconds_per_source(graph, positions[0][:PEER_SOURCES]) / MATRIX_SIDE,
        ]

    # Taking turns keeps a slow spell of the machine from falling on one side of a ratio.
    peer, batch, close, both, single, cell, dijkstra = np.min([one_round() for _ in range(ROUNDS)], axis=0)
    rows = [
        ("`routingkit-cch`, random pairs", peer, ""),
        ("batch `distances`, random pairs, one thread", batch, f"{peer / batch:.0f} x `routingkit-cch`"),
        (f"the same, pairs {HOPS} hops apart", close, f"{close / batch:.2f} x the time of random pairs"),
        ("the same, random pairs, two threads", both, f"{batch / both:.2f} x one thread"),
        ("one `distance(a, b)` call from Python", single, f"{peer / single:.0f} x `routingkit-cch`"),
        (f"SciPy's Dijkstra, for {MATRIX_SIDE:,} targets a source", dijkstra, ""),
        (
            f"`matrix`, {MATRIX_SIDE:,} x {MATRIX_SIDE:,}, two threads",
            cell,
            f"{dijkstra / cell:,.0f} x Dijkstra",
        ),
    ]
    table = [(what, f"{seconds * 1e9:,.{int(seconds < 1e-7)}f}", ratio) for what, seconds, ratio in rows]
    print_table("Decoding New York", ["What", "ns a pair", "Ratio"], table)


def main() -> None:
    graph = graphs.new_york()
    cch = peers.Cch(graph)
    encoding(graph, cch)
    decoding(graph, pl.encode(graph), cch)
