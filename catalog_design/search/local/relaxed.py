"""The problem over the catalog's convex hull, by sequential linear programs."""

import numpy as np

from catalog_design.arrays import Floats, sparse_from
from catalog_design.search.local.base import Base
from catalog_design.search.local.context import Context
from catalog_design.search.local.nearby import nearby_candidates
from catalog_design.search.local.neighbourhood import Neighbourhood
from catalog_design.search.local.program import local_program, solve_relaxed
from catalog_design.search.local.rows import Rows

_FIRST_MOVE = 0.5
_SETTLED = 1e-3


def relaxed_optimum(context: Context, shares: Floats, rounds: int) -> Base:
    """A blend of candidates at which no small move is a gain. A group whose area turns back has
    its move limit halved.
    """
    candidates = context.candidates
    base = Base.blended(candidates, shares, context.ledger.governing_boxes)
    move, last = np.full(candidates.group_count, _FIRST_MOVE), np.zeros(candidates.group_count)
    for _ in range(rounds):
        if context.ledger.done or (moved := _moved(context, base, move)) is None:
            break
        change = np.log(moved.areas / base.areas)
        spent = np.bincount(candidates.group, base.shares * candidates.cost)
        base = moved
        if spent @ np.abs(change) <= _SETTLED * spent.sum():
            break
        move = np.where(change * last < 0, move / 2, np.minimum(move * 1.2, _FIRST_MOVE))
        last = change
    return base


def _moved(context: Context, base: Base, move: Floats) -> Base | None:
    candidates = context.candidates
    nearby = nearby_candidates(context, base, 1 + _FIRST_MOVE)
    positions = np.flatnonzero(nearby)
    # With deformations frozen, the rows are linear in a blend's own area and inertia.
    linear = np.ones((candidates.group_count, 2))
    rows = Rows.join(Neighbourhood(context, base, nearby).rows(positions, linear, False))
    builder, selection, _ = local_program(candidates, nearby, rows, None, integer=False)
    group = candidates.group[positions]
    sizes = [candidates.area] if context.bearings_suffice else [candidates.area, candidates.inertia]
    for size in sizes:
        now = np.bincount(candidates.group, base.shares * size)
        relative = np.nan_to_num(size[positions] / now[group], nan=1.0)
        shape = (len(now), len(positions))
        means = sparse_from(relative, group, np.arange(len(positions)), shape)
        builder.add_rows([(means, selection)], 1 / (1 + move), 1 + move)
    values = solve_relaxed(builder.build(), context.ledger.deadline).values
    if values is None:
        return None
    shares = np.zeros(len(nearby))
    shares[positions] = np.where(values[selection] > 1e-9, values[selection], 0.0)
    return Base.blended(candidates, shares, base.boxes)
