"""Look for cheaper designs: from the relaxed optimum, from the best design, and after kicks."""

import numpy as np

from catalog_design.arrays import Floats, largest_per_label
from catalog_design.search.candidates import Candidates, Choice
from catalog_design.search.capacities import Capacities
from catalog_design.search.ledger import Ledger
from catalog_design.search.local.base import shares_of
from catalog_design.search.local.context import Context
from catalog_design.search.local.descent import descend
from catalog_design.search.local.relaxed import relaxed_optimum
from catalog_design.search.local.step import Stride
from catalog_design.search.local.walk import walk

# Beyond this effort the steps grow no wider; there are only more kicks, and others.
_WIDEST = 4
_BINARIES = 50
_RELAXED_ROUNDS = 15
_OPTIMISM = 0.005


def improve_locally(ledger: Ledger, capacities: Capacities, start: Choice, effort: int = 1) -> None:
    """Offer the ledger what a search from `start` finds. The start need not pass.

    The same arguments give the same designs, unless the deadline cuts the search short.
    """
    context, candidates = Context(ledger, capacities), ledger.candidates
    if ledger.done or len(candidates.sections) == candidates.group_count:
        return
    level = min(effort, _WIDEST)
    if effort == 1:
        relaxed = relaxed_optimum(context, shares_of(candidates, start), _RELAXED_ROUNDS)
        walk(context, relaxed, _stride(context, 1), patience=3)
    if not ledger.done and not (effort == 1 and context.visited.get(ledger.best or start)):
        walk(context, context.visit(ledger.best or start), _stride(context, level), 2 + level)
    rng = np.random.default_rng(effort)
    for kick in range(2 * (effort - 1)):
        if ledger.done:
            return
        if kick % 2:
            shares = shares_of(candidates, _kicked(candidates, ledger.best or start, rng, 1.0))
            base = relaxed_optimum(context, shares, _RELAXED_ROUNDS)
        else:
            base = context.visit(_kicked(candidates, ledger.best or start, rng, 0.25))
        walk(context, base, _stride(context, 1), patience=3)
    descend(context, 2 * effort * context.trials)


def _stride(context: Context, level: int) -> Stride:
    shared = _BINARIES * (1 + level) // context.candidates.group_count
    width = min(max(5 + level, shared), 8 + 4 * level)
    optimism = _OPTIMISM * (1 + level if context.bearings_suffice else level - 1)
    return Stride(width, 1.3 + 0.3 * level, optimism, 100 * level, hasty=level == 1)


def _kicked(
    candidates: Candidates, choice: Choice, rng: np.random.Generator, spread: float
) -> Choice:
    """Each group's area times a log-normal factor, to the nearest candidate."""
    wanted: Floats = np.log(candidates.area[list(choice)]) + rng.normal(0, spread, len(choice))
    distance = np.abs(np.log(candidates.area) - wanted[candidates.group])
    return tuple(largest_per_label(-distance, candidates.group).tolist())
