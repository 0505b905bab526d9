"""Continuous sizing: a tube's diameter, a box's wall or a plate's thickness for each group."""

from contextlib import suppress

from catalog_design.mechanics.structure import Structure
from catalog_design.search.continuous.advice import obstacles
from catalog_design.search.continuous.nearest import nearest_catalog
from catalog_design.search.continuous.record import Record, SearchEndedError
from catalog_design.search.continuous.sizes import Sizes
from catalog_design.search.continuous.starts import descend_from_starts
from catalog_design.search.outcome import Outcome, SearchOptions
from catalog_design.solvers.deadline import Deadline, enforced

__all__ = ["size_continuously"]

# Kept for the step to the catalogs: this share of the time, up to so many seconds.
_CATALOG_SHARE, _CATALOG_SECONDS = 0.15, 10.0
_TOLERATED_FAILURES = 0.25
_NO_CATALOG_DESIGN = (
    "No design from the groups' catalogs was found that passes, so the continuous sizes have no "
    "catalog counterpart here. Catalog sizing searches further."
)
_NO_TIME = "The search ended before a passing design from the catalogs was found for these sizes."


def size_continuously(structure: Structure, options: SearchOptions, deadline: Deadline) -> Outcome:
    """The cheapest passing sizes that were found. They are a local optimum, and prove no bound.

    A search that is content with the first design takes no step to the catalogs.
    """
    kept = (
        0.0 if options.first_found else min(_CATALOG_SHARE * deadline.remaining, _CATALOG_SECONDS)
    )
    record = Record(options, deadline.sooner(deadline.remaining - kept))
    with suppress(SearchEndedError), enforced(record.deadline):
        descend_from_starts(Sizes.of(structure), record)
    late = record.is_late or record.deadline.expired
    warnings = _solver_warnings(record)
    if (best := record.wanted) is None:
        advice = _advice(record)
        seconds = deadline.elapsed
        return Outcome("unknown", None, None, None, seconds, None, advice, warnings, timed_out=late)
    nearest = None if options.first_found else nearest_catalog(structure, best.design, deadline)
    if nearest is None and not options.first_found:
        warnings += (_NO_TIME if deadline.expired else _NO_CATALOG_DESIGN,)
    return Outcome(
        "feasible",
        best.verdict,
        best.cost,
        None,
        deadline.elapsed,
        warnings=warnings,
        history=best.history,
        nearest_catalog=nearest,
        timed_out=late,
    )


def _solver_warnings(record: Record) -> tuple[str, ...]:
    """A few failed steps are made up for by shorter ones."""
    if record.failed_steps <= _TOLERATED_FAILURES * record.steps:
        return ()
    return (
        f"HiGHS could not solve {record.failed_steps} of the {record.steps} steps of continuous "
        "sizing, so a much better design may exist. Catalog sizing does not rest on these steps.",
    )


def _advice(record: Record) -> tuple[str, ...]:
    if record.best is not None:
        return (f"The best passing design found has an objective of {record.cost:.6g}, too much.",)
    late = ("Time ran out before a passing design was found.",) if record.deadline.expired else ()
    return (*late, *(() if record.nearest is None else obstacles(record.nearest)))
