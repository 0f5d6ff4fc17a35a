"""Everything that the routes share."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from contextvars import copy_context
from functools import partial
from typing import Annotated, Concatenate, ParamSpec, TypeVar

from fastapi import Depends, Request
from sqlalchemy import Connection

from truthlot.service.credentials import new_id
from truthlot.service.http.metrics import Metrics
from truthlot.service.http.throttles import BodyBudget, RateLimit
from truthlot.service.http.waiters import Waiters
from truthlot.service.jobs.cache import Cache
from truthlot.service.jobs.children import QUICK_SECONDS, Children, LostError, OverdueError
from truthlot.service.jobs.dispatcher import Dispatcher
from truthlot.service.jobs.link import Link
from truthlot.service.jobs.queue import WorkerQueue
from truthlot.service.jobs.runner import Ending, Runner
from truthlot.service.problems import RefusalError
from truthlot.service.records import SMALL_BYTES
from truthlot.service.settings import Settings
from truthlot.service.store import facts
from truthlot.service.store.database import Database

P = ParamSpec("P")
T = TypeVar("T")

TASK_SECONDS = 120.0
BODIES_AT_ONCE = 4


class Service:
    """The parts of a running API, and the ways to use them without blocking the event loop."""

    def __init__(self, settings: Settings, database: Database, key_hash: str | None) -> None:
        self.settings, self.limits, self.key_hash = settings, settings.limits, key_hash
        self.link = Link(settings.redis_url.get_secret_value() if settings.redis_url else None)
        self.cache = Cache(self.link)
        self.metrics = Metrics()
        self.waiters = Waiters()
        self.bidder_rate = RateLimit(settings.bidder_rate)
        self.body_budget = BodyBudget(BODIES_AT_ONCE * settings.max_body_bytes)
        self._database, self._children = database, Children()
        self.dispatcher = Dispatcher(
            Runner(settings, database, self._children, self.cache),
            WorkerQueue(self.link, database.write(facts.settle, "deployment", new_id())),
            self._job_ended,
        )
        # Writers wait for locks, so they have threads of their own and cannot hold up readers.
        self._readers = ThreadPoolExecutor(8, "read")
        self._writers = ThreadPoolExecutor(6, "write")
        self._quick = ThreadPoolExecutor(3, "quick-task")
        self._slow = ThreadPoolExecutor(2, "slow-task")

    async def start(self) -> None:
        """Return once a child has answered, so that the first request need not wait for one."""
        await self._on(self._quick, partial(self._children.run, int, seconds=60, quick=True))
        self.dispatcher.start()

    def close(self) -> None:
        self.dispatcher.close()
        for threads in (self._quick, self._slow, self._readers, self._writers):
            threads.shutdown(cancel_futures=True)
        self._children.close()
        self._database.close()

    async def read(
        self, query: Callable[Concatenate[Connection, P], T], *args: P.args, **kwargs: P.kwargs
    ) -> T:
        return await self._on(self._readers, lambda: self._database.read(query, *args, **kwargs))

    async def write(
        self, change: Callable[Concatenate[Connection, P], T], *args: P.args, **kwargs: P.kwargs
    ) -> T:
        return await self._on(self._writers, lambda: self._database.write(change, *args, **kwargs))

    async def in_thread(self, call: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
        """For a call that may wait on Redis."""
        if self.link.state == "none":
            return call(*args, **kwargs)
        return await self._on(self._readers, partial(call, *args, **kwargs))

    async def in_child(self, task: Callable[[], T], size: int, seconds: float = TASK_SECONDS) -> T:
        """Run a task on `size` bytes. A small one gets a moment in the lanes kept for such."""
        run = partial(self._children.run, task)
        if size <= SMALL_BYTES:
            with suppress(OverdueError, LostError):
                return await self._on(self._quick, partial(run, seconds=QUICK_SECONDS, quick=True))
        try:
            return await self._on(self._slow, partial(run, seconds=seconds, quick=False))
        except OverdueError:
            raise RefusalError(413, f"this is too much to process in {seconds:g} s") from None

    def _job_ended(self, job_id: str, ending: Ending) -> None:
        self.metrics.job_runs.labels(ending).inc()
        self.waiters.wake(job_id)

    @staticmethod
    async def _on(threads: ThreadPoolExecutor, call: Callable[[], T]) -> T:
        return await asyncio.wrap_future(threads.submit(copy_context().run, call))


async def _service(request: Request) -> Service:
    service: Service = request.app.state.service
    return service


TheService = Annotated[Service, Depends(_service)]
