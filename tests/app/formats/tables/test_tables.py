import random

import pytest

from mechanisms import InputError
from tests.app.formats.files import bids_of, items_of, read, refusal, warned
from truthlot.formats import ReadLimits, TooLargeError

WIDE = "bidder,A,B,value\nMüller,1,0,1480.5\nMüller,1,1,2000\nsouth,0,1,60\n"
LONG = "bidder,bundle,value\nMüller,A,1480.5\nMüller,A; B,2000\nsouth,B,60\n"
BIDS = [("Müller", {"A": 1}, 1480.5), ("Müller", {"A": 1, "B": 1}, 2000), ("south", {"B": 1}, 60)]


def with_semicolons(text):
    return text.replace("A; B", '"A; B"').replace(",", ";").replace("1480.5", "1.480,50 €")


SAVED = {
    "clean": lambda text: text,
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16 with tabs": lambda text: text.replace(",", "\t").encode("utf-16"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-le"),
    "code page": lambda text: with_semicolons(text).encode("cp1252"),
    "separate accents": lambda text: text.replace("ü", "u\u0308", 1),
    "semicolons": with_semicolons,
    "sep line": lambda text: "sep=;\r\n" + with_semicolons(text),
    "dollars": lambda text: text.replace("1480.5", '"$1,480.50"').replace("2000", '"$2,000"'),
    "headings": lambda text: text.replace("bidder", " BIDDER Name").replace("value", "Bid (EUR)"),
    "blank zeros": lambda text: text.replace(",0,", ",,"),
    "ticks": lambda text: text.replace(",1,0", ",X,-"),
    "ticks in words": lambda text: text.replace(",1,0", ",Ja,nein").replace(",0,1", ",FALSO,✅"),
    "markdown": lambda text: "".join(
        f"| {row.replace(',', ' | ')} |\n"
        for row in text.replace("\n", "\n---,:-:\n", 1).splitlines()
    ),
    "empty rows": lambda text: text.replace("\n", "\r\n,,\r\n\r\n"),
    "title": lambda text: "[Draft] Spring sale; round 2\nItems\n\n" + text,
    "padding": lambda text: text.replace(",", " , ").replace("south", '"south"'),
    "trailing commas": lambda text: text.replace("\n", ",,\n"),
    "repeated header": lambda text: text.replace("south", text.split("\n")[0] + "\nsouth"),
    "footer": lambda text: text + "\nExported on Monday\n",
    "fence": lambda text: f"```csv\n{text}```\n",
    "index": lambda text: "".join(f"{n or ''},{row}\n" for n, row in enumerate(text.splitlines())),
}


@pytest.mark.parametrize("table", [WIDE, LONG], ids=["wide", "long"])
@pytest.mark.parametrize("way", SAVED)
def test_a_table_reads_the_same_however_it_was_saved(table, way):
    reading = read(SAVED[way](table))
    assert bids_of(reading) == BIDS
    assert items_of(reading) == [("A", 1, 0), ("B", 1, 0)]


def test_only_items_from_the_bids_draw_the_warning():
    assert read(WIDE).warnings == read(LONG, "item\nA\nB").warnings == []
    assert warned(read(LONG), "fixed beforehand")
    several = read(WIDE.replace("0,1,60", "0,3,60"))
    assert items_of(several)[1] == ("B", 3, 0)
    assert warned(several, "fixed beforehand")


def test_an_unwanted_item_stays_for_sale():
    assert items_of(read("value,B,bidder,A\n5,0,north,1")) == [("B", 1, 0), ("A", 1, 0)]


@pytest.mark.parametrize(
    ("name", "page"),
    [
        ("Société Générale", "cp1252"),
        ("Северный порт", "cp1251"),
        ("Волга", "cp1251"),
        ("Ромашка", "cp1251"),
    ],
)
def test_a_guessed_code_page_is_shown_with_the_flag(name, page):
    reading = read(f"bidder,A,value\n{name},1,5".encode(page))
    assert bids_of(reading)[0][0] == name
    assert warned(reading, name)
    assert warned(reading, "--encoding")


def test_a_named_code_page_is_used_and_checked():
    data = "bidder,A,value\nŘeka,1,5".encode("cp1250")
    reading = read(data, encoding="cp1250")
    assert (bids_of(reading)[0][0], reading.warnings) == ("Řeka", [])
    assert refusal(data, encoding="utf-8").startswith("line 2")
    for name in ("klingon", "hex", "punycode", "a\0"):
        assert "is not an encoding" in refusal(data, encoding=name)


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Notes", ["call back", "", "2"]),
        ("Bid no.", ["1", "2", "3"]),
        ("Bid", ["1", "2", "1"]),
        ("Who called", ["head office", "", "branch"]),
        ("Date", ["2026-01-02"] * 3),
        ("# weight", ["1", "0", "1"]),
    ],
)
@pytest.mark.parametrize("table", [WIDE, LONG], ids=["wide", "long"])
def test_an_extra_column_is_no_item(table, heading, cells):
    rows = zip(table.splitlines(), [heading, *cells], strict=True)
    reading = read("\n".join(map(",".join, rows)))
    assert (bids_of(reading), len(reading.auction.items)) == (BIDS, 2)


@pytest.mark.parametrize(
    "table",
    [
        WIDE + "Total,2,2,3540.5",
        WIDE + "TOTAL:,2,2,",
        WIDE + ",,,3540.5",
        LONG + "Total,,3540.5",
        LONG + ",Total,3540.5",
        WIDE.replace("south", "Müller Total,2,1,3480.5\nsouth") + "Grand Total,2,2,3540.5",
    ],
)
def test_totals_are_not_bids(table):
    reading = read(table)
    assert bids_of(reading) == BIDS
    assert warned(reading, "Totals were not read")


@pytest.mark.parametrize("row", ["Total,1,0,70", "Total Freight,2,2,3540.5"])
def test_a_bidder_may_be_called_total(row):
    assert bids_of(read(WIDE + row))[-1][0] == row.split(",")[0]


def test_a_total_that_is_out_of_date_is_not_sold_to():
    assert "row 5" in refusal(WIDE + "Total,2,2,3000")


def test_names_may_be_numbers_and_values_zero():
    assert bids_of(read("bidder,0,1,value\n007,0,1,0\n0,1,0,3")) == [
        ("007", {"1": 1}, 0),
        ("0", {"0": 1}, 3),
    ]


def test_an_item_may_end_like_a_currency():
    assert bids_of(read("bidder,Lot FR,Value in CHF\nnorth,1,5")) == [("north", {"Lot FR": 1}, 5)]


def test_bids_sorted_above_the_header_are_pointed_out():
    assert warned(read("apex,1,0,5\n" + WIDE), "above the header, and were not read: row 1")


@pytest.mark.parametrize("heading", ["Language", "Type"])
def test_a_language_column_sets_or_bids(heading):
    reading = read(f"bidder,bundle,value,{heading}\nnorth,A,1,OR\nnorth,B,2,\nsouth,A,3,")
    assert [bidder.language for bidder in reading.auction.bidders] == ["or", "xor"]


@pytest.mark.parametrize("heading", ["qty", "No. of units", "Anzahl"])
def test_a_quantity_column_counts_the_item(heading):
    reading = read(f"bidder,item,{heading},price\nnorth,A,3,10", "item,supply\nA,5")
    assert bids_of(reading) == [("north", {"A": 3}, 10)]
    assert warned(reading, "whole quantity")


def test_every_bid_may_need_several_units_of_an_item():
    reading = read("bidder,cpu,gpu,value\nnorth,4,1,30\nsouth,2,,9")
    assert bids_of(reading) == [("north", {"cpu": 4, "gpu": 1}, 30), ("south", {"cpu": 2}, 9)]
    assert warned(reading, "4 of 'cpu'")


def test_a_no_break_space_makes_no_second_bidder():
    reading = read("bidder,A,B,value\nfar north,1,0,5\nfar\xa0north,0,1,6")
    assert [bidder.id for bidder in reading.auction.bidders] == ["far north"]


def test_names_that_are_nearly_the_same_are_pointed_out():
    assert warned(read(WIDE + "South.,1,0,5"), "'south' and 'South.'")


@pytest.mark.parametrize(
    ("table", "place", "cause"),
    [
        (WIDE + "\n\nwest,1,0,", "row 7, column D", "blank"),
        (WIDE + "west,1,0,tbd", "row 5, column D", "'tbd' is not a number"),
        (WIDE + "west,1,0,-5", "row 5, column D", "greater than or equal to 0"),
        (WIDE + "west,1,0.5,5", "row 5, column C", "whole number"),
        (WIDE + "west,?,1,5", "row 5, column B", "quantity of 'A'"),
        (WIDE + ",1,0,5", "row 5, column A", "bidder is blank"),
        (WIDE + "w" * 201 + ",1,0,5", "row 5, column A", "200 characters"),
        (WIDE + "west,1,0,1,500", "row 5", "double quotes"),
        (WIDE + '"west,1,0,5\neast,0,1,5', "row 5", "not closed"),
        ("bidder,value,A,B\nnorth,1,1,1,\nsouth,5,1,", "row 2", "5 cells"),
        ("bidder,A,A,value\nnorth,1,0,5", "row 1, column C", "also heads column B"),
        ("bidder,A,,value\nnorth,1,1,5", "row 1, column C", "no heading"),
        ("bidder,A,price,value\nnorth,1,4,5", "row 1, column D", "could each be the value"),
        ("bidder,A,bid,amount\nnorth,1,40,2", "row 1, column D", "could each be the value"),
        ("bidder,A,zip,value\nnorth,1,8001,5", "row 1, column C", "may not be an item"),
        ("bidder,A,B,tier,value\nn,1,0,2,5\ns,0,1,2,6", "row 1, column D", "may not be an item"),
        ("bidder,A,pos,value\nn,2,1,5\ns,2,2,6\nw,1,3,7", "row 1, column C", "may not be an item"),
        ("bidder,item,qty,price,total\nn,A,3,10,30", "row 1, column E", "could each be the value"),
        ("bidder,item,qty needed,value\nn,A,3,10", "row 1, column C", "may be the quantity"),
        (WIDE + "〃,1,0,5", "row 5, column A", "ditto mark"),
        ("bidder,package,A,B,value\nnorth,P,1,1,5", "row 1, column B", "bundles could be"),
        ("bidder,bundle,worth\nnorth,A,5", "row 1", "no column named value"),
        ("bidder,A,Time,value\nn,1,0,5\ns,1,1,6", "row 1, column C", "an item or a note"),
        ("bidder,value\nnorth,5", "row 1", "column named bundle"),
        ("bidder,bid id,item,value\nn,1,A,5\nn,1,B,5", "row 3, column B", "in one row"),
        ("bidder,bundle,qty,value\nn,A; B,3,5", "row 2, column C", "unclear"),
        ("bidder,A,value,language\nn,1,5,or\nn,1,6,xor", "row 3, column D", "both"),
        ("bidder,A,value,currency\nn,1,5,EUR\ns,1,6,USD", "row 3, column D", "one currency"),
    ],
)
def test_an_error_names_its_cell(table, place, cause):
    message = refusal(table)
    assert message.startswith(place + ": ")
    assert cause in message


def test_several_bad_rows_are_reported_together_but_not_without_end():
    assert len(refusal(WIDE + "west,1,0,x\n" * 3).splitlines()) == 3
    assert len(refusal(WIDE + "west,1,0,x\n" * 300).splitlines()) == 20


@pytest.mark.parametrize("limits", [ReadLimits(bids=2), ReadLimits(items=1)])
@pytest.mark.parametrize("table", [WIDE, LONG], ids=["wide", "long"])
def test_limits(table, limits):
    with pytest.raises(TooLargeError):
        read(table, limits=limits)


def test_a_damaged_file_is_read_or_refused_and_never_crashes():
    chance, refused = random.Random(2), 0
    samples = [WIDE, LONG, "item,supply\nA,2\nB,1\n" + LONG, "goods 2\n0 5 0 2 #\n1 4 1 2 #"]
    samples += ['{"items": [{"id": "A"}],\n"bidders": [{"id": "n", "bids": []}]}']
    pieces = [*b'",;\t\n x0-.#{[\\\xff\0', b"1e999", b"total", b"9" * 30]
    for _ in range(3000):
        data = bytearray(chance.choice(samples).encode())
        for _ in range(chance.randint(1, 4)):
            at, piece = chance.randrange(len(data)), chance.choice(pieces)
            data[at : at + chance.randint(0, 3)] = [piece] if isinstance(piece, int) else piece
        try:
            read(bytes(data), chance.choice([None, None, "item\nA\nB", bytes(data)]))
        except InputError:
            refused += 1
    assert 0 < refused < 3000


def test_the_outside_tables(outside_data):
    small = read((outside_data / "tables/mechlib-CsvBidsTestFile.csv").read_bytes())
    assert (len(bids_of(small)), len(small.auction.items), small.warnings) == (3, 3, [])
    path = outside_data / "tables/mechlib-CsvGsvmTestFile.csv"
    rows = [line.split(",") for line in path.read_text().splitlines()[1:]]
    large = read(path.read_bytes())
    assert [(name, len(items), value) for name, items, value in bids_of(large)] == [
        (row[0], row[1:-1].count("1"), float(row[-1])) for row in rows if "1" in row[1:-1]
    ]
    assert warned(large, "empty bundle")
