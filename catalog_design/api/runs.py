"""The three things that can be asked of a model."""

import time
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Literal, get_args

import numpy as np
from threadpoolctl import threadpool_limits

from catalog_design.api.loading import AnyPath, Model, opened
from catalog_design.api.result import Result
from catalog_design.api.time_budget import GRACE_S, TimeBudget
from catalog_design.interrupts import on_interrupt
from catalog_design.mechanics.structure import Structure
from catalog_design.model import Fault, InputError
from catalog_design.report.record import Record
from catalog_design.report.saving import require_other_than, require_writable
from catalog_design.report.units import objective_unit
from catalog_design.search.candidates import Candidates
from catalog_design.search.capacities import Capacities
from catalog_design.search.exact import write_exact_model
from catalog_design.search.exact.formulation import NotBuiltError, refuse_large
from catalog_design.search.outcome import Method, Progress, SearchOptions
from catalog_design.search.run import search
from catalog_design.solvers.deadline import Deadline, enforced
from catalog_design.solvers.milp import check_solver
from catalog_design.solvers.program import UndecidedError
from catalog_design.studies import maximise_load, study_design
from catalog_design.verify.verdict import Verdict
from catalog_design.verify.verifier import verify

_UNEXAMINED = (
    "The design has been verified, but time ran out while it was examined for warnings, such as "
    "displacements too large for the theory. Run `check` on the report."
)


def optimize(
    model: Model | AnyPath,
    *,
    method: Literal["auto", "milp", "resize"] = "auto",
    time_limit: float | None = None,
    gap: float | None = None,
    solver: str | None = None,
    threads: int | None = None,
    write_model: AnyPath | None = None,
    progress: Callable[[float | None, float], None] | None = None,
) -> Result:
    """Choose the best sections that pass the checks.

    `time_limit`, in seconds, and `gap` override the workbook's. `progress` hears the best
    objective so far and the bound. Ctrl-C ends the search, and the best design is returned.
    """
    started = time.monotonic()
    require_options(method, time_limit, gap, threads)
    solver = None if solver is None else check_solver(solver)
    source, structure = opened(model)
    settings = structure.model.settings
    options = SearchOptions(method, settings.gap if gap is None else gap, solver)
    if threads is not None:
        options = replace(options, threads=threads)
    if progress is not None:
        options = replace(options, on_progress=_in_own_unit(structure, progress))
    budget = TimeBudget.of(structure, time_limit, started)
    if write_model is not None:
        program = Path(write_model).expanduser()
        require_other_than(source, program)
        require_writable(program)
        write_exact_model(structure, program)
    with on_interrupt(budget.interrupt):
        find = maximise_load if settings.objective == "load" else search
        outcome = find(structure, options, budget.search)
        gave_up = outcome.status in ("feasible", "unknown") and not budget.search.expired
        if method == "milp" and settings.sizing == "catalog" and gave_up:
            outcome = replace(outcome, warnings=(*_why_not_exact(structure), *outcome.warnings))
        outcome = replace(outcome, warnings=(*outcome.warnings, *_breakdowns(budget.search)))
        spare_seconds = budget.search.remaining
        cautions = () if outcome.verdict is None else _cautions(outcome.verdict, budget.extras)
        return Result(
            Record(
                "optimize",
                source,
                structure if outcome.verdict is None else outcome.verdict.structure,
                outcome.verdict,
                time.monotonic() - started,
                outcome=outcome,
                method=method,
                interrupted=budget.search.cancelled,
                spare_seconds=spare_seconds,
                cautions=cautions,
                extras=budget.extras,
            )
        )


def check(model: Model | AnyPath) -> Result:
    """Verify the sections named in Groups."""
    started = time.monotonic()
    source, structure = opened(model)
    with threadpool_limits(1):
        verdict = verify(structure, structure.model.named_design())
    return Result(Record("check", source, structure, verdict, time.monotonic() - started))


def analyze(model: Model | AnyPath, *, time_limit: float | None = None) -> Result:
    """Verify the sections named in Groups, and find how much reserve they have.

    The time limit and Ctrl-C cut the studies short, and a warning says what is missing.
    """
    started = time.monotonic()
    require_options(time_limit=time_limit)
    source, structure = opened(model)
    deadline = TimeBudget.of(structure, time_limit, started).search
    with on_interrupt(deadline.cancel):
        study = study_design(structure, structure.model.named_design(), deadline)
        record = Record("analyze", source, structure, study.verdict, time.monotonic() - started)
        if deadline.cancelled:
            record.extras.shorten(GRACE_S)
        return Result(replace(record, study=study, interrupted=deadline.cancelled))


def require_options(
    method: str = "auto",
    time_limit: float | None = None,
    gap: float | None = None,
    threads: int | None = None,
) -> None:
    problems = []
    if method not in get_args(Method):
        problems.append(f"the method is one of {', '.join(get_args(Method))}, not '{method}'")
    if time_limit is not None and not time_limit > 0:
        problems.append(f"the time limit is a number of seconds above zero, not {time_limit:g}")
    if gap is not None and not 0 <= gap < 1:
        problems.append(f"the gap is a fraction from 0 to below 1 (0.01 is 1 %), not {gap:g}")
    if threads is not None and threads < 1:
        problems.append(f"the number of threads is 1 or more, not {threads}")
    if problems:
        raise InputError(map(Fault, problems))


def _cautions(verdict: Verdict, deadline: Deadline) -> tuple[str, ...]:
    """Silence must not be taken for a clean bill where the looking was cut short."""
    found = []
    try:
        with enforced(deadline):
            for caution in verdict.cautions():
                found.append(caution)
            return tuple(found)
    except UndecidedError as error:
        return (*found, f"The design was not fully examined for warnings, as {error}.")
    return (*found, _UNEXAMINED)


def _breakdowns(deadline: Deadline) -> Iterator[str]:
    for breakdown, count in Counter(deadline.breakdowns).items():
        times = f", {count} times" if count > 1 else ""
        yield f"The solver {breakdown}{times}. The search went on without its answer."


def _why_not_exact(structure: Structure) -> tuple[str, ...]:
    """The exact method does not start on a program that it has no hope of solving."""
    candidates = Candidates.of(structure)
    try:
        refuse_large(Capacities.of(candidates), np.ones(len(candidates.sections), bool))
    except NotBuiltError as error:
        return (f"The exact MILP was not run: {error}, or use the method auto.",)
    return ()


def _in_own_unit(
    structure: Structure, progress: Callable[[float | None, float], None]
) -> Callable[[Progress], None]:
    unit = objective_unit(structure.model)
    return lambda step: progress(unit.optional(step.best), unit.of(step.bound))
