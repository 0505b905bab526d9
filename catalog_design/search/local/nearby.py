"""The few candidates of each group that a step chooses among."""

import math

import numpy as np

from catalog_design.arrays import Bools, Floats, Ints
from catalog_design.search.local.base import Base
from catalog_design.search.local.context import Context
from catalog_design.search.local.frozen import FrozenForces
from catalog_design.search.local.neighbourhood import Neighbourhood
from catalog_design.search.local.program import local_program, solve_relaxed
from catalog_design.search.local.rows import Rows
from catalog_design.search.selection import cost_scale

# Beyond this many groups, a step moves those that promise most and leaves the rest.
_MOST_FREE_GROUPS = 40
# The rows are dense, so all groups together get about this many candidates, and each a few.
_MOST_NEARBY, _MOST_NEARBY_IN_A_FRAME, _FEWEST_NEARBY = 1200, 250, 3
# The weight of a candidate's distance in cost from the relaxed optimum, beside its reduced cost.
_NEARNESS = 0.3


def nearby_candidates(context: Context, base: Base, span: float) -> Bools:
    """Of those that the base's forces do not far overload: within the span, or next in line."""
    candidates = context.candidates
    group, areas = candidates.group, base.areas
    used = FrozenForces(context.capacities, base.stresses).utilisation
    sensible = context.efficient.copy()
    if context.structure.model.settings.member_checks:
        # A lighter beam sheds more of its load than a lighter bar.
        overload = span if context.bearings_suffice else span**2
        sensible &= (
            used <= overload * np.maximum(np.bincount(group, base.shares * used), 1.0)[group]
        )
    distance = np.where(sensible, np.abs(np.log(candidates.area / areas[group])), np.inf)
    near = distance <= math.log(span)
    for side in (candidates.area < areas[group], candidates.area > areas[group]):
        near |= sensible & side & (_ranks(np.where(side, distance, np.inf), group) < round(span))
    shared = _MOST_NEARBY if context.bearings_suffice else _MOST_NEARBY_IN_A_FRAME
    most = max(_FEWEST_NEARBY, shared // candidates.group_count)
    promise = np.where(near, distance + np.abs(np.log(np.maximum(used, 1e-3))), np.inf)
    return np.asarray((near & (_ranks(promise, group) < most)) | (base.shares > 0))


def kernel(
    context: Context, base: Base, neighbourhood: Neighbourhood, nearby: Bools, width: int
) -> Bools:
    """The base's candidates, and in each group the few that the relaxed program prices lowest."""
    candidates, positions = context.candidates, np.flatnonzero(nearby)
    group, cost = candidates.group[positions], candidates.cost[positions]
    if np.bincount(group).max() <= width + 1 and candidates.group_count <= _MOST_FREE_GROUPS:
        return nearby
    restraint = np.full((candidates.group_count, 2), 1.0)
    rows = Rows.join(neighbourhood.rows(positions, restraint, calibrated=False))
    builder, selection, _ = local_program(candidates, nearby, rows, None, integer=False)
    program = builder.build()
    found = solve_relaxed(program, context.ledger.deadline)
    now = np.bincount(candidates.group, base.shares * candidates.cost)
    wanted, price = now, np.zeros(len(positions))
    if found.values is not None and found.row_duals is not None:
        wanted = np.bincount(group, found.values[selection] * cost)
        reduced = program.cost - found.row_duals @ program.matrix
        price = reduced[selection] * cost_scale(candidates, nearby)
    between = np.clip(cost, np.minimum(now, wanted)[group], np.maximum(now, wanted)[group])
    price = np.maximum(price, 0) + _NEARNESS * (
        np.abs(cost - between) + np.abs(cost - wanted[group]) / 2
    )
    allowed = np.zeros_like(nearby)
    allowed[positions[_ranks(price, group) < width]] = True
    idle = np.argsort(-np.abs(now - wanted), kind="stable")[_MOST_FREE_GROUPS:]
    allowed[np.isin(candidates.group, idle)] = False
    allowed[list(base.leading(candidates))] = True
    return allowed


def _ranks(values: Floats, group: Ints) -> Ints:
    """Each value's place in its group, from the least. Groups are in order."""
    ranks = np.empty(len(values), np.intp)
    ranks[np.lexsort((values, group))] = np.arange(len(values)) - np.searchsorted(group, group)
    return ranks
