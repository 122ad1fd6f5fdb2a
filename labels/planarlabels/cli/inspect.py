"""Describe a .labels file after testing all its checksums, or spell out the label of one vertex."""

import argparse
import json
from collections.abc import Iterator
from typing import Any

from planarlabels_decoder import describe

from ..errors import InputError
from ..labels import Labels
from . import options, summary
from .answering import load_labels_or_oracle
from .console import utf8_stdout


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_labels_file(parser)
    parser.add_argument("--vertex", metavar="ID", help="spell out this vertex's label")
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(arguments: argparse.Namespace) -> None:
    labels = load_labels_or_oracle(arguments.labels)
    if arguments.vertex is None:
        labels.check()
        facts = summary.facts(labels, arguments.labels)
        text = summary.in_words(facts)
    elif not isinstance(labels, Labels):
        raise InputError(
            f"{arguments.labels} is an oracle, whose vertices have no labels: leave out --vertex"
        )
    else:
        facts = _label_facts(labels, labels.ids[labels.ids.index_of(arguments.vertex)])
        text = "\n".join(_outline(facts))
    print(json.dumps(facts, indent=2) if arguments.json else text, file=utf8_stdout())


def _label_facts(labels: Labels, vertex_id: Any) -> dict[str, Any]:
    label = labels[vertex_id]
    shown_id = vertex_id if isinstance(vertex_id, int) else str(vertex_id)
    fields = describe(label)
    return {"id": shown_id, "hex": label.hex(), **fields, "build": f"{fields['build']:08x}"}


def _outline(facts: dict[Any, Any], indent: str = "") -> Iterator[str]:
    """Nested facts as indented lines. A record with nothing nested in it takes a single line."""
    for name, value in facts.items():
        if not _is_nested(value):
            yield f"{indent}{name}: {_inline(value)}"
            continue
        yield f"{indent}{name}:"
        yield from _outline(value if isinstance(value, dict) else dict(enumerate(value)), indent + "  ")


def _is_nested(value: Any) -> bool:
    if isinstance(value, dict):
        return any(isinstance(item, dict | list) for item in value.values())
    return isinstance(value, list) and any(isinstance(item, dict | list) for item in value)


def _inline(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{name} {_inline(item)}" for name, item in value.items())
    return json.dumps(value, ensure_ascii=False)
