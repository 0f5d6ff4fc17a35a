"""The API's one pool of threads, and how many of them each kind of work may hold.

Each lane is there so that its work never waits behind work that can last far longer.
"""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from functools import partial
from typing import Literal, ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")

Lane = Literal["read", "write", "quick task", "slow task", "quick job", "slow job", "chore"]

WIDTHS: dict[Lane, int] = {
    "read": 8,
    "write": 6,  # These may wait for a lock.
    "quick task": 3,  # Checking a bid, or reading a small file: no queue of jobs is before it.
    "slow task": 2,  # The same on a large body, for up to two minutes.
    "quick job": 2,  # A small auction, which leaves the lane if it proves hard.
    "chore": 2,  # The dispatcher's sweep, and housekeeping.
}


class Lanes:
    """Runs calls that block, off the event loop."""

    def __init__(self, solvers: int) -> None:
        widths: dict[Lane, int] = {**WIDTHS, "slow job": solvers}
        self._room = {lane: asyncio.Semaphore(width) for lane, width in widths.items()}
        self._threads = ThreadPoolExecutor(sum(widths.values()), "truthlot")

    async def run(self, lane: Lane, call: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
        async with self._room[lane]:
            started = self._threads.submit(copy_context().run, partial(call, *args, **kwargs))
            return await asyncio.wrap_future(started)

    def close(self) -> None:
        """Wait for the calls that have begun."""
        self._threads.shutdown(cancel_futures=True)
