"""Look for cheaper designs: from the relaxed optimum, from the best design, and after kicks."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np

from catalog_design.arrays import Floats, largest_per_label
from catalog_design.model import InputError
from catalog_design.search.candidates import Candidates, Choice
from catalog_design.search.capacities import Capacities
from catalog_design.search.ledger import Ledger
from catalog_design.search.local.base import shares_of
from catalog_design.search.local.context import Context
from catalog_design.search.local.descent import descend
from catalog_design.search.local.relaxed import relaxed_optimum
from catalog_design.search.local.step import Stride
from catalog_design.search.local.walk import walk
from catalog_design.solvers.deadline import enforced

# Beyond this effort the steps grow no wider; there are only more kicks, and others.
_WIDEST = 4
_BINARIES = 50
_RELAXED_ROUNDS, _RELAXED_WORK = 15, 180
_PATIENCE = 3
_NEAR_SPREAD, _FAR_SPREAD = 0.25, 1.0
_OPTIMISM = 0.005


def improve_locally(ledger: Ledger, capacities: Capacities, start: Choice, effort: int = 1) -> None:
    """Offer the ledger what a search from `start` finds. The start need not pass.

    The same arguments give the same designs, unless the deadline cuts the search short.
    """
    if len(ledger.candidates.sections) == ledger.candidates.group_count:
        with enforced(ledger.deadline):
            ledger.offer(start)
        return
    context, rng = Context(ledger, capacities), np.random.default_rng(effort)
    stages: list[Callable[[Choice], None]] = []
    if effort == 1:
        stages.append(partial(_from_relaxed, context))
    stages.append(partial(_from_best, context, min(effort, _WIDEST)))
    stages += [partial(_after_kick, context, rng, far) for far in (False, True)] * (effort - 1)
    stages.append(lambda _: descend(context, 2 * effort * context.trials))
    for stage in stages:
        if ledger.done:
            return
        # A design of the search's own making that cannot be analysed is no fault of the input.
        with suppress(InputError), enforced(ledger.deadline):
            stage(ledger.best or start)


def _from_relaxed(context: Context, start: Choice) -> None:
    # A round takes longer with every group, and a frame's far longer than a truss's.
    affordable = (10 if context.bearings_suffice else 1) * _RELAXED_WORK // len(start)
    rounds = int(np.clip(affordable, 3, _RELAXED_ROUNDS))
    base = relaxed_optimum(context, shares_of(context.candidates, start), rounds)
    walk(context, base, _stride(context, 1), _PATIENCE)


def _from_best(context: Context, level: int, best: Choice) -> None:
    # A walk of the same stride may just have ended there.
    if not context.visited.get(best):
        walk(context, context.visit(best), _stride(context, level), _PATIENCE + level - 1)


def _after_kick(context: Context, rng: np.random.Generator, far: bool, best: Choice) -> None:
    """From far off, the relaxed problem leads back to good designs, perhaps in another valley."""
    kicked = _kicked(context.candidates, best, rng, _FAR_SPREAD if far else _NEAR_SPREAD)
    if far:
        _from_relaxed(context, kicked)
    elif kicked not in context.visited:
        walk(context, context.visit(kicked), _stride(context, 1), _PATIENCE)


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
