import json

import pytest

from tests.app.formats.files import bids_of, read
from truthlot.formats import ReadLimits, TooLargeError
from truthlot.formats.census import require_few_bids
from truthlot.formats.options import Options

COUNT = 3000


def lines(header, row):
    return header + "".join(row.format(n=n, value=n + 2) + "\n" for n in range(COUNT))


DOCUMENT = {
    "items": [{"id": "value"}],
    "bidders": [{"id": "n", "bids": [{"items": {"value": 1}, "value": 1}] * COUNT}],
}
FILES = {
    "csv": lines("Sale\n\nbidder,lot,bid\n", "b{n},A,{value}\n,,"),
    "quoted": lines('"bidder","lot","bid"\n', '"b{n}","A\nB","{value}"'),
    "joined": lines("", "bidder;lot;bid\r\nb{n};A;{value}"),
    "everyday": lines("Team\tPlayer\tPrice\n", "b{n}\tReed\t{value}"),
    "markdown": lines("| bidder | lot | bid |\n|---|---|---|\n", "| b{n} | A | {value} |"),
    "with items": lines("item,supply\nA,1\nB,1\n\nbidder,lot,bid\n", "b{n},A,{value}"),
    "many items": lines(
        "item,supply\nA,1\n"
        + "".join(f"{'lot' * 50}{n},1\n" for n in range(500))
        + "name,lot,bid\n",
        "b{n},A,{value}",
    ),
    "matrix": "bidder,A,B,C,max lots\n" + "".join(f"b{n},7,8,9,2\n" for n in range(COUNT // 3)),
    "cats": lines("% 1 2\ngoods 2\n", "{n} {value} 1 #"),
    "counted": lines(f"2 {COUNT}\n", "{value}.5 1"),
    "json": json.dumps(DOCUMENT),
    "sats": json.dumps([{"bidder": 0, "bids": [{"licenses": [1], "value": "1"}] * COUNT}]),
}


@pytest.mark.parametrize("kind", FILES)
def test_a_file_at_the_limit_is_read(kind):
    assert len(bids_of(read(FILES[kind], limits=ReadLimits(bids=COUNT), language="xor"))) == COUNT


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("kind", FILES)
def test_too_many_bids_are_refused_before_the_file_ends(kind, encoding):
    data = FILES[kind].encode(encoding)
    pieces = (data[at : at + 1001] for at in range(0, len(data), 1001))
    with pytest.raises(TooLargeError, match="more bids than the limit"):
        require_few_bids(pieces, Options(limits=ReadLimits(bids=COUNT // 2)))
    assert next(pieces)


@pytest.mark.parametrize("kind", [kind for kind in FILES if kind not in ("matrix", "many items")])
def test_one_bid_too_many_needs_no_parsing(kind):
    data = FILES[kind].encode()
    with pytest.raises(TooLargeError):
        require_few_bids([data[:5003], data[5003:]], Options(limits=ReadLimits(bids=COUNT - 1)))


def test_or_bids_are_not_counted_in_combinations_under_vcg():
    table = "bidder,lot,bid\n" + "".join(f"Ash,L{n},5\n" for n in range(8))
    options = {"language": "or", "limits": ReadLimits(bids=100)}
    with pytest.raises(TooLargeError, match="vcg"):
        read(table, **options)
    assert len(bids_of(read(table, rules={"mechanism": "vcg"}, **options))) == 8
