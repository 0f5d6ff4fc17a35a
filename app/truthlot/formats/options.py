"""What the user says about a file, beyond what the file says itself."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from mechanisms import suggest
from truthlot.formats.limits import ReadLimits
from truthlot.formats.messages import fault, quote

Decimal = Literal["point", "comma"]
Language = Literal["xor", "or"]
Columns = Mapping[str, str | Iterable[str]] | Iterable[str]
"""Roles with their headings, or texts such as `bidder=Team`."""

ROLES = ("bidder", "value", "bundle", "quantity", "ignore", "lot", "max_wins")
THE_REST = "*"
_FOR_THE_REST = ("bidder", "value", "quantity", "ignore")
_LARGEST_RESERVE = 1e18


class Assignment(NamedTuple):
    """A role that the user gave to a column."""

    role: str
    heading: str


@dataclass(frozen=True)
class Options:
    """`direction` is None unless the user gave one."""

    decimal: Decimal | None = None
    encoding: str | None = None
    limits: ReadLimits = field(default_factory=ReadLimits)
    language: Language | None = None
    reserve: float | None = None
    per_unit: bool = False
    columns: tuple[Assignment, ...] = ()
    direction: object = None

    def __post_init__(self) -> None:
        if self.language not in (None, "xor", "or"):
            raise fault("language", f"should be xor or or, not {quote(self.language)}")
        if self.reserve is not None and not 0 <= _amount(self.reserve) <= _LARGEST_RESERVE:
            cause = f"should be an amount from 0 to {_LARGEST_RESERVE:g}"
            raise fault("reserve", f"{cause}, not {quote(self.reserve)}")


def _amount(given: float) -> float:
    try:
        return math.nan if isinstance(given, bool) else float(given)
    except (TypeError, ValueError, OverflowError):
        return math.nan


def assignments(columns: Columns | None) -> tuple[Assignment, ...]:
    found = tuple(dict.fromkeys(_pairs(columns or ())))
    for role, heading in found:
        if role not in ROLES:
            raise fault("column", f"{quote(role)} is no role; {suggest(role, list(ROLES))}")
        if not heading:
            raise fault("column", f"{role}= needs a heading, or a letter as in '{role}=column C'")
        if heading == THE_REST and role not in _FOR_THE_REST:
            raise fault("column", f"{role} needs a heading in place of *")
    roles = Counter(role for role, _ in found)
    if roles["max_wins"] > 1:
        raise fault("column", "only one column can be the max_wins")
    if roles["bundle"] and roles["lot"]:
        raise fault("column", "takes bundle or lot, but not both")
    for heading, count in Counter(heading for _, heading in found).items():
        if count > 1:
            raise fault("column", f"{quote(heading)} is given more than one role")
    return found


def _pairs(columns: Columns) -> Iterator[Assignment]:
    if isinstance(columns, Mapping):
        for role, given in columns.items():
            several = isinstance(given, Iterable) and not isinstance(given, str)
            for heading in given if several else [given]:
                yield Assignment(str(role), str(heading).strip())
        return
    for text in [columns] if isinstance(columns, str) else columns:
        role, sign, heading = str(text).partition("=")
        if not sign:
            raise fault("column", f"{quote(text)} should be ROLE=HEADING, such as bidder=Team")
        yield Assignment(role.strip().lower().replace("-", "_"), heading.strip())
