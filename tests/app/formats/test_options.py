"""What the user says about a file, and the other ways in: grids, previews and lists of items."""

import datetime
import json
import pickle
from decimal import Decimal

import numpy as np
import pytest

from mechanisms import InputError
from tests.app.formats.files import bids_of, items_of, read, refusal, warned
from truthlot.formats import Grid, preview_table, read_items

TABLE = "Team,Lot,Price,Notes\nAsh,Vase,100,\nAsh,Clock,90,late entry\nElm,Vase,60,\n"
DOCUMENT = {
    "items": [{"id": "A", "supply": 5}, {"id": "B", "reserve": 2}],
    "bidders": [{"id": "n", "bids": [{"items": ["A", "A", "B"], "value": 0.1}]}],
}


def languages(reading):
    return [bidder.language for bidder in reading.auction.bidders]


def test_a_reading_is_a_pair_with_an_account():
    reading = read(TABLE, language="or")
    auction, warnings = reading
    assert (auction, warnings) == (reading.auction, reading.warnings)
    assert pickle.loads(pickle.dumps(reading)).account == (
        "Read as a sale with separate bids (or): "
        "bidder from 'Team'; bundle from 'Lot'; value from 'Price'; ignored: 'Notes'."
    )


def test_the_options_apply_to_json_too():
    reading = read(json.dumps(DOCUMENT), language="or", reserve=7, per_unit=True)
    assert (bids_of(reading)[0][2], languages(reading)) == (0.3, ["or"])
    assert items_of(reading) == [("A", 5, 7), ("B", 1, 2)]
    assert "each value for one unit" in reading.account


def test_the_language_overrides_a_file_unless_that_tells_bidders_apart():
    table = "bidder,lot,bid,language\nAsh,A,1,xor\nElm,A,2,{}"
    alike, apart = (read(table.format(cell), language="or") for cell in ("xor", ""))
    assert (languages(alike), languages(apart)) == (["or", "or"], ["xor", "or"])
    assert warned(alike, "in its place")
    assert warned(apart, "keep the xor they state: 'Ash'")


def test_only_bids_that_look_separate_draw_the_warning():
    assert warned(read(TABLE), "--language or")
    assert not warned(read(TABLE, language="xor"), "--language")
    assert not warned(read(TABLE + "Ash,Vase; Clock,150,"), "--language")


@pytest.mark.parametrize(
    ("heading", "value"),
    [("Price per tonne", 6), ("unit_cost", 6), ("Price/unit", 6), ("Cost per year", 2)],
)
def test_a_heading_may_say_that_a_price_is_for_one_unit(heading, value):
    table = f"bidder,item,qty,{heading},total\nAsh,Oil,3,2,"
    assert bids_of(read(table, rules={"direction": "sell"}))[0][2] == value


def test_a_total_price_is_never_multiplied():
    table = "bidder,item,qty,unit price,total price\nAsh,Oil,3,2,6"
    assert bids_of(read(table))[0][2] == bids_of(read(table, per_unit=True))[0][2] == 6


@pytest.mark.parametrize(
    ("options", "place"),
    [
        ({"language": "and"}, "language"),
        ({"reserve": -1}, "reserve"),
        ({"reserve": float("nan")}, "reserve"),
        ({"columns": ["bidder=id"]}, "column"),
    ],
)
def test_a_wrong_option_is_named(options, place):
    assert refusal(json.dumps(DOCUMENT), **options).startswith(place + ": ")


def test_a_grid_holds_plain_values():
    rows = [
        (np.int64(2**60 + 1), ["A", "A", "x, y"], np.float32(1.5), datetime.date(2026, 1, 1)),
        (7.0, {"A": np.int8(3), "B": None}, Decimal("2.25"), None),
        (" Ash ", np.array(["B"]), "$3", float("nan")),
        (None, None, float("nan"), None),
    ]
    assert bids_of(read(Grid(["bidder", "items", "value", "date"], rows))) == [
        (str(2**60 + 1), {"A": 2, "x, y": 1}, 1.5),
        ("7", {"A": 3}, 2.25),
        ("Ash", {"B": 1}, 3),
    ]


def test_a_grid_may_hold_ticks_and_the_items():
    bids, items = Grid(["bidder", 1, 2, "bid"], [["n", True, False, 5]]), Grid(["lot"], [[1], [2]])
    assert bids_of(read(bids, items)) == [("n", {"1": 1}, 5)]
    assert "row 2, column C" in refusal(Grid(["bidder", "lot", "bid"], [["n", "A", object()]]))


def test_a_preview_shows_each_role():
    preview = preview_table(TABLE.encode())
    assert preview.headings == ["Team", "Lot", "Price", "Notes"]
    assert preview.roles == ["bidder", "bundle", "value", "ignore"]
    assert (preview.rows[0], preview.row_count) == (["Ash", "Vase", "100", ""], 3)


def test_a_preview_of_a_refused_table_has_headings_that_correct_it():
    data = b",what,x,x\nAsh,Vase,0,5\nElm,Vase,1,6"
    preview = preview_table(data)
    assert (preview.roles, preview.rows[0]) == ([""] * 4, ["Ash", "Vase", "0", "5"])
    roles = ["bidder", "bundle", "ignore", "value"]
    columns = dict(zip(roles, preview.headings, strict=True))
    assert preview_table(data, columns=columns).roles == roles
    assert bids_of(read(data, columns=columns))[0] == ("Ash", {"Vase": 1}, 5)


@pytest.mark.parametrize("data", [b"", b"{}", b"goods 1\n0 5 0 #", b"PK\x03\x04"])
def test_what_is_no_table_has_no_preview(data):
    assert preview_table(data) is None


def test_pasted_items_are_read_alone():
    text = "Lot\tDescription\tReserve\nVase\tBlue, 1 of 2\t£1,200.50\nRug\t\t"
    items, warnings = read_items(text.encode())
    assert [(i.id, i.supply, i.reserve, i.description) for i in items] == [
        ("Vase", 1, 1200.5, "Blue, 1 of 2"),
        ("Rug", 1, 0, None),
    ]
    assert warnings == []
    assert [item.id for item in read_items(b"Hall\nRoom\nLane").items] == ["Hall", "Room", "Lane"]
    with pytest.raises(InputError, match=r"^row 2, column B"):
        read_items(b"Course,Seats\nLaw,many")
