import itertools
import random

import pytest

from tests.app.formats.files import bids_of, items_of, read, refusal, warned
from truthlot.formats import TooLargeError

FILE = "% a comment\n\ngoods 3\nbids 3\ndummy 1\n\n0\t15\t0\t3\t#\n1\t2.5\t1\t#\n2\t7\t0\t1\t3\t#\n"
BIDS = [("bidder-0", {"0": 1}, 15), ("bidder-0", {"0": 1, "1": 1}, 7), ("bidder-1", {"1": 1}, 2.5)]


@pytest.mark.parametrize(
    "text",
    [
        FILE,
        FILE.replace("\n", "\r\n"),
        FILE.replace("\n", "\r"),
        FILE.rstrip(),
        FILE.replace("\t#", "#"),
        FILE.replace("\t", "  "),
        FILE.replace("15", "1.5e+001"),
        FILE.replace("dummy 1", "dummy 9"),
        FILE.replace("\t3\t", "\t-1\t"),
        FILE.replace("#\n", "# % why\n").upper(),
        "\ufeff" + FILE,
    ],
)
def test_cats_as_it_is_found(text):
    reading = read(text)
    assert (bids_of(reading), reading.warnings) == (BIDS, [])
    assert items_of(reading) == [("0", 1, 0), ("1", 1, 0), ("2", 1, 0)]


@pytest.mark.parametrize(
    ("right", "wrong", "warning"),
    [("bids 3", "bids 8", "declares 8 bids"), ("dummy 1", "dummy 0", "line 7 names good 3")],
)
def test_a_wrong_count_is_a_warning(right, wrong, warning):
    reading = read(FILE.replace(right, wrong))
    assert bids_of(reading) == BIDS
    assert warned(reading, warning)


def test_an_empty_bid_is_left_out_but_still_names_its_bidder():
    reading = read("goods 1\ndummy 1\n4 9 1 #\n5 3 0 1 #")
    assert bids_of(reading) == [("bidder-4", {"0": 1}, 3)]
    assert warned(reading, "empty bundle were left out: line 3")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("1 abc 1 #", "'abc' is not a number"),
        ("1 nan 1 #", "not a number"),
        ("1 1_0 1 #", "not a number"),
        ("1 1e999 1 #", "finite"),
        ("1 -2 1 #", "the value should be greater than or equal to 0"),
        ("1 2,5 1 #", "--decimal comma"),
        ("1 2 x #", "'x' is not the number of a good"),
        ("1 2 1", "does not end with #"),
        ("1 #", "a bid is its number"),
        ("1 2 1 # 9 9 2 #", "follows the #"),
        ("1 2 1 1 #", "more than the supply"),
        ("0 2 1 #", "this bid's number"),
        ("goods 4", "a second goods line"),
    ],
)
def test_a_broken_line_is_named(line, cause):
    message = refusal(FILE.replace("1\t2.5\t1\t#", line))
    assert message.startswith("line 8: ")
    assert cause in message


def test_bids_need_a_header():
    assert "goods 5" in refusal("0 15 0 #\n")


def test_a_rule_that_a_bid_breaks_names_its_line():
    assert refusal(FILE, rules={"max_bundle": 1}).startswith("line 9: ")


def test_a_header_cannot_claim_all_memory():
    with pytest.raises(TooLargeError):
        read("goods 1000000000\nbids 0\n")


def test_an_items_file_gives_supplies_and_reserves():
    assert items_of(read(FILE, "item,supply,reserve\n0,2,1\n1,1,0")) == [("0", 2, 1), ("1", 1, 0)]


def test_several_dummy_goods_are_read_with_the_same_conflicts():
    chance, languages = random.Random(1), set()
    for _ in range(300):
        goods = [
            {chance.randrange(4), *chance.sample(range(4, 8), chance.randint(0, 2))}
            for _ in range(4)
        ]
        lines = [f"{n} {n + 1} {' '.join(map(str, own))} #" for n, own in enumerate(goods)]
        bidders = read("\n".join(["goods 4", "dummy 4", *lines])).auction.bidders
        languages |= {bidder.language for bidder in bidders}
        bids = [(bidder, bid) for bidder in bidders for bid in bidder.bids]
        for (one, this), (other, that) in itertools.combinations(bids, 2):
            labelled = {*(this.exclusive or ())} & {*(that.exclusive or ())}
            conflict = one is other and (one.language == "xor" or labelled)
            shared = goods[int(this.value) - 1] & goods[int(that.value) - 1]
            assert bool(conflict or this.items.keys() & that.items.keys()) == bool(shared)
    assert languages == {"xor", "or"}


def test_dummy_goods_for_each_pair_make_one_bidder():
    reading = read("goods 3\ndummy 3\n0 1 0 3 4 #\n1 2 1 4 5 #\n2 3 2 3 5 #")
    assert [bidder.id for bidder in reading.auction.bidders] == ["bidder-0"]


def test_the_outside_files_keep_every_bid(outside_data):
    for path in [
        *outside_data.glob("cats-public/mechlib*"),
        *outside_data.glob("cats/*-256-1000.txt"),
    ]:
        reading = read(path.read_bytes())
        values = [float(line.split()[1]) for line in path.read_text().splitlines() if "#" in line]
        assert sorted(value for _, _, value in bids_of(reading)) == sorted(values)


@pytest.mark.parametrize(
    "header",
    ["goods 3 bids 3 dummy 1", "Goods: 3\nBids: 3\nDummy: 1", "bids 3\ngoods 3", "3 3 1", "3 3"],
)
def test_a_shortened_header(header):
    reading = read(FILE.replace("goods 3\nbids 3\ndummy 1", header))
    assert bids_of(reading) == BIDS
    assert [name for name, _, _ in items_of(reading)] == ["0", "1", "2"]


def test_commas_may_part_the_goods():
    assert bids_of(read(FILE.replace("0\t1\t3", "0,1, 3"))) == BIDS
