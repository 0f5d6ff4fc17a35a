"""Sealed auctions, from opening to deletion.

Whatever changes an auction or its bids first locks the auction's row. So a bid is either
committed before the close, and cleared, or it sees the close and is refused.
"""

from typing import Any, NamedTuple

from sqlalchemy import Connection, Row, delete, func, insert, select, update

from mechanisms import InputError, Problem, new_seed
from truthlot.service.credentials import new_id
from truthlot.service.problems import RefusalError
from truthlot.service.raw_json import json_array, json_object
from truthlot.service.records import SMALL_BYTES, Announcement, AuctionStatus, Share
from truthlot.service.store import jobs as job_store
from truthlot.service.store.idempotency import Intent, reserve
from truthlot.service.store.jobs import Job
from truthlot.service.store.sql import Now
from truthlot.service.store.tables import auctions, bidders, jobs

_ITEMS = auctions.c["items"]
_DUE = auctions.c.closed_at.is_(None) & (auctions.c.closes_at <= Now())
_AUCTIONS = select(
    *(column for column in auctions.c if column is not _ITEMS),
    _DUE.label("due"),
    *(jobs.c[name].label(f"job_{name}") for name in Job._fields),
).select_from(auctions.outerjoin(jobs))


class SealedAuction(NamedTuple):
    """An auction without its items and bids. `job` is its clearing, once it is closed."""

    number: int
    id: str
    status: AuctionStatus
    opened_at: float
    closes_at: float | None
    closed_at: float | None
    seed: str
    max_bidders: int
    share: Share
    rules: bytes
    guarantee: bytes
    job: Job | None


def open_new(connection: Connection, announcement: Announcement, intent: Intent | None) -> str:
    auction_id, is_new = reserve(connection, intent)
    if not is_new:
        return auction_id
    now = connection.execute(select(Now())).scalar_one()
    if announcement.closes_at is not None and announcement.closes_at <= now:
        raise InputError([Problem(("closes_at",), "should be in the future")])
    row = announcement._asdict()
    row["share_bids"], row["share_bytes"] = row.pop("share")
    connection.execute(
        insert(auctions).values(id=auction_id, opened_at=now, seed=new_seed(), **row)
    )
    return auction_id


def find(connection: Connection, auction_id: str) -> SealedAuction:
    row = connection.execute(_AUCTIONS.where(auctions.c.id == auction_id)).first()
    if row is None:
        raise _missing()
    return _sealed_auction(row)


def page(connection: Connection, after: int | None, size: int) -> list[SealedAuction]:
    """The newest auctions first."""
    query = _AUCTIONS if after is None else _AUCTIONS.where(auctions.c.number < after)
    rows = connection.execute(query.order_by(auctions.c.number.desc()).limit(size))
    return [_sealed_auction(row) for row in rows]


def items(connection: Connection, auction_id: str) -> bytes:
    found: bytes | None = connection.scalar(select(_ITEMS).where(auctions.c.id == auction_id))
    if found is None:
        raise _missing()
    return found


def lock(connection: Connection, auction_id: str) -> SealedAuction:
    """The auction, which nobody else can change until this transaction ends."""
    connection.execute(select(auctions.c.id).filter_by(id=auction_id).with_for_update())
    return find(connection, auction_id)


def require_open(auction: SealedAuction) -> SealedAuction:
    if auction.status != "open":
        raise RefusalError(409, "the auction is closed")
    return auction


def due(connection: Connection) -> list[str]:
    """The auctions whose time has come, and which nobody has closed yet."""
    return list(connection.scalars(select(auctions.c.id).where(_DUE)))


def close(connection: Connection, auction_id: str) -> Job:
    """End the bidding and queue the one clearing. Closing again changes nothing."""
    auction = lock(connection, auction_id)
    if auction.job:
        return auction.job
    now = connection.execute(select(Now())).scalar_one()
    closed_at = min(now, auction.closes_at or now)
    connection.execute(update(auctions).filter_by(id=auction_id).values(closed_at=closed_at))
    size = select(func.sum(func.length(bidders.c.entry))).filter_by(auction_id=auction_id)
    job = Job(new_id(), "queued", small=(connection.scalar(size) or 0) <= SMALL_BYTES)
    job_store.add_for_auction(connection, job, auction_id, auction.seed)
    return job


def clearing(connection: Connection, auction_id: str) -> Job:
    if (job := find(connection, auction_id).job) is None:
        raise RefusalError(409, "the auction has not closed")
    return job


def retry(connection: Connection, auction_id: str, intent: Intent | None) -> Job:
    """Queue a failed clearing again. Its bids and its seed stay as they are."""
    auction = lock(connection, auction_id)
    _, is_new = reserve(connection, intent)
    if auction.job and not is_new:
        return auction.job
    if not auction.job or auction.status != "failed":
        raise RefusalError(409, f"only a failed clearing can run again; this is {auction.status}")
    again = update(jobs).values(
        status="queued", queued_at=Now(), finished_at=None, attempts=0, error=None
    )
    connection.execute(again.filter_by(id=auction.job.id))
    return auction.job._replace(status="queued", error=None)


def export(connection: Connection, auction_id: str) -> bytes:
    """The auction document, with each bidder's entry exactly as its receipt's digest saw it."""
    auction = find(connection, auction_id)
    if auction.closed_at is None:
        raise RefusalError(409, "the bids are sealed until the auction has closed")
    query = select(bidders.c.entry).filter_by(auction_id=auction_id).order_by(bidders.c.number)
    entries = json_array(connection.scalars(query))
    return json_object(items=items(connection, auction_id), rules=auction.rules, bidders=entries)


def remove(connection: Connection, auction_id: str) -> None:
    """Delete the auction with its bidders, bids and result."""
    if not connection.execute(delete(auctions).filter_by(id=auction_id)).rowcount:
        raise _missing()


def _missing() -> RefusalError:
    return RefusalError(404, "there is no such auction")


def _sealed_auction(row: Row[*tuple[Any, ...]]) -> SealedAuction:
    job = Job(*row[-len(Job._fields) :]) if row.job_id else None
    status: AuctionStatus = "clearing" if job or row.due else "open"
    if job and (job.status == "done" or job.status == "failed"):
        status = job.status
    return SealedAuction(
        number=row.number,
        id=row.id,
        status=status,
        opened_at=row.opened_at,
        closes_at=row.closes_at,
        closed_at=row.closed_at,
        seed=row.seed,
        max_bidders=row.max_bidders,
        share=Share(row.share_bids, row.share_bytes),
        rules=row.rules,
        guarantee=row.guarantee,
        job=job,
    )
