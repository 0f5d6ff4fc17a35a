"""In a matrix of values, the columns such as `A+B`, `AB` or `Both` that stand for several lots."""

import re
from collections import Counter
from collections.abc import Collection, Iterator

from truthlot.formats.tables.bundle_cell import fold

_JOINERS = re.compile(r"[+&,;]| and | plus ")
_EVERYTHING = {"all", "all items", "all lots", "everything", "combined", "together"}
# Past this many lots named by letter, `AB` is the lot after `AA`.
_MOST_LETTERS = 8


def packages_among(names: Collection[str], lots: Collection[str]) -> dict[str, list[str]]:
    """Those of `names` that are made of two or more other `lots`, each with its lots."""
    plain = {fold(lot): lot for lot in lots if fold(lot) not in _EVERYTHING | {"both"}}
    letters = {name for name in plain if len(name) == 1 and name.isalpha()}
    letters = letters if len(letters) <= _MOST_LETTERS else set()
    known = dict(_short_names(plain)) | plain
    found: dict[str, list[str]] = {}
    for name in names:
        text = fold(name).strip("{}[]()")
        parts = list(text) if letters.issuperset(text) else _parts(text, known)
        if len(parts) > 1 and all(part in known for part in parts):
            members = [known[part] for part in parts]
            if len({*members}) == len(members):
                found[name] = members
    single = [lot for lot in plain.values() if lot not in found]
    for name in names if len(single) > 1 else ():
        if fold(name) in _EVERYTHING or (fold(name) == "both" and len(single) == 2):
            found[name] = single
    return found


def _parts(text: str, known: Collection[str]) -> list[str]:
    parts = [part.strip() for part in _JOINERS.split(text)]
    if parts[0] not in known:
        # As in `Lots 1 and 2`.
        parts[0] = parts[0].replace("s ", " ", 1)
    return parts


def _short_names(lots: dict[str, str]) -> Iterator[tuple[str, str]]:
    """In `Route 1 + 2`, `2` is `Route 2`."""
    ends = [
        (name.rpartition(" ")[2], lot)
        for name, lot in lots.items()
        if " " in name and not _JOINERS.search(name)
    ]
    counts = Counter(end for end, _ in ends)
    return ((end, lot) for end, lot in ends if counts[end] == 1 and len(end) < 4)
