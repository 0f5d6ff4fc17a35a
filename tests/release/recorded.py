"""What `record.py` kept of release 0.1.0."""

import json
from pathlib import Path

import pytest

FOLDER = Path(__file__).parent / "0.1.0"


def records(name):
    return [json.loads(line) for line in (FOLDER / f"{name}.jsonl").read_text("utf-8").splitlines()]


def assert_kept(now, released, place=""):
    """Every released field has its released content, but for rounding. Fields may be added."""
    if isinstance(released, dict):
        names_are_data = place.endswith((".items", ".wins"))
        assert set(now) == set(released) if names_are_data else set(now) >= set(released), place
        for name, content in released.items():
            assert_kept(now[name], content, f"{place}.{name}")
    elif isinstance(released, list):
        assert len(now) == len(released), place
        for index, content in enumerate(released):
            assert_kept(now[index], content, f"{place}[{index}]")
    elif isinstance(released, float):
        assert now == pytest.approx(released, rel=1e-9, abs=1e-9), place
    else:
        assert now == released, place


def without_stats(result):
    return {name: content for name, content in result.items() if name != "stats"}
