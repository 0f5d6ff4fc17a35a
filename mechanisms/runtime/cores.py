"""How many cores this process can keep busy."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path, PurePosixPath


def cores() -> int:
    """A container sees all of its host's cores, and is throttled if it uses more than its quota."""
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return math.ceil(min(usable or 1, cpu_quota()))


@cache
def cpu_quota(root: Path = Path("/")) -> float:
    """The tightest quota, in cores, of this process's control group and of those above it."""
    quotas = [math.inf]
    for group in _groups(root):
        with suppress(OSError, ValueError):  # The second is for "max", which means no quota.
            quota, period = map(int, _quota_and_period(group))
            if quota > 0:
                quotas.append(quota / period)
    return min(quotas)


def _groups(root: Path) -> Iterator[Path]:
    """A container may have its own group mounted at the top, whatever the group's name."""
    try:
        memberships = (root / "proc/self/cgroup").read_text().splitlines()
    except (OSError, ValueError):
        return
    for membership in memberships:
        _, controllers, name = membership.split(":", 2)
        if not controllers or "cpu" in controllers.split(","):
            own = PurePosixPath(name.lstrip("/"))
            for mount in {controllers, "cpu" if controllers else ""}:
                yield from (root / "sys/fs/cgroup" / mount / each for each in (own, *own.parents))


def _quota_and_period(group: Path) -> list[str]:
    """Version 2 of control groups has them in one file, and version 1 in two."""
    if (both := group / "cpu.max").exists():
        return both.read_text().split()
    return [(group / f"cpu.cfs_{name}_us").read_text() for name in ("quota", "period")]
