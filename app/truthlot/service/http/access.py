"""Who is calling, and whether they may. This is settled before any body is read."""

import hmac
import re
from typing import Annotated

from fastapi import Depends, Path, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from truthlot.service.credentials import hashed
from truthlot.service.http.service import TheService
from truthlot.service.problems import RefusalError
from truthlot.service.store import bidders
from truthlot.service.store.bidders import Holder

_bearer = HTTPBearer(
    auto_error=False,
    scheme_name="bearer",
    description="The seller's API key, or a bidder's token. "
    "A service on loopback with no key takes a request without either for the seller's.",
)


async def _identify(
    request: Request,
    service: TheService,
    bearer: Annotated[HTTPAuthorizationCredentials | None, Depends(_bearer)],
) -> Holder | None:
    """The bidder who is calling, or None for the seller."""
    if bearer is None:
        # A header that cannot be read is a bidder's mistake, and must not make it the seller.
        if service.key_hash is None and "authorization" not in request.headers:
            return None
        raise _unauthorized("send the API key or a token as Authorization: Bearer ...")
    if service.key_hash and hmac.compare_digest(hashed(bearer.credentials), service.key_hash):
        return None
    holder = await service.read(bidders.holder_of, bearer.credentials)
    service.bidder_rate.spend(holder.bidder)
    return holder


_Identity = Annotated[Holder | None, Depends(_identify)]
_Id = Annotated[str, Path(description="The `id` in the answer to the POST that made it.")]


async def _resource_id(id: _Id, _: _Identity) -> str:
    if not re.fullmatch("[0-9a-f]{32}", id):
        raise RefusalError(404, "there is nothing with this id")
    return id


ResourceId = Annotated[str, Depends(_resource_id)]


async def _seller(holder: _Identity) -> None:
    if holder:
        raise RefusalError(403, "only the seller may do this")


async def _party(holder: _Identity, auction_id: ResourceId) -> Holder | None:
    if holder and holder.auction_id != auction_id:
        raise RefusalError(403, "this token is for another auction")
    return holder


Party = Annotated[Holder | None, Depends(_party)]
"""A bidder of the auction in the path, or None for the seller."""


async def _bidder(holder: Party, service: TheService) -> Holder:
    if holder:
        return holder
    if service.key_hash is None:
        raise _unauthorized("send the bidder's token as Authorization: Bearer ...")
    raise RefusalError(403, "only a bidder may do this, with its own token")


TheBidder = Annotated[Holder, Depends(_bidder)]
SELLER_ONLY = [Depends(_seller)]


def _unauthorized(detail: str) -> RefusalError:
    return RefusalError(401, detail, {"WWW-Authenticate": "Bearer"})
