"""A bundle as one line of text, such as `A; B; 2 x C`, which the readers of tables take back."""

import re
from collections.abc import Mapping

_PLAIN_NAME = re.compile(r"(?!.* [xX] ?\d+$|\d+ ?[xX]|.*  )\w(?:[\w ./-]*\w)?")


def write_bundle(items: Mapping[str, int]) -> str:
    return "; ".join(
        _written_name(name) if count == 1 else f"{count} x {_written_name(name)}"
        for name, count in items.items()
    )


def in_order(items: Mapping[str, int]) -> dict[str, int]:
    """As people sort names, with lot 9 before lot 10."""

    def padded(name: str) -> str:
        return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name)

    return {name: items[name] for name in sorted(items, key=padded)}


def _written_name(name: str) -> str:
    return name if _PLAIN_NAME.fullmatch(name) else '"' + name.replace('"', '""') + '"'
