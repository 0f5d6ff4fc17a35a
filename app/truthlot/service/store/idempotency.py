"""Making a POST safe to send twice."""

from typing import NamedTuple

from sqlalchemy import Connection, delete, select

from truthlot.service.credentials import new_id
from truthlot.service.problems import RefusalError
from truthlot.service.store.sql import Now, insert_if_new
from truthlot.service.store.tables import idempotency_keys as keys


class Intent(NamedTuple):
    """A request that came with an Idempotency-Key, as hashes of the key and of what it asked."""

    key_hash: str
    fingerprint: str


def reserve(connection: Connection, intent: Intent | None) -> tuple[str, bool]:
    """A random id for the request's outcome, and whether the request is new.

    A repeat gets the first request's id. The key is recorded in the same transaction as the
    change, so neither can be on disk without the other.
    """
    outcome = new_id()
    if intent is None or insert_if_new(
        connection, keys, **intent._asdict(), outcome=outcome, used_at=Now()
    ):
        return outcome, True
    first = connection.execute(select(keys).where(keys.c.key_hash == intent.key_hash)).one()
    if first.fingerprint != intent.fingerprint:
        raise RefusalError(422, "this Idempotency-Key was used for a different request")
    return first.outcome, False


def forget(connection: Connection, older_than: float) -> None:
    connection.execute(
        delete(keys).where(keys.c.used_at < select(Now() - older_than).scalar_subquery())
    )
