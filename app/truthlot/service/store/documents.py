"""A job's auction, its result and its bidders' parts, stored in batches of bounded size.

SQLite has one writer at a time, so a bid waits for as long as any other transaction lasts. A large
document is therefore rows named "result", "result 1", "result 2" and so on, each written in a
transaction of its own, and its job's status changes with the last.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from sqlalchemy import Connection, bindparam, insert, select

from truthlot.service.problems import RefusalError
from truthlot.service.store.tables import documents, jobs, parts

BATCH_BYTES = 2**20
BATCH_ROWS = 500

# The statements that every clearing runs are built once: building costs more than running.
_ADD_PIECES, _ADD_PARTS = insert(documents), insert(parts)
_PIECES = (
    select(documents.c.name, documents.c.content)
    .join(jobs)
    .where(jobs.c.id == bindparam("id"), jobs.c.status != "deleted")
    .where(documents.c.name.like(bindparam("pattern")))
)


class Piece(NamedTuple):
    """A row to be stored. A bidder's part is named after the bidder."""

    name: str
    content: bytes | memoryview
    is_part: bool = False


Batch = list[Piece]


def batches(whole: Mapping[str, bytes], by_bidder: Mapping[str, bytes]) -> list[Batch]:
    found: list[Batch] = [[]]
    size = 0
    for piece in _pieces(whole, by_bidder):
        size += len(piece.content)
        if found[-1] and (size > BATCH_BYTES or len(found[-1]) == BATCH_ROWS):
            found.append([])
            size = len(piece.content)
        found[-1].append(piece)
    return found


def store(connection: Connection, job_id: str, batch: Batch) -> None:
    for statement, key, wanted in ((_ADD_PIECES, "name", False), (_ADD_PARTS, "bidder_id", True)):
        if rows := [
            {"job_id": job_id, key: name, "content": bytes(content)}
            for name, content, is_part in batch
            if is_part == wanted
        ]:
            connection.execute(statement, rows)


def whole(connection: Connection, job_id: str, name: str) -> bytes:
    """A job's "auction" or its "result". One statement reads it, so no deletion cuts it short."""
    rows = connection.execute(_PIECES, {"id": job_id, "pattern": f"{name}%"}).all()
    if not rows:
        raise RefusalError(404, f"there is no such {name}")
    in_order = sorted(rows, key=lambda row: int(row.name.removeprefix(name) or 0))
    return b"".join(row.content for row in in_order)


def part(connection: Connection, job_id: str, bidder_id: str) -> bytes:
    """What one bidder of a sealed auction may see of its result."""
    query = select(parts.c.content).filter_by(job_id=job_id, bidder_id=bidder_id)
    content: bytes | None = connection.scalar(query)
    if content is None:
        raise RefusalError(404, "there is no such result")
    return content


def _pieces(whole: Mapping[str, bytes], by_bidder: Mapping[str, bytes]) -> Iterator[Piece]:
    for name, content in whole.items():
        for number, start in enumerate(range(0, len(content), BATCH_BYTES)):
            cut = memoryview(content)[start : start + BATCH_BYTES]
            yield Piece(f"{name} {number}" if number else name, cut)
    for bidder_id, content in by_bidder.items():
        yield Piece(bidder_id, content, is_part=True)
