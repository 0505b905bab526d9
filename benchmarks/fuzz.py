"""Feeds each parser damaged input for some minutes, in a process with bounded memory.

python -m benchmarks.fuzz [TARGET ...] [--seconds 180] [--first SEED]

It prints each seed whose input raises, is slow or ends the process, and then exits with 1.
It needs Linux or macOS.
"""

import argparse
import multiprocessing
import resource
import signal
import sys
import tempfile
import time
import traceback
from pathlib import Path

from tests.workbook.fuzzing import TARGETS, attempt

MOST_MB = 1000
# A few bytes of an .ods file can repeat a row up to the largest sheet, which takes seconds.
SLOW_S = 10
HUNG_S = 30


def work(target, until, scratch, tally):
    """`tally` holds the seed at hand, the counts of read, refused and failed, and the most time."""
    resource.setrlimit(resource.RLIMIT_DATA, (MOST_MB * 10**6,) * 2)
    while time.monotonic() < until:
        seed, started = int(tally[0]), time.process_time()
        signal.setitimer(signal.ITIMER_VIRTUAL, HUNG_S)
        try:
            outcome = attempt(target, seed, scratch)
        except BaseException:
            outcome = traceback.format_exc(limit=-2)[-600:]
        tally[4] = max(tally[4], seconds := time.process_time() - started)
        outcome = f"{seconds:.1f} s" if seconds > SLOW_S else outcome
        tally[position := {"read": 1, "refused": 2}.get(outcome, 3)] += 1
        if position == 3:
            print(f"{target}, seed {seed}: {outcome}", flush=True)
        tally[0] += 1


def fuzz(target, seconds, first):
    """Returns the number of failures."""
    tally, until = multiprocessing.Array("d", [first, 0, 0, 0, 0]), time.monotonic() + seconds
    with tempfile.TemporaryDirectory() as scratch:
        while time.monotonic() < until:
            arguments = (target, until, Path(scratch), tally.get_obj())
            (worker := multiprocessing.Process(target=work, args=arguments)).start()
            worker.join()
            if worker.exitcode:
                print(f"{target}, seed {tally[0]:.0f}: the process ended with {worker.exitcode}")
                tally[0] += 1
                tally[3] += 1
    _, read, refused, failed, slowest = tally
    counts = f"{read:,.0f} read, {refused:,.0f} refused, {failed:,.0f} failed"
    print(f"{target}: {counts}; slowest {slowest:.2f} s", flush=True)
    return failed


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("targets", nargs="*", help=", ".join(TARGETS))
    parser.add_argument("--seconds", type=float, default=180, help="for each target")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    given = parser.parse_args()
    failures = [fuzz(each, given.seconds, given.first) for each in given.targets or TARGETS]
    sys.exit(any(failures))


if __name__ == "__main__":
    main()
