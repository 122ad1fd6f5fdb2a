"""The facts about a .labels file that `encode` and `inspect` print."""

import os
from typing import Any

from ..atomic import PathLike
from ..labels import Labels
from .console import aligned


def facts(labels: Labels, path: PathLike) -> dict[str, Any]:
    info, sizes = labels.info, labels.sizes
    return {
        "vertices": info.vertex_count,
        "arcs": info.arc_count,
        "directed": info.directed,
        "crossings": info.crossings,
        "method": info.method,
        "epsilon": None if info.reach_only else info.epsilon,
        "labels": len(labels),
        "subset": info.subset,
        "mean_label_bytes": float(sizes.mean()) if len(sizes) else 0.0,
        "max_label_bytes": int(sizes.max(initial=0)),
        "total_label_bytes": int(sizes.sum()),
        "file_bytes": os.path.getsize(path),
        "coordinates": labels.coords is not None,
        "geographic": labels.geographic,
        "build": f"{info.build:08x}",
        "graph_digest": info.graph_digest,
        "read_options": dict(info.read_options),
    }


def in_words(facts: dict[str, Any]) -> str:
    direction = "directed" if facts["directed"] else "undirected"
    epsilon = "" if facts["epsilon"] is None else f", epsilon {facts['epsilon']:g}"
    coordinates = "longitude and latitude" if facts["geographic"] else "x and y"
    return aligned(
        {
            "graph": f"{facts['vertices']:,} vertices, {facts['arcs']:,} arcs, {direction}",
            "crossings": f"{facts['crossings']:,}",
            "coordinates": coordinates if facts["coordinates"] else "none",
            "method": facts["method"] + epsilon,
            "labels": f"{facts['labels']:,}" + (" (a subset)" if facts["subset"] else ""),
            "bytes a label": f"mean {facts['mean_label_bytes']:,.1f}, largest {facts['max_label_bytes']:,}",
            "file": f"{facts['file_bytes']:,} bytes, build {facts['build']}",
        }
    )
