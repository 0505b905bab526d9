"""How many cores the jobs have between them."""

import math
import os
from contextlib import suppress
from pathlib import Path

_QUOTA = Path("/sys/fs/cgroup/cpu.max")


def usable_cores() -> int:
    """A container or a queueing system may grant fewer than the machine has."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    with suppress(OSError, ValueError):
        quota, period = map(int, _QUOTA.read_text().split())
        return min(cores or 1, math.ceil(quota / period))
    return cores or 1


def share_cores(cores: int, count: int, jobs: int | None, threads: int | None) -> tuple[int, int]:
    """How many of `count` jobs run at once, and the threads of each. The user's numbers stand."""
    at_once = min(count, jobs or max(1, cores // (threads or 1)))
    return at_once, threads or max(1, cores // at_once)
