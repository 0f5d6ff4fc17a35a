"""Welfare, revenue and time under each mechanism, beside what a MIP solver finds."""

from benchmarks.decomposing import FAMILIES
from benchmarks.inputs import Inputs
from benchmarks.tables import seconds, table
from mechanisms import Auction, compare, generate
from mechanisms.arrays.market import Market
from mechanisms.solvers import highs
from mechanisms.studies.comparison import Row

MIP_SECONDS = 10.0
TIME_LIMIT = 60.0
COLUMNS = ["lavi-swamy", "by-size", "held-back", "declared", "vcg"]


def report(inputs: Inputs) -> str:
    auctions = inputs.families(FAMILIES, 256, 1000)
    auctions["capacity"] = generate("capacity", bidders=3000)
    rows = []
    for name, auction in auctions.items():
        comparison = compare(auction, time_limit=TIME_LIMIT)
        bound = comparison.upper_bound or 1.0
        cells = {row.mechanism: _cell(row, bound) for row in comparison.rows}
        welfare, proven = best_mip(auction)
        found = f"{welfare / bound:.1%}{', optimal' if proven else ''}"
        rows.append([name, *(cells.get(column, "") for column in COLUMNS), found])
    headings = ["Auction", *(f"`{name}`" for name in COLUMNS), f"MIP in {MIP_SECONDS:.0f} s"]
    return "Welfare / revenue as % of the LP bound, and time.\n\n" + table(headings, rows)


def best_mip(auction: Auction) -> tuple[float, bool]:
    """The best allocation that HiGHS finds in the time, with its own default settings."""
    market = Market.of(auction)
    model = highs.load(market.net, market.packing.usage, market.packing.limits, whole=True)
    model.resetOptions()
    for name, value in {
        "output_flag": False,
        "mip_rel_gap": 0.0,
        "time_limit": MIP_SECONDS,
    }.items():
        model.setOptionValue(name, value)
    model.run()
    return model.getObjectiveValue(), model.getModelStatus() == highs.Status.kOptimal


def _cell(row: Row, bound: float) -> str:
    if row.welfare is None or row.revenue is None:
        return f"none in {row.seconds:.0f} s"
    return (
        f"{100 * row.welfare / bound:.1f} / {100 * row.revenue / bound:.1f}, {seconds(row.seconds)}"
    )
