"""Sealed auctions, from opening to deletion.

Whatever changes an auction or its bids first locks the auction's row. So a bid is either
committed before the auction is sealed, and cleared, or it is refused.
"""

import json
from typing import Any, NamedTuple

from sqlalchemy import Connection, Row, func, insert, select, update

from mechanisms import InputError, Problem, new_seed
from truthlot.service.credentials import new_id
from truthlot.service.problems import RefusalError
from truthlot.service.raw_json import json_array, json_object
from truthlot.service.records import (
    SMALL_BYTES,
    Announcement,
    AuctionStatus,
    JobOptions,
    Share,
    may_search,
)
from truthlot.service.store import erasing, jobs as job_store, servers
from truthlot.service.store.idempotency import Intent, reserve
from truthlot.service.store.jobs import Job
from truthlot.service.store.sql import Now, clock_offset
from truthlot.service.store.tables import auctions, bidders, jobs

_ITEMS = auctions.c["items"]
# These are spelt so that SQLite finds what is due by its indexes, without reading any other row.
_KEPT = func.coalesce(auctions.c.deleted_at, 0.0) == 0
_UNSEALED = auctions.c.closed_at.is_(None)
_DUE = (_UNSEALED & (auctions.c.closes_at <= Now())) | (_UNSEALED & (auctions.c.called_at > 0))
_DUE_IDS = select(auctions.c.id).where(_DUE, _KEPT)
_AUCTIONS = (
    select(
        *(column for column in auctions.c if column is not _ITEMS),
        _DUE.label("due"),
        *(jobs.c[name].label(f"job_{name}") for name in Job._fields),
    )
    .select_from(auctions.outerjoin(jobs))
    .where(_KEPT)
)


class SealedAuction(NamedTuple):
    """An auction without its items and bids.

    `closed_at` is when the bidding ended. `job` is its clearing, which it gets when it is sealed:
    once the bids that arrived before then are stored.
    """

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
    words: bytes
    job: Job | None


def open_new(
    connection: Connection, announcement: Announcement, words: bytes | None, intent: Intent | None
) -> str:
    auction_id, is_new = reserve(connection, intent)
    if not is_new:
        return auction_id
    now = connection.execute(select(Now())).scalar_one()
    if announcement.closes_at is not None and announcement.closes_at <= now:
        raise InputError([Problem(("closes_at",), "should be in the future")])
    row = announcement._asdict()
    row["share_bids"], row["share_bytes"] = row.pop("share")
    connection.execute(
        insert(auctions).values(id=auction_id, opened_at=now, seed=new_seed(), words=words, **row)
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
    query = select(_ITEMS).where(auctions.c.id == auction_id, _KEPT)
    found: bytes | None = connection.scalar(query)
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


def require_in_time(connection: Connection, auction: SealedAuction, arrived: float) -> None:
    """Refuse a bid unless it arrived, by `time.monotonic()`, before the bidding ended."""
    ended = auction.closed_at
    if auction.job or (ended is not None and arrived + clock_offset(connection) >= ended):
        raise RefusalError(409, "the auction is closed")


def taking_bids(connection: Connection, auction_id: str, arrived: float) -> SealedAuction:
    auction = find(connection, auction_id)
    require_in_time(connection, auction, arrived)
    return auction


def due(connection: Connection) -> list[str]:
    """The auctions whose bidding has ended, and which are not sealed yet."""
    return list(connection.scalars(_DUE_IDS))


def close(connection: Connection, auction_id: str, backlog: servers.Backlog) -> Job | None:
    """End the bidding, and queue the one clearing unless bids that came in time are not stored yet.

    Closing again changes nothing but that.
    """
    auction = lock(connection, auction_id)
    if auction.job:
        return auction.job
    change = update(auctions).filter_by(id=auction_id)
    looked_at = servers.check_in(connection, backlog)
    if (ended := auction.closed_at) is None:
        connection.execute(change.values(called_at=(ended := looked_at)))
    if not servers.have_stored(connection, auction_id, ended):
        return None
    connection.execute(change.values(closed_at=ended))
    size = select(func.sum(func.length(bidders.c.entry))).filter_by(auction_id=auction_id)
    rules = json.loads(auction.rules)
    options = JobOptions(
        seed=auction.seed, has_fallback="fallback" in rules, may_search=may_search(rules)
    ).model_dump_json()
    job = Job(new_id(), "queued", (connection.scalar(size) or 0) <= SMALL_BYTES, options)
    job_store.add_for_auction(connection, job, auction_id)
    return job


def retry(connection: Connection, auction_id: str, intent: Intent | None) -> Job:
    """Queue a failed clearing again. Its bids and its seed stay as they are."""
    auction = lock(connection, auction_id)
    _, is_new = reserve(connection, intent)
    if auction.job and not is_new:
        return auction.job
    if not auction.job or auction.status != "failed":
        raise RefusalError(409, f"only a failed clearing can run again; this is {auction.status}")
    again = update(jobs).values(status="queued", queued_at=Now(), attempts=0, error=None)
    connection.execute(again.filter_by(id=auction.job.id))
    return auction.job._replace(status="queued", error=None)


def export(connection: Connection, auction_id: str) -> bytes:
    """The auction document, with each bidder's entry exactly as its receipt's digest saw it."""
    auction = find(connection, auction_id)
    if auction.job is None:
        raise RefusalError(409, "the bids are sealed until the auction has closed")
    query = select(bidders.c.entry).filter_by(auction_id=auction_id).order_by(bidders.c.number)
    entries = json_array(connection.scalars(query))
    # The items come last: they are refused if the auction's bidders were being erased meanwhile.
    terms = {"items": items(connection, auction_id), "rules": auction.rules}
    return json_object(auction.words, **terms, bidders=entries)


def remove(connection: Connection, auction_id: str) -> None:
    """Delete the auction with its bidders, bids and result."""
    erasing.remove_auction(connection, lock(connection, auction_id).id)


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
        closed_at=(row.called_at or row.closes_at) if row.due else row.closed_at,
        seed=row.seed,
        max_bidders=row.max_bidders,
        share=Share(row.share_bids, row.share_bytes),
        rules=row.rules,
        guarantee=row.guarantee,
        words=row.words or b"{}",
        job=job,
    )
