"""What the routes take in their queries."""

from typing import Annotated, Any, Literal, Self

from fastapi import Request
from pydantic import Field, WithJsonSchema

from mechanisms import (
    Direction,
    Document,
    Mechanism,
    Method,
    Order,
    Pricing,
    Problem,
    Rules,
    Solver,
    Terms,
    refuse,
)
from truthlot.formats import ROLES, Language
from truthlot.service.tasks.reading import WORDS, Upload


def _as_in(model: type[Document], name: str) -> Any:
    """A parameter that overrides a field of the document, which is where it is checked."""
    return Field(None, description=model.model_fields[name].description)


class RulesQuery(Document):
    """Rules that override those of the auction document."""

    mechanism: Mechanism | None = _as_in(Rules, "mechanism")
    decomposition: Method | None = _as_in(Rules, "decomposition")
    epsilon: float | None = _as_in(Rules, "epsilon")
    alpha: float | None = _as_in(Rules, "alpha")
    max_bundle: int | None = _as_in(Rules, "max_bundle")
    max_kinds: int | None = _as_in(Rules, "max_kinds")
    solver: Solver | None = _as_in(Rules, "solver")
    pricing: Pricing | None = _as_in(Rules, "pricing")
    group_size: int | None = _as_in(Rules, "group_size")
    fallback: Mechanism | None = _as_in(Rules, "fallback")
    order: Order | None = _as_in(Rules, "order")
    direction: Direction | None = _as_in(Rules, "direction")


class TextQuery(Document):
    """How to read any file."""

    decimal: Literal["point", "comma"] | None = Field(
        None, description="The decimal mark of a table, where its numbers leave that open."
    )
    encoding: str | None = Field(None, max_length=40, description="The encoding of a text file.")


class AuctionQuery(TextQuery, RulesQuery):
    """How to read a file of bids, and what to add to it."""

    language: Language | None = Field(
        None, description="Whether a bidder wins at most one of its bids (xor) or any of them (or)."
    )
    reserve: float | None = Field(
        None, description="The reserve, or in a tender the ceiling, of each item that has none."
    )
    per_unit: bool = Field(False, description="Each value is for one unit, not for its bundle.")
    column: list[str] = Field(
        [], description=f"ROLE=HEADING, once for each column. The roles: {', '.join(ROLES)}."
    )
    title: str | None = _as_in(Terms, "title")
    seller: str | None = _as_in(Terms, "seller")
    currency: str | None = _as_in(Terms, "currency")

    @classmethod
    def of(cls, request: Request) -> Self:
        """FastAPI looks for every parameter in turn, which is much of a cached clearing's time."""
        given = request.query_params
        return cls.parse({**given, "column": given.getlist("column")})

    def upload(self, body: bytes, request: Request) -> Upload:
        options = self.model_dump(include={*TextQuery.model_fields, "language", "reserve"})
        return Upload(
            body,
            request.headers.get("content-type", ""),
            rules=self.model_dump(include=set(RulesQuery.model_fields), exclude_none=True),
            words=self.model_dump(include=WORDS, exclude_none=True),
            options=options | {"per_unit": self.per_unit, "columns": self.column},
        )


class JobQuery(AuctionQuery):
    """What every job takes in its query."""

    time_limit: float | None = Field(
        None,
        gt=0,
        description="Seconds, up to the service's own limit. With a fallback, they are for the "
        "first mechanism, and at most half of that limit.",
    )


class ClearingQuery(JobQuery):
    seed: str | None = Field(
        None, min_length=1, max_length=1000, description="Fixes the draw. Default: a random one."
    )


class AuditQuery(JobQuery):
    bidder: str = Field(max_length=200, description="Whose lies to try.", examples=["north"])


class PageQuery(Document):
    limit: int = Field(100, ge=1, le=1000, description="The most entries to list.")
    after: int | None = Field(None, ge=0, lt=2**31, description="The `next` of the page before.")


class ResultQuery(Document):
    # A generated client parses a route's answer in one way, so it is offered only that way here.
    format: Annotated[
        Literal["json", "csv", "xlsx"], WithJsonSchema({"type": "string", "enum": ["json"]})
    ] = Field(
        "json",
        description="It also takes `csv` and `xlsx`, and then answers as `result.csv` and "
        "`result.xlsx` do.",
    )


async def refuse_stray_query(request: Request) -> None:
    """A change that passed over its query, such as a rule or a seed, could not be taken back."""
    route = request.scope["route"]
    takes_one = route.dependant.query_params or "parameters" in (route.openapi_extra or {})
    if request.method != "GET" and not takes_one:
        refuse(Problem((name,), "this route takes no query") for name in request.query_params)
