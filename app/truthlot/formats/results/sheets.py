"""The sheets of a result's workbook, with the seller's questions first."""

from collections.abc import Iterator

from mechanisms import Result
from truthlot.explaining import Explanation, explain, facts
from truthlot.explaining.story import Kind, Story
from truthlot.formats.sheets.writer import Rows
from truthlot.plain_words import listed

_TENDER_HEADINGS = {"bidder": "supplier", "value": "quote", "payment": "paid", "reserve": "ceiling"}
_MOST_NOTES = 50


def sheets_of(result: Result, account: str | None) -> dict[str, Rows]:
    story, explanation = Story(result), explain(result, _MOST_NOTES)
    sheets = {"Winners": _winners(result), "Summary": _summary(story, explanation, account)}
    if explanation.unsold is not None:
        columns = "item", "description", "units", "supply", "reserve", "why"
        rows = [[getattr(left, name) for name in columns] for left in explanation.unsold]
        sheets[story.words.unsold.capitalize()] = [_headings(result, *columns), *rows]
    sheets["Chances"] = chances(result)
    if story.takes_turns:
        turns = [(turn, name) for turn, group in enumerate(story.turns, 1) for name in group]
        sheets["Groups"] = [_headings(result, "turn", "bidder"), *turns]
    return sheets


def chances(result: Result) -> Rows:
    """One row for each bid that could win, so that a single table holds the winners too."""
    yield _headings(result, "bidder", "items", "value", "probability", "price", "won", "payment")
    for row in result.table("chances"):
        yield list((row | {"won": "yes" if row["won"] else "no"}).values())


def _winners(result: Result) -> Rows:
    yield _headings(result, "bidder", "items", "value", "payment")
    yield from (list(row.values()) for row in result.table("winners"))


def _headings(result: Result, *names: str) -> list[str]:
    renamed = _TENDER_HEADINGS if result.rules.direction == "buy" else {}
    return [renamed.get(name, name) for name in names]


def _summary(story: Story, explanation: Explanation, account: str | None) -> Rows:
    result, words = story.result, story.words
    yield "field", "value"
    yield from facts.heading_facts(story)
    yield "Winners", len(result.winners)
    yield words.revenue.capitalize(), explanation.revenue.drawn
    if (kept := facts.under_the_ceilings(story)) is not None:
        yield "Under the ceilings", kept
    if explanation.unsold is not None:
        left = listed([each.item for each in explanation.unsold], most=12)
        yield words.unsold.capitalize(), left or "nothing"
    yield f"{words.welfare.capitalize()}: {facts.welfare_means(story)}", result.welfare.drawn
    if story.has_lottery:
        yield (
            f"{words.revenue.capitalize()}, on average over the draws",
            explanation.revenue.expected,
        )
        yield f"{words.welfare.capitalize()}, on average over the draws", result.welfare.expected
    yield "Mechanism", result.rules.mechanism
    if account:
        yield "How the file was read", account
    labels = _labels(story)
    yield from ((labels[note.kind], note.text) for note in explanation.notes)
    yield from facts.closing_facts(story)
    yield from (("warning", warning) for warning in result.warnings)
    yield None, None
    yield "For programs", "The rows below repeat fields of the JSON result."
    yield from _fields(result)


def _labels(story: Story) -> dict[Kind, str]:
    return {
        "nobody": "No winner",
        "fallback": "Fallback",
        "groups": "Groups",
        "price": "How prices are set",
        "zero-price": "A price of 0",
        "reserve-price": f"A price at the {story.words.reserve}",
        "tie": "A tie",
        "high-bid-lost": "A low quote that lost" if story.buys else "A high bid that lost",
    }


def _fields(result: Result) -> Iterator[tuple[str, str | float]]:
    for part in ("rules", "guarantee", "welfare", "draw"):
        for name, content in getattr(result, part).model_dump().items():
            yield f"{part}.{name}", content
