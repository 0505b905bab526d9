"""The process behind `worker`: it solves the jobs that come in, until its input closes."""

import os
import pickle
import queue
import signal
import sys
import threading
import time
from typing import IO

from catalog_design.solvers.highs_run import run_highs
from catalog_design.solvers.milp_options import Listener
from catalog_design.solvers.program import Solution
from catalog_design.solvers.worker import Job


def main() -> None:
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # Solvers print, and start programs that would inherit the pipes.
    for descriptor in (0, 1):
        os.dup2(os.open(os.devnull, os.O_RDWR), descriptor)
    jobs: queue.SimpleQueue[Job] = queue.SimpleQueue()
    threading.Thread(target=_receive, args=(incoming, jobs), daemon=True).start()

    def send(solution: Solution, final: bool = False) -> None:
        pickle.dump((solution, final), outgoing)
        outgoing.flush()

    while True:
        send(_solve(jobs.get(), send), final=True)


def _solve(job: Job, listen: Listener) -> Solution:
    if job.options.solver is None:
        return run_highs(job.program, max(job.end - time.time(), 0.0), job.options, listen)
    from catalog_design.solvers.pulp_run import run_pulp

    try:
        return run_pulp(job.program, job.end, job.options, job.folder)
    except Exception as error:  # Such as a licence that does not cover the size of the program.
        return Solution("failed", breakdown=f"died or reported an error ({error})")


def _receive(incoming: IO[bytes], jobs: "queue.SimpleQueue[Job]") -> None:
    """The input closes when the parent ends, however it does, and no solver must outlive it."""
    try:
        while True:
            jobs.put(pickle.load(incoming))
    finally:
        if sys.platform != "win32" and os.getpgrp() == os.getpid():
            os.killpg(os.getpid(), signal.SIGKILL)
        os._exit(0)


if __name__ == "__main__":
    main()
