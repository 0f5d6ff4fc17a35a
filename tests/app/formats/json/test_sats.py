import json

import pytest

from tests.app.formats.files import bids_of, items_of, read, refusal, warned

BIDS = [{"licenses": [0, 10], "value": "100.5000"}, {"licenses": [], "value": "0.0000"}]


def test_bidders_and_licences_are_named_by_their_numbers():
    reading = read(json.dumps([{"bidder": 7, "bids": BIDS}, {"bidder": 8, "bids": []}]))
    assert bids_of(reading)[0] == ("7", {"0": 1, "10": 1}, 100.5)
    assert [bidder.id for bidder in reading.auction.bidders] == ["7", "8"]
    assert warned(reading, "items were taken from the bids")


def test_one_bidder_may_stand_alone():
    assert bids_of(read(json.dumps(BIDS[:1]))) == [("0", {"0": 1, "10": 1}, 100.5)]


def test_quantities_are_units_of_one_kind():
    parts = [{"generic definition": {"region": 2, "band": "A"}, "quantity": 3}]
    text = json.dumps([{"bidder": 0, "bids": [{"quantities": parts, "value": 9}]}])
    reading = read(text, "item,supply\nregion 2 band A,6")
    assert bids_of(reading) == [("0", {"region 2 band A": 3}, 9)]
    assert (items_of(reading), reading.warnings) == ([("region 2 band A", 6, 0)], [])


@pytest.mark.parametrize(
    ("bid", "place"),
    [
        ({"licenses": [0], "value": "many"}, "[0].bids[0].value"),
        ({"licenses": [0.5], "value": 1}, "[0].bids[0].licenses[0]"),
        ({"licenses": 3, "value": 1}, "[0].bids[0].licenses"),
        ({"licenses": [0], "value": 1, "budget": 2}, "[0].bids[0]"),
        ({"quantities": [{"quantity": -1}], "value": 1}, "[0].bids[0].quantities[0]"),
    ],
)
def test_an_error_names_its_place_in_the_export(bid, place):
    message = refusal(json.dumps([{"bidder": 0, "bids": [bid]}], indent=1))
    assert message.startswith(place + ": ")
    assert "(line " in message
