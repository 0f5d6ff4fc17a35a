"""Ranges: the lotteries that a mechanism may choose from, fixed before any bid is read."""

from mechanisms.documents.terms import Terms
from mechanisms.errors import InputError, Problem
from mechanisms.ranges.base import Range, Setting
from mechanisms.ranges.by_size import BySize
from mechanisms.ranges.declared.range import Declared
from mechanisms.ranges.exact import Exact
from mechanisms.ranges.held_back import HeldBack
from mechanisms.ranges.lavi_swamy import LaviSwamy

PROVEN: tuple[type[Range], ...] = (BySize, HeldBack, LaviSwamy)
"""What `auto` chooses from. The earlier wins a tie."""
ON_REQUEST: tuple[type[Range], ...] = (Declared, Exact)
RANGES = {kind.name: kind for kind in PROVEN + ON_REQUEST}


def range_for(terms: Terms) -> Range:
    setting = Setting.of(terms)
    if terms.rules.mechanism == "auto":
        return min((kind(setting) for kind in PROVEN), key=lambda range_: range_.alpha)
    if terms.rules.mechanism not in RANGES:
        raise InputError([Problem(("rules", "mechanism"), "this mechanism cannot be run yet")])
    return RANGES[terms.rules.mechanism](setting)
