"""The choice among trials. Their times are given, so that no test depends on the clock."""

import pytest

from mechanisms import Auction, InputError, calibrate, compare, generate
from mechanisms.studies import recommendation
from mechanisms.studies.recommendation import Trial, recommend
from tests.mechanisms.cases import TWO_ITEMS, auction_of, with_rules

CROWD = Auction.parse(auction_of("A", {f"b{number}": {} for number in range(600)}))


@pytest.fixture
def advice(monkeypatch):
    def advise(budget, *, vcg, serial, held_back=0.3):
        def trial(sample, mechanism, size=None):
            seconds, welfare = {
                "vcg": (vcg, 1.0),
                "serial-vcg": (size and serial(size), 0.5 + (size or 0) / 1000),
                "auto": (0.5, 0.2),
                "held-back": (1.0, held_back),
            }[mechanism]
            figures = {"welfare": welfare} if seconds <= sample.limit else {"note": "too slow"}
            return Trial(mechanism=mechanism, group_size=size, seconds=seconds, **figures)

        monkeypatch.setattr(recommendation._Sample, "trial", trial)
        found = recommend([CROWD], budget)
        rules = found.rules
        return rules and (rules.mechanism, rules.group_size, rules.fallback, found.time_limit)

    return advise


def test_vcg_if_it_has_its_margin_with_the_best_fallback_that_still_fits(advice):
    assert advice(60, vcg=10, serial=lambda _: 5) == ("vcg", 64, "serial-vcg", 45)
    assert advice(60, vcg=18, serial=lambda _: 5) == ("vcg", None, "held-back", 57)
    assert advice(60, vcg=19.9, serial=lambda _: 5) == ("vcg", None, None, 60)


def test_otherwise_the_largest_groups_that_have_it(advice):
    assert advice(60, vcg=21, serial=lambda size: size / 9) == ("serial-vcg", 150, "held-back", 57)
    assert advice(60, vcg=21, serial=lambda _: 1) == ("serial-vcg", 300, "held-back", 57)
    assert advice(60, vcg=21, serial=lambda size: size) == ("serial-vcg", 16, "held-back", 57)


def test_a_lottery_that_keeps_more_needs_no_fallback_and_no_limit(advice):
    assert advice(60, vcg=21, serial=lambda _: 1, held_back=0.98) == ("held-back", None, None, None)
    assert advice(2, vcg=21, serial=lambda _: 1) == ("auto", None, None, None)
    assert advice(1, vcg=21, serial=lambda _: 1) is None


def test_the_trials_are_means_of_real_clearings_and_the_alpha_is_as_without_a_budget():
    auctions = [generate("routes", bidders=8, seed=seed) for seed in range(2)]
    calibration = calibrate(auctions, time_budget=3600)
    assert calibration.model_copy(update={"recommendation": None}) == calibrate(auctions)
    vcg, rows = calibration.recommendation.trials[0], [compare(a).rows[-1] for a in auctions]
    assert vcg.welfare == pytest.approx((rows[0].welfare + rows[1].welfare) / 2)
    assert vcg.revenue == pytest.approx((rows[0].revenue + rows[1].revenue) / 2)
    assert calibration.recommendation.rules.mechanism == "vcg"


def test_what_cannot_be_calibrated():
    sale, tender = Auction.parse(TWO_ITEMS), with_rules(TWO_ITEMS, direction="buy")
    tender["items"] = [{"id": item, "reserve": 200} for item in "AB"]
    with pytest.raises(InputError, match="all sales, or all tenders"):
        calibrate([sale, Auction.parse(tender)], time_budget=1)
    with pytest.raises(InputError, match="time_budget"):
        calibrate([sale], time_budget=float("nan"))
