"""The docs' Python examples print what their comments say, and their links lead somewhere."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from mechanisms import Auction, Result, clear, verify

PAGES = [Path("README.md"), *sorted(Path("docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", Path(page).read_text("utf-8"), re.DOTALL)


@pytest.mark.parametrize("code", [code for page in PAGES for code in blocks(page, "python")])
def test_python_examples(code, capsys):
    exec(code, {})
    expected = re.findall(r"print\(.*\)\s+# (.*)", code)
    assert expected
    assert capsys.readouterr().out.splitlines() == expected


def test_the_readmes_commands_print_what_it_shows():
    (transcript,) = blocks("README.md", "console")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    for step in transcript.split("$ ")[1:]:
        command, *shown = step.splitlines()
        printed = subprocess.check_output(command.split(), env={"PATH": path}, text=True)
        assert set(shown) - {"..."} <= set(printed.splitlines())


def test_the_documents_shown_are_real():
    auction, result = blocks("docs/documents.md", "json")
    assert clear(Auction.parse(json.loads(auction))).welfare.expected > 0
    two_items = Auction.model_validate_json(Path("examples/two-items.json").read_bytes())
    assert verify(two_items, Result.model_validate_json(result)) == []


@pytest.mark.parametrize("page", PAGES, ids=str)
def test_links(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
