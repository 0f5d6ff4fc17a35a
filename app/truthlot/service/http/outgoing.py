"""What the routes answer with. Large members are stored JSON, and are never parsed here."""

import json
from datetime import UTC, datetime
from functools import partial
from typing import Generic, Literal, Self, TypeVar

from fastapi import Response
from pydantic import BaseModel, Field

from mechanisms import Audit, Bid, Comparison, Guarantee, Item, Result, Rules, commit
from truthlot.service.http.service import Service
from truthlot.service.problems import ProblemDocument, RefusalError
from truthlot.service.raw_json import json_object
from truthlot.service.records import AuctionStatus, JobStatus, Progress
from truthlot.service.store import documents
from truthlot.service.store.auctions import SealedAuction
from truthlot.service.store.bidders import Revision
from truthlot.service.store.jobs import Job
from truthlot.service.tasks.solving import tabulate

T = TypeVar("T")

MEDIA_TYPES = {
    "json": "application/json",
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


class JobState(BaseModel, Generic[T]):
    id: str
    status: JobStatus
    progress: Progress | None
    result: T | None
    error: ProblemDocument | None


class ClearingJob(JobState[Result]):
    """A clearing. `result` is there when it is done, and `error` when it has failed."""


class ComparisonJob(JobState[Comparison]):
    """A comparison of the mechanisms on one auction."""


class AuditJob(JobState[Audit]):
    """A search for a lie that pays."""


class BidderShare(BaseModel):
    """The most that one bidder may send, with OR bids spelled out."""

    bids: int
    bytes: int


class AuctionSummary(BaseModel):
    """A sealed auction, without its items."""

    id: str
    status: AuctionStatus
    rules: Rules
    guarantee: Guarantee
    commitment: str = Field(description="SHA-256 of the seed, which the result reveals.")
    opened_at: datetime
    closes_at: datetime | None
    closed_at: datetime | None
    max_bidders: int
    share: BidderShare
    progress: Progress | None = Field(description="Shown to the seller only.")
    error: ProblemDocument | None = Field(description="Shown to the seller only.")

    @classmethod
    def of(cls, auction: SealedAuction, *, for_seller: bool) -> Self:
        job = auction.job if for_seller else None
        return cls.model_validate(
            {
                "id": auction.id,
                "status": auction.status,
                "rules": json.loads(auction.rules),
                "guarantee": json.loads(auction.guarantee),
                "commitment": commit(auction.seed),
                "opened_at": _time(auction.opened_at),
                "closes_at": _time(auction.closes_at),
                "closed_at": _time(auction.closed_at),
                "max_bidders": auction.max_bidders,
                "share": auction.share._asdict(),
                "progress": json.loads(job.progress) if job and job.progress else None,
                "error": json.loads(job.error) if job and job.error else None,
            }
        )


class AuctionState(AuctionSummary):
    """A sealed auction. It never holds bids."""

    items: list[Item]


class AuctionPage(BaseModel):
    auctions: list[AuctionSummary]
    next: int | None = Field(description="Pass this as `after`; null on the last page.")


class BidderToken(BaseModel):
    id: str
    token: str = Field(description="Shown once. It works for this auction only.")


class ListedBidder(BaseModel):
    id: str
    revision: int | None = Field(description="Null until the auction has closed.")
    digest: str | None = Field(description="Null until the auction has closed.")


class BidderPage(BaseModel):
    bidders: list[ListedBidder]
    next: int | None = Field(description="Pass this as `after`; null on the last page.")


class Receipt(BaseModel):
    """A bidder's bids as they stand.

    After the seller has reissued its token, all but `id` and `revision` are null until the bidder
    bids again or the auction closes.
    """

    id: str
    bids: list[Bid] | None
    language: Literal["xor", "or"] | None
    revision: int = Field(description="0 before the first bids; each change adds 1.")
    digest: str | None = Field(description="SHA-256 of the salt and the entry in the export.")
    salt: str | None


def json_response(content: bytes, status: int = 200, location: str | None = None) -> Response:
    headers = {"Location": location} if location else None
    return Response(content, status, headers, media_type="application/json")


def job_json(job: Job, result: bytes | None) -> bytes:
    return json_object(
        json.dumps({"id": job.id, "status": job.status}, separators=(",", ":")).encode(),
        progress=(job.progress or "null").encode(),
        error=(job.error or "null").encode(),
        result=result or b"null",
    )


def auction_json(auction: SealedAuction, items: bytes, *, for_seller: bool) -> bytes:
    summary = AuctionSummary.of(auction, for_seller=for_seller)
    return json_object(summary.model_dump_json().encode(), items=items)


def receipt_json(bidder_id: str, revision: Revision) -> bytes:
    if revision.hidden:
        nothing = dict.fromkeys(Receipt.model_fields)
        return json.dumps(nothing | {"id": bidder_id, "revision": revision.number}).encode()
    entry, salt, digest = revision.bids
    return json_object(
        entry,
        revision=b"%d" % revision.number,
        digest=json.dumps(digest).encode(),
        salt=json.dumps(salt).encode(),
    )


async def download(service: Service, job: Job, form: Literal["json", "csv", "xlsx"]) -> Response:
    """A clearing's result, whole or as a table of winners and chances."""
    if job.status != "done":
        raise RefusalError(409, f"there is no result: the clearing's status is {job.status}")
    result = await service.read(documents.whole, job.id, "result")
    if form == "json":
        return json_response(result)
    table = await service.in_child(partial(tabulate, result, form), len(result))
    headers = {"Content-Disposition": f'attachment; filename="result.{form}"'}
    return Response(table, headers=headers, media_type=MEDIA_TYPES[form])


def _time(seconds: float | None) -> datetime | None:
    return None if seconds is None else datetime.fromtimestamp(round(seconds, 3), UTC)
