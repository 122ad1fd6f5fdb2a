"""The inputs of decoder_fuzzer.c, which describes their layout."""

import random

from planarlabels_decoder.label_pb2 import Label
from support.sample_labels import KINDS, envelope, sample_labels

SECTIONS = ["reach", "compact", "thorup"]  # the kinds 1 to 3; kind 0 is whole labels
PAIRS_PER_KIND = 6


def joined(kind, first, second):
    return bytes([kind]) + len(first).to_bytes(2, "little") + first + second


def labels_in(data):
    """The two labels that the fuzzer makes of an input."""
    data = data.ljust(3, b"\0")
    kind, both = data[0] % (len(SECTIONS) + 1), data[3:]
    split = int.from_bytes(data[1:3], "little") % (len(both) + 1)
    parts = both[:split], both[split:]
    return parts if kind == 0 else tuple(envelope(**{SECTIONS[kind - 1]: part}) for part in parts)


def sample_parts(pairs_per_kind=PAIRS_PER_KIND):
    """(kind, first, second) for pairs of real labels, and for their sections."""
    rng = random.Random(0)
    for labels in map(sample_labels, KINDS):
        for _ in range(pairs_per_kind):
            pair = rng.sample(labels, 2)
            yield 0, *pair
            messages = [Label.FromString(label) for label in pair]
            for kind, name in enumerate(SECTIONS, 1):
                if all(message.HasField(name) for message in messages):
                    yield kind, *(getattr(message, name) for message in messages)


def seeds():
    return [joined(*parts) for parts in sample_parts()]


def truncations():
    for kind, first, second in sample_parts(pairs_per_kind=2):
        for size in range(len(first)):
            yield joined(kind, first[:size], second)
