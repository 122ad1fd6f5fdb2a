"""`encode`: from a graph to its labels."""

import hashlib
import math
import numbers
import os
from collections.abc import Iterable
from contextlib import ExitStack
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components

from .atomic import PathLike
from .embedding import embed
from .embedding.plane import PlaneGraph
from .errors import InputError, LimitError, type_name
from .graph import Graph
from .jit import Ints, Longs
from .labels import Labels
from .limits import MAX_SEPARATOR_PARTS, check_sparse
from .packing.sections import COMPACT_FIELD, NO_FIELD, THORUP_FIELD, Sections, empty_sections, wrap
from .parallel import thread_count
from .progress import LoggedProgress, Progress, announce_compilation
from .store import BuildInfo, LabelWriter
from .tasks.build import CompactBuild
from .thorup import reach_sections, thorup_sections

METHODS = ("auto", "compact", "thorup")


class _Distances(NamedTuple):
    """The distance sections of a build, in blocks of (rows, their sections)."""

    method: str
    field: int
    digest: bytes
    blocks: Iterable[tuple[Longs, Sections]]


def encode(
    graph: Graph,
    epsilon: float = 0.1,
    method: str = "auto",
    reach_only: bool = False,
    only: Iterable[Any] | None = None,
    *,
    threads: int | None = None,
    output: PathLike | None = None,
    resume: bool = False,
    client: Any = None,
    progress: Progress | None = None,
) -> Labels:
    """Label every vertex, or those in `only`, so that two labels give their distance within 1 + epsilon.

    With `output` the labels stream to that file, and `resume` continues a run that was interrupted.
    `client` is a Dask client to run the work on. The bytes depend on none of the keyword-only arguments.
    """
    _check_arguments(graph, epsilon, method, only, output, resume, progress)
    check_sparse(graph)
    epsilon, threads, progress = float(epsilon), thread_count(threads), progress or LoggedProgress()
    vertices = np.arange(graph.vertex_count) if only is None else np.unique(graph.ids.indices_of(only))
    ids = graph.ids if only is None else graph.ids.take(vertices)
    coords = graph.coords if only is None or graph.coords is None else graph.coords[vertices]

    with ExitStack() as stack:
        stack.enter_context(announce_compilation(progress))
        writer = stack.enter_context(LabelWriter(output, ids, coords, graph.geographic))
        plane, component = embed(graph), weak_components(graph)
        distances = _no_distances(len(ids)) if reach_only else None
        if not reach_only and method != "thorup":
            most_portals = _most_thorup_portals(graph, epsilon) if method == "auto" else math.inf
            try:
                build = CompactBuild(graph, plane, vertices, epsilon, threads)
                stack.enter_context(build.run(journal_path(output), resume, client, progress))
                if build.longest_list <= most_portals:
                    distances = _Distances("compact", COMPACT_FIELD, build.digest, build.blocks())
            except LimitError:
                # Where one-way arcs, and not crossings, broke a separator up, `thorup` can still serve.
                if most_portals == math.inf or plane.crossings > MAX_SEPARATOR_PARTS:
                    raise
            if distances is None:
                progress.note(
                    f"compact needs over {most_portals:,.0f} portals for one separator: turning to thorup"
                )
        if (distances is None or reach_only) and (resume or client is not None):
            progress.note("only compact labels are built in parts: this build runs here, from its start")
        distances = distances or _thorup(graph, plane, component, vertices, epsilon, threads, progress)

        reach = (
            reach_sections(graph, plane, component, vertices) if graph.directed else empty_sections(len(ids))
        )
        fingerprint = _fingerprint(graph, epsilon, vertices, distances, reach)
        component = component[vertices]
        for rows, sections in distances.blocks:
            writer.append(rows, *wrap(rows, component, reach, distances.field, sections, fingerprint))
        info = BuildInfo(
            epsilon=epsilon,
            method=distances.method,
            directed=graph.directed,
            vertex_count=graph.vertex_count,
            arc_count=len(graph.head),
            crossings=plane.crossings,
            build=fingerprint,
            graph_digest=graph.digest.hex(),
            subset=only is not None,
            read_options=graph.read_options,
        )
        return writer.finish(info)


def check_epsilon(epsilon: float) -> None:
    if not isinstance(epsilon, numbers.Real) or not 0 <= epsilon <= 1:
        raise InputError(f"epsilon must be a number from 0 to 1, not {epsilon!r}")


def journal_path(output: PathLike | None) -> Path | None:
    return None if output is None else Path(os.fspath(output) + ".parts")


def weak_components(graph: Graph) -> Ints:
    """Numbered largest first, so that most labels leave the number out."""
    if not graph.vertex_count:
        return np.empty(0, np.int32)
    count, component = connected_components(graph.to_scipy(), connection="weak")
    number = np.empty(count, np.int32)
    number[np.argsort(-np.bincount(component), kind="stable")] = np.arange(count)
    return number[component]


def _check_arguments(
    graph: object, epsilon: float, method: str, only: object, output: object, resume: bool, progress: object
) -> None:
    if not isinstance(graph, Graph):
        raise InputError(f"encode takes a Graph, not {type_name(graph)}: use read_graph or Graph.from_*")
    check_epsilon(epsilon)
    if method not in METHODS:
        raise InputError(f"method must be one of {', '.join(METHODS)}, not {method!r}")
    if isinstance(only, str | bytes):
        raise InputError(f"only takes a collection of vertex ids, not the single text {only!r}")
    if resume and output is None:
        raise InputError("resume needs the output file of the run to continue")
    if progress and not isinstance(progress, Progress):
        raise InputError(f"progress needs the methods note and advance, which {type_name(progress)} lacks")


def _most_thorup_portals(graph: Graph, epsilon: float) -> float:
    """The most portals that `thorup` keeps on one path: Lemma 3.5's size at each scale.

    Undirected `compact` lists are bounded already, and exact lists are bounded by no method.
    """
    if not graph.directed or epsilon == 0 or not graph.weight.any():
        return math.inf
    positive = graph.weight[graph.weight > 0]
    return (17 / epsilon + 3) * (math.log2(positive.sum() / positive.min()) + 2)


def _no_distances(count: int) -> _Distances:
    return _Distances("reach-only", NO_FIELD, b"", [(np.arange(count), empty_sections(count))])


def _thorup(
    graph: Graph,
    plane: PlaneGraph,
    component: Ints,
    vertices: Longs,
    epsilon: float,
    threads: int,
    progress: Progress,
) -> _Distances:
    sections = thorup_sections(graph, plane, component, vertices, epsilon, threads, progress)
    digest = hashlib.blake2b(sections.blob.data).digest()
    return _Distances("thorup", THORUP_FIELD, digest, [(np.arange(len(vertices)), sections)])


def _fingerprint(
    graph: Graph, epsilon: float, vertices: Longs, distances: _Distances, reach: Sections
) -> int:
    """Of what the labels hold, not only of the input: another release may choose other separators."""
    digest = hashlib.blake2b(f"{distances.method} {epsilon!r}".encode(), digest_size=4)
    for part in (graph.digest, vertices.data, distances.digest, reach.blob.data):
        digest.update(part)
    return int.from_bytes(digest.digest(), "little")
