"""A result as a seller reads it."""

from collections.abc import Iterator, Mapping
from itertools import islice

from mechanisms import Auction, Result
from truthlot import plain_words
from truthlot.cli.options import as_flags
from truthlot.cli.page import Page
from truthlot.formats.messages import some
from truthlot.formats.tables.bundle_cell import in_order, write_bundle
from truthlot.plain_words import amounts, counted, money, percent

_MOST_ROWS = 20
_LONGEST_BUNDLE = 40


def show_result(auction: Auction, result: Result, everything: bool) -> None:
    page = Page()
    bids = sum(len(bidder.bids) for bidder in auction.bidders)
    page.paragraph(
        f"{counted(len(auction.items), 'item')}, {counted(len(auction.bidders), 'bidder')} and "
        f"{counted(bids, 'bid')}, cleared by the {result.rules.mechanism} mechanism",
        "bold",
    )
    cut = _winners(page, result, everything)
    advice = "For every row and whole bundles, add --all, --json or --out FILE.xlsx."
    if result.rules.mechanism != "vcg":
        cut |= _chances(page, result, everything)
        advice += " To keep this draw, pass the seed below as --seed."
    if cut:
        page.note(advice)
    page.facts(_facts(auction, result))


def _winners(page: Page, result: Result, everything: bool) -> bool:
    """Returns whether anything was left out."""
    if not result.winners:
        page.paragraph(plain_words.why_nobody_wins(result), "yellow")
        return False
    ranked = sorted(result.winners, key=lambda winner: (-winner.payment, -winner.value))
    winners = ranked if everything else ranked[:_MOST_ROWS]
    bundles = [_bundle(winner.items, everything) for winner in winners]
    page.table(
        {"Winner": [winner.bidder for winner in winners], "Bundle": bundles},
        {
            "Bid": amounts([winner.value for winner in winners]),
            "Pays": amounts([winner.payment for winner in winners]),
        },
    )
    if rest := ranked[len(winners) :]:
        paid = money(sum(winner.payment for winner in rest))
        page.note(f"... and {counted(len(rest), 'more winner')}, paying {paid} in all")
    return bool(rest) or bundles != [_bundle(winner.items, True) for winner in winners]


def _chances(page: Page, result: Result, everything: bool) -> bool:
    """Returns whether anything was left out."""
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
    numbers = {
        "Bid": amounts([chance.value for _, chance in rows]),
        "Chance": [percent(chance.probability) for _, chance in rows],
        "Pays if drawn": amounts([chance.price for _, chance in rows]),
    }
    if result.guarantee.truthful == "bounded":
        numbers["Price"] = numbers.pop("Pays if drawn")
        numbers["Max regret"] = amounts([bidder.max_regret for bidder, _ in rows])
    page.table({"Bidder": [bidder.id for bidder, _ in rows], "Bundle": bundles}, numbers)
    if len(rows) < len(ranked):
        page.note(f"... and {counted(len(ranked) - len(rows), 'more chance')}")
    if result.rules.pricing == "winners":
        page.note("Only the winners were priced.")
    if losers := [bidder.id for bidder in bidders if not bidder.chances]:
        page.note(f"No chance: {some(losers, len(losers) if everything else 4)}")
    return len(rows) < len(ranked) or bundles != [_bundle(row[1].items, True) for row in rows]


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


def _facts(auction: Auction, result: Result) -> Iterator[tuple[str, str]]:
    welfare, lottery = result.welfare, result.rules.mechanism != "vcg"
    bound = f"the upper bound of {money(welfare.upper_bound)}"
    if welfare.upper_bound > 0:
        bound = f"{percent(welfare.expected / welfare.upper_bound)} of {bound}"
    net = " (net of reserve prices)" if any(item.reserve for item in auction.items) else ""
    revenue = money(sum(winner.payment for winner in result.winners))
    if lottery:
        expected = f"{money(welfare.expected)} expected, {bound}"
        yield "Welfare", f"{expected}; {money(welfare.drawn)} in this draw{net}"
        payments = [bidder.expected_payment for bidder in result.bidders]
        known = "" if None in payments else f"{money(sum(filter(None, payments)))} expected; "
        yield "Revenue", f"{known}{revenue} in this draw"
        yield "Draw", f"ticket {result.draw.ticket:,}, from the seed {result.draw.seed}"
    else:
        yield "Welfare", f"{money(welfare.expected)}, {bound}{net}"
        yield "Revenue", revenue
    yield "Guarantee", plain_words.guarantee(result)
    neutral = "Bidders are risk-neutral, and" if lottery else "Bidders"
    yield "Assuming", f"{neutral} do not collude or use false names."


def show_verdict(result: Result, faults: list[str], committed: bool) -> None:
    page = Page()
    if faults:
        page.paragraph(f"The result is wrong: {counted(len(faults), 'fault')}.", "bold red")
        page.facts((f"{number}.", fault) for number, fault in enumerate(faults, 1))
        if any("the auction's rules" in fault for fault in faults):
            page.paragraph("If the auction was cleared with rule flags, pass the same ones here.")
        return
    page.paragraph("OK: the lottery, its optimality, the prices and the draw are right.", "green")
    seed = "not checked; pass --commitment to show that it was fixed beforehand"
    page.facts(
        [
            ("Rules", as_flags(result.rules)),
            ("Seed", "matches the commitment" if committed else seed),
            ("Guarantee", plain_words.guarantee(result)),
        ]
    )
