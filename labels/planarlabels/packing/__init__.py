"""From connections to the bits of a label. docs/format.md specifies them."""
