"""A short search for the design that fails by least, whatever it costs."""

import numpy as np

from catalog_design.search.candidates import Choice
from catalog_design.search.capacities import Capacities
from catalog_design.search.ledger import Ledger
from catalog_design.search.local.base import Base
from catalog_design.search.local.context import Context
from catalog_design.search.local.frozen import FrozenForces
from catalog_design.search.local.picking import Needs, pick
from catalog_design.search.local.step import Step, Stride
from catalog_design.search.outcome import SearchOptions
from catalog_design.search.resize import resize
from catalog_design.solvers.deadline import Deadline, enforced
from catalog_design.verify.verdict import Verdict

_MOST_STEPS = 8
_STRIDE = Stride(width=8, span=3.0, optimism=0.0, nodes=50)


def nearest_verdict(capacities: Capacities, deadline: Deadline) -> tuple[Choice, Verdict]:
    """One that keeps the rules of building, if any such is met."""
    candidates = capacities.candidates
    ledger = Ledger(candidates, SearchOptions(first_found=True), deadline)
    context = Context(ledger, capacities)
    best = context.visit(tuple((candidates.start[1:] - 1).tolist()))
    with enforced(deadline):
        if not ledger.done:
            best = min(best, context.visit(_strongest(context, best)), key=_badness)
        if not ledger.done:
            best = min(best, context.visit(resize(ledger, capacities)), key=_badness)
        base, misses = best, 0
        for _ in range(_MOST_STEPS):
            if ledger.done or misses > 1:
                break
            if (found := Step(context, next(base.views()), _STRIDE).least_overloaded()) is None:
                break
            base = context.visit(found)
            misses = 0 if _badness(base) < _badness(best) else misses + 1
            best = min(best, base, key=_badness)
        if ledger.best is not None and not best.passed:
            best = context.visit(ledger.best)
    assert best.verdict is not None
    return best.leading(candidates), best.verdict


def _strongest(context: Context, base: Base) -> Choice:
    """The section of most area need not be the best strut or beam."""
    frozen = FrozenForces(context.capacities, base.stresses)
    count, groups = len(frozen.utilisation), context.candidates.group_count
    needs = Needs(np.zeros((0, count)), np.zeros(0), np.full(groups, 1e-3), np.ones(count, bool))
    return pick(context.ledger, frozen, needs)


def _badness(base: Base) -> tuple[bool, float, int]:
    """The overloads of all groups add up, or those that need not fail would be left to."""
    assert base.verdict is not None
    structure, failures = base.verdict.structure, base.verdict.failures
    breaks_rule = any(not (found.combination or found.rule.targeted) for found in failures)
    target = structure.model.settings.target_utilisation
    # The spare last entry takes the checks that belong to no element.
    overload, owner = np.zeros(len(base.verdict.design) + 1), np.append(structure.element_group, -1)
    for found in failures:
        excess = found.utilisation / (target if found.rule.targeted else 1.0) - 1
        np.maximum.at(overload, owner[found.element], excess)
    return breaks_rule, round(float(overload.sum()), 4), sum(len(f.element) for f in failures)
