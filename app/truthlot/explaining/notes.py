"""What a seller wonders about first: the prices, the ties, and the high bids that lost."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from mechanisms import HighBid, Tie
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
    yield from some("high-bid-lost", lost, _Losses(story).tell, words.bid)


def _why_nobody_wins(story: Story) -> str:
    result, words = story.result, story.words
    if not result.bidders:
        return f"Nobody wins, as there are no {words.bidder}s."
    if not any(bidder.chances for bidder in result.bidders):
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
        what = (
            f"{listed([tie.bidder, *tie.rivals])} {words.did_bid} the same for {named(tie.items)}"
        )
    else:
        what = (
            f"The {words.bid} of {tie.bidder} for {named(tie.items)} tied with other {words.bid}s"
        )
    order = "drawn at random" if story.result.rules.order == "drawn" else "by name"
    return tie.bidder, (
        f"{what}. The {words.bidder}s' order, {order}, settled it for {tie.bidder}, which "
        f"{words.pays} exactly what it {words.did_bid} for that."
    )


class _Losses:
    """Why a high bid lost."""

    def __init__(self, story: Story) -> None:
        self.story = story
        self.supply = {item.id: item.supply for item in story.result.items or ()}
        self.holders: defaultdict[str, dict[str, int]] = defaultdict(dict)
        for winner in story.result.winners:
            for item, units in winner.items.items():
                self.holders[item][winner.bidder] = units

    def tell(self, bid: HighBid) -> tuple[str, str]:
        story = self.story
        made = f"{bid.bidder} {story.words.did_bid} {story.money(bid.value)} for {named(bid.items)}"
        takers = {name for item in bid.items for name in self.holders[item]} - {bid.bidder}
        end = f"and lost to {listed(sorted(takers))}" if takers else "and lost"
        if other := story.won.get(bid.bidder):
            end += f", though it won {named(other.items)}"
        return bid.bidder, f"{made} {end}: {self._cause(bid)}."

    def _cause(self, bid: HighBid) -> str:
        story, words = self.story, self.story.words
        if story.takes_turns and self._was_gone(bid):
            return f"an earlier group had taken what that {words.bid} needed"
        if story.is_scaled:
            if chance := story.chance_of(bid.bidder, bid.items):
                return f"that {words.bid} had a chance of {percent(chance)}, and was not drawn"
            return f"the lottery with the most expected {words.welfare} gives that no chance"
        group = " in its group" if story.takes_turns else ""
        return f"no combination{group} with that {words.bid} beats the winning one"

    def _was_gone(self, bid: HighBid) -> bool:
        turn_of = self.story.turn_of

        def taken_earlier(item: str) -> int:
            holders = self.holders[item].items()
            return sum(units for name, units in holders if turn_of[name] < turn_of[bid.bidder])

        return any(taken_earlier(item) + n > self.supply[item] for item, n in bid.items.items())
