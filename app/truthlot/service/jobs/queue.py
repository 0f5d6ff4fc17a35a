"""The RQ queue between the API and the workers.

It carries job ids and nothing else. The database says what is to be done, so an entry that is
lost is offered again, and one that comes twice finds its job claimed.
"""

from collections.abc import Iterable

from redis import Redis
from rq import Queue
from rq.exceptions import DequeueTimeout
from rq.serializers import JSONSerializer

from truthlot.service.jobs.link import Link

PRESENCE_SECONDS = 3


class WorkerQueue:
    """Named after the deployment, so that workers on another database leave its jobs alone."""

    def __init__(self, link: Link, deployment: str) -> None:
        self._link = link
        self._name = f"truthlot-{deployment}"
        self._alive = f"truthlot:{deployment}:worker-alive"
        self._idle = f"truthlot:{deployment}:worker-idle"

    def has_workers(self) -> bool:
        return bool(self._link.attempt(lambda redis: redis.exists(self._alive)))

    def reserve_idle_worker(self) -> bool:
        return bool(self._link.attempt(lambda redis: redis.delete(self._idle)))

    def offer(self, job_ids: Iterable[str]) -> bool:
        """Add the jobs that are not in the queue already, and say whether Redis took them."""

        def enqueue(redis: Redis) -> bool:
            queue = self._queue(redis)
            waiting = set(queue.get_job_ids())
            for job_id in job_ids:
                if job_id not in waiting:
                    queue.enqueue_call("truthlot.job", job_id=job_id, description=job_id)
            return True

        return bool(self._link.attempt(enqueue))

    def announce_worker(self) -> None:
        """RQ's own registry keeps a killed worker for minutes, and jobs should not wait so long."""
        self._link.attempt(lambda redis: redis.set(self._alive, 1, PRESENCE_SECONDS))

    def take(self, seconds: int) -> str | None:
        """Wait for the id of a job. Only the id is used: Redis has no say in what code runs."""

        def dequeue(redis: Redis) -> str | None:
            queue = self._queue(redis)
            if queue.is_empty():
                redis.set(self._idle, 1, PRESENCE_SECONDS)
            try:
                taken = Queue.dequeue_any([queue], seconds, redis, serializer=JSONSerializer)
            except DequeueTimeout:
                return None
            if taken is None:
                return None
            job, _ = taken
            redis.delete(self._idle, job.key)
            queue.intermediate_queue.remove(job.id)
            return job.id

        return self._link.attempt(dequeue)

    def _queue(self, redis: Redis) -> Queue:
        return Queue(self._name, connection=redis, serializer=JSONSerializer)
