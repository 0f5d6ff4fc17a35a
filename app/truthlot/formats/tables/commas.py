"""With no list of items, whether the comma in `Reed, catcher` parts two lots or belongs to one."""

import re
from collections.abc import Iterable

_CODE = re.compile(r"\w|\D{0,12}\d+[a-zA-Z]?")
_COUNTED = re.compile(r"^\d+ ?[xX×*] ?|(?: [xX]| ?[×*]) ?\d+$")
_AFTERTHOUGHT = re.compile(r"[A-Z]{2}\b|(?:Inc|Ltd|Jr|Sr)\b|\d{3}\b")


def doubtful_comma(cells: Iterable[str], *, expects_lists: bool) -> str | None:
    """The first cell whose commas the table gives no reason to split at, if it must give one."""
    alone: set[str] = set()
    split: dict[str, list[str]] = {}
    for cell in cells:
        if '"' in cell or cell[0] + cell[-1] in ("[]", "{}", "()"):
            continue
        expects_lists = expects_lists and not (";" in cell and "," in cell)
        for part in re.split(r"[;\n+|]", cell):
            typed = [piece.strip() for piece in part.rstrip(", ").split(",")]
            pieces = [_COUNTED.sub("", piece) for piece in typed]
            # What has a quantity of its own is a lot, unless it only opens a name.
            alone.update(
                bare for bare, piece in zip(pieces[1:], typed[1:], strict=True) if bare != piece
            )
            if len(pieces) > 1:
                split.setdefault(cell, pieces)
            else:
                alone.add(pieces[0])
    # A lot may come first in one list and later in another, which the parts of a name seldom do.
    firsts = {pieces[0] for pieces in split.values()}
    shown = alone | firsts.intersection(piece for pieces in split.values() for piece in pieces[1:])
    known = {cell for cell, pieces in split.items() if not shown.isdisjoint(pieces)}
    mostly_lists = 2 * len(known) > len(split)
    for cell, pieces in split.items():
        if any(piece.count("(") != piece.count(")") for piece in pieces):
            return cell
        if alone.issuperset(pieces) or all(map(_CODE.fullmatch, pieces)):
            continue
        if _trails_off(pieces):
            if not (cell in known and expects_lists):
                return cell
        elif not (cell in known or mostly_lists or expects_lists):
            return cell
    return None


def _trails_off(pieces: list[str]) -> bool:
    """A name is followed by words in another style, as in `Chair, oak` or `Austin, TX`."""
    first, last = pieces[0], pieces[-1]
    if first.isdecimal():
        return bool(_AFTERTHOUGHT.match(last))
    titled = first[:1].isupper() and not first.isupper()
    return titled and (last[:1].islower() or bool(_AFTERTHOUGHT.match(last)))
