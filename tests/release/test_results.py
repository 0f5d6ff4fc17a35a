"""The release's results still verify, and its auctions clear as they did."""

import json
import sys

import pytest

import mechanisms
from mechanisms import Auction, Result, Terms
from tests.release.recorded import assert_kept, records, without_stats
from truthlot.formats import read_result

CLEARINGS = records("clearings")
EXACT = [case for case in CLEARINGS if case["result"]["rules"]["mechanism"] == "vcg"]
LOTTERIES = [case for case in CLEARINGS if case not in EXACT]


def each(cases):
    return pytest.mark.parametrize("case", cases, ids=lambda case: case["name"])


def cleared_again(case):
    return mechanisms.clear(Auction.parse(case["auction"]), case["result"]["draw"]["seed"])


def utilities(result):
    won = {winner.bidder: winner.value - winner.payment for winner in result.winners}
    return {bidder.id: won.get(bidder.id, 0.0) for bidder in result.bidders}


@each(CLEARINGS)
def test_a_stored_result_verifies(case):
    auction, result = (
        Auction.parse(case["auction"]),
        read_result(json.dumps(case["result"]).encode()),
    )
    assert mechanisms.verify(auction, result) == []
    assert mechanisms.verify(auction, result, commitment=case["commitment"]) == []
    assert mechanisms.verify(auction, result, commitment=mechanisms.commit("another")) != []


@each(LOTTERIES)
def test_a_seed_gives_the_same_draw(case):
    assert_kept(cleared_again(case).model_dump(mode="json"), without_stats(case["result"]))


@each(EXACT)
def test_vcg_gives_the_same_welfare_and_utilities(case):
    now, released = cleared_again(case), Result.model_validate(case["result"])
    assert_kept(now.welfare.model_dump(), case["result"]["welfare"])
    assert utilities(now) == pytest.approx(utilities(released))


@each(CLEARINGS)
def test_an_auction_is_written_and_keyed_as_before(case, monkeypatch):
    """Receipts hash what is written. A cache key may move only with the engine's version."""
    auction = Auction.parse(case["auction"])
    assert auction.model_dump(mode="json") == case["written"]
    home = sys.modules[mechanisms.digest.__module__]
    monkeypatch.setattr(home, "engine_version", lambda: case["result"]["stats"]["engine"])
    assert mechanisms.digest(auction) == case["digest"]


def test_auto_keeps_its_choices():
    for items, supply, rules, *released in records("choices"):
        listed = [{"id": str(item), "supply": supply} for item in range(items)]
        resolved, guarantee = mechanisms.announce(Terms.parse({"items": listed, "rules": rules}))
        now = [resolved.mechanism, guarantee.truthful, guarantee.alpha]
        assert_kept(now, released, f"{items} items of {supply} units, under {rules}")
