import re
from pathlib import Path

import pytest

from tests.app.cli.conftest import EXAMPLES

SALE = f"{EXAMPLES}/sale-bids.csv --items {EXAMPLES}/sale-lots.csv"
TENDER = f"{EXAMPLES}/tender-quotes.csv --items {EXAMPLES}/tender-routes.csv --direction buy"


def test_the_sellers_questions_come_first(truthlot):
    words = truthlot(f"clear {SALE} --mechanism vcg").words
    answers = [
        "Read as a sale",
        "Crumb & Co Prover; Rack oven 10,800 9,850",
        "27,820",
        "Cold room 3 m by 2 m",
        "pays nothing for Shelving",
        "bid the same for Bench mixer",
        "Northern Resale bid",
        "Guarantee",
    ]
    assert sorted(answers, key=words.index) == answers


@pytest.mark.parametrize(
    ("flags", "is_hinted"),
    [("", True), ("--mechanism by-size", False), ("--mechanism vcg", False)],
)
def test_a_lottery_that_nobody_chose_says_what_it_gives_up(truthlot, flags, is_hinted):
    words = truthlot(f"clear two-items.json {flags}").words
    assert ("gives up as much as 70, or 50%" in words) == is_hinted
    assert ("before its bids are seen" in words) == ("serial-vcg" in words) == is_hinted


def test_a_lottery_that_gives_up_nothing_needs_no_hint(truthlot):
    assert "gives up" not in truthlot("clear -", "bidder,bundle,value\na,A,2\nb,A,1").words


@pytest.mark.parametrize("flags", ["", "--mechanism vcg", "--mechanism serial-vcg --group-size 2"])
def test_a_tender_is_reported_and_verified_in_a_buyers_words(truthlot, flags):
    cleared = truthlot(f"clear {TENDER} {flags} --seed 1 --all --out result.json")
    verified = truthlot(f"verify {TENDER.replace(' --items', ' result.json --items')}")
    assert (cleared.code, verified.code) == (0, 0)
    assert all(word in cleared.out for word in ("suppliers", "Quote", "Paid", "Saving"))
    report = re.sub(r"(?s)Read as.*?\n\n", "", cleared.out + verified.out)
    assert not re.search("bid|reserve|welfare|revenue|sold", report, re.IGNORECASE)


def test_groups_are_shown_with_what_they_raise(truthlot):
    words = truthlot("clear two-items.json --mechanism serial-vcg --group-size 1").words
    assert "Revenue 0 in this draw; 0 expected Welfare" in words
    assert "Turn Group Winners Revenue" in words
    assert "risk-neutral" not in words


def test_a_fallback_is_named_and_verify_says_what_it_cannot_recheck(truthlot):
    rules = "--mechanism vcg --fallback serial-vcg"
    cleared = truthlot(f"clear two-items.json {rules} --time-limit 1e-9 --out result.json")
    assert "time limit" in cleared.err
    assert "serial-vcg mechanism as the fallback" in cleared.words
    verified = truthlot(f"verify two-items.json result.json {rules}")
    assert verified.code == 0
    assert "Not checked" in verified.out
    assert "whether the fallback runs" in verified.words


def test_the_auctions_words_stay_text(truthlot):
    items = [{"id": "A"}, {"id": "B", "description": "[red]two\nlines\u202e"}]
    bidders = [{"id": "north", "bids": [{"items": ["A"], "value": 5}]}]
    words = {"title": "[b]June[/b]", "seller": ":smile:", "currency": "EUR"}
    report = truthlot("clear - --mechanism vcg", {"items": items, "bidders": bidders} | words).words
    assert report.startswith("Title [b]June[/b] Seller :smile: Currency EUR")
    assert "[red]two lines\\u202e" in report


def test_verify_takes_the_mechanism_for_many_separate_bids_from_the_result(truthlot):
    Path("lots.csv").write_text("bidder,bundle,value\n" + "".join(f"a,L{n},5\n" for n in range(80)))
    assert truthlot("clear lots.csv --language or --mechanism vcg --out result.json").code == 0
    assert truthlot("verify lots.csv result.json --language or").code == 0
