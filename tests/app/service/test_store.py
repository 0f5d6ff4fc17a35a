"""The store's own promises, on both databases."""

import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import func, select, text

from mechanisms import SolverDiedError, TruthlotError
from truthlot.service.problems import ProblemDocument, RefusalError
from truthlot.service.records import Announcement, Answer, JobOptions, Share
from truthlot.service.running.cache import Cache
from truthlot.service.running.children import Children
from truthlot.service.running.dispatcher import Dispatcher
from truthlot.service.running.lanes import Lanes
from truthlot.service.running.link import Link
from truthlot.service.running.queue import WorkerQueue
from truthlot.service.running.runner import MAX_ATTEMPTS, Runner
from truthlot.service.settings import Settings
from truthlot.service.store import (
    auctions,
    bidders,
    claims,
    documents,
    erasing,
    idempotency,
    jobs,
    servers,
    tables,
)
from truthlot.service.store.database import UNAVAILABLE, Database, _postgresql
from truthlot.service.store.sql import Now
from truthlot.service.tasks.sealing import no_bids

FAILURE = ProblemDocument.of(500, "it failed")
OPEN_ON_CUE = """
import sys
from truthlot.service.store.database import Database
print("ready", flush=True)
sys.stdin.read()
Database.open(sys.argv[1])
"""


@pytest.fixture
def database(database_url):
    opened = Database.open(database_url)
    yield opened
    opened.close()


def add_job(database, result=None, intent=None, auction=b"{}", **options):
    posted = jobs.Posted("clearing", auction, JobOptions(**options), result, intent)
    return jobs.add(database, posted, max_queue=10)[0]


def backlog(server="here", lease=60, **waiting):
    return servers.Backlog(server, lease, time.monotonic(), waiting)


def finish(database, claim, result, **parts):
    return claims.finish(database, claim, Answer(result, parts=parts), 60)


def tidy(database, keep_seconds=60):
    while database.write(erasing.tidy, keep_seconds):
        pass


def runner_on(database, **settings):
    return Runner(Settings.model_construct(**settings), database, Children(), Cache(Link(None)))


def open_auction(database):
    announcement = Announcement(b"[]", b"{}", b"{}", None, 10, Share(10, 1000))
    auction_id = database.write(auctions.open_new, announcement, None, None)
    token = database.write(bidders.admit, auction_id, "north", no_bids("north"), "secret", None)
    return auction_id, database.read(bidders.holder_of, token)


def rows(database):
    counts = {
        name: database.read(lambda sql, of: sql.scalar(select(func.count()).select_from(of)), table)
        for name, table in tables.metadata.tables.items()
    }
    return {name: count for name, count in counts.items() if count and name != "servers"}


def test_the_migrations_build_the_schema_that_the_code_uses(database):
    def differences(connection):
        return compare_metadata(MigrationContext.configure(connection), tables.metadata)

    assert database.read(differences) == []


def test_processes_that_start_at_once_all_migrate_safely(database_url):
    command = [sys.executable, "-c", OPEN_ON_CUE, database_url]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, **pipes) as first, subprocess.Popen(command, **pipes) as second:
        assert first.stdout.readline() == second.stdout.readline() == b"ready\n"
        first.stdin.close()
        second.stdin.close()
    assert (first.returncode, second.returncode) == (0, 0)


def test_a_database_from_a_later_release_is_refused(database, database_url):
    database.write(lambda sql: sql.execute(text("UPDATE alembic_version SET version_num = '9999'")))
    with pytest.raises(TruthlotError, match="later release"):
        Database.open(database_url)


def test_a_runner_that_lost_its_lease_cannot_record_anything(database):
    job = add_job(database)
    lapsed = database.write(claims.take, job.id, -1)
    current = database.write(claims.take, job.id, 60)
    assert database.write(claims.take, job.id, 60) is None
    assert not database.write(claims.renew, lapsed, 60, None)
    assert not database.write(claims.fail, lapsed, FAILURE)
    assert not finish(database, lapsed, b"1")
    database.write(claims.release, lapsed)
    assert finish(database, current, b"2")
    assert not finish(database, current, b"3")
    assert database.write(claims.take, job.id, 60) is None
    assert database.read(documents.whole, job.id, "result") == b"2"


def test_only_lost_attempts_count_against_a_job(database):
    job, attempts = add_job(database), []
    for lost in (False, True, True, False):
        claim = database.write(claims.take, job.id, 60)
        attempts.append(claim.attempt)
        database.write(claims.release, claim, lost=lost)
    assert attempts == [1, 1, 2, 3]


def test_a_late_bid_is_refused_even_if_no_sweep_has_closed_the_auction(database):
    auction_id, holder = open_auction(database)
    database.write(lambda sql: sql.execute(tables.auctions.update().values(closes_at=Now() - 1)))
    with pytest.raises(RefusalError, match="closed"):
        database.write(bidders.revise, holder, no_bids("north"), time.monotonic())
    assert database.read(auctions.due) == [auction_id]


@pytest.mark.parametrize("close_is_first", [False, True])
def test_a_bid_and_a_close_take_turns(database, database_url, close_is_first):
    """One is held just short of its commit, while the other comes in from another process."""
    auction_id, holder = open_auction(database)
    bids, elsewhere = no_bids("north"), Database.open(database_url)
    changes = [(bidders.revise, holder, bids, 0), (auctions.close, auction_id, backlog())]
    (first, *arguments), second = reversed(changes) if close_is_first else changes
    changed, may_commit = threading.Event(), threading.Event()

    def change_and_linger(connection):
        first(connection, *arguments)
        changed.set()
        may_commit.wait(60)

    with ThreadPoolExecutor() as threads:
        threads.submit(database.write, change_and_linger)
        assert changed.wait(60)
        later = threads.submit(elsewhere.write, *second)
        overtook = wait([later], timeout=0.3).done
        may_commit.set()
    elsewhere.close()
    assert not overtook
    assert isinstance(later.exception(), RefusalError) == close_is_first
    assert (database.read(bidders.latest, holder).bids == bids) != close_is_first


def test_a_host_that_goes_silent_does_not_keep_an_auction_locked(postgres, monkeypatch):
    with closing(Database.open(postgres.new_database())) as database:
        _, holder = open_auction(database)
        monkeypatch.setattr("truthlot.service.store.database.SILENCE_SECONDS", 1)
        impatient = Database(_postgresql(database.engine.url))

        def lock_and_go_silent(connection):
            connection.execute(tables.auctions.select().with_for_update())
            database.write(bid_unless_locked_for_good)

        def bid_unless_locked_for_good(connection):
            connection.execute(text("SET LOCAL lock_timeout = '20s'"))
            bidders.revise(connection, holder, no_bids("north"), time.monotonic())

        with closing(impatient), pytest.raises(UNAVAILABLE):
            impatient.write(lock_and_go_silent)
        assert database.read(bidders.latest, holder).number == 1


def test_an_auction_deleted_as_it_falls_due_does_not_pass_for_a_database_failure(
    database, monkeypatch
):
    auction_id, _ = open_auction(database)
    monkeypatch.setattr(auctions, "due", lambda _: ["deleted meanwhile", auction_id])
    queue = WorkerQueue(Link(None), "name")
    Dispatcher(runner_on(database), queue, Lanes(1), backlog, on_end=print).sweep(backlog())
    assert database.read(auctions.find, auction_id).job


def test_a_job_that_keeps_losing_its_process_fails_in_the_end(database):
    job = add_job(database)
    for _ in range(MAX_ATTEMPTS):
        database.write(claims.take, job.id, -1)
    assert runner_on(database).run(job.id, quick=False) == "failed"
    assert "lost 5 times" in database.read(jobs.find, "clearing", job.id).error


def lose_the_solver(*_, **__):
    raise SolverDiedError("the solver's process died")


def test_a_job_whose_solver_is_killed_runs_again_but_not_for_ever(database, monkeypatch):
    monkeypatch.setattr("truthlot.service.running.runner.solve", lose_the_solver)
    job, runner = add_job(database), runner_on(database)
    with closing(runner.children):
        endings = [runner.run(job.id, quick=True) for _ in range(MAX_ATTEMPTS + 2)]
    assert endings == ["lost"] * MAX_ATTEMPTS + ["failed", None]


def test_a_job_gets_no_more_time_than_the_service_allows(database):
    job = add_job(database, time_limit=1000)
    assert runner_on(database, time_limit=1e-9).run(job.id, quick=False) == "failed"
    assert "time limit of 1e-09 s" in database.read(jobs.find, "clearing", job.id).error


def test_old_jobs_are_forgotten_but_auctions_stay_until_they_are_deleted(database):
    auction_id, _ = open_auction(database)
    job = database.write(auctions.close, auction_id, backlog())
    finish(database, database.write(claims.take, job.id, 60), b"{}", north=b"{}")
    sealed = rows(database)
    add_job(database, result=b"{}", intent=idempotency.Intent("key", "fingerprint"))
    everything = rows(database)
    for seconds, left in [(60, everything), (-60, sealed)]:
        tidy(database, seconds)
        assert rows(database) == left
    database.write(auctions.remove, auction_id)
    assert rows(database) == {}


@pytest.fixture
def small_batches(monkeypatch):
    for module in (documents, erasing):
        monkeypatch.setattr(module, "BATCH_BYTES", 10)
        monkeypatch.setattr(module, "BATCH_ROWS", 3)


def changes_of_each_write(database, monkeypatch):
    """How many rows each transaction from now on adds or deletes."""
    changes, write = [], database.write

    def counted(*arguments, **options):
        before = sum(rows(database).values())
        outcome = write(*arguments, **options)
        changes.append(abs(sum(rows(database).values()) - before))
        return outcome

    monkeypatch.setattr(database, "write", counted)
    return changes


def test_large_things_are_stored_and_erased_a_batch_at_a_time(database, small_batches, monkeypatch):
    auction_id, holder = open_auction(database)
    names = [f"bidder-{number}" for number in range(8)]
    for name in names:
        database.write(bidders.admit, auction_id, name, no_bids(name), "secret", None)
    sealed = database.write(auctions.close, auction_id, backlog())
    large, changes = bytes(range(125)), changes_of_each_write(database, monkeypatch)

    posted = add_job(database, result=large[::-1], auction=large)
    claim = database.write(claims.take, sealed.id, 60)
    assert finish(database, claim, large, **dict.fromkeys(names, b"1"))
    assert database.read(documents.whole, posted.id, "auction") == large
    assert database.read(documents.whole, posted.id, "result") == large[::-1]
    assert database.read(documents.whole, sealed.id, "result") == large

    database.write(jobs.remove, "clearing", posted.id)
    database.write(auctions.remove, auction_id)
    assert rows(database)["documents"] > 30
    for hidden in [
        (jobs.find, "clearing", posted.id),
        (documents.whole, posted.id, "result"),
        (auctions.export, auction_id),
        (bidders.latest, holder),
    ]:
        with pytest.raises(RefusalError, match="404"):
            database.read(*hidden)
    tidy(database)
    assert rows(database) == {}
    assert max(changes) <= 6


def test_half_a_result_gives_way_to_the_next_runners(database, small_batches, monkeypatch):
    job, store_last = add_job(database), claims._store_last
    monkeypatch.setattr(claims, "_store_last", lambda *_: False)
    first = database.write(claims.take, job.id, 60)
    assert not finish(database, first, b"x" * 95)
    assert database.read(jobs.find, "clearing", job.id).status == "running"
    database.write(claims.release, first)
    monkeypatch.setattr(claims, "_store_last", store_last)
    assert finish(database, database.write(claims.take, job.id, 60), b"y" * 25)
    assert database.read(documents.whole, job.id, "result") == b"y" * 25


def test_a_large_job_that_is_repeated_or_cut_short_leaves_nothing(
    database, small_batches, monkeypatch
):
    intent = idempotency.Intent("key", "fingerprint")
    first = add_job(database, intent=intent, auction=b"x" * 45)
    once = rows(database)
    assert add_job(database, intent=intent, auction=b"x" * 45) == first
    with pytest.raises(RefusalError, match="422"):
        add_job(database, intent=intent._replace(fingerprint="other"), auction=b"x" * 45)
    monkeypatch.setattr(jobs, "_add", lambda *_, **__: sys.exit())
    with pytest.raises(SystemExit):
        add_job(database, auction=b"x" * 45)
    assert [job.id for job in database.read(claims.unclaimed)] == [first.id]
    monkeypatch.setattr(erasing, "ABANDONED_SECONDS", -1)
    tidy(database)
    assert rows(database) == once


def test_an_auction_is_sealed_once_every_process_has_stored_its_timely_bids(database):
    auction_id, holder = open_auction(database)
    arrived = time.monotonic() - 10

    def seals():
        return database.write(auctions.close, auction_id, backlog())

    database.write(servers.check_in, backlog("there")._replace(looked_at=arrived))
    assert not seals()  # The other process has not spoken since the close.
    database.write(servers.check_in, backlog("there", **{auction_id: arrived}))
    assert not seals()
    with pytest.raises(RefusalError, match="closed"):
        database.write(bidders.revise, holder, no_bids("north"), time.monotonic() + 10)
    assert database.write(bidders.revise, holder, no_bids("north"), arrived).number == 1
    later = backlog("there", another=arrived)._replace(looked_at=time.monotonic() + 10)
    database.write(servers.check_in, later)
    assert database.write(auctions.close, auction_id, later._replace(server_id="here"))
    with pytest.raises(RefusalError, match="closed"):
        database.write(bidders.revise, holder, no_bids("north"), arrived)


@pytest.mark.parametrize(("own_lease", "given_up"), [(60, True), (-1, False)])
def test_a_silent_process_is_given_up_unless_the_database_kept_all_waiting(
    database, own_lease, given_up
):
    auction_id, _ = open_auction(database)
    database.write(servers.check_in, backlog("there")._replace(looked_at=0))
    database.write(servers.check_in, backlog("here"))
    for server, lease in [("there", -1), ("here", own_lease)]:
        change = tables.servers.update().filter_by(id=server).values(lease_ends_at=Now() + lease)
        database.write(lambda sql, change=change: sql.execute(change))
    assert bool(database.write(auctions.close, auction_id, backlog())) == given_up
