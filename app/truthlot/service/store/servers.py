"""The API processes, and the bids that have reached each of them and are not stored yet.

A bid counts from when it arrived, however long we then take over it. So an auction is sealed only
when every process has said, since the bidding ended, that it holds no earlier bid for it.
"""

import json
from collections.abc import Mapping
from typing import NamedTuple

from sqlalchemy import Connection, delete, select, update

from truthlot.service.store.sql import Now, clock_offset, insert_if_new
from truthlot.service.store.tables import servers


class Backlog(NamedTuple):
    """One look at a process: for each auction, when its oldest unanswered bid arrived.

    Times are by `time.monotonic()`.
    """

    server_id: str
    lease_seconds: float
    looked_at: float
    waiting: Mapping[str, float]


def check_in(connection: Connection, backlog: Backlog) -> float:
    """Publish the backlog, and return when it was taken, by the database's clock."""
    offset, lease = clock_offset(connection), backlog.lease_seconds
    own = servers.c.id == backlog.server_id
    lease_left = connection.scalar(select(servers.c.lease_ends_at - Now()).where(own))
    row = {
        "lease_ends_at": Now() + lease,
        "looked_at": backlog.looked_at + offset,
        "waiting": json.dumps({name: at + offset for name, at in backlog.waiting.items()}),
    }
    # Its own row first: it waits for no other, so two processes cannot wait for each other.
    if not connection.execute(update(servers).where(own).values(row)).rowcount:
        insert_if_new(connection, servers, id=backlog.server_id, **row)
    silent = select(servers.c.id).where(~own, servers.c.lease_ends_at < Now() + lease / 2)
    others = servers.c.id.in_(silent.with_for_update(skip_locked=True))
    if lease_left is not None and lease_left < lease / 2:
        # This process was kept waiting, so the silence of others may be the database's fault too.
        connection.execute(update(servers).where(others).values(lease_ends_at=Now() + lease))
    else:
        connection.execute(delete(servers).where(others, servers.c.lease_ends_at < Now()))
    return backlog.looked_at + offset


def check_out(connection: Connection, server_id: str) -> None:
    connection.execute(delete(servers).filter_by(id=server_id))


def have_stored(connection: Connection, auction_id: str, until: float) -> bool:
    """Whether every bid for the auction that arrived before `until` has had its answer."""
    return all(
        min(row.looked_at, json.loads(row.waiting).get(auction_id, until)) >= until
        for row in connection.execute(select(servers))
    )
