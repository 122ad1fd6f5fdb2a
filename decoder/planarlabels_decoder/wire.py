"""The framing of a protobuf message.

The protobuf runtime raises one error for bytes that end early and for bytes that are wrong, and its
versions differ over padded varints. This check tells the two apart, the same way on every version.
"""

from .errors import MalformedLabelError, TruncatedLabelError

VARINT, FIXED64, BYTES, GROUP_START, GROUP_END, FIXED32 = range(6)
MAX_VARINT32_SIZE = 5
MAX_VARINT64_SIZE = 10
MAX_GROUP_DEPTH = 100


def check_framing(message: bytes) -> None:
    """Raise unless `message` is a series of whole protobuf fields."""
    open_groups: list[int] = []
    at = 0
    while at < len(message) or open_groups:
        tag, at = _read_varint(message, at, MAX_VARINT32_SIZE)
        field, wire_type = divmod(tag, 8)
        if field == 0 or tag >= 2**32:
            raise MalformedLabelError
        if wire_type == GROUP_START and len(open_groups) < MAX_GROUP_DEPTH:
            open_groups.append(field)
        elif wire_type == GROUP_END and open_groups[-1:] == [field]:
            open_groups.pop()
        else:
            at = _skip_value(message, at, wire_type)
    if at > len(message):
        raise TruncatedLabelError


def _skip_value(message: bytes, at: int, wire_type: int) -> int:
    if wire_type == VARINT:
        return _read_varint(message, at, MAX_VARINT64_SIZE)[1]
    if wire_type == BYTES:
        size, at = _read_varint(message, at, MAX_VARINT32_SIZE)
        return at + size
    if wire_type == FIXED32:
        return at + 4
    if wire_type == FIXED64:
        return at + 8
    raise MalformedLabelError


def _read_varint(message: bytes, at: int, max_size: int) -> tuple[int, int]:
    """The varint's value, and the position after it."""
    value = 0
    for index in range(max_size):
        if at + index >= len(message):
            raise TruncatedLabelError
        byte = message[at + index]
        value |= (byte & 0x7F) << 7 * index
        if byte < 0x80:
            return value, at + index + 1
    raise MalformedLabelError
