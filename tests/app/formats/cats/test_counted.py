import pytest

from tests.app.formats.files import bids_of, items_of, read, refusal

BUNDLES = [({"1": 1, "2": 1}, 50.5), ({"2": 1, "4": 1}, 40), ({"3": 1}, 15)]


def bundles(reading):
    assert len(reading.auction.bidders) == len(bids_of(reading))
    return [(items, value) for _, items, value in bids_of(reading)]


@pytest.mark.parametrize(
    "text",
    [
        "4 3\n50.5 1 2\n40 2 4\n15 3\n",
        " 4\t3 \r\n\r\n5.05e1  1 2 \r\n40 2 4\r\n15 3",
        "3 4\n50.5 1 2\n40 2 4\n15 3\n",
        "4\n3\n50.5 1 2\n40 2 4\n15 3\n",
        "% in000\n4 3\n50.5 1 2 % first\n40 2 4\n15 3\n",
        "4 3\n50.5 1,2\n40 2,4\n15 3\n",
        "4 3\n50.5 1, 2\n40 2, 4\n15 3\n",
        "4,3\n50.5,1,2\n40,2,4\n15,3\n",
        "4 3\n50.5 1 2 #\n40 2 4 #\n15 3#\n",
        "4 3\n0 50.5 1 2 #\n1 40 2 4 #\n2 15 3 #\n",
        "4 3\n1 50.5 1,2 #\n2 40 2,4 #\n3 15 3 #\n",
        "4 3\n7 50.5 1 2\n8 40 2 4\n11 15 3\n",
        "4 3 0\n0 50.5 1 2 #\n1 40 2 4 #\n2 15 3 #\n",
    ],
)
def test_the_style_of_lau_and_goh_as_it_is_found(text):
    reading = read(text)
    assert (bundles(reading), reading.warnings) == (BUNDLES, [])
    assert [name for name, _, _ in items_of(reading)] == ["1", "2", "3", "4"]
    assert "counted from 1" in reading.account


def test_goods_may_count_from_zero():
    reading = read("2 2\n5 0 1\n4 1")
    assert bundles(reading) == [({"0": 1, "1": 1}, 5), ({"1": 1}, 4)]
    assert len(reading.auction.items) == 2


def test_whole_values_are_told_from_bid_numbers():
    plain = [({"1": 1, "2": 1}, 50), ({"2": 1, "3": 1}, 60)]
    assert bundles(read("3 2\n50 1 2 #\n60 2 3 #")) == plain
    assert bundles(read("3 2\n50 1,2 #\n60 2,3 #")) == plain
    assert bundles(read("3 2\n0 50 1 2\n1 60 2 3")) == plain


def test_decimal_commas_need_the_flag():
    text = "4 3\n50,5 1 2\n40 2 4\n15 3\n"
    assert "--decimal comma" in refusal(text)
    assert bundles(read(text, decimal="comma")) == BUNDLES


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        ("4 3\n50.5 1\n2 3\n40 2 4\n15 3", "line 1", "declares 3 bids"),
        ("4 3\n50.5 1 2\n40 2 4", "line 1", "declares 3 bids"),
        ("4 2\n50.5 1 2\n40 2 9", "line 3", "no good 9"),
        ("4 2\n50.5 1 2\nabc 2", "line 3", "not a number"),
        ("4 2\n50.5 1 2\n40 2 x", "line 3", "number of a good"),
        ("4 2\n50.5 1 2 #\n40 2", "line 3", "end with #"),
        ("4 2\n50.5 1 2\n-40 2", "line 3", "greater than or equal to 0"),
        ("4000000000 1\n5 1", "line 1", "more items than the limit"),
    ],
)
def test_a_broken_file_names_its_line(text, place, cause):
    message = refusal(text)
    assert message.startswith(place + ": ")
    assert cause in message


def test_the_outside_benchmark(outside_data):
    path = outside_data / "cats-public/lau-goh-in101.txt"
    reading = read(path.read_bytes())
    lines = [line.split() for line in path.read_text().splitlines()[1:] if line.strip()]
    assert bundles(reading) == [(dict.fromkeys(line[1:], 1), float(line[0])) for line in lines]
    assert (len(reading.auction.items), reading.warnings) == (500, [])
