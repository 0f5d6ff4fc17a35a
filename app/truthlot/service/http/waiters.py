"""Holding a request until its job has ended, as `Prefer: wait=N` asks (RFC 7240)."""

import asyncio
import re
import time
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Annotated

from fastapi import Header

from truthlot.service.store.jobs import Job

POST_SECONDS = 30
MAX_SECONDS = 600
FIRST_POLL_SECONDS = 0.03
LAST_POLL_SECONDS = 0.5

Prefer = Annotated[
    str | None,
    Header(
        description="`wait=N` holds the answer for up to N seconds while the work is unfinished. "
        f"The default is {POST_SECONDS} for a POST and 0 for a GET."
    ),
]


def patience(prefer: str | None, default: float) -> float:
    """A preference that cannot be read is passed over, as the RFC says."""
    if wait := re.search(r'(?:^|[,;])\s*wait\s*=\s*"?([0-9]+(\.[0-9]+)?)', prefer or "", re.I):
        return min(float(wait[1]), MAX_SECONDS)
    return 0 if "respond-async" in (prefer or "").lower() else default


class Waiters:
    """Jobs that run here wake their waiters at once. Those that run elsewhere are polled."""

    def __init__(self) -> None:
        self._alarms: list[tuple[str, asyncio.AbstractEventLoop, asyncio.Event]] = []
        self._dismissed = False

    async def wait(self, job: Job, seconds: float, look: Callable[[], Awaitable[Job]]) -> Job:
        deadline, pause = time.monotonic() + seconds, FIRST_POLL_SECONDS
        alarm = (job.id, asyncio.get_running_loop(), event := asyncio.Event())
        self._alarms.append(alarm)
        try:
            while job.status in ("queued", "running") and not self._dismissed:
                if (left := deadline - time.monotonic()) <= 0:
                    break
                with suppress(TimeoutError):
                    async with asyncio.timeout(min(left, pause)):
                        await event.wait()
                event.clear()
                job, pause = await look(), min(1.5 * pause, LAST_POLL_SECONDS)
        finally:
            self._alarms.remove(alarm)
        return job

    def wake(self, job_id: str) -> None:
        """Any thread may call this."""
        for awaited, loop, event in self._alarms.copy():
            if awaited == job_id:
                loop.call_soon_threadsafe(event.set)

    def dismiss(self) -> None:
        """Answer everyone with the state as it is, because the service is stopping."""
        self._dismissed = True
        for _, _, event in self._alarms:
            event.set()
