"""A worker: takes jobs from Redis, one at a time, and records their results in the database."""

import logging
import signal
import threading

from mechanisms import InputError, Problem
from truthlot.service.credentials import new_id
from truthlot.service.jobs.cache import Cache
from truthlot.service.jobs.children import Children
from truthlot.service.jobs.link import Link
from truthlot.service.jobs.queue import WorkerQueue
from truthlot.service.jobs.runner import Runner
from truthlot.service.logs import log, start_logging, trace
from truthlot.service.settings import Settings
from truthlot.service.store import facts
from truthlot.service.store.database import Database

WAIT_SECONDS = 1


def run_worker() -> None:
    settings = Settings.load()
    if settings.redis_url is None:
        message = "a worker takes its jobs from Redis; set this to the address that the API uses"
        raise InputError([Problem(("TRUTHLOT_REDIS_URL",), message)])
    start_logging(settings.log_level, Settings.strays())
    database = Database.open(settings.database_url.get_secret_value())
    link = Link(settings.redis_url.get_secret_value(), timeout=WAIT_SECONDS + 4)
    queue = WorkerQueue(link, database.write(facts.settle, "deployment", new_id()))
    children = Children()
    runner = Runner(settings, database, children, Cache(link, local_bytes=0))
    for number in (signal.SIGINT, signal.SIGTERM):
        # From a thread, since the handler may interrupt a wait that holds the event's lock.
        signal.signal(number, lambda *_: threading.Thread(target=children.stopping.set).start())
    threading.Thread(target=_stay_present, args=(queue, children.stopping), daemon=True).start()
    log("worker started")
    try:
        while not children.stopping.is_set():
            if job_id := queue.take(WAIT_SECONDS):
                _run(runner, job_id)
            elif link.state == "down":
                children.stopping.wait(WAIT_SECONDS)
    finally:
        children.close()
        database.close()
    log("worker stopped")


def _run(runner: Runner, job_id: str) -> None:
    try:
        runner.run(job_id, quick=False)
    except Exception as error:  # Its lease will run out, and the API will offer it again.
        log("job interrupted", logging.ERROR, job=job_id, trace=trace(error))


def _stay_present(queue: WorkerQueue, stopping: threading.Event) -> None:
    while not stopping.is_set():
        queue.announce_worker()
        stopping.wait(WAIT_SECONDS / 2)
