import pytest

from tests.app.formats.files import bids_of, items_of, read, refusal, warned

BIDS = [("Ash", {"Vase": 1}, 100), ("Ash", {"Rug": 1}, 80.5), ("Beech", {"Vase": 1}, 60)]
MATRIX = "bidder,Vase,Clock,Rug\nAsh,100,,80.5\nBeech,60,,\n"


@pytest.mark.parametrize(
    "table",
    [
        MATRIX,
        "Team;Vase;Clock;Rug\nAsh;100 €;-;80,50 €\nBeech;60 €;n/a;no bid\n",
        "Values\n\nbidder,Vase,Clock,Rug,Notes\nAsh,100,0,80.5,keen\nBeech,60,0,0,\n",
        "Vase,Clock,Rug,bidder\n100,,80.5,Ash\n60,,,Beech",
        "Student,Year,Vase,Clock,Rug\nAsh,2,100,,80.5\nBeech,3,60,,",
        MATRIX + "Total,160,,80.5",
    ],
)
@pytest.mark.parametrize("items", [None, "item\nVase\nClock\nRug"])
def test_each_value_is_a_separate_bid(table, items):
    reading = read(table, items)
    assert bids_of(reading) == BIDS
    assert [name for name, _, _ in items_of(reading)] == ["Vase", "Clock", "Rug"]
    assert {bidder.language for bidder in reading.auction.bidders} == {"or"}


def test_the_values_may_be_alternatives_or_capped():
    assert "alternative bids" in read(MATRIX, language="xor").account
    reading = read("student,Art,Law,max courses\nAsh,5,6,1")
    assert (len(bids_of(reading)), reading.auction.bidders[0].max_wins) == (2, 1)


@pytest.mark.parametrize(
    "header",
    ["A,B,AB", "A,B,Both", "Vase,Rug,vase + rug", 'A,B,"{A, B}"', "Lot 1,Lot 2,Lots 1 and 2"],
)
@pytest.mark.parametrize("listed", [False, True])
def test_a_column_for_a_package_is_no_further_lot(header, listed):
    lots = header.split(",")[:2]
    items = "\n".join(["item", *lots]) if listed else None
    reading = read(f"bidder,{header}\nAsh,10,9,25\nElm,6,,", items)
    assert [name for name, _, _ in items_of(reading)] == lots
    assert bids_of(reading)[2] == ("Ash", dict.fromkeys(lots, 1), 25)
    assert "alternative bids" in reading.account
    assert warned(reading, "--language or")


@pytest.mark.parametrize(
    ("header", "items"), [("1,2,12", None), ("A,B,AA", None), ("A,B,AB", "item\nA\nB\nAB")]
)
def test_a_lot_may_look_like_a_package(header, items):
    assert len(items_of(read(f"bidder,{header}\nAsh,10,9,25", items))) == 3


def test_the_bidders_may_head_the_columns():
    table = "Lot,Ash,Beech\nVase,100,60\nRug,80.5,\n"
    assert "--column 'bidder=*'" in refusal(table)
    for columns in (["bidder=*"], ["bidder=Ash", "bidder=Beech"]):
        assert bids_of(read(table, columns=columns)) == BIDS


def test_the_corner_may_be_blank():
    table = MATRIX.removeprefix("bidder")
    assert "'bidder=column A'" in refusal(table)
    assert bids_of(read(table, columns=["bidder=column A"])) == BIDS


def test_a_quote_of_zero_is_no_quote():
    reading = read(
        "Supplier,North,South\nAsh,50,0\nElm,40,45", rules={"direction": "buy"}, reserve=99
    )
    assert len(bids_of(reading)) == 3
    assert warned(reading, "0 was read as no bid: row 2")


@pytest.mark.parametrize(
    "table",
    [
        "bidder,A,B,gebod\nn,1,0,80\ns,0,1,60",
        "bidder,cpu,gpu,gebod\nn,4,2,80\ns,2,1,60",
        "bidder,cpu,gpu,worth\nn,40,20,80\ns,20,10,60",
        "bidder,painting,gebod\nn,70,80\nn,71,60",
        "bidder,A,B\nn,1,0\ns,1,1",
    ],
)
def test_a_table_whose_value_has_an_unknown_heading_is_no_matrix(table):
    assert "no column named value" in refusal(table)
    assert len(read(table, columns=["value=*"]).auction.items) == table.split("\n")[0].count(",")


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("Reserve,10,10,10", "holds no bids"),
        ("Total,1,2,3", "holds no bids"),
        ("Elm,tbd,,", "'tbd' is not a number"),
        (",5,,", "bidder is blank"),
        ("Elm,-5,,", "greater than or equal to 0"),
    ],
)
def test_an_error_names_its_row(row, cause):
    message = refusal(MATRIX + row)
    assert message.startswith("row 4")
    assert cause in message
