import pytest

from truthlot.plain_words import amounts, percent


@pytest.mark.parametrize(
    ("values", "shown"),
    [
        ([80, 39.9999999999, 0, None], ["80", "40", "0", "-"]),
        ([1480.5, 20], ["1,480.50", "20.00"]),
        ([8e-5, 4.25e-5], ["0.00008000", "0.00004250"]),
        ([1.5e-12], ["1.5e-12"]),
        ([1e14 / 3], ["33,333,333,333,333"]),
        ([1e18], ["1e+18"]),
        ([1e12, 1e12, 1e-6], ["1,000,000,000,000", "1,000,000,000,000", "1e-06"]),
    ],
)
def test_money_of_any_size_stays_readable(values, shown):
    assert amounts(values) == shown


@pytest.mark.parametrize(
    ("share", "shown"),
    [(1, "100%"), (0.99996, ">99.9%"), (1 / 3, "33.3%"), (0.0037, "0.37%"), (1e-9, "<0.01%")],
)
def test_a_chance_is_never_rounded_to_certain_or_impossible(share, shown):
    assert percent(share) == shown
