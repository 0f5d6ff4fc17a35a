"""held-back with no max_bundle: the best of many ranges, with and without each bidder."""

import pytest

from mechanisms import Auction, generate, verify
from mechanisms.ranges.held_back import HeldBackUnion
from tests.mechanisms.cases import auction_of, cleared


def chances(result):
    return {b.id: (c.probability, c.price) for b in result.bidders for c in b.chances}


def test_a_price_comes_from_the_range_that_is_best_without_the_bidder():
    """Single units are served in full. Without x, half a chance for the pair does better."""
    result = cleared(auction_of("AB", {"x": {"A": 9}, "y": {"AB": 12}}, mechanism="held-back"))
    assert chances(result) == {"x": (1, 6)}


def test_by_size_is_there_for_a_bid_that_no_held_back_range_serves():
    result = cleared(auction_of("AB", {"x": {"A": 5}, "y": {"AB": 12}}, mechanism="held-back"))
    assert (chances(result), result.guarantee.alpha) == ({"y": (0.5, 10)}, 2)


def test_where_ranges_tie_either_verifies(monkeypatch):
    document = auction_of("AB", {"x": {"A": 6}, "y": {"AB": 12}}, mechanism="held-back")
    members = HeldBackUnion.members
    with monkeypatch.context() as patch:
        patch.setattr(HeldBackUnion, "members", lambda *given: members(*given)[::-1])
        other = cleared(document)
    assert (chances(cleared(document)), chances(other)) == ({"x": (1, 6)}, {"y": (0.5, 12)})
    assert verify(Auction.parse(document), other) == []


@pytest.mark.parametrize("huge", [1e12, 1e18])
def test_a_huge_bid_blurs_no_price_across_ranges(huge):
    bids = {"giant": {"A": huge}, "pair": {"AB": 12}, "small": {"B": 1.25}}
    result = cleared(auction_of("AB", bids, mechanism="held-back"))
    assert chances(result)["giant"] == (1, pytest.approx(6 - 1.25))


def test_one_large_bid_costs_a_capacity_market_little():
    document = generate("capacity", bidders=600, items=8).model_dump(mode="json")
    item = max(document["items"], key=lambda item: item["supply"])
    bid = {"items": {item["id"]: item["supply"] - 10}, "value": 20.0 * item["supply"]}
    document["bidders"].append({"id": "large", "bids": [bid]})
    result = cleared(document | {"rules": {"mechanism": "held-back", "pricing": "winners"}})
    assert result.welfare.expected >= 0.97 * result.welfare.upper_bound
