"""The store's own promises, on both databases."""

import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import func, select, text

from mechanisms import TruthlotError
from truthlot.service.jobs.cache import Cache
from truthlot.service.jobs.children import Children
from truthlot.service.jobs.dispatcher import Dispatcher
from truthlot.service.jobs.link import Link
from truthlot.service.jobs.queue import WorkerQueue
from truthlot.service.jobs.runner import MAX_ATTEMPTS, Runner
from truthlot.service.problems import ProblemDocument, RefusalError
from truthlot.service.records import Announcement, Answer, JobOptions, Share
from truthlot.service.settings import Settings
from truthlot.service.store import auctions, bidders, claims, idempotency, jobs, tables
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


def add_job(database, result=None, intent=None, **options):
    more = {"result": result, "intent": intent, "max_queue": 10}
    return database.write(jobs.add, "clearing", b"{}", JobOptions(**options), **more)[0]


def runner_on(database, **settings):
    return Runner(Settings.model_construct(**settings), database, Children(), Cache(Link(None)))


def open_auction(database):
    announcement = Announcement(b"[]", b"{}", b"{}", None, 10, Share(10, 1000))
    auction_id = database.write(auctions.open_new, announcement, None)
    token = database.write(bidders.admit, auction_id, "north", no_bids("north"), "secret", None)
    return auction_id, database.read(bidders.holder_of, token)


def rows(database):
    counts = {
        name: database.read(lambda sql, of: sql.scalar(select(func.count()).select_from(of)), table)
        for name, table in tables.metadata.tables.items()
    }
    return {name: count for name, count in counts.items() if count}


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
    assert not database.write(claims.finish, lapsed, Answer(b"1"))
    database.write(claims.release, lapsed)
    assert database.write(claims.finish, current, Answer(b"2"))
    assert not database.write(claims.finish, current, Answer(b"3"))
    assert database.write(claims.take, job.id, 60) is None
    assert database.read(jobs.document, job.id, "result") == b"2"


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
        database.write(bidders.revise, holder, no_bids("north"))
    assert database.read(auctions.due) == [auction_id]


@pytest.mark.parametrize("close_is_first", [False, True])
def test_a_bid_and_a_close_take_turns(database, database_url, close_is_first):
    """One is held just short of its commit, while the other comes in from another process."""
    auction_id, holder = open_auction(database)
    bids, elsewhere = no_bids("north"), Database.open(database_url)
    changes = [(bidders.revise, holder, bids), (auctions.close, auction_id)]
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
            bidders.revise(connection, holder, no_bids("north"))

        with closing(impatient), pytest.raises(UNAVAILABLE):
            impatient.write(lock_and_go_silent)
        assert database.read(bidders.latest, holder).number == 1


def test_an_auction_deleted_as_it_falls_due_does_not_pass_for_a_database_failure(
    database, monkeypatch
):
    auction_id, _ = open_auction(database)
    monkeypatch.setattr(auctions, "due", lambda _: ["deleted meanwhile", auction_id])
    dispatcher = Dispatcher(runner_on(database), WorkerQueue(Link(None), "name"), on_end=print)
    dispatcher.close()  # So that it runs no job, and sweeps only when it is told to.
    dispatcher.sweep()
    assert database.read(auctions.find, auction_id).status == "clearing"


def test_a_job_that_keeps_losing_its_process_fails_in_the_end(database):
    job = add_job(database)
    for _ in range(MAX_ATTEMPTS):
        database.write(claims.take, job.id, -1)
    assert runner_on(database).run(job.id, quick=False) == "failed"
    assert "lost 5 times" in database.read(jobs.find, "clearing", job.id).error


def test_a_job_gets_no_more_time_than_the_service_allows(database):
    job = add_job(database, time_limit=1000)
    assert runner_on(database, time_limit=1e-9).run(job.id, quick=False) == "failed"
    assert "time limit of 1e-09 s" in database.read(jobs.find, "clearing", job.id).error


def test_old_jobs_are_forgotten_but_auctions_stay_until_they_are_deleted(database):
    auction_id, _ = open_auction(database)
    claim = database.write(claims.take, database.write(auctions.close, auction_id).id, 60)
    database.write(claims.finish, claim, Answer(b"{}", parts={"north": b"{}"}))
    sealed = rows(database)
    add_job(database, result=b"{}", intent=idempotency.Intent("key", "fingerprint"))
    everything = rows(database)
    for seconds, left in [(60, everything), (-60, sealed)]:
        database.write(jobs.forget, seconds)
        database.write(idempotency.forget, seconds)
        assert rows(database) == left
    database.write(auctions.remove, auction_id)
    assert rows(database) == {}
