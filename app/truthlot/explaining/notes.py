"""What a seller wonders about first: the prices, the ties, and the high bids that lost."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from mechanisms import Tie
from truthlot.explaining.losses import Losses
from truthlot.explaining.story import Kind, Note, Story, is_at_reserve, named
from truthlot.plain_words import counted, listed, percent

Case = TypeVar("Case")


def notes_on(story: Story, most: int | None) -> Iterator[Note]:
    result, words = story.result, story.words

    def some(
        kind: Kind, cases: Sequence[Case], tell: Callable[[Case], tuple[str, str]], noun: str
    ) -> Iterator[Note]:
        for name, text in map(tell, cases[:most]):
            yield Note(kind=kind, bidder=name, text=text)
        if rest := len(cases) - len(cases[:most]):
            yield Note(kind=kind, text=f"Likewise for {counted(rest, f'more {noun}')}.")

    if result.fell_back:
        ran = f"so the fallback that the rules name, {result.rules.mechanism}, cleared the auction"
        yield Note(kind="fallback", text=f"The first mechanism did not finish, {ran}.")
    if not result.winners:
        yield Note(kind="nobody", text=_why_nobody_wins(story))
        return
    if story.takes_turns:
        yield Note(kind="groups", text=_groups(story))
    yield Note(kind="price", text=_price_rule(story))

    unopposed = [(name, won) for name, won in story.won.items() if is_at_reserve(won)]
    unopposed.sort(key=lambda pair: -pair[1].value)
    free = [name for name, won in unopposed if not won.reserve]
    at_reserve = [name for name, won in unopposed if won.reserve]
    lost = sorted(result.lost_high_bids, key=lambda bid: -bid.value)
    yield from some("zero-price", free, lambda name: _unopposed(story, name), "winner")
    yield from some("reserve-price", at_reserve, lambda name: _unopposed(story, name), "winner")
    yield from some("tie", result.drawn_ties, lambda tie: _tie(story, tie), "tie")
    yield from some("high-bid-lost", lost, Losses(story).tell, words.bid)


def _why_nobody_wins(story: Story) -> str:
    result, words = story.result, story.words
    if not result.bidders:
        return f"Nobody wins, as there are no {words.bidder}s."
    if not result.high_bids and not any(bidder.chances for bidder in result.bidders):
        if story.buys:
            return "Nobody wins: no quote is below the ceilings of its items."
        return "Nobody wins: no bid is worth more than the reserve prices of its items."
    blank = sum(outcome.tickets for outcome in result.lottery.outcomes if not outcome.wins)
    return (
        f"Nobody wins this draw, and nobody {words.pays}. That is normal: to keep honest "
        f"{words.bidding} best, the lottery scales every chance down, and "
        f"{percent(blank / result.lottery.tickets)} of its tickets "
        f"{'award' if story.buys else 'sell'} nothing. Drawing again would void the guarantee."
    )


def _groups(story: Story) -> str:
    effect = "can cost the buyer much more" if story.buys else "can raise much less"
    return (
        f"The {story.words.bidder}s took turns in {len(story.turns):,} groups of at most "
        f"{max(map(len, story.turns)):,}, and the draw chose which went first. Each competed only "
        f"within its group, for what was left, so small groups {effect} than large ones."
    )


def _price_rule(story: Story) -> str:
    group = " in its group" if story.takes_turns else ""
    average = ", on average over the lottery," if story.is_scaled else ""
    if story.buys:
        return (
            f"A winner is paid its quote, plus{average} what it saves the buyer over the other "
            f"suppliers{group}. It is never paid more than the ceiling."
        )
    reserve = " the reserve, plus" if any(won.reserve for won in story.won.values()) else ""
    return (
        f"A winner pays{reserve}{average} what its win costs the other bidders{group}. "
        "It never pays more than it bid."
    )


def _unopposed(story: Story, name: str) -> tuple[str, str]:
    won, words = story.won[name], story.words
    group = " in its group" if story.takes_turns else ""
    cause = f"its win took nothing from the other {words.bidder}s{group}"
    if story.is_scaled:
        cause += ", on average over the lottery"
    if not won.reserve:
        return (
            name,
            f"{name} pays nothing for {named(won.items)}: {cause}, and there is no reserve.",
        )
    price = f"the {words.reserve} of {story.money(won.reserve)}"
    return name, f"{name} {words.pays} {price} for {named(won.items)}, as {cause}."


def _tie(story: Story, tie: Tie) -> tuple[str, str]:
    words = story.words
    if tie.rivals:
        tied = listed([tie.bidder, *tie.rivals])
        what = f"{tied} {words.did_bid} the same for {named(tie.items)}, a tie"
    else:
        what = (
            f"The {words.bid} of {tie.bidder} for {named(tie.items)} tied with other {words.bid}s"
        )
    order = "drawn at random" if story.result.rules.order == "drawn" else "by name"
    return tie.bidder, (
        f"{what}. The {words.bidder}s' order, {order}, settled it for {tie.bidder}, which "
        f"{words.pays} exactly what it {words.did_bid} for that."
    )
