"""What is left over, and why."""

from pydantic import BaseModel, Field

from truthlot.explaining.story import Story


class Unsold(BaseModel):
    """An item of which some units went to nobody."""

    item: str = Field(description="Its id.")
    description: str | None = Field(description="As in the auction.")
    units: int = Field(description="How many are left.")
    supply: int = Field(description="How many there were.")
    reserve: float = Field(description="For one unit. In a tender, the ceiling.")
    why: str = Field(description="A sentence, as plain text.")


def unsold_in(story: Story) -> list[Unsold] | None:
    result, bid = story.result, story.words.bid
    if result.items is None:
        return None
    possible = {item for each in result.bidders for chance in each.chances for item in chance.items}
    # Each item's best bid is among the high bids, unless it is certain to win.
    wanted = {item for high in result.high_bids for item in high.items}
    sold = {item for winner in result.winners for item in winner.items}
    has_reserves = any(item.reserve for item in result.items)

    def why(item: str) -> str:
        if item in sold:
            return f"The winning {bid}s do not take every unit."
        if item in possible:
            return f"A {bid} for it had a chance, and was not drawn."
        if item in wanted:
            return (
                f"Every {bid} for it lost, or gave way to another by the same {story.words.bidder}."
            )
        if story.buys:
            return "No quote for it, alone or in a package, was below the ceiling."
        if has_reserves:
            return "No bid for it, alone or in a package, was above the reserve."
        return "No bidder offered anything for it."

    return [Unsold(**row, why=why(row["item"])) for row in result.table("unsold")]
