"""The life of a sealed auction."""

from collections.abc import Awaitable, Callable
from contextlib import nullcontext
from functools import partial
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response

from mechanisms import Auction, Result
from truthlot.explaining import Explanation
from truthlot.service.http.access import SELLER_ONLY, Party, ResourceId
from truthlot.service.http.answers import AuctionPage, AuctionState, AuctionSummary
from truthlot.service.http.incoming import IdempotencyKey, body_of, intent_of
from truthlot.service.http.openapi import OR_A_TABLE, gives_table, located, takes
from truthlot.service.http.outgoing import Form, auction_json, download, json_response
from truthlot.service.http.queries import PageQuery, ResultQuery
from truthlot.service.http.service import Service, TheService
from truthlot.service.http.waiters import POST_SECONDS, Prefer, patience
from truthlot.service.problems import RefusalError
from truthlot.service.store import auctions, documents
from truthlot.service.store.auctions import SealedAuction
from truthlot.service.store.bidders import Holder
from truthlot.service.store.jobs import Job
from truthlot.service.tasks.sealing import Opening, read_opening
from truthlot.service.tasks.solving import BidderPart

router = APIRouter(tags=["Sealed auctions"])

_CLEARS: dict[str, Any] = {
    "dependencies": SELLER_ONLY,
    "response_model": AuctionState,
    "responses": {202: located("Closed, but not done: follow `Location`.", AuctionState)},
}


@router.post(
    "/v1/auctions",
    dependencies=SELLER_ONLY,
    status_code=201,
    response_model=AuctionState,
    responses={201: located("Open.")},
    openapi_extra=takes(Opening),
)
async def open_auction(
    request: Request, service: TheService, idempotency_key: IdempotencyKey = None
) -> Response:
    """Fix the items and the rules, and publish the guarantee and the hash of the seed."""
    async with body_of(request, service, service.limits.max_body_bytes) as body:
        task = partial(read_opening, body, service.limits)
        announced, words = await service.in_child(task, len(body))
    intent = intent_of(request, idempotency_key, repr(announced).encode() + (words or b""))
    auction_id = await service.write(auctions.open_new, announced, words, intent)
    return await _show(service, await service.read(auctions.find, auction_id), status=201)


@router.get("/v1/auctions", dependencies=SELLER_ONLY)
async def list_auctions(query: Annotated[PageQuery, Query()], service: TheService) -> AuctionPage:
    """The newest first."""
    found = await service.read(auctions.page, query.after, query.limit + 1)
    shown = found[: query.limit]
    return AuctionPage(
        auctions=[AuctionSummary.of(auction, for_seller=True) for auction in shown],
        next=shown[-1].number if len(found) > len(shown) else None,
    )


@router.get("/v1/auctions/{id}", response_model=AuctionState)
async def read_auction(
    auction_id: ResourceId, holder: Party, service: TheService, prefer: Prefer = None
) -> Response:
    """The terms and the status, for the seller or a bidder."""
    auction = await _settled(service, auction_id, patience(prefer, 0), holder)
    return await _show(service, auction, for_seller=holder is None)


@router.delete("/v1/auctions/{id}", dependencies=SELLER_ONLY, status_code=204)
async def delete_auction(auction_id: ResourceId, service: TheService) -> None:
    """Delete the auction with its bids, tokens and result."""
    await service.write(auctions.remove, auction_id)


@router.post("/v1/auctions/{id}/close", **_CLEARS)
async def close_auction(
    auction_id: ResourceId, service: TheService, prefer: Prefer = None
) -> Response:
    """End the bidding and start the clearing. Closing again changes nothing."""
    await service.dispatcher.close_auction(auction_id)
    return await _cleared(service, auction_id, prefer)


@router.post("/v1/auctions/{id}/retry", **_CLEARS)
async def retry_auction(
    auction_id: ResourceId,
    request: Request,
    service: TheService,
    prefer: Prefer = None,
    idempotency_key: IdempotencyKey = None,
) -> Response:
    """Run a failed clearing again, with the same bids and the same seed."""
    job = await service.write(auctions.retry, auction_id, intent_of(request, idempotency_key))
    await service.dispatcher.dispatch(job)
    return await _cleared(service, auction_id, prefer)


@router.get("/v1/auctions/{id}/result", response_model=Result | BidderPart, responses=OR_A_TABLE)
async def read_auction_result(
    auction_id: ResourceId,
    holder: Party,
    query: Annotated[ResultQuery, Query()],
    service: TheService,
    prefer: Prefer = None,
) -> Response:
    """The seller gets the whole result. A bidder gets the draw and its own part, as JSON."""
    if holder and query.format != "json":
        raise RefusalError(403, "only the seller may have the result as a table")
    if holder is None:
        return await _result(service, auction_id, query.format, prefer)
    job = await _finished(service, auction_id, prefer, holder)
    return json_response(await service.read(documents.part, job.id, holder.id))


@router.get("/v1/auctions/{id}/result.csv", dependencies=SELLER_ONLY, **gives_table("csv"))
async def read_auction_csv(
    auction_id: ResourceId, service: TheService, prefer: Prefer = None
) -> Response:
    """The winners and the chances, as a table."""
    return await _result(service, auction_id, "csv", prefer)


@router.get("/v1/auctions/{id}/result.xlsx", dependencies=SELLER_ONLY, **gives_table("xlsx"))
async def read_auction_workbook(
    auction_id: ResourceId, service: TheService, prefer: Prefer = None
) -> Response:
    """The result as a workbook for people."""
    return await _result(service, auction_id, "xlsx", prefer)


@router.get("/v1/auctions/{id}/explanation", dependencies=SELLER_ONLY, response_model=Explanation)
async def read_auction_explanation(
    auction_id: ResourceId, service: TheService, prefer: Prefer = None
) -> Response:
    """The revenue, what is unsold, and why the winners and their prices are what they are."""
    return await _result(service, auction_id, "explanation", prefer)


@router.get("/v1/auctions/{id}/export", dependencies=SELLER_ONLY, response_model=Auction)
async def export_auction(auction_id: ResourceId, service: TheService) -> Response:
    """The auction document with every bid, once the auction has closed."""
    look = _look_at(service, auction_id)
    await service.waiters.wait(
        None, await look(), POST_SECONDS, look=look, until=_is_open_or_sealed
    )
    return json_response(await service.read(auctions.export, auction_id))


def _look_at(service: Service, auction_id: str) -> Callable[[], Awaitable[SealedAuction]]:
    return lambda: service.read(auctions.find, auction_id)


def _is_open_or_sealed(auction: SealedAuction) -> bool:
    """Between its close and its sealing, bids that arrived in time are still being stored."""
    return auction.status == "open" or auction.job is not None


async def _result(service: Service, auction_id: str, form: Form, prefer: str | None) -> Response:
    return await download(service, await _finished(service, auction_id, prefer), form)


async def _finished(
    service: Service, auction_id: str, prefer: str | None, holder: Holder | None = None
) -> Job:
    auction = await _settled(service, auction_id, patience(prefer, 0), holder)
    if auction.job is None or auction.status != "done":
        raise RefusalError(409, f"there is no result: the auction's status is {auction.status}")
    return auction.job


async def _cleared(service: Service, auction_id: str, prefer: str | None) -> Response:
    auction = await _settled(service, auction_id, patience(prefer, POST_SECONDS))
    return await _show(service, auction, status=200 if auction.status == "done" else 202)


async def _settled(
    service: Service, auction_id: str, seconds: float, holder: Holder | None = None
) -> SealedAuction:
    """The auction, once its clearing has ended or the time is up."""
    look = _look_at(service, auction_id)
    auction = await look()
    if auction.status != "clearing":
        return auction
    job_id = auction.job.id if auction.job else None
    with service.bidder_rate.in_flight(holder.bidder) if holder else nullcontext():
        return await service.waiters.wait(
            job_id, auction, seconds, look=look, until=lambda seen: seen.status != "clearing"
        )


async def _show(
    service: Service, auction: SealedAuction, *, status: int = 200, for_seller: bool = True
) -> Response:
    items = await service.read(auctions.items, auction.id)
    content = auction_json(auction, items, for_seller=for_seller)
    return json_response(content, status, None if status == 200 else f"/v1/auctions/{auction.id}")
