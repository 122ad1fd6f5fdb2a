"""The JavaScript decoder in a Node process, asked through a pipe."""

import json
import subprocess
from contextlib import contextmanager
from pathlib import Path

import planarlabels_decoder

from .tools import require_program

SCRIPT = Path(__file__).with_name("answer.mjs")


def _outcome(value):
    if isinstance(value, dict):
        return getattr(planarlabels_decoder, value["error"])
    return value if isinstance(value, bool) else float(value)


@contextmanager
def running():
    """Yields `outcomes(query, labels, pairs)`: for each pair, its answer or the class of its error."""

    def outcomes(query, labels, pairs):
        request = {"query": query, "labels": [label.hex() for label in labels], "pairs": pairs}
        print(json.dumps(request), file=node.stdin, flush=True)
        reply = node.stdout.readline()
        assert reply, "Node stopped; see its error output"
        return [_outcome(value) for value in json.loads(reply)]

    command = [require_program("node"), SCRIPT]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as node:
        yield outcomes
