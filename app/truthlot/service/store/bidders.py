"""The bidders of sealed auctions: their tokens and their bids."""

from typing import NamedTuple

from sqlalchemy import Connection, func, select, update

from truthlot.service.credentials import derive_token, hashed
from truthlot.service.problems import RefusalError
from truthlot.service.records import SealedBids
from truthlot.service.store import auctions
from truthlot.service.store.idempotency import Intent, reserve
from truthlot.service.store.sql import insert_if_new
from truthlot.service.store.tables import bidders


class Holder(NamedTuple):
    """The bidder to whom a token belongs."""

    auction_id: str
    id: str
    token_hash: str

    @property
    def bidder(self) -> tuple[str, str]:
        """Who it is, whichever token it holds."""
        return self.auction_id, self.id


class Revision(NamedTuple):
    """A bidder's bids as they stand. They are hidden from a token that the seller reissued."""

    number: int
    bids: SealedBids
    hidden: bool = False


class Admitted(NamedTuple):
    """A line in the list of bidders."""

    number: int
    id: str
    revision: int
    digest: str


def admit(
    connection: Connection,
    auction_id: str,
    bidder_id: str,
    no_bids: SealedBids,
    secret: str,
    intent: Intent | None,
) -> str:
    """Add a bidder and return its token."""
    auction = auctions.lock(connection, auction_id)
    nonce, is_new = reserve(connection, intent)
    token = derive_token(secret, nonce)
    if not is_new:
        return token
    auctions.require_open(auction)
    row = {"auction_id": auction_id, "id": bidder_id, "token_hash": hashed(token)}
    if not insert_if_new(connection, bidders, **row, revision=0, hidden=False, **no_bids._asdict()):
        raise RefusalError(409, f"the bidder {bidder_id!r} is admitted already")
    count = select(func.count()).where(bidders.c.auction_id == auction_id)
    if connection.execute(count).scalar_one() > auction.max_bidders:
        raise RefusalError(409, f"the auction is full: its max_bidders is {auction.max_bidders}")
    return token


def reissue(
    connection: Connection,
    auction_id: str,
    bidder_id: str,
    holder: Holder | None,
    secret: str,
    intent: Intent | None,
) -> str:
    """Replace a bidder's token, at the request of its holder or else of the seller.

    The seller sees the token that it asks for, so that token must not read the bids made so far.
    """
    auctions.lock(connection, auction_id)
    nonce, is_new = reserve(connection, intent)
    token = derive_token(secret, nonce)
    if not is_new:
        return token
    change = update(bidders).filter_by(auction_id=auction_id, id=bidder_id)
    change = change.values(token_hash=hashed(token))
    if holder is None:
        if not connection.execute(change.values(hidden=True)).rowcount:
            raise RefusalError(404, f"the auction has no bidder {bidder_id!r}")
    elif not connection.execute(change.filter_by(token_hash=holder.token_hash)).rowcount:
        raise unknown_token()
    return token


def holder_of(connection: Connection, token: str) -> Holder:
    query = select(bidders.c.auction_id, bidders.c.id, bidders.c.token_hash)
    if (row := connection.execute(query.filter_by(token_hash=hashed(token))).first()) is None:
        raise unknown_token()
    return Holder(*row)


def page(connection: Connection, auction_id: str, after: int | None, size: int) -> list[Admitted]:
    """The bidders in the order of their admission."""
    query = select(*bidders.c[Admitted._fields]).filter_by(auction_id=auction_id)
    query = query.where(bidders.c.number > (after or 0)).order_by(bidders.c.number).limit(size)
    return [Admitted(*row) for row in connection.execute(query)]


def revise(connection: Connection, holder: Holder, bids: SealedBids, arrived: float) -> Revision:
    """Replace all of a bidder's bids, if they arrived before the close."""
    auctions.require_in_time(connection, auctions.lock(connection, holder.auction_id), arrived)
    change = update(bidders).filter_by(token_hash=holder.token_hash)
    change = change.values(revision=bidders.c.revision + 1, hidden=False, **bids._asdict())
    if (number := connection.scalar(change.returning(bidders.c.revision))) is None:
        raise unknown_token()
    return Revision(number, bids)


def latest(connection: Connection, holder: Holder) -> Revision:
    row = connection.execute(select(bidders).filter_by(token_hash=holder.token_hash)).first()
    if row is None:
        raise unknown_token()
    sealed = auctions.find(connection, holder.auction_id).job is not None
    hidden = row.hidden and row.revision > 0 and not sealed
    return Revision(row.revision, SealedBids(row.entry, row.salt, row.digest), hidden)


def unknown_token() -> RefusalError:
    detail = "the key or token is not known; a token ends when it is reissued"
    return RefusalError(401, detail, {"WWW-Authenticate": "Bearer"})
