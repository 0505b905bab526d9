"""Worker processes that are reused between calls, and ended one by one where a call goes wrong.

The pools of the standard library cannot end one call, and break as a whole when a worker dies.
"""

import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeAlias, TypeVar

from catalog_design.model import InputError

T = TypeVar("T")
Stopped: TypeAlias = Callable[[], bool]

POLL_SECONDS = 0.1
_START_SECONDS, _EXIT_SECONDS = 300.0, 3.0
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)


class JobLostError(Exception):
    """A job has no result, through no fault of its input. The message says why."""


class _WorkerDiedError(JobLostError):
    pass


class Pool:
    """Starts as many workers as there are calls at one time, from any number of threads."""

    def __init__(self) -> None:
        self._idle: list[_Worker] = []

    def call(self, task: Callable[[], T], seconds: float, stopped: Stopped) -> T:
        """Raises the task's InputError, or JobLostError. A worker's start is not timed."""
        try:
            worker = self._begin(task, stopped)
        except _WorkerDiedError:
            # It died while it waited, which is nothing to do with this task.
            self.close()
            worker = self._begin(task, stopped)
        reply: T | InputError | JobLostError = worker.reply(seconds, stopped)
        self._idle.append(worker)
        if isinstance(reply, InputError | JobLostError):
            raise reply
        return reply

    def _begin(self, task: Callable[[], object], stopped: Stopped) -> "_Worker":
        try:
            worker = self._idle.pop()
        except IndexError:
            worker = _Worker()
        worker.send(task)
        worker.reply(_START_SECONDS, stopped)
        return worker

    def close(self) -> None:
        """End the idle workers. The pool can still be used."""
        leaving = []
        with suppress(IndexError):
            while True:
                leaving.append(self._idle.pop())
                leaving[-1].dismiss()
        for worker in leaving:
            worker.end(_EXIT_SECONDS)


class _Worker:
    def __init__(self) -> None:
        # Not through multiprocessing, which Dask's own workers may not use. A group of its own
        # keeps Ctrl-C away from the process.
        flags = getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0)
        try:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", "catalog_design.batch.pool_main"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=os.environ | _ONE_THREAD | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
                start_new_session=True,
                creationflags=flags,
            )
        except OSError as error:
            raise JobLostError(f"no worker process could be started: {error}") from error
        self._replies: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def send(self, task: Callable[[], object]) -> None:
        """Two replies follow: that the task has begun, and its result."""
        message = pickle.dumps(task)
        self._courier = threading.Thread(target=self._exchange, args=(message,), daemon=True)
        self._courier.start()

    def _exchange(self, message: bytes) -> None:
        assert self._process.stdin is not None and self._process.stdout is not None
        try:
            self._process.stdin.write(message)
            self._process.stdin.flush()
            for _ in range(2):
                self._replies.put(pickle.load(self._process.stdout))
        except (OSError, EOFError, ValueError, pickle.PickleError):
            reason = "its worker process died; it was killed, crashed or ran out of memory"
            self._replies.put(_WorkerDiedError(reason))

    def reply(self, seconds: float, stopped: Stopped) -> Any:
        """Without a reply, the process is ended and JobLostError is raised."""
        try:
            return self._next_reply(seconds, stopped)
        except BaseException:
            self.end()
            raise

    def _next_reply(self, seconds: float, stopped: Stopped) -> Any:
        # Counted in polls, so that the hours for which a laptop sleeps are no overrun.
        waited = 0.0
        while waited < seconds:
            if stopped():
                raise JobLostError("it was stopped")
            before = time.monotonic()
            with suppress(queue.Empty):
                if isinstance(reply := self._replies.get(timeout=POLL_SECONDS), _WorkerDiedError):
                    raise reply
                return reply
            waited += min(time.monotonic() - before, 10 * POLL_SECONDS)
        raise JobLostError(f"it overran, and was ended after {seconds:g} s")

    def dismiss(self) -> None:
        assert self._process.stdin is not None
        with suppress(OSError):
            self._process.stdin.close()

    def end(self, patience: float = 0.0) -> None:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(patience)
        self._process.kill()
        self._courier.join()
        with suppress(OSError), self._process:
            pass
        self._process.wait()
