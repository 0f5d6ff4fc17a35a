"""Records what the installed release does, into the folder named for its version.

Run it with the Python of a checkout of that release, after `make test` there:

    PYTHONPATH=../release ../release/.venv/bin/python tests/release/record.py

Never record a version again to make a test pass: its users still hold what it wrote.
"""

import itertools
import json
import random
import sqlite3
import tempfile
from contextlib import closing
from importlib.metadata import version
from pathlib import Path

from surface import fields, surface

import mechanisms
from mechanisms import Auction, Terms
from tests.app.servers import Api, bearer

FOLDER = Path(__file__).parent / version("truthlot")
KEY = "the-sellers-key"
PATIENT = {"Prefer": "wait=80"}


def market(seed, *, items=5, supply=1, bidders=6, size=3, reserve=0, values=(20, 99), ors=0):
    dice, names = random.Random(seed), list("ABCDEFGHIJKL"[:items])

    def bid():
        bundle = dice.sample(names, dice.randint(1, size))
        return {"items": bundle, "value": dice.randint(*values) * len(bundle)}

    return {
        "items": [{"id": name, "supply": supply, "reserve": reserve} for name in names],
        "bidders": [
            {"id": f"b{n}", "language": "or" if n < ors else "xor", "bids": [bid(), bid()]}
            for n in range(bidders)
        ],
    }


MARKETS = {
    "lots": market(1),
    "reserves": market(2, reserve=30.5, ors=3),
    "units": market(3, items=3, supply=6, bidders=12, size=2, reserve=5, ors=2),
    "singles": market(4, items=3, supply=2, size=1),
    # Every bid is worth the same for each lot, so any allocation that sells them all is best.
    "ties": market(5, items=6, bidders=8, values=(10, 10)),
    "tied-ors": market(6, bidders=7, size=2, values=(10, 10), reserve=2, ors=4),
    "twins": market(7, items=1, bidders=3, size=1, values=(10, 10)),
    "nobody": market(8, bidders=2, reserve=500),
}
EVERYWHERE = [{}, {"mechanism": "vcg"}]
RULES = {
    "lots": [
        {"mechanism": "lavi-swamy"},
        {"mechanism": "by-size", "epsilon": 0.25},
        {"mechanism": "by-size", "solver": "pulp"},
        {"mechanism": "lavi-swamy", "decomposition": "closest-point"},
        {"mechanism": "declared", "alpha": 2},
        {"mechanism": "vcg", "solver": "pulp"},
        {"pricing": "winners"},
        {"max_bundle": 3},
    ],
    "reserves": [
        {"mechanism": "lavi-swamy", "max_bundle": 3},
        {"mechanism": "declared", "alpha": 1.5},
        {"mechanism": "vcg", "max_kinds": 3, "pricing": "winners"},
    ],
    "units": [
        {"mechanism": "held-back", "max_bundle": 2},
        {"mechanism": "held-back", "max_bundle": 3, "decomposition": "closest-point"},
        {"max_bundle": 2, "pricing": "winners"},
    ],
    "singles": [{"max_kinds": 1}, {"mechanism": "lavi-swamy", "max_kinds": 1}],
    "ties": [{"mechanism": "lavi-swamy"}, {"mechanism": "declared", "alpha": 2}],
}
# No lottery has all three pairs with chance 1/2, so this ends as `bounded`.
TRIANGLE = {
    "items": [{"id": name} for name in "ABC"],
    "bidders": [{"id": p, "bids": [{"items": list(p), "value": 10}]} for p in ("AB", "BC", "AC")],
    "rules": {"mechanism": "declared", "alpha": 1},
}


def clearings():
    cases = [
        (name, document | {"rules": rules})
        for name, document in MARKETS.items()
        for rules in EVERYWHERE + RULES.get(name, [])
    ]
    for name, document in [*cases, ("triangle", TRIANGLE)]:
        auction, seed = Auction.parse(document), f"the seed of {name}"
        yield {
            "name": " ".join([name, *(f"{k}={v}" for k, v in document["rules"].items())]),
            "auction": document,
            "written": auction.model_dump(mode="json"),
            "result": mechanisms.clear(auction, seed).model_dump(mode="json"),
            "commitment": mechanisms.commit(seed),
            "digest": mechanisms.digest(auction),
        }


def choices():
    """What `auto` announces, over the shapes of market at which its choice turns."""
    shapes = itertools.product((1, 4, 30), (1, 3, 200), (None, 1, 3, 10), (None, 1))
    for items, supply, max_bundle, max_kinds in shapes:
        rules = {"max_bundle": max_bundle, "max_kinds": max_kinds}
        listed = [{"id": str(item), "supply": supply} for item in range(items)]
        resolved, guarantee = mechanisms.announce(Terms.parse({"items": listed, "rules": rules}))
        yield [items, supply, rules, resolved.mechanism, guarantee.truthful, guarantee.alpha]


def study_fields():
    auction = Auction.parse(MARKETS["lots"])
    studies = {
        "compare": mechanisms.compare(auction),
        "calibrate": mechanisms.calibrate([auction]),
        "audit": mechanisms.audit(auction, "b0"),
    }
    for name, study in studies.items():
        yield [name, sorted(fields(study.model_dump(mode="json")))]


def sealed(client, name, rules, *, close):
    """Play an auction, and keep every answer that its seller and bidders could come back for."""
    document = MARKETS[name]
    opened = client.post("/v1/auctions", json={"items": document["items"], "rules": rules}).json()
    path, tokens = f"/v1/auctions/{opened['id']}", []
    for bidder in document["bidders"]:
        tokens.append(client.post(f"{path}/bidders", json={"id": bidder["id"]}).json()["token"])
        bids = {"bids": bidder["bids"], "language": bidder["language"]}
        client.put(f"{path}/bids", json=bids, headers=bearer(tokens[-1])).raise_for_status()
    calls = [("", None), ("/bidders", None), *(("/bids", token) for token in tokens)]
    if close:
        client.post(f"{path}/close", headers=PATIENT).raise_for_status()
        calls += [("/export", None), ("/result", None), ("/result", tokens[0])]
    answers = [
        [route, token, client.get(path + route, headers=bearer(token)).raise_for_status().json()]
        for route, token in calls
    ]
    return {"path": path, "commitment": opened["commitment"], "answers": answers}


def service():
    with tempfile.TemporaryDirectory() as folder:
        with Api(folder, api_key=KEY) as api:
            write("surface.txt", sorted(surface("app", api.client)), str)
            auctions = [
                sealed(api.client, "tied-ors", {"mechanism": "vcg"}, close=True),
                sealed(api.client, "lots", {}, close=True),
                sealed(api.client, "reserves", {}, close=False),
            ]
        with closing(sqlite3.connect(Path(folder, "truthlot.db"))) as database:
            [(schema,)] = database.execute("SELECT * FROM alembic_version")
            write(f"{schema}.sql", database.iterdump(), str)
        # What the auction that is open in the dump comes to, if this release closes it.
        with Api(folder, api_key=KEY) as api:
            for auction in auctions:
                api.client.post(f"{auction['path']}/close", headers=PATIENT).raise_for_status()
                auction["result"] = api.client.get(f"{auction['path']}/result").json()
    write("sealed.jsonl", auctions)


def write(name, records, as_line=lambda record: json.dumps(record, separators=(",", ":"))):
    (FOLDER / name).write_text("".join(f"{as_line(record)}\n" for record in records), "utf-8")


if __name__ == "__main__":
    FOLDER.mkdir()
    write("clearings.jsonl", clearings())
    write("choices.jsonl", choices())
    write("studies.jsonl", study_fields())
    service()
