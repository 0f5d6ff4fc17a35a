"""What the seller fixes before any bid is read: the items and the rules."""

import re
from collections.abc import Iterator, Sequence
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from mechanisms.documents.base import Document, refuse, shorten
from mechanisms.errors import Path, Problem

MAX_UNITS = 10**9
MAX_VALUE = 1e18
MAX_EXACT_UNITS = 10**6
"""With far more units than this, a MIP solver's tolerances add up to a whole unit."""
MIN_PAPER_EPSILON = 1e-4
DEFAULT_GROUP_SIZE = 64

Mechanism = Literal["auto", "lavi-swamy", "by-size", "held-back", "declared", "vcg", "serial-vcg"]
Method = Literal["corrective", "closest-point"]
Solver = Literal["highs", "pulp"]
Pricing = Literal["all", "winners"]
Order = Literal["ids", "drawn"]
Direction = Literal["sell", "buy"]

EXACT: tuple[Mechanism, ...] = ("vcg", "serial-vcg")
"""The mechanisms that choose among whole allocations, and scale no chance down."""

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def _printable(name: str) -> str:
    if _CONTROL.search(name):
        raise ValueError("should hold no control characters")
    return name


def _printable_lines(text: str) -> str:
    _printable(re.sub(r"[\t\n\r]", "", text))
    return text


def _currency_code(code: str) -> str:
    if not re.fullmatch("[A-Z]{3}", code):
        raise ValueError('should be an ISO 4217 code of three capitals, such as "EUR"')
    return code


def _whole(number: Any) -> Any:
    """JSON does not tell 2.0 from 2."""
    return int(number) if isinstance(number, float) and number.is_integer() else number


def absent(value: object) -> bool:
    return value is None


Id = Annotated[str, Field(strict=True, min_length=1, max_length=200), AfterValidator(_printable)]
Units = Annotated[int, Field(strict=True, ge=1, le=MAX_UNITS), BeforeValidator(_whole)]
Money = Annotated[float, Field(strict=True, ge=0, le=MAX_VALUE)]
Line = Annotated[str, Field(strict=True, max_length=200), AfterValidator(_printable)]
Text = Annotated[str, Field(strict=True, max_length=2000), AfterValidator(_printable_lines)]
Currency = Annotated[str, Field(strict=True), AfterValidator(_currency_code)]


class Item(Document):
    """One kind of thing for sale, or in a tender one that is wanted."""

    id: Id = Field(description="Its name, which no other item has.")
    supply: Units = Field(1, description="How many identical units there are, or are wanted.")
    reserve: Money = Field(
        0.0, description="The lowest price for one unit, or in a tender the highest."
    )
    description: Text | None = Field(None, exclude_if=absent, description="What it is, in words.")


class Rules(Document):
    """How the auction is cleared."""

    mechanism: Mechanism = Field("auto", description="The range of lotteries to choose from.")
    decomposition: Method = Field("corrective", description="How the lottery is built.")
    epsilon: float | None = Field(
        None,
        strict=True,
        ge=0,
        le=100,
        exclude_if=absent,
        description="Chances are divided by 1 + epsilon. Default: 0, or 0.1 with closest-point.",
    )
    alpha: float | None = Field(
        None,
        strict=True,
        ge=1,
        le=1e6,
        exclude_if=absent,
        description="The scale that the seller announces, for the declared mechanism.",
    )
    max_bundle: Units | None = Field(
        None, exclude_if=absent, description="The most units that one bidder may win."
    )
    max_kinds: Units | None = Field(
        None, exclude_if=absent, description="The most kinds of item that one bidder may win."
    )
    solver: Solver = Field("highs", description="The LP back end.")
    pricing: Pricing = Field("all", description="Price every chance, or only the drawn winners.")
    group_size: Units | None = Field(
        None,
        exclude_if=absent,
        description="The most bidders in one group, for serial-vcg. Default: 64.",
    )
    fallback: Mechanism | None = Field(
        None,
        exclude_if=absent,
        description="What runs if the mechanism passes its time limit or proves no optimum.",
    )
    order: Order = Field(
        "ids",
        exclude_if=lambda order: order == "ids",
        description="What settles ties and groups: the bidders' ids, or a draw from the seed.",
    )
    direction: Direction = Field(
        "sell",
        exclude_if=lambda direction: direction == "sell",
        description="A sale, or a tender: there values are costs, and reserves are ceilings.",
    )

    @property
    def may_run(self) -> tuple[Mechanism, ...]:
        """The mechanism, and then any fallback."""
        return (self.mechanism, self.fallback) if self.fallback else (self.mechanism,)

    @property
    def expands_or_bids(self) -> bool:
        """Whether a mechanism that may run needs one XOR bid for each combination of OR bids."""
        return any(name not in EXACT for name in self.may_run)

    @model_validator(mode="after")
    def _agree(self) -> Self:
        refuse(self._conflicts())
        return self

    def _conflicts(self) -> Iterator[Problem]:
        if "declared" in self.may_run and self.alpha is None:
            yield Problem(("alpha",), "the declared mechanism needs an alpha, such as 2")
        if "declared" not in self.may_run and self.alpha is not None:
            yield Problem(("alpha",), "alpha applies only when the mechanism is declared")
        if "serial-vcg" not in self.may_run and self.group_size is not None:
            cause = "group_size applies only when the mechanism or its fallback is serial-vcg"
            yield Problem(("group_size",), cause)
        if self.mechanism in EXACT and self.epsilon:
            lacks = "has no lottery" if self.mechanism == "vcg" else "scales no chance down"
            yield Problem(("epsilon",), f"{self.mechanism} {lacks}, so epsilon must be 0")
        if self.decomposition == "closest-point":
            if self.mechanism in ("declared", *EXACT):
                yield Problem(("decomposition",), f"{self.mechanism} cannot use closest-point")
            if self.epsilon is not None and self.epsilon < MIN_PAPER_EPSILON:
                cause = f"closest-point needs an epsilon above 0: at least {MIN_PAPER_EPSILON}"
                yield Problem(("epsilon",), cause)


def rules_under(rules: Rules, mechanism: Mechanism, **changes: object) -> Rules:
    """The same rules with another mechanism and no fallback, less whatever it cannot use."""
    kept = dict(rules) | {"mechanism": mechanism, "alpha": None, "fallback": None}
    if mechanism != "serial-vcg":
        kept["group_size"] = None
    if mechanism in EXACT or (mechanism == "declared" and rules.decomposition != "corrective"):
        kept |= {"decomposition": "corrective", "epsilon": None}
    return Rules.parse(kept | changes)


class Terms(Document):
    """The public part of an auction. A range is built from this alone."""

    items: list[Item] = Field(description="What is for sale, or in a tender what is wanted.")
    rules: Rules = Field(Rules(), description="The mechanism, and its settings.")
    title: Line | None = Field(None, exclude_if=absent, description="What the auction is called.")
    seller: Line | None = Field(
        None, exclude_if=absent, description="Who holds it: the seller, or in a tender the buyer."
    )
    currency: Currency | None = Field(
        None, exclude_if=absent, description="The ISO 4217 code of all amounts, such as EUR."
    )

    @property
    def terms(self) -> "Terms":
        """The terms alone, without any bids."""
        return Terms.model_construct(**{name: getattr(self, name) for name in Terms.model_fields})

    @model_validator(mode="before")
    @classmethod
    def _direction_is_a_rule(cls, data: Any) -> Any:
        """It says what the whole document means, so people also write it at the top."""
        if not isinstance(data, dict) or "direction" not in data:
            return data
        rest = dict(data)
        direction, rules = rest.pop("direction"), rest.get("rules", {})
        if direction not in get_args(Direction):
            refuse([Problem(("direction",), "should be 'sell' or 'buy'")])
        if isinstance(rules, Rules):
            rules = {name: getattr(rules, name) for name in rules.model_fields_set}
        if not isinstance(rules, dict):
            return rest
        if (ruled := rules.get("direction", direction)) != direction:
            cause = f"is {direction!r} here, but {shorten(repr(ruled))} in the rules"
            refuse([Problem(("direction",), cause)])
        return rest | {"rules": rules | {"direction": direction}}

    @model_validator(mode="after")
    def _hold_together(self) -> Self:
        refuse(repeated_ids([item.id for item in self.items], ("items",)))
        if self.rules.fallback == self.rules.mechanism:
            cause = f"should be another mechanism than {self.rules.mechanism}, which runs first"
            refuse([Problem(("rules", "fallback"), cause)])
        for mechanism in self.rules.may_run:
            refuse(self._unsuitable_supplies(mechanism))
        if self.rules.direction == "buy":
            refuse(self._missing_ceilings())
        return self

    def _missing_ceilings(self) -> Iterator[Problem]:
        for position, item in enumerate(self.items):
            if not item.reserve:
                yield Problem(
                    ("items", position, "reserve"),
                    f"a tender needs a ceiling for {item.id!r}: give it a reserve above 0, "
                    "the most that the buyer pays for one unit",
                )

    def _unsuitable_supplies(self, mechanism: Mechanism) -> Iterator[Problem]:
        cap = self.rules.max_bundle or 1
        for position, item in enumerate(self.items):
            if mechanism == "held-back" and item.supply < cap:
                need = f"held-back needs at least max_bundle ({cap}) units of every item"
            elif mechanism in EXACT and item.supply > MAX_EXACT_UNITS:
                need = f"{mechanism} is exact only up to {MAX_EXACT_UNITS:,} units of an item"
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
