"""Markdown tables, and the figures in them."""

from collections.abc import Iterable, Sequence


def table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    rule = ["---", *["---:"] * (len(headings) - 1)]
    return "\n".join(f"| {' | '.join(map(str, row))} |" for row in [headings, rule, *rows])


def seconds(amount: float) -> str:
    if amount < 0.1:
        return f"{amount * 1000:.{amount < 0.01:d}f} ms"
    return f"{amount:,.{2 if amount < 10 else 0}f} s"
