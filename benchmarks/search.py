"""The default search beside the plain MILP, resizing and SciPy's differential evolution.

    python benchmarks/search.py [CASE ...] [--methods auto milp ...] [--rival-seconds S]

Each run has a process of its own. Its time covers assembly and the search, but not reading the
workbook; its memory is the peak over the process and its children. Prints a Markdown table.
"""

import argparse
import contextlib
import math
import multiprocessing
import time
from pathlib import Path

import numpy as np
import psutil
from scipy.optimize import differential_evolution

import catalog_design
from catalog_design.mechanics.assembly import assemble
from catalog_design.search.candidates import Candidates
from catalog_design.search.outcome import SearchOptions
from catalog_design.search.run import search
from catalog_design.solvers.deadline import Deadline
from catalog_design.verify.verifier import verify
from catalog_design.workbook import read_model

EXAMPLES = Path(__file__).parents[1] / "examples"
METHODS = ("auto", "milp", "resize", "evolution")
# On these the plain MILP gets a little over 100 times as long as the default search took.
RACED = (
    "nine_bar",
    "nine_bar_elastic",
    "footbridge",
    "footbridge_elastic",
    "roof_truss",
    "ten_bar",
    "twenty_five_bar",
)
TIME_LIMITS = dict.fromkeys(RACED, 10) | {
    "seventy_two_bar": 30,
    "fifty_two_bar": 45,
    "gantry": 45,
    "roof_grid_800": 45,
    "two_hundred_bar": 45,
    "roof_grid_8192": 60,
    "two_bay_frame": 60,
    "two_bay_frame_elastic": 60,
    "six_storey_catalog": 60,
    "plate_catalog": 30,
}


class OutOfTimeError(Exception):
    pass


def evolve(structure, deadline):
    """The least mass that passes, with a penalty on the verifier's utilisation."""
    candidates, passing = Candidates.of(structure), [math.inf]

    def penalised(positions):
        if deadline.expired:
            raise OutOfTimeError
        choice = tuple(positions.astype(int).tolist())
        verdict, mass = verify(structure, candidates.design(choice)), candidates.cost_of(choice)
        if verdict.passed:
            passing.append(mass)
            return mass
        return mass * (1 + min(max(verdict.utilisation - 1, 0.001), 100) * 3) ** 2

    bounds = np.column_stack([candidates.start[:-1], candidates.start[1:] - 1])
    with contextlib.suppress(OutOfTimeError):
        differential_evolution(
            penalised,
            bounds,
            integrality=[True] * len(bounds),
            popsize=5,
            tol=0,
            polish=False,
            rng=0,
        )
    return min(passing)


def run(case, method, seconds, pipe):
    model = read_model(EXAMPLES / f"{case}.xlsx")
    deadline = Deadline(seconds)
    structure = assemble(model)
    if method == "evolution":
        mass = evolve(structure, deadline)
        row = ("unknown", None, None) if math.isinf(mass) else ("feasible", mass, None)
    else:
        found = search(structure, SearchOptions(method), deadline)
        row = (found.status, found.objective, found.bound)
    pipe.send((*row, deadline.elapsed))


def measured(case, method, seconds):
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    worker = context.Process(target=run, args=(case, method, seconds, theirs))
    worker.start()
    theirs.close()
    process, peak = psutil.Process(worker.pid), 0
    while not ours.poll(0.1):
        with contextlib.suppress(psutil.Error):
            family = [process, *process.children(recursive=True)]
            peak = max(peak, sum(member.memory_info().rss for member in family))
    row = ours.recv()
    worker.join()
    return (*row, peak / 1e6)


def print_case(case, methods, rival_seconds):
    proof_seconds = None
    for method in methods:
        seconds = TIME_LIMITS[case] if method in ("auto", "resize") else rival_seconds
        raced = method == "milp" and case in RACED and proof_seconds is not None
        if raced:
            seconds = 105 * proof_seconds
        status, mass, bound, taken, megabytes = measured(case, method, seconds)
        if method == "auto" and status == "optimal":
            proof_seconds = taken
        ratio = ""
        if raced:
            ratio = f"{'' if status == 'optimal' else 'more than '}{taken / proof_seconds:.0f}"
        masses = " | ".join("" if value is None else f"{value:.2f}" for value in (mass, bound))
        cells = (case, method, status, masses, f"{taken:.2f}", ratio, f"{megabytes:.0f}")
        print(f"| {' | '.join(cells)} |", flush=True)


def print_check_ratio():
    def seconds_to_check(case):
        structure = assemble(read_model(EXAMPLES / f"{case}.xlsx"))
        design = tuple(group.candidates[-1] for group in structure.model.groups)
        started = time.perf_counter()
        verify(assemble(read_model(EXAMPLES / f"{case}.xlsx")), design)
        return time.perf_counter() - started

    small, large = (min(seconds_to_check(f"roof_grid_{n}") for _ in range(3)) for n in (800, 8192))
    print(f"\nReading and checking: {small:.3f} s for 800 members, {large:.3f} s for 8192.")
    print(f"Ratio {large / small:.1f}. Version {catalog_design.__version__}.")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("cases", nargs="*", default=list(TIME_LIMITS))
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=METHODS)
    parser.add_argument("--rival-seconds", type=float, default=10)
    options = parser.parse_args()
    print("| Case | Method | Status | Mass [kg] | Bound [kg] | Time [s] | Times auto | Peak [MB] |")
    print("|---|---|---|--:|--:|--:|--:|--:|")
    for case in options.cases:
        print_case(case, options.methods, options.rival_seconds)
    print_check_ratio()


if __name__ == "__main__":
    main()
