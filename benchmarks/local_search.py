"""Resizing, and the local search at its first effort, without the box search.

    python benchmarks/local_search.py [CASE ...]

Times are CPU seconds, the solver's own process included, from the assembled structure on. Prints
a Markdown table.
"""

import sys
from pathlib import Path

import psutil
from threadpoolctl import threadpool_limits

from catalog_design.mechanics.assembly import assemble
from catalog_design.search.candidates import Candidates
from catalog_design.search.capacities import Capacities
from catalog_design.search.ledger import Ledger
from catalog_design.search.local.improve import improve_locally
from catalog_design.search.outcome import SearchOptions
from catalog_design.search.resize import resize
from catalog_design.solvers.deadline import Deadline
from catalog_design.workbook import read_model

EXAMPLES = Path(__file__).parents[1] / "examples"
CASES = (
    *("nine_bar", "footbridge", "roof_truss", "gantry", "roof_grid_800", "roof_grid_8192"),
    *("ten_bar", "twenty_five_bar", "fifty_two_bar", "seventy_two_bar", "two_hundred_bar"),
    *("two_bay_frame", "six_storey_catalog", "plate_catalog"),
)


def cpu_seconds():
    process = psutil.Process()
    return sum(sum(each.cpu_times()[:4]) for each in (process, *process.children()))


def measure(case):
    structure = assemble(read_model(EXAMPLES / f"{case}.xlsx"))
    began = cpu_seconds()
    candidates = Candidates.of(structure)
    ledger, capacities = Ledger(candidates, SearchOptions(), Deadline()), Capacities.of(candidates)
    start = resize(ledger, capacities)
    resized, between = ledger.cost, cpu_seconds()
    improve_locally(ledger, capacities, start)
    return (
        f"| {case} | {resized:.2f} | {between - began:.2f} | {ledger.cost:.2f} "
        f"| {cpu_seconds() - between:.1f} | {100 * (1 - ledger.cost / resized):.1f} |"
    )


if __name__ == "__main__":
    print("| Case | Resized [kg] | Time [s] | Local search [kg] | Time [s] | Saved [%] |")
    print("|---|---|---|---|---|---|")
    with threadpool_limits(1):
        for name in sys.argv[1:] or CASES:
            print(measure(name), flush=True)
