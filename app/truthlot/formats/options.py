"""What the user says about a file, beyond what the file says itself."""

from dataclasses import dataclass, field
from typing import Literal

from truthlot.formats.limits import ReadLimits

Decimal = Literal["point", "comma"]


@dataclass(frozen=True)
class Options:
    decimal: Decimal | None = None
    encoding: str | None = None
    limits: ReadLimits = field(default_factory=ReadLimits)
