"""The LP relaxation as text, for other solvers."""

import json
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal

from mechanisms.arrays.market import Market
from mechanisms.documents.auction import Auction


def write_lp(auction: Auction, form: Literal["lp", "mps"]) -> str:
    """The LP whose optimum is `welfare.upper_bound`. Comments say what each name stands for."""
    from mechanisms.solvers.pulp_model import build  # PuLP is slow to import

    market = Market.of(auction)
    problem, _ = build(market.packing, market.net)
    # PuLP can write only to a named file.
    with TemporaryDirectory() as folder:
        path = Path(folder, "auction")
        if form == "lp":
            problem.writeLP(str(path))
        else:
            problem.writeMPS(str(path), with_objsense=True)
        text = path.read_text()
    legend = [f"item_{j}: {json.dumps(item)}" for j, item in enumerate(market.items)]
    legend += [f"bidder_{i}: {json.dumps(name)}" for i, name in enumerate(market.bidders)]
    comment = "\\" if form == "lp" else "*"
    return "".join(f"{comment} {line}\n" for line in legend) + text
