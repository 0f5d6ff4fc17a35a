"""What the seller fixes before any bid is read: the items and the rules."""

import re
from collections.abc import Iterator, Sequence
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from mechanisms.documents.base import Document, refuse
from mechanisms.errors import Path, Problem

MAX_UNITS = 10**9
MAX_VALUE = 1e18
MAX_EXACT_UNITS = 10**6
"""With far more units than this, a MIP solver's tolerances add up to a whole unit."""
MIN_PAPER_EPSILON = 1e-4

Mechanism = Literal["auto", "lavi-swamy", "by-size", "held-back", "declared", "vcg"]
Method = Literal["corrective", "closest-point"]
Solver = Literal["highs", "pulp"]
Pricing = Literal["all", "winners"]

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def _printable(name: str) -> str:
    if _CONTROL.search(name):
        raise ValueError("should hold no control characters")
    return name


def _whole(number: Any) -> Any:
    """JSON does not tell 2.0 from 2."""
    return int(number) if isinstance(number, float) and number.is_integer() else number


def _absent(value: object) -> bool:
    return value is None


Id = Annotated[str, Field(strict=True, min_length=1, max_length=200), AfterValidator(_printable)]
Units = Annotated[int, Field(strict=True, ge=1, le=MAX_UNITS), BeforeValidator(_whole)]
Money = Annotated[float, Field(strict=True, ge=0, le=MAX_VALUE)]


class Item(Document):
    """One kind of thing for sale."""

    id: Id
    supply: Units = Field(1, description="How many identical units there are.")
    reserve: Money = Field(0.0, description="The lowest price for one unit.")


class Rules(Document):
    """How the auction is cleared."""

    mechanism: Mechanism = Field("auto", description="The range of lotteries to choose from.")
    decomposition: Method = Field("corrective", description="How the lottery is built.")
    epsilon: float | None = Field(
        None,
        strict=True,
        ge=0,
        le=100,
        exclude_if=_absent,
        description="Chances are divided by 1 + epsilon. Default: 0, or 0.1 with closest-point.",
    )
    alpha: float | None = Field(
        None,
        strict=True,
        ge=1,
        le=1e6,
        exclude_if=_absent,
        description="The scale that the seller announces, for the declared mechanism.",
    )
    max_bundle: Units | None = Field(
        None, exclude_if=_absent, description="The most units that one bidder may win."
    )
    max_kinds: Units | None = Field(
        None, exclude_if=_absent, description="The most kinds of item that one bidder may win."
    )
    solver: Solver = Field("highs", description="The LP back end.")
    pricing: Pricing = Field("all", description="Price every chance, or only the drawn winners.")

    @model_validator(mode="after")
    def _agree(self) -> Self:
        refuse(self._conflicts())
        return self

    def _conflicts(self) -> Iterator[Problem]:
        if self.mechanism == "declared" and self.alpha is None:
            yield Problem(("alpha",), "the declared mechanism needs an alpha, such as 2")
        if self.mechanism != "declared" and self.alpha is not None:
            yield Problem(("alpha",), "alpha applies only when the mechanism is declared")
        if self.mechanism == "held-back" and self.max_bundle is None:
            yield Problem(("max_bundle",), "the held-back mechanism needs max_bundle")
        if self.mechanism == "vcg" and self.epsilon:
            yield Problem(("epsilon",), "vcg has no lottery, so epsilon must be 0")
        if self.decomposition == "closest-point":
            if self.mechanism in ("declared", "vcg"):
                yield Problem(("decomposition",), f"{self.mechanism} cannot use closest-point")
            if self.epsilon is not None and self.epsilon < MIN_PAPER_EPSILON:
                cause = f"closest-point needs an epsilon above 0: at least {MIN_PAPER_EPSILON}"
                yield Problem(("epsilon",), cause)


def rules_under(rules: Rules, mechanism: Mechanism, **changes: object) -> Rules:
    """The same rules with another mechanism, less whatever that one cannot use."""
    kept = dict(rules) | {"mechanism": mechanism, "alpha": None}
    if mechanism == "vcg" or (mechanism == "declared" and rules.decomposition != "corrective"):
        kept |= {"decomposition": "corrective", "epsilon": None}
    return Rules.parse(kept | changes)


class Terms(Document):
    """The public part of an auction. A range is built from this alone."""

    items: list[Item]
    rules: Rules = Rules()

    @model_validator(mode="after")
    def _hold_together(self) -> Self:
        refuse(repeated_ids([item.id for item in self.items], ("items",)))
        refuse(self._unsuitable_supplies())
        return self

    def _unsuitable_supplies(self) -> Iterator[Problem]:
        mechanism, cap = self.rules.mechanism, self.rules.max_bundle or 1
        for position, item in enumerate(self.items):
            if mechanism == "held-back" and item.supply < cap:
                need = f"held-back needs at least max_bundle ({cap}) units of every item"
            elif mechanism == "vcg" and item.supply > MAX_EXACT_UNITS:
                need = f"vcg is exact only up to {MAX_EXACT_UNITS:,} units of an item"
            else:
                continue
            path = ("items", position, "supply")
            yield Problem(path, f"{need}, and {item.id!r} has {item.supply}")


def repeated_ids(ids: Sequence[str], path: Path) -> Iterator[Problem]:
    """Name each id that an earlier entry of the list at `path` already has."""
    first: dict[str, int] = {}
    for position, name in enumerate(ids):
        if first.setdefault(name, position) != position:
            earlier = f"{path[-1]}[{first[name]}]"
            yield Problem((*path, position, "id"), f"duplicate id {name!r}, also at {earlier}")
