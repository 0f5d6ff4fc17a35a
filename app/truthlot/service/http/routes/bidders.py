"""The bidders of a sealed auction: admitting them, and taking their bids."""

from collections.abc import AsyncIterator
from contextlib import AsyncExitStack
from functools import partial
from typing import Annotated

from fastapi import APIRouter, Depends, Query, Request, Response

from truthlot.service.http.access import SELLER_ONLY, Party, ResourceId, TheBidder
from truthlot.service.http.answers import BidderPage, BidderToken, ListedBidder, Receipt
from truthlot.service.http.arrivals import Arrival
from truthlot.service.http.incoming import IdempotencyKey, body_of, intent_of, token_secret
from truthlot.service.http.openapi import takes
from truthlot.service.http.outgoing import json_response, receipt_json
from truthlot.service.http.queries import PageQuery
from truthlot.service.http.service import Service, TheService
from truthlot.service.problems import RefusalError
from truthlot.service.store import auctions, bidders
from truthlot.service.tasks.sealing import BidderName, Bids, no_bids, read_bidder_name, read_bids

router = APIRouter(tags=["Bidders"])

NAME_BYTES = 4096
CHECK_SECONDS = 30.0
ROOM_FOR_SPACES = 4
ID_LENGTH = 32


async def _arrival(request: Request, service: TheService) -> AsyncIterator[Arrival]:
    with service.arrivals.hold(request.path_params["id"][:ID_LENGTH]) as arrival:
        yield arrival


TheArrival = Annotated[Arrival, Depends(_arrival, scope="function")]
"""A route names this first, so that the clock is read before anything can keep it waiting."""


@router.post(
    "/v1/auctions/{id}/bidders",
    dependencies=SELLER_ONLY,
    status_code=201,
    openapi_extra=takes(BidderName),
)
async def admit_bidder(
    auction_id: ResourceId,
    request: Request,
    service: TheService,
    idempotency_key: IdempotencyKey = None,
) -> BidderToken:
    """Admit a bidder, and get the token to hand to it."""
    name = await _named(request, service)
    secret = token_secret(request, idempotency_key)
    intent = intent_of(request, idempotency_key, name.encode())
    token = await service.write(bidders.admit, auction_id, name, no_bids(name), secret, intent)
    return BidderToken(id=name, token=token)


@router.get("/v1/auctions/{id}/bidders", dependencies=SELLER_ONLY)
async def list_bidders(
    auction_id: ResourceId, query: Annotated[PageQuery, Query()], service: TheService
) -> BidderPage:
    """The bidders in order of admission. Until the close, it does not show who has bid."""
    closed = (await service.read(auctions.find, auction_id)).job is not None
    found = await service.read(bidders.page, auction_id, query.after, query.limit + 1)
    shown = found[: query.limit]
    listed = [
        ListedBidder(id=name, revision=revision, digest=digest)
        if closed
        else ListedBidder(id=name, revision=None, digest=None)
        for _, name, revision, digest in shown
    ]
    return BidderPage(bidders=listed, next=shown[-1].number if len(found) > len(shown) else None)


@router.post("/v1/auctions/{id}/tokens", status_code=201, openapi_extra=takes(BidderName))
async def reissue_token(
    auction_id: ResourceId,
    holder: Party,
    request: Request,
    service: TheService,
    idempotency_key: IdempotencyKey = None,
) -> BidderToken:
    """Replace a bidder's token. Its bids stay in force.

    A token that the seller asks for cannot read the bids made so far. A bidder may ask too, and so
    get a token that the seller has never seen.
    """
    name = await _named(request, service)
    if holder and holder.id != name:
        raise RefusalError(403, "a bidder may replace only its own token")
    secret = token_secret(request, idempotency_key)
    intent = intent_of(request, idempotency_key, name.encode(), holder)
    token = await service.write(bidders.reissue, auction_id, name, holder, secret, intent)
    return BidderToken(id=name, token=token)


@router.put("/v1/auctions/{id}/bids", response_model=Receipt, openapi_extra=takes(Bids))
async def set_bids(
    arrival: TheArrival, holder: TheBidder, request: Request, service: TheService
) -> Response:
    """Replace all of your bids. They are on disk when the receipt comes."""
    service.arrivals.attribute(arrival, holder.bidder)
    async with service.bidder_rate.turn(holder.bidder), AsyncExitStack() as held:
        auction = await service.read(auctions.taking_bids, holder.auction_id, arrival.at)
        room = min(
            NAME_BYTES + ROOM_FOR_SPACES * auction.share.bytes, service.limits.max_body_bytes
        )
        with arrival.awaiting_body():
            body = await held.enter_async_context(body_of(request, service, room))
        items = await service.read(auctions.items, auction.id)
        task = partial(read_bids, body, holder.id, items, auction.rules, auction.share)
        bids = await service.in_child(task, len(body), CHECK_SECONDS)
        revision = await service.write(bidders.revise, holder, bids, arrival.at)
    return json_response(receipt_json(holder.id, revision))


@router.get("/v1/auctions/{id}/bids", response_model=Receipt)
async def read_own_bids(holder: TheBidder, service: TheService) -> Response:
    """Your bids as they stand, with their receipt."""
    return json_response(receipt_json(holder.id, await service.read(bidders.latest, holder)))


@router.delete("/v1/auctions/{id}/bids", response_model=Receipt)
async def withdraw_bids(arrival: TheArrival, holder: TheBidder, service: TheService) -> Response:
    """Withdraw all of your bids. This is a revision too, with a receipt."""
    service.arrivals.attribute(arrival, holder.bidder)
    async with service.bidder_rate.turn(holder.bidder):
        revision = await service.write(bidders.revise, holder, no_bids(holder.id), arrival.at)
    return json_response(receipt_json(holder.id, revision))


async def _named(request: Request, service: Service) -> str:
    async with body_of(request, service, NAME_BYTES) as body:
        return read_bidder_name(body)
