"""A lower bound from equilibrium alone."""

import math
from collections.abc import Sequence

import numpy as np

from catalog_design.mechanics.envelope import LoadBox
from catalog_design.search.capacities import Capacities
from catalog_design.search.exact.loads import governing_corners
from catalog_design.search.exact.statics import Statics
from catalog_design.search.selection import cost_scale
from catalog_design.solvers.deadline import Deadline
from catalog_design.solvers.milp import MilpOptions, solve_program

_MOST_CORNERS = 16
# Each corner has a row per bearing, and the time of the solve grows much faster than the rows.
_MOST_ROWS = 20_000
# What the solver's tolerance may have added to the optimum.
_ROUND_OFF = 2e-7
# More than the default gap, so that no such proof rests on a solver's branching.
_BRANCHING_DOUBT = 1e-4


def whole_number_bound(bound: float) -> float:
    """How much of a MILP solver's bound is relied on. Its word that nothing passes is not."""
    return bound * (1 - _BRANCHING_DOUBT) if math.isfinite(bound) else 0.0


def equilibrium_bound(
    capacities: Capacities, deadline: Deadline, nodes: int = 0, among: Sequence[LoadBox] = ()
) -> float:
    """No passing design costs less; infinity means that there is none.

    In every limit state of strength, forces within the reach of the sections balance each corner
    of the loads. The program keeps only that, for a few corners, which may be sought `among` some
    boxes only. It blends the candidates, unless it may branch on so many `nodes`. Without time,
    the bound is the cheapest sections' cost.
    """
    candidates, structure = capacities.candidates, capacities.candidates.structure
    if not np.diff(candidates.start).all():
        return math.inf
    cheapest = float(candidates.least_cost.sum())
    if deadline.expired:
        return cheapest
    allowed = np.ones(len(candidates.sections), bool)
    statics = Statics(capacities, allowed, integer=nodes > 0)
    boxes = [
        box for box in among or structure.boxes() if box.combination.limit_state != "serviceability"
    ]
    most = int(np.clip(_MOST_ROWS // len(capacities.point), 1, _MOST_CORNERS))
    for box, load in governing_corners(statics, boxes, most):
        if deadline.expired:
            return cheapest
        statics.add_static_state(load, box.combination.limit_state)
    options = MilpOptions(node_limit=nodes, presolve=False) if nodes else MilpOptions()
    found = solve_program(statics.builder.build(), deadline, options)
    bound = found.bound * cost_scale(candidates, allowed)
    return max(cheapest, whole_number_bound(bound) if nodes else bound * (1 - _ROUND_OFF))
