"""An API on its own that is killed, stopped, or left without its solver or its database."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import psutil

from app.service.store import claims
from app.service.store.database import Database
from app.service.store.sql import Now
from app.service.store.tables import auctions
from tests.app.servers import Api, Postgres, wait_for
from tests.app.service.sales import (
    AT_ONCE,
    BIDS,
    PATIENT,
    Sale,
    await_status,
    endless_auction,
    lengthy_sale,
    ok,
    refused,
    unseen_auction,
)


def await_death(processes):
    def is_dead(process):
        try:
            return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    wait_for(lambda: all(map(is_dead, processes)), "the children to end")


def test_a_killed_api_leaves_no_child_and_catches_up_when_it_is_back(tmp_path, database_url):
    with Api(tmp_path, database_url=database_url, lease_seconds=1) as api:
        clearing = lengthy_sale(api)
        timed = Sale(api, closes_at="2999-01-01T00:00:00Z")
        ok(timed.bid("north", BIDS["north"]))
        with api.frozen_in_next_job(lambda: clearing.call("POST", "/close", headers=AT_ONCE)):
            family = api.descendants()
            api.kill()
        assert api.events("job done") == []
        await_death(family)
        time_passes = auctions.update().filter_by(id=timed.opened["id"]).values(closes_at=Now())
        with closing(Database.open(database_url)) as database:
            database.write(lambda sql: sql.execute(time_passes))
        api.start()
        wait_for(lambda: len(api.events("job done")) == 2, "both to be cleared, unasked")
        assert len(timed.cleared_bids()["north"]) == 1
        assert clearing.cleared_bids() == {k: one["bids"] for k, one in clearing.receipts.items()}


def test_a_failed_clearing_runs_again_with_the_same_seed(tmp_path, database_url):
    with Api(tmp_path, database_url=database_url, time_limit=0.01) as api:
        sale = lengthy_sale(api)
        failed = ok(sale.call("POST", "/close"), 202)
        assert failed["status"] == "failed"
        assert "time limit" in failed["error"]["detail"]
        assert ok(sale.call("GET", by="bidder-0")) == failed | {"error": None}
        assert "limit" not in refused(sale.call("GET", "/result", by="bidder-0"), 409)["detail"]
        refused(sale.bid("bidder-0", []), 409)
        for _ in range(2):
            again = ok(sale.call("POST", "/retry", headers={"Idempotency-Key": "once"}), 202)
            assert again["status"] == "failed"
        assert len(api.events("job started")) == 2
        api.stop()
        del api.settings["time_limit"]
        api.start()
        assert ok(sale.call("POST", "/retry", headers=PATIENT))["error"] is None
        assert len(sale.cleared_bids()) == 12


def test_a_clean_stop_answers_waiters_and_gives_its_jobs_back(tmp_path):
    with Api(tmp_path, lease_seconds=3600) as api, ThreadPoolExecutor() as threads:
        waiting = threads.submit(
            api.client.post, "/v1/clearings", json=endless_auction(), headers=PATIENT
        )
        wait_for(lambda: api.events("job started"), "the job")
        family = api.descendants()
        assert api.stop() == 0
        job = ok(waiting.result(), 202)
        await_death(family)
        assert "Traceback" not in api.log
    database = Database.open(f"sqlite:///{tmp_path}/truthlot.db")
    assert database.write(claims.take, job["id"], 60).attempt == 1
    database.close()


def test_solvers_that_are_killed_are_replaced(sqlite_api):
    api, sale = sqlite_api, lengthy_sale(sqlite_api)
    with api.frozen_in_next_job(lambda: sale.call("POST", "/close", headers=AT_ONCE)):
        for child in api.solvers():
            child.kill()
    ok(api.client.post("/v1/clearings", json=unseen_auction(), headers=PATIENT))
    await_status(api.client, sale.path, "done")
    assert api.events("job lost")
    assert len(sale.cleared_bids()) == 12


def test_without_its_database_it_says_so_and_then_recovers(tmp_path):
    with Postgres() as postgres, Api(tmp_path, database_url=postgres.url("postgres")) as api:
        sale = Sale(api)
        sale.take_bids()
        postgres.stop()
        wait_for(lambda: api.client.get("/healthz").status_code == 503, "it to notice")
        refused(sale.bid("north", []), 503)
        postgres.start()
        wait_for(lambda: api.client.get("/healthz").status_code == 200, "it to recover")
        sale.close()
        assert len(sale.cleared_bids()["north"]) == 1
