"""SIGKILL for the API, a worker and Redis, during bidding and during clearing."""

import itertools
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from types import SimpleNamespace

import httpx
import pytest
import rq

from tests.app.servers import Api, Redis, Worker, free_port, wait_for
from tests.app.service.sales import AT_ONCE, BIDS, Sale, await_status, lengthy_sale, ok

VICTIMS = ["api", "worker", "redis"]


@pytest.fixture
def cluster(tmp_path, database_url):
    with ExitStack() as stack:
        redis = stack.enter_context(Redis(tmp_path))
        shared = {"database_url": database_url, "redis_url": redis.url, "lease_seconds": 2}
        worker = Worker(tmp_path, **shared)
        stack.callback(worker.stop)
        worker.launch()
        api = stack.enter_context(Api(tmp_path, **shared, port=free_port(), bidder_rate=10**6))
        yield SimpleNamespace(api=api, worker=worker.await_ready(), redis=redis)


class Bidding:
    """Bidders who keep raising their bids, and note what was sent and what was acknowledged."""

    def __init__(self, sale):
        self.sale, self.goes_on = sale, True
        self.sent, self.acknowledged = dict.fromkeys(BIDS, 0), dict.fromkeys(BIDS, 0)

    def keep_raising(self, name):
        """Until the first request that gets no answer, whose fate the bidder cannot know."""
        for value in itertools.takewhile(lambda _: self.goes_on, itertools.count(1)):
            self.sent[name] = value
            try:
                ok(self.sale.bid(name, [{"items": ["A"], "value": value}]))
            except httpx.TransportError:
                return
            self.acknowledged[name] = value

    def await_receipts(self):
        before = dict(self.acknowledged)
        wait_for(lambda: all(self.acknowledged[name] > before[name] + 2 for name in BIDS), "bids")


def runs_of(cluster, sale, event):
    """The log lines of both solving processes about the sale's clearing."""
    servers = (cluster.api, cluster.worker)
    started = [line for server in servers for line in server.events("job started")]
    jobs = {line["job"] for line in started if line.get("auction") == sale.opened["id"]}
    assert len(jobs) <= 1
    return [line for server in servers for line in server.events(event) if line["job"] in jobs]


def has_idle_worker(cluster):
    """RQ lists a killed worker for a while yet."""
    listed = rq.Worker.all(cluster.redis.client)
    return (cluster.worker.process.pid, "idle") in [(one.pid, one.get_state()) for one in listed]


def kill_during_both(cluster, victim):
    """One auction is taking bids, and another is being cleared by the worker, when it dies."""
    api = cluster.api
    clearing, bidding = lengthy_sale(api), Bidding(Sale(api))
    wait_for(lambda: ok(api.client.get("/healthz"))["workers"], "the API to see the worker")
    wait_for(lambda: has_idle_worker(cluster), "the worker to be idle")
    with ThreadPoolExecutor() as threads:
        bidders = threads.map(bidding.keep_raising, BIDS)
        try:
            bidding.await_receipts()
            with cluster.worker.frozen_in_next_job(
                lambda: clearing.call("POST", "/close", headers=AT_ONCE)
            ):
                assert ok(clearing.call("GET"))["status"] == "clearing"
                victim.kill()
            if victim is not api:
                bidding.await_receipts()
        finally:
            bidding.goes_on = False
        list(bidders)
    victim.start()

    await_status(api.client, clearing.path, "done")
    assert clearing.cleared_bids() == {name: one["bids"] for name, one in clearing.receipts.items()}
    assert len(wait_for(lambda: runs_of(cluster, clearing, "job done"), "the log line")) == 1
    bidding.sale.close()
    for name, (bid,) in bidding.sale.cleared_bids().items():
        assert bid["value"] in (bidding.acknowledged[name], bidding.sent[name])
    return clearing


@pytest.mark.slow
def test_no_acknowledged_bid_is_lost_and_there_is_one_draw(cluster):
    results = {}
    for victim in VICTIMS:
        sale = kill_during_both(cluster, getattr(cluster, victim))
        results[sale] = sale.call("GET", "/result").content
        if victim == "worker":
            assert len(runs_of(cluster, sale, "job started")) > 1
    assert {sale: sale.call("GET", "/result").content for sale in results} == results
