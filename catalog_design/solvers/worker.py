"""Solvers in a process of their own, which can be stopped whatever they are doing.

HiGHS heeds no interrupt in presolve or in an LP, and a thread left inside it can crash the
interpreter at exit. A worker that has finished its job waits for the next.
"""

import atexit
import os
import pickle
import queue
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace
from typing import TypeAlias

from catalog_design.solvers.deadline import Deadline
from catalog_design.solvers.milp_options import Listener, MilpOptions
from catalog_design.solvers.program import Program, Solution

_POLL_SECONDS = 0.05
# How long past the time limit a solver may take to hand in its result. HiGHS has told it already.
_HIGHS_GRACE, _PULP_GRACE = 0.1, 1.0

_DIED = Solution("failed", breakdown="was killed, crashed or ran out of memory")

# What the process tells, and whether that ends the job.
Reply: TypeAlias = tuple[Solution, bool]


@dataclass(frozen=True)
class Job:
    """`end` is a clock time, as the process may take a while to start."""

    program: Program
    options: MilpOptions
    end: float
    folder: str


class _Worker:
    def __init__(self) -> None:
        # Not through multiprocessing, which would run the caller's script a second time. A group
        # of its own keeps Ctrl-C away from the process, and lets its children be ended with it.
        flags = 0
        if sys.platform == "win32":
            flags = subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "catalog_design.solvers.worker_main"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
            start_new_session=True,
            creationflags=flags,
        )
        self._replies: queue.SimpleQueue[Reply] = queue.SimpleQueue()
        self._courier: threading.Thread | None = None

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def solve(self, job: Job, listen: Listener, give_up: Callable[[], bool]) -> Solution | None:
        """None where the job was given up, and the process is still at it."""
        self._courier = threading.Thread(target=self._exchange, args=(job,), daemon=True)
        self._courier.start()
        while not give_up():
            with suppress(queue.Empty):
                solution, final = self._replies.get(timeout=_POLL_SECONDS)
                if final:
                    return solution
                listen(solution)
        return None

    def _exchange(self, job: Job) -> None:
        assert self._process.stdin is not None and self._process.stdout is not None
        try:
            pickle.dump(job, self._process.stdin, pickle.HIGHEST_PROTOCOL)
            self._process.stdin.flush()
            final = False
            while not final:
                solution, final = pickle.load(self._process.stdout)
                self._replies.put((solution, final))
        except (OSError, EOFError, ValueError, pickle.PickleError):
            self._replies.put((_DIED, True))

    def end(self) -> None:
        if sys.platform == "win32" and self.alive:
            command = ["taskkill", "/F", "/T", "/PID", str(self._process.pid)]
            subprocess.run(command, capture_output=True, check=False)
        elif sys.platform != "win32" and self._process.returncode is None:
            # Also if it has just died, as a solver that it started would run on.
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self._process.pid, signal.SIGKILL)
        self._process.kill()
        if self._courier is not None:
            self._courier.join()
        with suppress(OSError), self._process:
            pass


# By process id, since a forked child must not use its parent's workers.
_idle: dict[int, list[_Worker]] = {}


def _own_idle() -> list[_Worker]:
    return _idle.setdefault(os.getpid(), [])


@atexit.register
def _end_idle() -> None:
    while _own_idle():
        _own_idle().pop().end()


def _take_worker() -> _Worker:
    with suppress(IndexError):
        while not (worker := _own_idle().pop()).alive:
            worker.end()
        return worker
    return _Worker()


def worker_waits() -> bool:
    return bool(_own_idle())


def run_in_worker(
    program: Program, deadline: Deadline, options: MilpOptions, listen: Listener
) -> Solution:
    """A run that had to be ended is `stopped` with no point: the listener has heard of those."""
    grace = _HIGHS_GRACE if options.solver is None else _PULP_GRACE
    end = time.monotonic() + deadline.remaining

    def give_up() -> bool:
        late = time.monotonic() - end
        # Also where it is a longer deadline, of which this is a part, that was cancelled.
        cancelled = deadline.expired and late < -_POLL_SECONDS
        return options.content or cancelled or late > grace

    portable = replace(options, on_solution=None, enough=None)
    with ExitStack() as stack:
        try:
            folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
            job = Job(program, portable, time.time() + deadline.remaining, folder.name)
            stack.enter_context(folder)
            worker, solution = _take_worker(), None
        except OSError as error:
            return Solution("failed", breakdown=f"could not be started ({error})")
        try:
            solution = worker.solve(job, listen, give_up)
        finally:
            if solution is None or solution.status == "failed":
                worker.end()
            else:
                _own_idle().append(worker)
    return solution or Solution("stopped")
