"""Jobs as their callers see them: adding, finding and deleting them."""

from typing import NamedTuple

from sqlalchemy import Connection, bindparam, delete, func, insert, select

from truthlot.service.problems import RefusalError, too_many
from truthlot.service.records import SMALL_BYTES, JobKind, JobOptions, JobStatus
from truthlot.service.store.idempotency import Intent, reserve
from truthlot.service.store.sql import Now
from truthlot.service.store.tables import documents, jobs, parts

UNFINISHED = jobs.c.status.in_(["queued", "running"])

# The statements that every clearing runs are built once: building costs more than running.
_INSERT = insert(jobs).values(queued_at=Now(), attempts=0)
_INSERT_DONE = _INSERT.values(finished_at=Now())
_COUNT = select(func.count()).where(UNFINISHED)
_FIND = select(jobs.c.id, jobs.c.status, jobs.c.small, jobs.c.progress, jobs.c.error).where(
    jobs.c.id == bindparam("id"), jobs.c.kind == bindparam("kind"), jobs.c.auction_id.is_(None)
)
_DOCUMENT = select(documents.c.content).where(
    documents.c.job_id == bindparam("id"), documents.c.name == bindparam("name")
)


class Job(NamedTuple):
    """The state of a job, without its documents."""

    id: str
    status: JobStatus
    small: bool
    progress: str | None = None
    error: str | None = None


def add(
    connection: Connection,
    kind: JobKind,
    auction: bytes,
    options: JobOptions,
    *,
    result: bytes | None,
    intent: Intent | None,
    max_queue: int,
) -> tuple[Job, bool]:
    """Record a job, as done if its result is known already, and say whether it is new."""
    job_id, is_new = reserve(connection, intent)
    if not is_new:
        return find(connection, kind, job_id), False
    job = Job(job_id, "done" if result else "queued", small=len(auction) <= SMALL_BYTES)
    if not result:
        require_room(connection, max_queue)
    row = {**job._asdict(), "kind": kind, "options": options.model_dump_json()}
    connection.execute(_INSERT_DONE if result else _INSERT, row)
    attach(connection, job_id, "auction", auction)
    if result:
        attach(connection, job_id, "result", result)
    return job, True


def add_for_auction(connection: Connection, job: Job, auction_id: str, seed: str) -> None:
    """Queue the clearing of a sealed auction, which a full queue does not refuse."""
    options = JobOptions(seed=seed).model_dump_json()
    row = {**job._asdict(), "kind": "clearing", "auction_id": auction_id, "options": options}
    connection.execute(_INSERT, row)


def require_room(connection: Connection, max_queue: int) -> None:
    if connection.execute(_COUNT).scalar_one() >= max_queue:
        raise too_many(f"the queue is full at {max_queue} jobs; try again later", seconds=5)


def find(connection: Connection, kind: JobKind, job_id: str) -> Job:
    """A job that was posted. The clearing of a sealed auction is found through its auction."""
    row = connection.execute(_FIND, {"id": job_id, "kind": kind}).first()
    if row is None:
        raise RefusalError(404, f"there is no such {kind}")
    return Job(*row)


def attach(connection: Connection, job_id: str, name: str, content: bytes) -> None:
    connection.execute(insert(documents), {"job_id": job_id, "name": name, "content": content})


def document(connection: Connection, job_id: str, name: str) -> bytes:
    """A job's "auction" or its "result"."""
    content: bytes | None = connection.scalar(_DOCUMENT, {"id": job_id, "name": name})
    if content is None:
        raise RefusalError(404, f"there is no such {name}")
    return content


def part(connection: Connection, job_id: str, bidder_id: str) -> bytes:
    """What one bidder of a sealed auction may see of its result."""
    query = select(parts.c.content).filter_by(job_id=job_id, bidder_id=bidder_id)
    content: bytes | None = connection.scalar(query)
    if content is None:
        raise RefusalError(404, "there is no such result")
    return content


def remove(connection: Connection, kind: JobKind, job_id: str) -> None:
    """Whoever is running the job finds its lease gone, and stops."""
    find(connection, kind, job_id)
    connection.execute(delete(jobs).where(jobs.c.id == job_id))


def forget(connection: Connection, older_than: float) -> None:
    """Delete some old jobs, few enough that no bid waits long. Sealed auctions keep theirs."""
    old = select(jobs.c.id).where(
        jobs.c.status.in_(["done", "failed"]),
        jobs.c.finished_at < select(Now() - older_than).scalar_subquery(),
        jobs.c.auction_id.is_(None),
    )
    connection.execute(delete(jobs).where(jobs.c.id.in_(old.limit(2000))))
