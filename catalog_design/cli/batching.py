"""The `batch` command."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn
from rich.text import Text

from catalog_design.batch import Batch, Finished, Options, run_batch
from catalog_design.cli import terminal
from catalog_design.cli.exits import BAD_INPUT, NO_DESIGN, SUCCESS, refuse
from catalog_design.model import Fault, InputError
from catalog_design.report.json_keys import RESULT_FORMAT, error_entries

_WORST_FIRST = ("error", "unknown", "infeasible", "feasible", "optimal")
_MOST_LINES, _MOST_RESERVATIONS = 30, 10


def run_jobs(
    paths: Sequence[Path], folder: Path, variants: Path | None, options: Options, as_json: bool
) -> int:
    try:
        with _progress() as progress:
            batch = run_batch(
                paths, folder.expanduser(), variants and variants.expanduser(), options, progress
            )
    except InputError as error:
        return refuse(error.faults, as_json)
    faults = []
    if isinstance(batch.summary, OSError):
        faults.append(Fault(f"cannot write the summary: {batch.summary.strerror or batch.summary}"))
    _show_problems(batch)
    if as_json:
        summary = None if isinstance(batch.summary, OSError) else batch.summary
        terminal.show_json(_as_json(batch) | {"errors": error_entries(faults)}, summary)
    else:
        _show_totals(batch)
    return refuse(faults) if faults else max(map(_exit_status, batch.rows))


def _exit_status(row: Finished) -> int:
    if row.status == "error" or (row.passed and row.report is None):
        return BAD_INPUT
    return SUCCESS if row.passed else NO_DESIGN


class _Teller:
    """A line on stderr for each job that ends, above a bar if anyone is there to watch it."""

    def __init__(self, bar: Progress) -> None:
        self._bar, self._task, self._done = bar, bar.add_task("", total=None), 0

    def __call__(self, row: Finished | None, total: int) -> None:
        self._done += row is not None
        self._bar.update(self._task, completed=self._done, total=total)
        if row is not None:
            line = f"[{self._done}/{total}] {row.job.name}: {_outcome(row)}"
            self._bar.console.print(Text(line), soft_wrap=True)


@contextmanager
def _progress() -> Iterator[_Teller]:
    console = Console(stderr=True)
    columns = (BarColumn(), MofNCompleteColumn(), TimeElapsedColumn(), "(Ctrl-C keeps those done)")
    hidden = not console.is_terminal
    bar = Progress(*columns, console=console, transient=True, redirect_stdout=False, disable=hidden)
    with bar:
        yield _Teller(bar)


def _outcome(row: Finished) -> str:
    mass = [f"{row.found['mass_kg']:.1f} kg"] if row.passed else []
    kinds = Counter(kind for kind, _ in row.reservations if row.passed)
    open_points = [f"{count} {kind.upper()}" for kind, count in kinds.items()]
    return ", ".join([row.status, *mass, *open_points, *["from an earlier run"] * row.reused])


def _show_problems(batch: Batch) -> None:
    rows = (row for row in batch.rows if not row.found["interrupted"])
    lines = [f"{row.job.name}: {problem}" for row in rows for problem in row.problems]
    for line in lines[:_MOST_LINES]:
        terminal.say(line, "red", stderr=True)
    if len(lines) > _MOST_LINES:
        terminal.say(f"and {len(lines) - _MOST_LINES} more problems in the summary", stderr=True)
    if batch.interrupted:
        terminal.say("Interrupted. The same command runs the jobs that are left.", stderr=True)


def _show_totals(batch: Batch) -> None:
    for path in batch.passed_over[:3]:
        terminal.say(f"Passed over: {path}")
    if len(batch.passed_over) > 3:
        terminal.say(f"and {len(batch.passed_over) - 3} more files that are not models")
    counts = Counter(row.status for row in batch.rows)
    totals = ", ".join(f"{counts[s]} {s}" for s in reversed(_WORST_FIRST) if counts[s])
    reused = sum(row.reused for row in batch.rows)
    earlier = f"; {reused} from an earlier run" if reused else ""
    terminal.say(f"{len(batch.rows)} job{'s' * (len(batch.rows) != 1)}: {totals}{earlier}.", "bold")
    _show_reservations(batch)
    if warned := sum(bool(row.found["warnings"]) for row in batch.rows):
        terminal.warn(f"the summary lists warnings for {warned} of them.")
    if isinstance(batch.summary, Path):
        terminal.say(f"Summary: {batch.summary}")


def _show_reservations(batch: Batch) -> None:
    """Of the designs that pass. Variants mostly share theirs, so each is told once."""
    jobs: dict[tuple[str, str], list[str]] = {}
    for row in batch.rows:
        for reservation in row.reservations if row.passed else ():
            jobs.setdefault(reservation, []).append(row.job.name)
    for (kind, text), (first, *others) in list(jobs.items())[:_MOST_RESERVATIONS]:
        more = f" and {len(others)} more" * bool(others)
        terminal.say(f"{kind.capitalize()} in {first}{more}: {text}", "yellow")
    if len(jobs) > _MOST_RESERVATIONS:
        terminal.say(f"and {len(jobs) - _MOST_RESERVATIONS} more in the summary", "yellow")


def _as_json(batch: Batch) -> dict[str, Any]:
    return {
        "format": RESULT_FORMAT,
        "status": min((row.status for row in batch.rows), key=_WORST_FIRST.index),
        "interrupted": batch.interrupted,
        "jobs": [
            {
                "job": row.job.name,
                "model": str(row.job.source),
                "variant": row.job.variant and row.job.variant.name,
                "report": row.report and str(row.report),
                "reused": row.reused,
            }
            | row.found
            for row in batch.rows
        ],
        "passed_over": list(map(str, batch.passed_over)),
    }
