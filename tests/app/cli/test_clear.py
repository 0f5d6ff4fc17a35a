import json
import os
import re
from pathlib import Path

import pytest


def market(values, **rules):
    """Each bidder wants an item of its own."""
    items = [{"id": f"lot {number}"} for number in range(len(values))]
    bidders = [
        {"id": name, "bids": [{"items": [item["id"]], "value": value}]}
        for item, (name, value) in zip(items, values.items(), strict=True)
    ]
    return {"items": items, "bidders": bidders, "rules": rules}


def report_with(truthlot, words):
    reports = (truthlot(f"clear two-items.json --seed {seed}") for seed in range(40))
    return next(report for report in reports if words in report.out)


def test_the_report_is_short_and_has_what_a_seller_wants(truthlot):
    report = report_with(truthlot, "Winner")
    assert (report.code, report.err) == (0, "")
    for words in (
        "north A 80 40 south B 60 20",
        "north A 80 50% 40",
        "No chance: whole",
        "Revenue 60 in this draw; 30 expected",
        "70 expected, 50% of the upper bound of 140",
        "best strategy in expectation",
    ):
        assert words in report.words
    assert len(report.out.splitlines()) <= 32


def test_a_blank_draw_is_called_normal(truthlot):
    words = report_with(truthlot, "Nobody wins").words
    assert "That is normal" in words
    assert "50% of its tickets sell nothing" in words


def test_with_no_bids_the_lottery_is_not_blamed(truthlot):
    assert "there are no bidders" in truthlot("clear -", market({})).words
    assert "reserve prices" in truthlot("clear -", market({"north": 0})).words


def test_each_guarantee_has_its_own_words(truthlot):
    triangle = "bidder,bundle,value\na,A;B,2\nb,B;C,2\nc,A;C,2"
    certified = truthlot("clear - --mechanism declared --alpha 2", triangle).words
    bounded = truthlot("clear - --mechanism declared --alpha 1", triangle).words
    exact = truthlot("clear - --mechanism vcg", triangle).words
    assert "at these bids only" in certified
    assert "not certified" in bounded
    assert "Max regret" in bounded
    assert "best strategy" not in certified + bounded
    assert "No allocation has more welfare" in exact
    assert not re.search("lottery|ticket|draw|chance|expect|seed", exact, re.IGNORECASE)


def test_unpriced_chances_are_not_shown_as_free(truthlot):
    reports = [truthlot(f"clear two-items.json --pricing winners --seed {n}") for n in range(9)]
    assert any("north A 80 50% -" in report.words for report in reports)


def test_long_tables_are_cut_unless_all_is_asked_for(truthlot):
    document = market({f"carrier-{n} " + "long " * 9: 1e14 + n for n in range(60)})
    line = "clear - --mechanism declared --alpha 1"
    cut, whole = truthlot(line, document), truthlot(f"{line} --all", document)
    assert "40 more winners" in cut.words
    assert "--all" in cut.words
    assert "100,000,000,000,059" in cut.words
    assert max(map(len, cut.out.splitlines())) <= 80
    assert len(re.findall("^carrier-", whole.out, re.MULTILINE)) == 120


def test_names_stay_text(truthlot):
    names = ["[bold red]north[/]", ":smile:", "[/nothing]", "\u202eelbuod"]
    out = truthlot("clear -", market(dict.fromkeys(names, 5))).out
    assert all(name in out for name in [*names[:3], "\\u202eelbuod"])
    assert "\x1b" not in truthlot(["clear", "\x1b]0;title\x07"]).err


def test_json_is_alone_on_standard_output_and_holds_the_readers_warnings(truthlot):
    outcome = truthlot("clear bids.csv --json --seed s --max-bundle 9 --mechanism lavi-swamy")
    assert outcome.json["rules"]["max_bundle"] == 9
    assert outcome.json["draw"]["seed"] == "s"
    assert "fixed beforehand" in outcome.json["warnings"][0]
    assert outcome.err.startswith("warning: The items were taken from the bids")


def test_out_writes_each_file_from_one_draw(truthlot):
    result = truthlot("clear two-items.json --json --out r.json --out r.csv --out r.XLSX").json
    assert json.loads(Path("r.json").read_text()) == result
    assert Path("r.csv").read_text().count("yes") == len(result["winners"])
    assert Path("r.XLSX").read_bytes().startswith(b"PK")


def test_a_failed_write_keeps_the_old_file_and_still_shows_the_draw(truthlot, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    Path("r.json").write_text("old")
    before = set(Path().iterdir())
    monkeypatch.setattr(os, "fsync", full)
    outcome = truthlot("clear two-items.json --out r.json --seed kept")
    assert (outcome.code, Path("r.json").read_text(), set(Path().iterdir())) == (1, "old", before)
    assert "no space left" in outcome.err
    assert "seed kept" in outcome.words


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("clear missing.json", "missing.json: cannot be read"),
        ("clear .", ".: cannot be read"),
        ("clear -", "standard input: the file is empty"),
        ("clear - --items -", "only one file"),
        ("clear bids.csv --items bids.csv", "bids.csv, row 1: these are bids"),
        ("clear bids.csv --items items.csv --max-bundle 1", "bids.csv, row 2, column B"),
        ("clear bids.csv --encoding klingon", "--encoding: "),
        ("clear missing.json --out no/r.csv", "there is no folder no"),
        ("clear missing.json --out r.pdf", ".json, .csv, .xlsx"),
        ("clear bids.csv --out bids.csv", "this is an input file"),
        ("clear two-items.json --alpha 2", "--alpha: alpha applies only"),
        ("clear two-items.json --mechanism declared", "--alpha: "),
        ("clear two-items.json --epsilon nan", "--epsilon: "),
        ("clear two-items.json --mechanism best", "'best'"),
        ("clear two-items.json --time-limit nan", "seconds above 0"),
        ("clear two-items.json --seed=", "--seed: "),
        ("verify two-items.json two-items.json", "this is an auction"),
        ("verify two-items.json r.json --commitment abc", "--commitment: "),
        ("audit two-items.json --bidder nort", "--bidder: no bidder is called 'nort'"),
        ("compare two-items.json --alpha 0.5", "--alpha: "),
        ("calibrate two-items.json --share 95", "--share: "),
        ("calibrate two-items.json items.csv", "items.csv, row 1"),
        ("generate routes --bidders 0", "--bidders: "),
        ("convert two-items.json out.xyz", "--to"),
        ("serve --port 70000", "--port"),
    ],
)
def test_bad_input_exits_2_and_names_the_place(truthlot, line, message):
    outcome = truthlot(line)
    assert (outcome.code, outcome.out) == (2, "")
    assert message in outcome.err


def test_a_passed_time_limit_exits_1(truthlot):
    outcome = truthlot("clear bids.csv --items items.csv --time-limit 1e-9")
    assert (outcome.code, outcome.out) == (1, "")
    assert "time limit" in outcome.err
