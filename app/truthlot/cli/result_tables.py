"""The tables of a result's report. Each returns whether it left anything out."""

from collections.abc import Mapping
from itertools import islice

from mechanisms import in_order, shorten, write_bundle
from truthlot.cli.page import Page
from truthlot.explaining import Unsold
from truthlot.explaining.story import Story
from truthlot.formats.messages import some
from truthlot.plain_words import amounts, counted, listed, percent

_MOST_ROWS = 20
_MOST_LESSER_ROWS = 6
_LONGEST_BUNDLE = 40


def show_winners(page: Page, story: Story, everything: bool) -> bool:
    words = story.words
    ranked = sorted(story.result.winners, key=lambda winner: (-winner.payment, -winner.value))
    winners = ranked if everything else ranked[:_MOST_ROWS]
    bundles = [_bundle(winner.items, everything) for winner in winners]
    page.table(
        {"Winner": [winner.bidder for winner in winners], "Bundle": bundles},
        {
            words.bid.capitalize(): amounts([winner.value for winner in winners]),
            words.pays.capitalize(): amounts([winner.payment for winner in winners]),
        },
    )
    if rest := ranked[len(winners) :]:
        paid = story.money(sum(winner.payment for winner in rest))
        paying = "paid" if story.buys else "paying"
        page.note(f"... and {counted(len(rest), 'more winner')}, {paying} {paid} in all")
    return bool(rest) or bundles != [_bundle(winner.items, True) for winner in winners]


def show_unsold(page: Page, story: Story, unsold: list[Unsold], everything: bool) -> bool:
    rows = unsold if everything else unsold[:_MOST_LESSER_ROWS]
    texts = {story.words.unsold.capitalize(): [_left(row) for row in rows]}
    if any(row.description for row in rows):
        texts["Description"] = [_one_line(row.description or "", everything) for row in rows]
    page.table(texts | {"Why": [row.why for row in rows]}, {})
    if len(rows) < len(unsold):
        page.note(f"... and {counted(len(unsold) - len(rows), 'more item')}")
    return len(rows) < len(unsold)


def show_turns(page: Page, story: Story, everything: bool) -> bool:
    turns = story.turns if everything else story.turns[:_MOST_LESSER_ROWS]
    winners = [[story.won[name] for name in group if name in story.won] for group in turns]
    page.table(
        {
            "Turn": [str(turn) for turn in range(1, len(turns) + 1)],
            "Group": [listed(group, len(group) if everything else 3) for group in turns],
        },
        {
            "Winners": [f"{len(wins):,}" for wins in winners],
            story.words.revenue.capitalize(): amounts(
                [sum(won.price or 0 for won in wins) for wins in winners]
            ),
        },
    )
    if rest := len(story.turns) - len(turns):
        page.note(f"... and {counted(rest, 'more group')}")
    return not everything


def show_chances(page: Page, story: Story, everything: bool) -> bool:
    result, words = story.result, story.words
    bidders = sorted(result.bidders, key=lambda bidder: -bidder.expected_value)
    ranked = [
        (bidder, chance)
        for bidder in bidders
        for chance in sorted(bidder.chances, key=lambda chance: -chance.probability)
    ]
    if not ranked:
        return False
    rows = ranked if everything else ranked[:_MOST_ROWS]
    bundles = [_bundle(chance.items, everything) for _, chance in rows]
    is_bounded = result.guarantee.truthful == "bounded"
    price = "Price" if is_bounded else f"{'Paid' if story.buys else 'Pays'} if drawn"
    numbers = {
        words.bid.capitalize(): amounts([chance.value for _, chance in rows]),
        "Chance": [percent(chance.probability) for _, chance in rows],
        price: amounts([chance.price for _, chance in rows]),
    }
    if is_bounded:
        numbers["Max regret"] = amounts([bidder.max_regret for bidder, _ in rows])
    names = [bidder.id for bidder, _ in rows]
    page.table({words.bidder.capitalize(): names, "Bundle": bundles}, numbers)
    if len(rows) < len(ranked):
        page.note(f"... and {counted(len(ranked) - len(rows), 'more chance')}")
    if result.rules.pricing == "winners":
        page.note("Only the winners were priced.")
    if losers := [bidder.id for bidder in bidders if not bidder.chances]:
        page.note(f"No chance: {some(losers, len(losers) if everything else 4)}")
    return len(rows) < len(ranked) or bundles != [_bundle(row[1].items, True) for row in rows]


def _left(row: Unsold) -> str:
    return row.item if row.supply == 1 else f"{row.item}: {row.units:,} of {row.supply:,}"


def _one_line(text: str, everything: bool) -> str:
    text = " ".join(text.split())
    return text if everything else shorten(text)


def _bundle(items: Mapping[str, int], everything: bool) -> str:
    items = in_order(items)
    whole = write_bundle(items)
    if everything or len(whole) <= _LONGEST_BUNDLE or len(items) == 1:
        return whole
    for count in range(min(len(items) - 1, 8), 0, -1):
        start = write_bundle(dict(islice(items.items(), count)))
        short = f"{start} (+{len(items) - count} more)"
        if len(short) <= _LONGEST_BUNDLE - 6:
            break
    return short
