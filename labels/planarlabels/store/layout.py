"""The names and bit fields of the arrays in a file of labels."""

KIND = "labels"
LABEL_BYTES = "label_bytes"
LABEL_SPANS = "label_spans"

# A span is `start << LENGTH_BITS | length`: a label is located by a single read.
LENGTH_BITS = 24
MAX_LABEL_SIZE = (1 << LENGTH_BITS) - 1
MAX_TOTAL_SIZE = (1 << (64 - LENGTH_BITS)) - 1
