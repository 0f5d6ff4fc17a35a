"""Markets of a special shape: separate lots, courses with caps, and one very large bid."""

import random

from benchmarks.inputs import count_bids, under
from benchmarks.speed import measure
from benchmarks.tables import seconds, table
from mechanisms import Auction, clear, generate

LARGE_UNITS = 200
VCG = {"mechanism": "vcg"}


def separate_bids() -> str:
    auctions = {f"{lots:,} lots": _lots(lots) for lots in (100, 1000, 6700)}
    auctions["100 students, 25 courses"] = _courses(100, 25)
    rows = []
    for name, auction in auctions.items():
        run = measure(auction)
        rows.append([name, f"{count_bids(auction):,}", run.time, run.memory])
    return table(["Auction", "Bids", "Time", "Memory"], rows)


def one_large_bid() -> str:
    """The large bid's price for a unit is a multiple of what small bids for that item offer."""
    rows = []
    for multiple in (0.5, 1, 1.5, 2, 4):
        row: list[str] = [f"{multiple:g}×"]
        for mechanism in ("held-back", "by-size"):
            result = clear(under(_capacity(multiple), mechanism=mechanism), "benchmark")
            kept = result.welfare.expected / result.welfare.upper_bound
            row.append(f"{kept:.1%}, {seconds(result.stats.seconds)}")
        rows.append(row)
    return table(["Its price for a unit", "`held-back`", "`by-size`"], rows)


def _lots(lots: int) -> Auction:
    """15 bids on each lot, from bidders who bid on about 25 lots each."""
    chance = random.Random(0)
    bids: list[list[object]] = [[] for _ in range(lots * 15 // 25)]
    for lot in range(lots):
        for own in chance.sample(bids, 15):
            own.append({"items": [str(lot)], "value": chance.randint(10, 5000)})
    bidders = [{"id": str(n), "language": "or", "bids": own} for n, own in enumerate(bids)]
    items = [{"id": str(lot)} for lot in range(lots)]
    return Auction.parse({"items": items, "bidders": bidders, "rules": VCG})


def _courses(students: int, courses: int) -> Auction:
    """Each student bids for every course, and takes three to five."""
    chance = random.Random(0)
    appeal = {str(course): chance.uniform(1, 3) for course in range(courses)}
    bidders = [
        {
            "id": str(student),
            "language": "or",
            "max_wins": chance.randint(3, 5),
            "bids": [
                {"items": [course], "value": round(liking * chance.uniform(5, 100))}
                for course, liking in appeal.items()
            ],
        }
        for student in range(students)
    ]
    items = [{"id": course, "supply": chance.randint(8, 24)} for course in appeal]
    return Auction.parse({"items": items, "bidders": bidders, "rules": VCG})


def _capacity(multiple: float) -> Auction:
    """1,500 small bidders for 24 items of 115 to 240 units, and one bid for 200 of one item."""
    chance, document = random.Random(0), generate("capacity", bidders=1500).model_dump(mode="json")
    for item in document["items"]:
        item["supply"] = chance.randint(115, 240)
    document["items"][0]["supply"], name = 240, document["items"][0]["id"]
    offers = [
        bid["value"] / bid["items"][name]
        for bidder in document["bidders"]
        for bid in bidder["bids"]
        if list(bid["items"]) == [name]
    ]
    value = multiple * LARGE_UNITS * sum(offers) / len(offers)
    large = {"id": "large", "bids": [{"items": {name: LARGE_UNITS}, "value": value}]}
    return Auction.parse(document | {"bidders": [*document["bidders"], large], "rules": {}})
