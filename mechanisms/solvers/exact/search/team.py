"""Several depth-first searches, the *lanes*, that share one task and move in rounds.

In a round each lane does a counted amount of work, and sees nothing of the others. Between rounds
they pool their records, and idle lanes take over waiting nodes. The number of lanes follows the
work done, and not the cores. So the cores decide the time, and nothing else.
"""

from collections import Counter
from collections.abc import Iterable
from typing import Generic, Protocol, Self, TypeVar

from mechanisms.runtime.effort import Spread
from mechanisms.solvers.exact.layout import Records, Values
from mechanisms.solvers.exact.search.goals import copy_of, merge

EVERY_GOAL = -1
SHORTEST_ROUND, LONGEST_ROUND = 1_500_000, 30_000_000
WORK_PER_LANE = 100_000_000
MAX_LANES = 32


class Lane(Protocol):
    records: Records

    @property
    def busy(self) -> bool: ...

    @property
    def spare(self) -> float:
        """The bound of the best node that it could hand over, or 0 if it has none."""

    def start(self, job: int) -> None: ...

    def run(self, budget: int) -> int: ...

    def share_with(self, idle: Self) -> None: ...


L = TypeVar("L", bound=Lane)


class Method(Protocol[L]):
    values: Values
    max_lanes: int

    def jobs(self, records: Records) -> list[int]:
        """The trees that remain to be searched, in the best order. Each is a goal or EVERY_GOAL."""

    def lane(self, records: Records) -> L: ...

    def pool(self, lanes: list[L]) -> None: ...


class Team(Generic[L]):
    def __init__(self, method: Method[L], records: Records, spread: Spread) -> None:
        self.method, self.records, self._spread = method, records, spread
        self.lanes: list[L] = []
        self.job_of: dict[L, int] = {}
        self.work = 0
        self._work_on: Counter[int] = Counter()

    def play_round(self) -> None:
        budget = min(max(self.work // 16, SHORTEST_ROUND), LONGEST_ROUND)
        waiting = [job for job in self.method.jobs(self.records) if job not in self.job_of.values()]
        self._hire(len(waiting))
        for lane in self.lanes:
            merge(lane.records, self.records, self.method.values.tolerance)
            lane.records.sought[:] = self.records.sought
        self._share(2 * budget if waiting else 0)

        idle_first = sorted(self.lanes, key=lambda lane: lane.busy)
        queues = [waiting[at :: len(self.lanes)] for at in range(len(self.lanes))]
        turns = [
            _Turn(lane, self.job_of.get(lane), queue)
            for lane, queue in zip(idle_first, queues, strict=True)
            if lane.busy or queue
        ]
        list(self._spread(lambda turn: turn.take(budget), turns))
        self._collect(turns)

    def _hire(self, waiting: int) -> None:
        most = min(2 * (1 + self.work // WORK_PER_LANE // 2), self.method.max_lanes, MAX_LANES)
        while len(self.lanes) < (most if self.work or waiting > 1 else 1):
            self.lanes.append(self.method.lane(copy_of(self.records)))

    def _share(self, long: int) -> None:
        """Idle lanes help with the long jobs, as each that ends makes the later ones shorter."""
        spare = {
            lane: lane.spare for lane, job in self.job_of.items() if self._work_on[job] >= long
        }
        for idle in [lane for lane in self.lanes if not lane.busy]:
            giver = max(spare, key=spare.__getitem__, default=None)
            if giver is None or not spare[giver]:
                return
            giver.share_with(idle)
            self.job_of[idle], spare[giver] = self.job_of[giver], giver.spare

    def _collect(self, turns: "Iterable[_Turn[L]]") -> None:
        touched: set[int] = set()
        for turn in turns:
            merge(self.records, turn.lane.records, self.method.values.tolerance)
            self._work_on.update(turn.work_on)
            self.work += turn.work_on.total()
            touched.update(turn.work_on)
            self.job_of.pop(turn.lane, None)
            if turn.lane.busy and turn.job is not None:
                self.job_of[turn.lane] = turn.job
        self.method.pool(self.lanes)
        for job in touched - set(self.job_of.values()):
            self.records.sought[slice(None) if job == EVERY_GOAL else job] = 0


class _Turn(Generic[L]):
    """One lane's part in a round: the job that it has, and then new ones from its queue."""

    def __init__(self, lane: L, job: int | None, queue: list[int]) -> None:
        self.lane, self.job, self._queue = lane, job, queue
        self.work_on: Counter[int] = Counter()

    def take(self, budget: int) -> None:
        if self.job is not None:
            budget -= self._work(self.job, budget)
        for job in self._queue:
            if self.lane.busy or budget <= 0:
                return
            self.job = job
            self.lane.start(job)
            budget -= self._work(job, budget)
            if not self.lane.busy:
                self.lane.records.sought[job] = 0

    def _work(self, job: int, budget: int) -> int:
        self.work_on[job] = self.lane.run(budget)
        return self.work_on[job]
