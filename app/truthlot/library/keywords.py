"""The keywords that the library's functions share. None leaves the auction's own setting."""

import functools
import inspect
from collections.abc import Callable, Mapping, Sequence
from typing import Literal, ParamSpec, SupportsFloat, SupportsIndex, TypedDict, TypeVar, get_args

from mechanisms import Direction, Mechanism, Method, Order, Pricing, Solver, suggest
from truthlot.library.sources import ItemSource

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")


class Reading(TypedDict, total=False):
    """How to read the bids."""

    items: ItemSource | None
    language: Literal["xor", "or"] | None
    reserve: SupportsFloat | None
    per_unit: bool
    columns: Mapping[str, str | Sequence[str]] | None
    decimal: Literal["point", "comma"] | None
    encoding: str | None


class Market(Reading, total=False):
    """With the rules that hold whatever the mechanism."""

    direction: Direction | None
    max_bundle: SupportsIndex | None
    max_kinds: SupportsIndex | None
    order: Order | None
    solver: Solver | None


class Lotteries(Market, total=False):
    """With the rules on how a lottery is built and priced."""

    decomposition: Method | None
    epsilon: SupportsFloat | None
    pricing: Pricing | None


class Options(Lotteries, total=False):
    """With the choice of mechanism, which makes every rule."""

    mechanism: Mechanism | None
    alpha: SupportsFloat | None
    group_size: SupportsIndex | None
    fallback: Mechanism | None


def spelled_out(function: Callable[Arguments, Answer]) -> Callable[Arguments, Answer]:
    """Show `**options` as its keywords to `help` and to a notebook, and refuse any other."""
    signature = inspect.signature(function)
    *own, options = signature.parameters.values()
    shared = [
        options.replace(
            name=name,
            kind=options.KEYWORD_ONLY,
            default=False if kind is bool else None,
            annotation=kind,
        )
        for name, kind in get_args(options.annotation)[0].__annotations__.items()
    ]
    known = [parameter.name for parameter in own + shared]

    @functools.wraps(function)
    def checked(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Answer:
        for name in keywords:
            if name not in known:
                cause = f"takes no keyword {name!r}; {suggest(name, known)}"
                raise TypeError(f"{function.__name__}() {cause}")
        return function(*arguments, **keywords)

    vars(checked)["__signature__"] = signature.replace(parameters=own + shared)
    return checked
