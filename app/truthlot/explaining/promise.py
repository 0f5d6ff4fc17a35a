"""What a result's label promises, about honesty and about welfare."""

import math

from truthlot.explaining.story import Story


def guarantee(story: Story) -> str:
    return " ".join(filter(None, [_honesty(story), _barring_fallback(story), _welfare(story)]))


def assumptions(story: Story) -> str:
    neutral = " are risk-neutral, and" if story.is_scaled else ""
    return f"{story.words.bidder.capitalize()}s{neutral} do not collude or use false names."


def _honesty(story: Story) -> str:
    result, words = story.result, story.words
    best = f"Honest {words.bidding} is each {words.bidder}'s best strategy"
    if result.guarantee.truthful in ("always", "barring-fallback"):
        if story.is_scaled:
            return f"{best} in expectation, whatever others {words.bid}."
        turns = " and whichever group goes first" if story.takes_turns else ""
        return f"{best}, whatever the others {words.bid}{turns}."
    nobody = f"no {words.bidder} who {words.did_bid} its true {words.values} could have gained"
    as_they_are = f"the others' {words.bid}s as they are"
    if result.guarantee.truthful == "at-these-bids":
        return (
            f"Certified at these {words.bid}s only: with {as_they_are}, {nobody} "
            f"in expectation by {words.bidding} otherwise."
        )
    regret = max((bidder.max_regret or 0 for bidder in result.bidders), default=0)
    return (
        "Honesty is not certified: no lottery was found at the declared alpha of "
        f"{result.rules.alpha:g}, so a larger one was used. With {as_they_are}, {nobody} "
        f"more than about {story.money(regret)} in expectation."
    )


def _barring_fallback(story: Story) -> str | None:
    if not story.result.rules.fallback:
        return None
    return "The exception is a lie that changes whether the fallback runs."


def _welfare(story: Story) -> str:
    if not story.has_lottery:
        return f"No allocation {'saves more' if story.buys else 'has more welfare'}."
    alpha = story.result.guarantee.alpha
    # Rounded down, since this is a promise.
    share = math.floor(1e4 / alpha + 1e-9) / 100
    floor = f"{share:g}%" if share else f"1/{math.ceil(alpha):,}"
    return (
        f"Expected {story.words.welfare} is at least {floor} of the best possible "
        f"(alpha {alpha:.4g})."
    )
