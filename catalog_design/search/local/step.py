"""One local MILP: the cheapest designs that the conditions near a base expect to pass."""

import math
from dataclasses import dataclass

import numpy as np

from catalog_design.arrays import Bools, Floats, Ints
from catalog_design.search.candidates import Candidates, Choice
from catalog_design.search.local.base import Base
from catalog_design.search.local.context import Context
from catalog_design.search.local.frozen import FrozenForces
from catalog_design.search.local.influence import restraints
from catalog_design.search.local.neighbourhood import Neighbourhood
from catalog_design.search.local.program import Leniency, local_program
from catalog_design.search.selection import cost_scale, exclude_choice, read_choice
from catalog_design.solvers.highs import WarmLp
from catalog_design.solvers.milp import MilpOptions, solve_program

# Beyond this many groups, a step moves those that promise most and leaves the rest.
_MOST_FREE_GROUPS = 40
# The weight of a candidate's distance in cost from the relaxed optimum, beside its reduced cost.
_NEARNESS = 0.3


@dataclass(frozen=True)
class Reach:
    """How far a step goes: `width` candidates a group, with areas within a factor `span` of the
    base's. It may pass the rows by `optimism`, since they are not exact.
    """

    width: int = 4
    span: float = 1.6
    optimism: float = 0.0
    nodes: int = 100


def step(context: Context, base: Base, reach: Reach, below: float) -> list[Choice]:
    """Unvisited designs that cost less than `below`, the most promising last."""
    candidates = context.candidates
    nearby = nearby_candidates(context, base, reach.span)
    neighbourhood = Neighbourhood(context, base, nearby)
    if context.ledger.done:
        return []
    allowed = _kernel(context, base, neighbourhood, nearby, reach.width)
    free = np.flatnonzero(np.bincount(candidates.group[allowed]) > 1)
    restraint = restraints(base.analysis, free)
    conditions = neighbourhood.conditions(np.flatnonzero(allowed), restraint, calibrated=True)
    passes = base.verdict is not None and base.verdict.passed
    leniency = Leniency(reach.optimism, price=2.0) if passes else Leniency()
    builder, selection = local_program(
        candidates,
        allowed,
        conditions,
        leniency,
        integer=True,
        complementary=context.bearings_suffice,
    )
    if math.isfinite(below):
        scale = cost_scale(candidates, allowed)
        builder.add_rows([(candidates.cost[allowed][None] / scale, selection)], upper=below / scale)
    for choice in context.visited:
        if allowed[list(choice)].all():
            exclude_choice(builder, allowed, selection, choice)

    points: list[Floats] = []
    options = MilpOptions(
        context.ledger.options.solver, 1e-4, reach.nodes, presolve=False, on_solution=points.append
    )
    values = solve_program(builder.build(), context.ledger.deadline, options).values
    found = [
        read_choice(candidates, allowed, p[selection]) for p in (*points, values) if p is not None
    ]
    return [choice for choice in dict.fromkeys(found[::-1]) if choice not in context.visited][::-1]


def nearby_candidates(context: Context, base: Base, span: float) -> Bools:
    """Those within the span, or next in the list, that the base's forces do not far overload."""
    candidates = context.candidates
    group, areas = candidates.group, base.areas
    smaller = np.bincount(group, candidates.area < areas[group] * (1 - 1e-9))[group]
    steps = np.arange(len(group)) - candidates.start[group] - smaller
    ratio = np.abs(np.log(candidates.area / areas[group]))
    near = (ratio <= math.log(span)) | (np.abs(steps) <= round(span))
    if context.structure.model.settings.member_checks:
        used = FrozenForces(context.capacities, base.stresses).utilisation
        now = np.bincount(group, base.shares * used)
        near &= used <= span * np.maximum(now, 1.0)[group]
    return np.asarray(near | (base.shares > 0))


def _kernel(
    context: Context, base: Base, neighbourhood: Neighbourhood, nearby: Bools, width: int
) -> Bools:
    """The base's candidates, and in each group the few that the relaxed program prices lowest."""
    candidates, positions = context.candidates, np.flatnonzero(nearby)
    group, cost = candidates.group[positions], candidates.cost[positions]
    if np.bincount(group).max() <= width + 1 and candidates.group_count <= _MOST_FREE_GROUPS:
        return nearby
    restraint = np.full((candidates.group_count, 2), 1.0)
    conditions = neighbourhood.conditions(positions, restraint, calibrated=False)
    builder, selection = local_program(
        candidates, nearby, conditions, Leniency(), integer=False, complementary=False
    )
    program = builder.build()
    found = WarmLp(program).solve()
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
    allowed[list(leading(candidates, base.shares))] = True
    return allowed


def leading(candidates: Candidates, shares: Floats) -> Choice:
    return read_choice(candidates, np.ones(len(shares), bool), shares)


def _ranks(values: Floats, group: Ints) -> Ints:
    """Each value's place in its group, from the least. Groups are in order."""
    ranks = np.empty(len(values), np.intp)
    ranks[np.lexsort((values, group))] = np.arange(len(values)) - np.searchsorted(group, group)
    return ranks
