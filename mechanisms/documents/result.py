"""What a clearing returns."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from mechanisms.documents.terms import Rules


class Record(BaseModel):
    """A part of a result. Later releases may add fields, so unknown ones are passed over."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


class Guarantee(Record):
    """What is proved about the auction."""

    truthful: Literal["always", "at-these-bids", "bounded"]
    alpha: float = Field(description="Expected welfare is at least the best possible over alpha.")


class ExpectedWelfare(Record):
    """Welfare is the winners' values less the reserve prices of their units."""

    expected: float
    upper_bound: float = Field(description="The LP optimum, which no allocation exceeds.")


class Welfare(ExpectedWelfare):
    """Welfare is the winners' values less the reserve prices of their units."""

    drawn: float


class Chance(Record):
    """A bid that may win, and what its bidder pays if it does."""

    items: dict[str, int]
    value: float
    probability: float
    price: float | None = Field(description="Null for a loser when only winners are priced.")
    reserve: float = Field(
        0.0, exclude_if=lambda reserve: not reserve, description="The reserve price of the bundle."
    )


class BidderResult(Record):
    """One bidder's part of the lottery."""

    id: str
    expected_value: float
    expected_payment: float | None
    chances: list[Chance]
    max_regret: float | None = Field(
        None,
        exclude_if=lambda regret: regret is None,
        description="Under a bounded guarantee, the most that it could have gained by lying.",
    )


class Outcome(Record):
    """One feasible allocation and the tickets that it holds."""

    tickets: int
    wins: dict[str, int] = Field(description="For each winner, an index into its chances.")


class Lottery(Record):
    """The outcomes hold consecutive tickets, from 0, in the order listed."""

    tickets: int
    outcomes: list[Outcome]


class Draw(Record):
    """The drawn ticket, and the index of the outcome that holds it."""

    seed: str
    ticket: int
    outcome: int


class Winner(Record):
    """A bid that won the draw."""

    bidder: str
    items: dict[str, int]
    value: float
    payment: float


class Stats(Record):
    """How the work went. Nothing here is part of the guarantee."""

    seconds: float
    verifier_calls: int
    cached: bool = False
    engine: str = Field("", description="The releases that built the lottery.")
    stages: dict[str, float] = Field({}, description="The seconds that each stage took.")


class PricedLottery(Record):
    """All of a result that does not depend on the draw. This is what a cache may hold."""

    format: Literal[1] = 1
    rules: Rules
    guarantee: Guarantee
    welfare: ExpectedWelfare
    bidders: list[BidderResult]
    lottery: Lottery
    warnings: list[str]
    stats: Stats


class Result(Record):
    """A cleared auction."""

    format: Literal[1] = 1
    rules: Rules
    guarantee: Guarantee
    welfare: Welfare
    bidders: list[BidderResult]
    lottery: Lottery
    draw: Draw
    winners: list[Winner]
    warnings: list[str]
    stats: Stats

    def without_draw(self) -> PricedLottery | None:
        """The lottery to draw from again, or None if its prices depend on this draw."""
        if self.rules.pricing == "winners":
            return None
        welfare = ExpectedWelfare(
            expected=self.welfare.expected, upper_bound=self.welfare.upper_bound
        )
        return PricedLottery(**{**dict(self), "welfare": welfare})
