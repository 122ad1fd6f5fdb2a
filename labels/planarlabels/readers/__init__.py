"""Reading graphs, and lists of their vertices, from files. docs/inputs.md describes the formats."""

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ..errors import InputError, type_name
from ..graph import Graph
from .coordinates import place, positions_from_mapping, read_positions
from .files import FilePath, InputFile
from .formats import FORMATS, detect_format
from .raw import NO_WEIGHT, Column, Options, RawGraph
from .vertex_lists import read_ids, read_pairs

__all__ = ["FORMATS", "read_graph", "read_ids", "read_pairs"]


def read_graph(
    path: FilePath,
    *,
    coords: FilePath | Mapping[Any, Any] | None = None,
    weight: Column | None = None,
    directed: bool | None = None,
    source: Column | None = None,
    target: Column | None = None,
    profile: str | None = None,
    format: str | None = None,
    encoding: str | None = None,
    header: bool | None = None,
    decimal: str | None = None,
    geographic: bool | None = None,
) -> Graph:
    """Read a graph from a file of any known format, compressed or not. None leaves a choice to the file.

    coords: a DIMACS .co file, a node table, or a mapping from id to (x, y).
    weight: a column or attribute; "length" or "time" for OpenStreetMap; "none" to count every arc as 1.
    directed: False makes every arc two-way.
    source, target: columns of a table, by name or by position from 1.
    profile: "drive", "bike" or "walk", for OpenStreetMap.
    format: one of FORMATS.
    encoding, header, decimal: the code page, whether there is a header row, and the decimal mark.
    geographic: whether the coordinates are longitude and latitude.
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"read_graph takes a path, not {type_name(path)}: for objects, use Graph.from_*")
    options = Options(weight, source, target, profile, header, decimal, geographic)
    file = InputFile(path, encoding)
    with file.named_in_errors():
        raw = _read(file, format or detect_format(file), options)
    if coords is not None:
        _add_coordinates(raw, coords, encoding, options)
    if geographic is not None:
        raw.geographic = geographic
    if raw.coords is not None:
        raw.notes.append(
            "positions are " + ("longitude and latitude" if raw.geographic else "x and y in a plane")
        )
    chosen = {**vars(options), "directed": directed, "format": format, "encoding": encoding}
    with file.named_in_errors():
        return raw.to_graph(directed, _storable(chosen))


def _storable(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options that were given, as values that the JSON of a .labels file can hold."""
    return {
        name: value.item() if isinstance(value, np.generic) else value
        for name, value in options.items()
        if value is not None
    }


def _read(file: InputFile, format: str, options: Options) -> RawGraph:
    if format not in FORMATS:
        raise InputError(f"unknown format {format!r}; choose from {', '.join(FORMATS)}")
    if options.decimal not in (None, ".", ","):
        raise InputError(f"the decimal mark must be '.' or ',', not {options.decimal!r}")
    reader = FORMATS[format]
    unweighted = options.weight == NO_WEIGHT
    if unweighted and format not in ("csv", "parquet", "graphml"):
        options = replace(options, weight=None)
    for name in "weight", "source", "target", "profile":
        if (value := getattr(options, name)) is not None and name not in reader.options:
            raise InputError(f"--{name} {value} does not apply to a file in the {format} format")
    raw = reader.read(file, options)
    if unweighted and raw.weights is not None:
        raw.weights = None
        raw.notes.append("weights are ignored: every arc counts 1")
    return raw


def _add_coordinates(
    raw: RawGraph, coords: FilePath | Mapping[Any, Any], encoding: str | None, options: Options
) -> None:
    if isinstance(coords, Mapping):
        place(raw, positions_from_mapping(coords))
        return
    file = InputFile(coords, encoding)
    with file.named_in_errors():
        place(raw, read_positions(file, raw.ids, options))
