"""A walk of local MILPs: solve, verify, move there, and repeat."""

import math

from catalog_design.search.candidates import Choice
from catalog_design.search.local.base import Base
from catalog_design.search.local.context import Context
from catalog_design.search.local.step import Step, Stride

_MOST_STEPS = 30
# A walk that starts elsewhere is followed while it stays within this factor of the best cost.
_PROMISING = 1.02
_CHEAPER = 1 - 1e-6
_LEAST_CAUTION, _MOST_CAUTION = 0.004, 0.02
_FEW_GROUPS, _CLOSING_STEPS, _LEAST_RELUCTANCE = 12, 4, 0.1


def walk(context: Context, base: Base, stride: Stride, patience: int) -> None:
    """A design that fails is a base like any other, as the rows are exact there. The walk ends
    after more than `patience` such in a row, or when its best design has no cheaper neighbour.
    """
    candidates, ledger = context.candidates, context.ledger
    home, misses, caution, reluctance = base, 0, 0.0, 0.0
    # Where many groups move at once, some row is always missed. Such a walk has to close in.
    closes_in = not context.bearings_suffice and candidates.group_count > _FEW_GROUPS
    patience += closes_in * _CLOSING_STEPS
    for _ in range(_MOST_STEPS):
        if ledger.done or misses > patience:
            return
        record = float(home.shares @ candidates.cost) if home.passed else math.inf
        below = min(record * _CHEAPER, ledger.cost * _PROMISING)
        found = _proposals(context, base, stride, below, caution, reluctance)
        if ledger.done or (not found and base is home and not caution):
            return
        if not found:
            base, misses, caution = home, misses + 1, 0.0
            continue
        base = context.visit(found[-1])
        if base.passed:
            home, misses, caution, reluctance = base, 0, caution / 2, reluctance / 4
            continue
        # Rows that approximate the domain may err on one side again and again.
        if base.verdict is not None and not context.bearings_suffice:
            caution = min(
                caution + max(base.verdict.utilisation - 1, _LEAST_CAUTION) / 2 * bool(misses),
                _MOST_CAUTION,
            )
        misses, reluctance = misses + 1, closes_in * max(2 * reluctance, _LEAST_RELUCTANCE)
        if (fallback := _first_passing(context, found[:-1])) is not None:
            home, misses = context.visit(fallback), 0


def _proposals(
    context: Context, base: Base, stride: Stride, below: float, caution: float, reluctance: float
) -> list[Choice]:
    for view in base.views():
        if context.ledger.done:
            break
        insist = context.ledger.best is None
        if found := Step(context, view, stride).propose(below, insist, caution, reluctance):
            return found
    return []


def _first_passing(context: Context, choices: list[Choice]) -> Choice | None:
    """Of the other designs that a step met, the cheapest that is a gain."""
    ledger = context.ledger
    for choice in sorted(choices, key=context.candidates.cost_of):
        if ledger.done or context.candidates.cost_of(choice) >= ledger.cost * _CHEAPER:
            break
        if ledger.offer(choice):
            return choice
    return None
