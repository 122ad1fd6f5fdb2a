"""Options that several commands share."""

import argparse
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from .. import readers
from ..graph import Graph
from ..ids import VertexIds
from ..store.vertices import Rows

_TABLE_OPTIONS = ("source", "target", "encoding", "header")
_READER_OPTIONS = (
    *_TABLE_OPTIONS,
    "coords",
    "weight",
    "directed",
    "profile",
    "format",
    "decimal",
    "geographic",
)


def add_labels_file(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("labels", metavar="LABELS", help="a .labels file")


def add_graph_file(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("graph", metavar="GRAPH", help="a graph file")
    group = parser.add_argument_group("reading the graph")
    direction = group.add_mutually_exclusive_group()
    for flag, value, text in [
        ("--undirected", False, "every arc can be used both ways"),
        ("--directed", True, "arcs are one-way unless the file says otherwise"),
    ]:
        direction.add_argument(flag, dest="directed", action="store_const", const=value, help=text)
    group.add_argument("--coords", metavar="FILE", help="coordinates: a DIMACS .co file or a node table")
    group.add_argument(
        "--weight",
        metavar="COLUMN",
        help="by name or position; none for 1 each; OpenStreetMap: length or time",
    )
    group.add_argument(
        "--profile", choices=["drive", "bike", "walk"], help="which OpenStreetMap ways to keep"
    )
    group.add_argument("--format", choices=readers.FORMATS, help="default: recognised from the content")
    group.add_argument(
        "--geographic", action=argparse.BooleanOptionalAction, help="coordinates are longitude and latitude"
    )
    group.add_argument("--decimal", choices=[".", ","], metavar="MARK", help="a table's decimal mark: . or ,")
    add_table_options(group)


def add_table_options(group: Any) -> None:
    for name in ("source", "target"):
        group.add_argument(
            f"--{name}", metavar="COLUMN", help=f"the column of {name}s: name, or position from 1"
        )
    group.add_argument(
        "--header", action=argparse.BooleanOptionalAction, help="a table's first row has names"
    )
    group.add_argument("--encoding", metavar="NAME", help="a table's text encoding, such as cp1250")


def table_options(arguments: argparse.Namespace) -> dict[str, Any]:
    return {name: getattr(arguments, name) for name in _TABLE_OPTIONS}


def read_graph_file(arguments: argparse.Namespace, remembered: Mapping[str, Any] | None = None) -> Graph:
    """Read GRAPH. Options on the command line override those `remembered` from encoding it."""
    options = {name: getattr(arguments, name) for name in _READER_OPTIONS}
    for name, value in (remembered or {}).items():
        if name in options and name != "coords" and options[name] is None:
            options[name] = value
    return readers.read_graph(arguments.graph, **options)


def add_threads(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--threads", type=positive_integer, metavar="N", help="default: every usable core")


def add_raw_ids(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--raw-ids",
        action="store_true",
        help="in CSV, put no apostrophe before ids that a spreadsheet would run as formulas",
    )


def positive_integer(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"expected a whole number from 1 up, not {text!r}")
    return int(text)


def add_epsilon(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--epsilon",
        type=_epsilon,
        default=0.1,
        help="answers are at most 1 + EPSILON times the true distance; from 0 to 1, default 0.1",
    )


def _epsilon(text: str) -> float:
    with suppress(ValueError):
        if 0 <= float(text) <= 1:
            return float(text)
    raise argparse.ArgumentTypeError(f"expected a number from 0 to 1, not {text!r}")


def read_id_file(path: str, known: VertexIds) -> Rows:
    """The positions in `known` of the ids that a file lists, in its order and with its repeats."""
    return known.parse(readers.read_ids(path, ids=known))
