"""Calls on a Dask cluster. Dask is an extra, so this module is imported only when asked for.

A Dask worker runs each call in a pool of its own. So an overrun or a crash ends one process, and
neither the worker nor its other jobs.
"""

import logging
import threading
import time
from asyncio import CancelledError
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from distributed import Client, KilledWorker, get_worker

from catalog_design.batch.pool import POLL_SECONDS, JobLostError, Pool, Stopped, T
from catalog_design.model import Fault, InputError
from catalog_design.version import VERSION

_CONNECT_SECONDS, _NO_WORKER_SECONDS, _IDLE_SECONDS = 10, 120, 1.0
# For a finished result to arrive. Not the job's own limit: Dask takes no infinite timeout.
_FETCH_SECONDS = 600
# Jobs that wait at the scheduler, for workers that join later.
_LEAST_SUBMITTED = 32

_pool_of_worker = Pool()


class Cluster:
    def __init__(self, address: str) -> None:
        # A lost connection is told in the rows that it costs, not in tracebacks.
        for name in ("distributed", "distributed.client"):
            logging.getLogger(name).setLevel(logging.CRITICAL)
        try:
            self._client: Any = Client(  # type: ignore[no-untyped-call]
                address, timeout=_CONNECT_SECONDS, set_as_default=False
            )
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            fault = Fault(f"no Dask scheduler answers at '{address}': {error}")
            raise InputError([fault]) from error
        self._last_staffed, self._closed = time.monotonic(), threading.Event()
        threading.Thread(target=self._watch_workers, daemon=True).start()

    @property
    def capacity(self) -> int:
        """How many calls to have under way, so that no worker waits for one."""
        return max(2 * int(sum(self._client.nthreads().values())), _LEAST_SUBMITTED)

    def call(self, task: Callable[[], T], seconds: float, stopped: Stopped) -> T:
        """As `Pool.call`. The task of a Dask worker that dies is given to another."""
        try:
            future = self._client.submit(
                _call_on_worker, task, seconds, VERSION, pure=False, retries=0
            )
            try:
                self._await(future, stopped)
                reply: T | InputError | JobLostError = future.result(_FETCH_SECONDS)
            finally:
                future.release()
        except KilledWorker as error:
            raise JobLostError("each Dask worker that took it died") from error
        except JobLostError:
            raise
        except (Exception, CancelledError) as error:
            raise JobLostError(f"the cluster failed: {error!r}") from error
        if isinstance(reply, InputError | JobLostError):
            raise reply
        return reply

    def _await(self, future: Any, stopped: Stopped) -> None:
        done = threading.Event()
        future.add_done_callback(lambda _: done.set())
        while not (done.wait(POLL_SECONDS) or future.done()):
            if stopped():
                raise JobLostError("it was stopped")
            if self._client.status != "running":
                raise JobLostError("the connection to the Dask scheduler was lost")
            if time.monotonic() - self._last_staffed > _NO_WORKER_SECONDS:
                raise JobLostError(f"the cluster has had no worker for {_NO_WORKER_SECONDS} s")

    def _watch_workers(self) -> None:
        while not self._closed.wait(_IDLE_SECONDS):
            with suppress(Exception, CancelledError):
                if self._client.nthreads():
                    self._last_staffed = time.monotonic()

    def close(self) -> None:
        self._closed.set()
        with suppress(OSError):
            self._client.close()


def _call_on_worker(task: Callable[[], object], seconds: float, version: str) -> object:
    """Errors are returned, since Dask would log a raised one as a fault of the worker."""
    if version != VERSION:
        return JobLostError(f"its Dask worker has catalog-design {VERSION}, not {version}")
    worker = get_worker()
    state = worker.state.tasks[worker.get_current_task()]
    try:
        # Dask cannot interrupt a task. It marks one that nobody wants, as when the client is gone.
        return _pool_of_worker.call(task, seconds, lambda: state.state == "cancelled")
    except (InputError, JobLostError) as error:
        return error
    finally:
        leaving = threading.Timer(_IDLE_SECONDS, _pool_of_worker.close)
        leaving.daemon = True
        leaving.start()
