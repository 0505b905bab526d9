"""What optimised designs really carry, by the independent nonlinear analysis of tests/nonlinear.

    python -m benchmarks.reserves [--seeds 0 200] [--processes 2] [--no-whole-structure-checks]

A factor is the share of its design loads at which a design fails, up to 2. Prints a Markdown
table by kind of structure, and then each design that fails early or moves too far in service.
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from statistics import median

from threadpoolctl import threadpool_limits

from tests.nonlinear.models import kind_of
from tests.nonlinear.reserves import LEAST_FACTOR, reserve


def arguments():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    add = parser.add_argument
    add("--seeds", type=int, nargs=2, default=(0, 200), metavar=("FIRST", "STOP"))
    add("--kind", help="only the seeds of this kind, as the table names it")
    add("--processes", type=int, default=1)
    add("--seconds", type=float, default=5.0, help="the time limit of each search")
    add("--no-whole-structure-checks", action="store_true")
    add("--imperfections", nargs="*", choices=("sway", "mode"), default=("sway", "mode"))
    add("--each", action="store_true", help="print every seed as it is judged")
    return parser.parse_args()


def measure(options, seed):
    with threadpool_limits(1):
        checks = not options.no_whole_structure_checks
        found = reserve(seed, options.seconds, checks, imperfections=options.imperfections)
    if options.each:
        print(described(found), flush=True)
    return found


def described(found):
    service = f"; {found.service:.3f} of its limit in service" if found.service else ""
    return f"Seed {found.seed}, {kind_of(found.seed)}: {found.failure or 'no design'}{service}"


def fails_early(found):
    return found.failure is not None and found.failure.factor < LEAST_FACTOR


def row(name, reserves):
    judged = [(found.failure.factor, found.seed) for found in reserves if found.failure]
    least = "{:.3f} ({})".format(*min(judged)) if judged else ""
    middle = f"{median(factor for factor, _ in judged):.3f}" if judged else ""
    early = " ".join(str(found.seed) for found in reserves if fails_early(found))
    cells = name, len(reserves), len(reserves) - len(judged), least, middle, early
    return f"| {' | '.join(map(str, cells))} |"


def main():
    options = arguments()
    seeds = [seed for seed in range(*options.seeds) if options.kind in (None, kind_of(seed))]
    with ProcessPoolExecutor(options.processes) as pool:
        reserves = list(pool.map(partial(measure, options), seeds))
    print(
        f"| Kind | Models | No design | Least factor (seed) | Median | Seeds under {LEAST_FACTOR} |"
    )
    print("|---|---|---|---|---|---|")
    for kind in dict.fromkeys(map(kind_of, seeds)):
        print(row(kind, [found for found in reserves if kind_of(found.seed) == kind]))
    print(row("all", reserves), end="\n\n")
    for found in reserves:
        if fails_early(found) or found.service > 1 / LEAST_FACTOR:
            print(described(found))


if __name__ == "__main__":
    main()
