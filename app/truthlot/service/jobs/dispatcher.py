"""Seeing to it that every job is run, and that auctions close on time."""

import logging
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from truthlot.service.jobs.queue import WorkerQueue
from truthlot.service.jobs.runner import Ending, Runner
from truthlot.service.logs import log, trace
from truthlot.service.problems import RefusalError
from truthlot.service.store import auctions, claims, idempotency, jobs
from truthlot.service.store.jobs import Job

SWEEP_SECONDS = 0.25
FORGET_SECONDS = 5.0
PATIENCE_SECONDS = 1.0
SILENCE_SECONDS = 60.0
QUICK_LANES = 2


class Dispatcher:
    """Hands jobs to workers if there are any, and otherwise runs them here.

    Small jobs have lanes of their own, and go to a worker only if one is idle, so long solves do
    not hold them up. A sweep of the database finds whatever was lost on the way.
    """

    def __init__(
        self, runner: Runner, queue: WorkerQueue, on_end: Callable[[str, Ending], None]
    ) -> None:
        self.census = {"queued": 0, "running": 0}
        self.has_workers = False
        self._runner, self._queue, self._on_end = runner, queue, on_end
        self._database, self._stopping = runner.database, runner.children.stopping
        self._quick = ThreadPoolExecutor(QUICK_LANES, "quick-job")
        self._slow = ThreadPoolExecutor(runner.settings.solvers, "slow-job")
        self._in_lanes: set[str] = set()
        self._lock = threading.Lock()
        self._sweeper = threading.Thread(target=self._keep_sweeping, name="sweeper", daemon=True)
        self._swept_at: float | None = time.monotonic()
        self._forgot_at = time.monotonic()

    @property
    def reaches_database(self) -> bool:
        swept_at = self._swept_at
        return swept_at is not None and time.monotonic() - swept_at < SILENCE_SECONDS

    def start(self) -> None:
        self._sweeper.start()

    def close(self) -> None:
        """Running jobs go back to the queue, for the next start or for another process."""
        with self._lock:
            self._stopping.set()
        for lanes in (self._quick, self._slow):
            lanes.shutdown(cancel_futures=True)
        if self._sweeper.is_alive():
            self._sweeper.join(timeout=5)

    def dispatch(self, job: Job) -> None:
        if job.status != "queued":
            return
        wanted = self._queue.reserve_idle_worker() if job.small else self._queue.has_workers()
        if not (wanted and self._queue.offer([job.id])):
            self._run_here(job.id, job.small)

    def _run_here(self, job_id: str, small: bool) -> None:
        with self._lock:
            if job_id not in self._in_lanes and not self._stopping.is_set():
                self._in_lanes.add(job_id)
                (self._quick if small else self._slow).submit(self._run, job_id, small)

    def _run(self, job_id: str, small: bool) -> None:
        try:
            if ending := self._runner.run(job_id, quick=small):
                self._on_end(job_id, ending)
        except Exception as error:  # Its lease will run out, and a sweep will find it.
            log("job interrupted", logging.ERROR, job=job_id, trace=trace(error))
        finally:
            with self._lock:
                self._in_lanes.discard(job_id)

    def _keep_sweeping(self) -> None:
        while not self._stopping.is_set():
            try:
                self.sweep()
                self._swept_at = time.monotonic()
            except Exception as error:
                if self._swept_at is not None:
                    log("sweep failed", logging.ERROR, trace=trace(error))
                self._swept_at = None
            self._stopping.wait(SWEEP_SECONDS)

    def sweep(self) -> None:
        """Close what is due, find a runner for each job that has none, and forget what is old."""
        for auction_id in self._database.read(auctions.due):
            with suppress(RefusalError):  # It was deleted just now.
                self.dispatch(self._database.write(auctions.close, auction_id))
        self.census = self._database.read(claims.census)
        self.has_workers = self._queue.has_workers()
        unclaimed = self._database.read(claims.unclaimed)
        large = [job.id for job in unclaimed if not job.small]
        offered = self.has_workers and (not large or self._queue.offer(large))
        for job in unclaimed:
            if not offered or (job.small and job.seconds > PATIENCE_SECONDS):
                self._run_here(job.id, job.small)
        if time.monotonic() - self._forgot_at > FORGET_SECONDS:
            self._forgot_at = time.monotonic()
            for forget in (jobs.forget, idempotency.forget):
                self._database.write(forget, self._runner.settings.keep_hours * 3600)
