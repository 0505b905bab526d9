"""Choose the method, and turn what it leaves in the ledger into an outcome."""

import math
from contextlib import suppress

import numpy as np
from threadpoolctl import threadpool_limits

from catalog_design.mechanics.structure import Structure
from catalog_design.search.advice import advise
from catalog_design.search.auto import find_and_prove
from catalog_design.search.candidates import Candidates, Choice
from catalog_design.search.capacities import Capacities
from catalog_design.search.continuous import size_continuously
from catalog_design.search.exact import solve_exactly
from catalog_design.search.ledger import Ledger
from catalog_design.search.outcome import Outcome, SearchOptions, Status
from catalog_design.search.relaxation import equilibrium_bound
from catalog_design.search.resize import resize
from catalog_design.solvers.deadline import Deadline, enforced
from catalog_design.solvers.heap import keep_freed_memory
from catalog_design.solvers.program import UndecidedError
from catalog_design.verify.verifier import verify

# A bound from equilibrium is only a courtesy of the methods that have no better one.
_RELAXATION_SHARE = 0.3
_ONLY_THE_START = (
    "This is only the design that the search starts from, with the heaviest section in every "
    "group. It has not been sized, and is likely to be far too heavy. Allow the search more time."
)


def search(structure: Structure, options: SearchOptions, deadline: Deadline) -> Outcome:
    """The cheapest passing design that the method finds before the deadline."""
    keep_freed_memory()
    # The matrices are small, and threads inside each product would only get in each other's way.
    with threadpool_limits(1):
        if structure.model.settings.sizing == "continuous":
            return size_continuously(structure, options, deadline)
        return _search_catalog(structure, options, deadline)


def _search_catalog(structure: Structure, options: SearchOptions, deadline: Deadline) -> Outcome:
    candidates = Candidates.of(structure)
    capacities, ledger = Capacities.of(candidates), Ledger(candidates, options, deadline)
    resized = None
    if not np.diff(candidates.start).all():
        ledger.raise_bound(math.inf)
    else:
        ledger.raise_bound(float(candidates.least_cost.sum()))
        with enforced(deadline):
            start = resize(ledger, capacities)
            resized = None if ledger.best is None else ledger.cost
            named = candidates.named
            if named and options.method != "resize" and candidates.cost_of(named) < ledger.cost:
                ledger.offer(named)
            if not ledger.done:
                _go_on(ledger, capacities, start)
        if ledger.out_of_time and not ledger.proved:
            ledger.merge_leftovers()
    return _outcome(ledger, capacities, resized)


def _go_on(ledger: Ledger, capacities: Capacities, start: Choice) -> None:
    """What each method does after resizing."""
    if ledger.options.method == "auto":
        find_and_prove(ledger, capacities, start)
        return
    share = ledger.deadline.sooner(ledger.deadline.remaining * _RELAXATION_SHARE)
    ledger.raise_bound(equilibrium_bound(capacities, share, among=ledger.governing_boxes))
    if ledger.options.method == "milp":
        solve_exactly(ledger, capacities)


def _outcome(ledger: Ledger, capacities: Capacities, resized: float | None) -> Outcome:
    deadline = ledger.deadline
    # Whoever sets a cutoff expects that nothing may be found below it.
    at_a_loss = ledger.best is None and math.isinf(ledger.options.cutoff)
    advice = advise(ledger, capacities) if at_a_loss and (ledger.proved or ledger.tried) else ()
    doubt = f"A design that might be the best has neither passed nor failed, as {ledger.doubt}."
    warnings: tuple[str, ...] = (doubt,) if ledger.doubt else ()
    if (verdict := ledger.verdict) is None:
        if ledger.proved:
            return Outcome("infeasible", None, None, None, deadline.elapsed, advice=advice)
        seconds, late = deadline.elapsed, ledger.out_of_time
        bound = ledger.bound
        return Outcome(
            "unknown", None, None, bound, seconds, None, advice, warnings, timed_out=late
        )
    if not ledger.out_of_time:
        with suppress(UndecidedError), enforced(deadline):
            verdict = verify(verdict.structure, verdict.design)
    if not verdict.passed:
        raise RuntimeError("the verifier gave two verdicts on one design")
    if ledger.best == ledger.candidates.heaviest and not ledger.proved:
        warnings += (_ONLY_THE_START,)
    status: Status = "optimal" if ledger.proved else "feasible"
    seconds, late = deadline.elapsed, ledger.out_of_time
    return Outcome(
        status,
        verdict,
        ledger.cost,
        ledger.bound,
        seconds,
        resized,
        warnings=warnings,
        timed_out=late,
    )
