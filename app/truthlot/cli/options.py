"""The flags that several commands share."""

import functools
import inspect
import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, fields
from typing import Annotated, Any, Literal

import typer

from mechanisms import (
    Direction,
    InputError,
    Mechanism,
    Method,
    Order,
    Pricing,
    Problem,
    Rules,
    Solver,
)
from truthlot.cli.paths import label, one_stream, read_file
from truthlot.formats import Language, Reading, read_auction
from truthlot.formats.census import require_few_bids
from truthlot.formats.messages import placed_in
from truthlot.formats.options import Options, assignments


def _positive(seconds: float | None) -> float | None:
    if seconds is not None and not 0 < seconds < math.inf:
        raise typer.BadParameter("it should be a number of seconds above 0")
    return seconds


AuctionFile = Annotated[
    str,
    typer.Argument(metavar="FILE", help="JSON, CATS, CSV, TSV or a workbook; - is standard input."),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON instead of the report.")]
Everything = Annotated[bool, typer.Option("--all", help="Show every row of long tables.")]
TimeLimit = Annotated[
    float | None,
    typer.Option(
        metavar="SECONDS",
        callback=_positive,
        help="After this long, run the fallback if there is one, and otherwise fail. "
        "Default: 60 for vcg and serial-vcg, and no limit for the others.",
    ),
]


def _flag(description: str, metavar: str | None = None) -> Any:
    return typer.Option(help=description, metavar=metavar)


def _rule(name: str, metavar: str | None = None) -> Any:
    return _flag(Rules.model_fields[name].description or "", metavar)


@dataclass(frozen=True)
class Reader:
    """How to read an auction's file, and the rules that override its own."""

    mechanism: Annotated[Mechanism | None, _rule("mechanism")] = None
    direction: Annotated[Direction | None, _rule("direction")] = None
    group_size: Annotated[int | None, _rule("group_size", "N")] = None
    fallback: Annotated[Mechanism | None, _rule("fallback")] = None
    order: Annotated[Order | None, _rule("order")] = None
    alpha: Annotated[float | None, _rule("alpha", "NUMBER")] = None
    max_bundle: Annotated[int | None, _rule("max_bundle", "N")] = None
    max_kinds: Annotated[int | None, _rule("max_kinds", "N")] = None
    pricing: Annotated[Pricing | None, _rule("pricing")] = None
    decomposition: Annotated[Method | None, _rule("decomposition")] = None
    epsilon: Annotated[float | None, _rule("epsilon", "NUMBER")] = None
    solver: Annotated[Solver | None, _rule("solver")] = None
    items: Annotated[
        str | None, _flag("A table or JSON list of the items, supplies and reserves.", "FILE")
    ] = None
    language: Annotated[
        Language | None,
        _flag("Whether a bidder wins at most one of its bids (xor), or any of them (or)."),
    ] = None
    reserve: Annotated[
        float | None, _flag("The reserve, or in a tender ceiling, of items with none.", "AMOUNT")
    ] = None
    per_unit: Annotated[
        bool | None, typer.Option("--per-unit", help="Each value is for one unit.")
    ] = None
    column: Annotated[
        list[str] | None,
        _flag(
            "What a table's column holds: bidder, value, bundle, lot, quantity, max_wins or "
            "ignore. Repeat it for several columns; * stands for the rest.",
            "ROLE=HEADING",
        ),
    ] = None
    decimal: Annotated[
        Literal["point", "comma"] | None, _flag("The decimal sign, which settles 1,234.")
    ] = None
    encoding: Annotated[
        str | None, _flag("The code page of a file that is not UTF-8, such as cp1250.", "NAME")
    ] = None

    @property
    def rules(self) -> dict[str, object]:
        given = {name: getattr(self, name) for name in Rules.model_fields}
        return {name: value for name, value in given.items() if value is not None}

    @functools.cached_property
    def _item_list(self) -> bytes | None:
        return None if self.items is None else read_file(self.items)

    def read(self, name: str, *, undecided: bool = False, buying: bool = False) -> Reading:
        one_stream(name, self.items)
        data = read_file(name, functools.partial(self._count_bids, name))
        items = self._item_list
        try:
            return read_auction(
                data,
                items=items,
                rules=self.rules,
                decimal=self.decimal,
                encoding=self.encoding,
                language=self.language,
                reserve=self.reserve,
                per_unit=bool(self.per_unit),
                columns=self.column,
                undecided=undecided,
                buying=buying,
            )
        except InputError as error:
            raise InputError(self._placed(name, problem) for problem in error.problems) from None

    def _count_bids(self, name: str, pieces: Iterable[bytes]) -> None:
        try:
            require_few_bids(pieces, Options(columns=assignments(self.column)))
        except InputError as error:
            raise InputError(self._placed(name, problem) for problem in error.problems) from None

    def _placed(self, name: str, problem: Problem) -> Problem:
        """Put the blame on the flag, or on the file, that the problem came from."""
        match problem.path:
            case ("rules", str(rule)) if rule in Rules.model_fields and self.rules:
                return Problem((flag_of(rule),), problem.message)
            case ("encoding",) if self.encoding and "is not an encoding" in problem.message:
                return Problem(("--encoding",), problem.message)
            case ("column",) if self.column:
                return Problem(("--column",), problem.message)
            case ("reserve",) if problem.message.startswith("should be an amount"):
                return Problem(("--reserve",), problem.message)
            case (str(place),) if self.items and place.startswith("items file"):
                renamed = place.replace("items file", label(self.items), 1)
                return Problem((renamed,), problem.message)
        return placed_in(label(name), problem)


def flag_of(rule: str) -> str:
    return "--" + rule.replace("_", "-")


@contextmanager
def arguments_as_flags() -> Iterator[None]:
    """The engine blames its argument `bidder`, which the user typed as `--bidder`."""
    try:
        yield
    except InputError as error:
        raise InputError(
            Problem((flag_of(p.place),), p.message) if len(p.path) == 1 else p
            for p in error.problems
        ) from None


def as_flags(rules: Rules) -> str:
    """The flags that set these rules."""
    chosen = rules.model_dump(exclude_defaults=True)
    return " ".join(
        f"{flag_of(rule)} {str(value).removesuffix('.0')}"
        for rule, value in chosen.items()
        if value
    )


def with_reader(*, without: tuple[str, ...] = ()) -> Callable[[Callable[..., None]], Any]:
    """Offer the fields of `Reader` as flags, and pass them to the command as its `reader`."""
    shared = [field for field in fields(Reader) if field.name not in without]

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        @functools.wraps(command)
        def with_flags(**given: Any) -> None:
            reader = Reader(**{field.name: given.pop(field.name) for field in shared})
            command(reader=reader, **given)

        own = [p for p in inspect.signature(command).parameters.values() if p.name != "reader"]
        keyword = inspect.Parameter.KEYWORD_ONLY
        flags = [
            inspect.Parameter(f.name, keyword, default=None, annotation=f.type) for f in shared
        ]
        vars(with_flags)["__signature__"] = inspect.Signature([*own, *flags])
        with_flags.__annotations__ = {flag.name: flag.annotation for flag in [*own, *flags]}
        return with_flags

    return decorate
