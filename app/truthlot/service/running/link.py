"""The connection to Redis, which the service must be able to do without at any moment."""

import logging
import time
from collections.abc import Callable
from typing import Literal, TypeVar

from redis import Redis, RedisError
from redis.backoff import NoBackoff
from redis.retry import Retry

from truthlot.service.logs import log

T = TypeVar("T")

PAUSE_SECONDS = 2.0


class Link:
    """Redis, if there is one and it answers."""

    def __init__(self, url: str | None, timeout: float = 1.0) -> None:
        self.state: Literal["none", "up", "down"] = "up" if url else "none"
        self._paused_until = 0.0
        self.redis = None
        if url:
            self.redis = Redis.from_url(
                url,
                socket_timeout=timeout,
                socket_connect_timeout=timeout,
                retry=Retry(NoBackoff(), 0),
            )

    def attempt(self, command: Callable[[Redis], T]) -> T | None:
        """The command's answer, or None. After a failure, nothing waits on Redis for a while."""
        if self.redis is None or time.monotonic() < self._paused_until:
            return None
        try:
            answer = command(self.redis)
        except (RedisError, OSError) as error:
            if self.state == "up":
                log("redis is down", logging.WARNING, cause=type(error).__name__)
            self.state, self._paused_until = "down", time.monotonic() + PAUSE_SECONDS
            return None
        if self.state == "down":
            log("redis is up")
        self.state = "up"
        return answer
