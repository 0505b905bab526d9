"""The process behind `pool`: it runs the tasks that come in, until its input closes."""

import os
import pickle
import queue
import threading
import time
from collections.abc import Callable
from typing import IO, TypeAlias

from catalog_design.batch.pool import JobLostError
from catalog_design.model import InputError

Tasks: TypeAlias = "queue.SimpleQueue[Callable[[], object] | None]"

# For an idle worker to end its solvers in good order. Those of a busy one follow by themselves.
_LEAVING_SECONDS = 0.5


def main() -> None:
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # Solvers print, and start programs that would inherit the pipes.
    for descriptor in (0, 1):
        os.dup2(os.open(os.devnull, os.O_RDWR), descriptor)
    tasks: Tasks = queue.SimpleQueue()
    threading.Thread(target=_receive, args=(incoming, tasks), daemon=True).start()
    while task := tasks.get():
        _send(outgoing, None)
        _send(outgoing, _outcome(task))


def _outcome(task: Callable[[], object]) -> object:
    try:
        return task()
    except InputError as error:
        return error
    except MemoryError:
        return JobLostError("it needs more memory than there is")
    except Exception as error:
        return JobLostError(f"it met a fault in catalog-design: {error!r}")


def _send(outgoing: IO[bytes], reply: object) -> None:
    try:
        pickle.dump(reply, outgoing)
        outgoing.flush()
    except OSError:
        os._exit(0)


def _receive(incoming: IO[bytes], tasks: Tasks) -> None:
    """The input closes when the parent ends, however it does, and no worker must outlive it."""
    try:
        while True:
            tasks.put(pickle.load(incoming))
    finally:
        tasks.put(None)
        time.sleep(_LEAVING_SECONDS)
        os._exit(0)


if __name__ == "__main__":
    main()
