"""The example spreadsheets, with the keywords that read them without a warning."""

import json
from pathlib import Path

EXAMPLES = Path(__file__).parents[2] / "examples"
BIDS, LOTS = EXAMPLES / "sale-bids.csv", EXAMPLES / "sale-lots.csv"
SALE = {"items": LOTS, "language": "xor"}
QUOTES = EXAMPLES / "tender-quotes.csv"
TENDER = {"items": EXAMPLES / "tender-routes.csv", "language": "xor", "direction": "buy"}
TWO_ITEMS = json.loads((EXAMPLES / "two-items.json").read_text())
