"""Joining stored JSON without parsing it, since a result can be tens of megabytes."""

from collections.abc import Iterable


def json_object(start: bytes = b"{}", /, **members: bytes) -> bytes:
    """Add members, which are JSON already, to the end of an object."""
    pieces = [start[:-1]]
    for name, value in members.items():
        pieces += [b"" if pieces == [b"{"] else b",", f'"{name}":'.encode(), value]
    return b"".join([*pieces, b"}"])


def json_array(values: Iterable[bytes]) -> bytes:
    return b"[%b]" % b",".join(values)
