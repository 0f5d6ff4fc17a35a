import io

from openpyxl import load_workbook

import truthlot
from tests.app.samples import BIDS, QUOTES, SALE, TENDER
from tests.release.recorded import records
from truthlot.formats import write_result


def sheets(result, **more):
    book = load_workbook(io.BytesIO(write_result(result, "xlsx", **more)))
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n"}
    return {sheet.title: list(sheet.values) for sheet in book}


def test_the_summary_answers_the_sellers_questions_first():
    words = {"title": "=1+1", "seller": "@Bakery", "currency": "GBP"}
    auction = truthlot.read(BIDS, **SALE, mechanism="vcg").model_copy(update=words)
    book = sheets(truthlot.clear(auction), account="Read as a sale.")
    assert list(book) == ["Winners", "Summary", "Unsold", "Chances"]
    assert book["Summary"][1:7] == [
        ("Title", "=1+1"),
        ("Seller", "@Bakery"),
        ("Currency", "GBP"),
        ("Winners", 7),
        ("Revenue", 27_820),
        ("Unsold", "Cold room"),
    ]
    summary = dict(book["Summary"])
    assert {"A price of 0", "A tie", "A high bid that lost"} <= set(summary)
    assert summary["How the file was read"] == "Read as a sale."
    assert book["Unsold"][1][:5] == ("Cold room", "3 m by 2 m, buyer dismantles", 1, 1, 3500)


def test_a_tender_has_a_buyers_headings_and_groups_have_their_sheet():
    rules = {"mechanism": "serial-vcg", "group_size": 3}
    result = truthlot.clear(QUOTES, **TENDER, **rules)
    book = sheets(result)
    assert book["Winners"][0] == ("supplier", "items", "quote", "paid")
    assert write_result(result, "csv").startswith(
        b"supplier,items,quote,probability,price,won,paid"
    )
    assert "Moor" in [row[0] for row in book["Not awarded"]]
    assert dict(book["Summary"])["Paid, on average over the draws"] == result.revenue.expected
    ceilings = {item.id: item.reserve for item in result.items}
    most = sum(ceilings[item] * n for won in result.winners for item, n in won.items.items())
    assert dict(book["Summary"])["Under the ceilings"] == most - result.revenue.drawn
    first = result.groups[result.lottery.outcomes[result.draw.outcome].first_group]
    assert [name for turn, name in book["Groups"] if turn == 1] == first


def test_a_released_result_keeps_its_released_rows():
    stored = records("clearings")[0]["result"]
    book = sheets(truthlot.Result.model_validate(stored))
    assert "Unsold" not in book
    for part in ("rules", "guarantee", "draw"):
        assert {(f"{part}.{name}", each) for name, each in stored[part].items()} <= {
            *book["Summary"]
        }
