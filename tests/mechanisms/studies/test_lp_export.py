"""The exported files, read by HiGHS and by the CBC program that PuLP ships."""

import subprocess

import highspy
import pulp
import pytest

from mechanisms import Auction, clear, generate, write_lp
from tests.mechanisms import oracle
from tests.mechanisms.cases import TRIANGLE, auction_of, random_auction, with_rules


def by_highs(path):
    model = highspy.Highs()
    model.setOptionValue("output_flag", False)
    assert model.readModel(str(path)) == highspy.HighsStatus.kOk
    model.run()
    return model.getObjectiveValue()


def by_cbc(path):
    answer = path.with_name("answer")
    sense = ["max"] if path.suffix == ".mps" else []
    command = [pulp.PULP_CBC_CMD.pulp_cbc_path, path, *sense, "solve", "solution", answer]
    subprocess.run(command, check=True, capture_output=True, stdin=subprocess.DEVNULL)
    status, *_, value = answer.read_text().splitlines()[0].split()
    assert status == "Optimal"
    return float(value)


@pytest.fixture(params=[(form, by) for form in ("lp", "mps") for by in (by_highs, by_cbc)])
def optimum_of(request, tmp_path):
    form, solve = request.param

    def solved(document):
        path = tmp_path / f"auction.{form}"
        path.write_text(write_lp(Auction.parse(document), form))
        return solve(path)

    return solved


def test_a_sale_with_reserves(optimum_of):
    document = random_auction("by-size", 0)
    assert optimum_of(document) == pytest.approx(oracle.best_welfare(document))


def test_names_longer_than_the_fields_of_fixed_mps(optimum_of):
    auction = generate("capacity", bidders=150, items=3)
    assert optimum_of(auction) == pytest.approx(clear(auction).welfare.upper_bound)


def test_any_id_stays_in_its_comment(optimum_of):
    names = ["🎲" * 200, "End \\ ENDATA * ROWS", "a b " * 50]
    assert optimum_of(auction_of("A", {name: {"A": 5} for name in names})) == 5


def test_an_auction_with_no_bids(optimum_of):
    assert optimum_of(auction_of("A", {"idle": {}})) == 0


def test_a_tender_maximises_the_saving(optimum_of):
    tender = with_rules(TRIANGLE, direction="buy")
    tender["items"] = [{"id": item, "reserve": 10} for item in "ABC"]
    assert optimum_of(tender) == pytest.approx((10 + 9 + 8) / 2)


@pytest.mark.parametrize("mechanism", ["auto", "vcg"])
def test_or_bids_with_their_limits(optimum_of, mechanism):
    bids = {"many": {"A": 9, "B": 8, "C": 7, "D": 1}, "one": {"B": 2}}
    document = auction_of("ABCD", bids, mechanism=mechanism)
    many = document["bidders"][0]
    many |= {"language": "or", "max_wins": 2}
    many["bids"][0]["exclusive"] = many["bids"][2]["exclusive"] = ["north"]
    assert optimum_of(document) == pytest.approx(17)
    assert clear(Auction.parse(document)).welfare.upper_bound == pytest.approx(17)
