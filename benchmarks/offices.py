"""Frames of office size: how soon they are sized, and what one verification takes.

    python -m benchmarks.offices [CASE ...] [--against OTHER_CHECKOUT]

Each search has a process of its own, with and without the checks of the whole structure. Its time
covers assembly and the search. With `--against`, that checkout's verifier is timed on the design
found without those checks. Prints a Markdown table.
"""

import argparse
import multiprocessing
import os
import pickle
import resource
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path

from catalog_design.mechanics.assembly import assemble
from catalog_design.search.outcome import SearchOptions
from catalog_design.search.run import search
from catalog_design.solvers.deadline import Deadline
from catalog_design.workbook import read_model

ROOT = Path(__file__).parents[1]
TIME_LIMITS = {
    "rigid_office": 10,
    "rigid_tower": 45,
    "frame_612_members": 45,
    "frame_2020_members": 50,
}
# Any release can run this. It leaves out the first verification, which fills caches.
VERIFYING = """
import dataclasses, pickle, sys, time
from catalog_design.mechanics.assembly import assemble
from catalog_design.verify.verifier import verify
from catalog_design.workbook import read_model
path, names, settings = pickle.load(sys.stdin.buffer)
model = read_model(path)
model = dataclasses.replace(model, settings=dataclasses.replace(model.settings, **settings))
design = tuple(next(s for s in g.candidates if s.name == n) for g, n in zip(model.groups, names))
structure = assemble(model)
verify(structure, design)
started = time.process_time()
verify(structure, design)
print(time.process_time() - started)
"""


def searched(path, seconds, is_whole):
    model = read_model(path)
    model = replace(model, settings=replace(model.settings, whole_structure_checks=is_whole))
    steps, deadline = [], Deadline(seconds)
    found = search(assemble(model), SearchOptions(on_progress=steps.append), deadline)
    resized_at = next(step.seconds for step in steps if step.best == found.resized)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3
    names = [section.name for section in found.verdict.design]
    return (
        names,
        f"{found.resized:,.0f} | {resized_at:.1f} | {found.objective:,.0f} | {megabytes:.0f}",
    )


def verifying_seconds(checkout, *given):
    variables = os.environ | {"PYTHONPATH": str(checkout), "OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-P", "-c", VERIFYING]
    return float(subprocess.check_output(command, input=pickle.dumps(given), env=variables))


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("cases", nargs="*", default=list(TIME_LIMITS))
    parser.add_argument("--against", type=Path)
    options, context = parser.parse_args(), multiprocessing.get_context("spawn")
    searching = "Whole-structure checks | Resized [kg] | At [s] | Best [kg] | Peak [MB]"
    print(f"| Case | {searching} | Verifying [s] | Times faster |")
    print("|---|---|--:|--:|--:|--:|--:|--:|")
    for case in options.cases:
        path, other = ROOT / "benchmarks" / "cases" / f"{case}.xlsx", None
        for is_whole in (False, True):
            with ProcessPoolExecutor(1, context) as pool:
                names, row = pool.submit(searched, path, TIME_LIMITS[case], is_whole).result()
            own = verifying_seconds(ROOT, path, names, {"whole_structure_checks": is_whole})
            if options.against and not is_whole:
                other = verifying_seconds(options.against, path, names, {})
            ratio = "" if other is None else f"{other / own:.1f}"
            print(
                f"| {case} | {'yes' if is_whole else 'no'} | {row} | {own:.3f} | {ratio} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
