"""How promptly the command line ends at its time limit, and after Ctrl-C.

    python benchmarks/stopping.py [CASE ...] [--limits S ...] [--presses S ...]

Each run is `catalog-design optimize` in a process of its own, timed from its start to its exit.
It must write a report, and `check` must pass the design in it. Prints a Markdown table, and each
run on standard error. Needs POSIX signals.
"""

import argparse
import json
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
from openpyxl import Workbook

import catalog_design
from catalog_design.workbook import read_model

EXAMPLES = Path(__file__).parents[1] / "examples"
ALLOWED_S = 2.0

Sheets = dict[str, list[tuple]]


def many_combinations(sheets: Sheets, count: int = 200) -> None:
    """The rows over again, with each factor cut by up to a fifth at random."""
    rows, rng = sheets["Combinations"][1:], np.random.default_rng(0)
    for index in range(len(rows), count):
        name, state, *factors = rows[index % len(rows)]
        varied = [factor and round(factor * rng.uniform(0.8, 1), 3) for factor in factors]
        sheets["Combinations"].append((f"{name} {index}", state, *varied))


def overloaded(sheets: Sheets) -> None:
    sheets["Combinations"][1:] = [
        (name, state, *(factor and 400 * factor for factor in factors))
        for name, state, *factors in sheets["Combinations"][1:]
    ]


def largest_load(sheets: Sheets) -> None:
    sheets["Settings"] += [("objective", "load"), ("mass limit [kg]", 6000)]


@dataclass(frozen=True)
class Case:
    """`limits` and `presses` are in seconds from the start of the process."""

    example: str
    change: Callable[[Sheets], None] | None = None
    options: tuple[str, ...] = ()
    limits: tuple[float, ...] = (3, 6)
    presses: tuple[float, ...] = (2.5, 5)


CASES = {
    "two_hundred_bar": Case("two_hundred_bar", limits=(1, 3)),
    "six_storey_catalog": Case("six_storey_catalog"),
    "six_storey, continuous": Case("six_storey"),
    "plate_catalog": Case("plate_catalog"),
    "roof_grid_8192": Case("roof_grid_8192", limits=(5, 12), presses=(5, 9)),
    "roof_grid_8192, overloaded": Case("roof_grid_8192", overloaded, limits=(6,), presses=(5,)),
    "two_bay_frame_elastic, 200 combinations": Case("two_bay_frame_elastic", many_combinations),
    "gantry, 200 combinations": Case("gantry", many_combinations),
    "roof_grid_800, 200 combinations": Case(
        "roof_grid_800", many_combinations, limits=(6,), presses=(4,)
    ),
    "six_storey, continuous, 50 combinations": Case(
        "six_storey", partial(many_combinations, count=50), limits=(8,), presses=(10,)
    ),
    "gantry, largest load": Case("gantry", largest_load),
    "gantry, --method milp": Case("gantry", options=("--method", "milp")),
}


@dataclass(frozen=True)
class Run:
    """`late` is in seconds from the limit or the press to the exit; `found` is the JSON."""

    late: float
    found: dict


def written(case: Case, folder: Path) -> Path:
    source = EXAMPLES / f"{case.example}.xlsx"
    if case.change is None:
        return source
    sheets = {sheet.name: list(sheet.rows) for sheet in read_model(source).sheets}
    case.change(sheets)
    book = Workbook(write_only=True)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(folder / "model.xlsx")
    return folder / "model.xlsx"


def stopped(command: list[str], seconds: float, press: bool) -> Run:
    limit = 600 if press else seconds
    started = time.monotonic()
    with subprocess.Popen(
        [*command, "--time-limit", str(limit)],
        stdout=subprocess.PIPE,
        # A benchmark run in the background would otherwise hand down an ignored Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as child:
        try:
            printed, _ = child.communicate(timeout=seconds if press else None)
        except subprocess.TimeoutExpired:
            child.send_signal(signal.SIGINT)
            printed, _ = child.communicate()
    return Run(time.monotonic() - started - seconds, json.loads(printed))


def require_sound(found: dict, report: Path) -> None:
    """Ends the benchmark unless the report is there, and says no more than is true."""
    if not report.exists():
        sys.exit(f"No report was written: {found['errors']}")
    if found["status"] == "feasible" and found["bound"] is not None and found["gap"] is None:
        sys.exit("An unproved design has a bound, but no gap.")
    if found["status"] in ("optimal", "feasible") and not catalog_design.check(report).passed:
        sys.exit("The reported design fails `check`.")


def measured(name: str, case: Case, folder: Path) -> str:
    model, report = written(case, folder), folder / "report.xlsx"
    command = [sys.executable, "-m", "catalog_design", "optimize", str(model), *case.options]
    command += ["--json", "-o", str(report)]
    cells, statuses = [], []
    for press, moments in ((False, case.limits), (True, case.presses)):
        lates = []
        for seconds in moments:
            report.unlink(missing_ok=True)
            run = stopped(command, seconds, press)
            require_sound(run.found, report)
            lates.append(run.late)
            statuses.append(run.found["status"])
            kind = "Ctrl-C" if press else "limit"
            told = [run.found[key] for key in ("status", "objective", "bound")]
            print(f"{name}, {kind} at {seconds:g} s: {run.late:+.2f} s", *told, file=sys.stderr)
        cells += [", ".join(f"{seconds:g}" for seconds in moments), _worst(lates)]
    return f"| {name} | {' | '.join(cells)} | {', '.join(dict.fromkeys(statuses))} |"


def _worst(lates: list[float]) -> str:
    if not lates:
        return ""
    return f"**{max(lates):+.1f}**" if max(lates) > ALLOWED_S else f"{max(lates):+.1f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("cases", nargs="*", help="parts of the cases' names; by default all")
    parser.add_argument("--limits", nargs="*", type=float, help="in place of each case's own")
    parser.add_argument("--presses", nargs="*", type=float, help="in place of each case's own")
    asked = parser.parse_args()
    moments = {key: getattr(asked, key) for key in ("limits", "presses")}
    moments = {key: tuple(value) for key, value in moments.items() if value is not None}
    print("| Case | Limits [s] | Worst overrun [s] | Ctrl-C at [s] | Worst delay [s] | Statuses |")
    print("|---|--:|--:|--:|--:|---|")
    for name, case in CASES.items():
        if not asked.cases or any(part in name for part in asked.cases):
            with tempfile.TemporaryDirectory() as folder:
                print(measured(name, replace(case, **moments), Path(folder)), flush=True)


if __name__ == "__main__":
    main()
