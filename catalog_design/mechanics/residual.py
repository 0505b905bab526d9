"""The residual state: self-equilibrated forces of least complementary energy."""

from dataclasses import dataclass

import numpy as np

from catalog_design.arrays import Floats, largest_per_label
from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.checks import TOLERANCE
from catalog_design.mechanics.conditions import (
    Conditions,
    LeastEnergy,
    least_energy,
    least_utilisation,
)
from catalog_design.mechanics.flow import PlasticFlow, unit_flows
from catalog_design.mechanics.structure import Structure
from catalog_design.solvers.least_distance import least_distance
from catalog_design.solvers.program import UndecidedError

# Beyond this many rows at yield, the sparse interior-point method is the faster one.
_MOST_DENSE_ROWS = 300
_SATISFIED = 1e-9
_AT_YIELD = 1e-8
_ENERGY_MISMATCH = 1e-3
# A design that sits on a mechanism has a state only within the tolerance.
_WIDENED = 1 + 0.95 * TOLERANCE
_HALF_WIDENED = 1 + 0.5 * TOLERANCE


@dataclass(frozen=True)
class ResidualState:
    """`resultants` are by point. `flow` is None where nothing yields."""

    forces: Floats
    resultants: Floats
    energy: float = 0.0
    flow: PlasticFlow | None = None

    @classmethod
    def none(cls, structure: Structure) -> "ResidualState":
        return cls(np.zeros(len(structure.force_group)), np.zeros((structure.point_count, 2)))

    @classmethod
    def of(
        cls, analysis: Analysis, forces: Floats, flow: PlasticFlow | None = None
    ) -> "ResidualState":
        energy = float((forces**2 / analysis.stiffness).sum() / 2)
        return cls(forces, analysis.structure.resultants_of(forces), energy, flow)


def residual_state(analysis: Analysis, conditions: Conditions) -> ResidualState | None:
    """None where it is shown that no residual forces satisfy the conditions.

    A solver's failure is neither a state nor the lack of one: it raises UndecidedError.
    """
    elastic = ResidualState.none(analysis.structure)
    if conditions.utilisation(elastic.resultants).max(initial=0) <= 1 + TOLERANCE:
        return elastic
    solve = least_energy if conditions.rows.metric is not None else _by_active_set
    for factor in (1.0, _WIDENED):
        found = solve(analysis, conditions.widened(factor))
        if found.utilisation_bound * factor >= _WIDENED:
            return None
        if (state := _accepted(analysis, conditions, factor, found)) is not None:
            return state
    return _after_failure(analysis, conditions)


def _after_failure(analysis: Analysis, conditions: Conditions) -> ResidualState | None:
    """Melan's program has room to spare whatever the load, so it can tell where the other fails."""
    found = least_energy(analysis, conditions.widened(_HALF_WIDENED), cautious=True)
    if (state := _accepted(analysis, conditions, _HALF_WIDENED, found)) is not None:
        return state
    if found.utilisation_bound >= 1:
        return None
    if (nearest := least_utilisation(analysis, conditions)) is not None:
        # Koiter's bound is the mean utilisation over the mechanism.
        shares = nearest[1] * conditions.rows.resistance
        used = conditions.utilisation(analysis.structure.resultants_of(nearest[0]))
        if shares @ used > shares.sum():
            return None
    raise UndecidedError.about("the residual forces")


def _accepted(
    analysis: Analysis, conditions: Conditions, factor: float, found: LeastEnergy
) -> ResidualState | None:
    """What a solver found for the conditions widened by `factor`, if it really satisfies them."""
    if found.forces is None:
        return None
    resultants = analysis.structure.resultants_of(found.forces)
    if not conditions.utilisation(resultants).max() <= 1 + TOLERANCE:
        return None
    flow = _flow(analysis, conditions.widened(factor), resultants, found.multipliers)
    state = ResidualState.of(analysis, found.forces, flow)
    # Exactly on a limit, two multipliers can grow without bound and drown all others. The flow
    # then no longer stores the state's energy (Clapeyron), and the widened conditions must serve.
    lost = abs(flow.stored_energy(resultants) - state.energy) > _ENERGY_MISMATCH * state.energy
    return None if lost and factor == 1 else state


def _flow(
    analysis: Analysis, conditions: Conditions, resultants: Floats, multipliers: Floats
) -> PlasticFlow:
    rows = conditions.rows
    work = multipliers * rows.resistance
    slack = 1 - conditions.utilisation(resultants)
    # An interior-point solution leaves either the slack or the multiplier just above zero.
    active = (slack <= _AT_YIELD) | (work > slack * work.max())
    normals = conditions.normals(resultants)[active] / rows.resistance[active, None]
    return PlasticFlow(analysis, rows.point[active], normals, work[active], rows.metric is not None)


def _by_active_set(analysis: Analysis, conditions: Conditions) -> LeastEnergy:
    """Solve with the rows found violated so far, until no other is."""
    rows, root = conditions.rows, np.sqrt(analysis.stiffness)
    utilisation = conditions.utilisation(np.zeros((analysis.structure.point_count, 2)))
    room = 1 - utilisation
    chosen = np.zeros(0, np.intp)
    normals, sizes = np.zeros((len(root), 0)), np.zeros(0)
    forces, multipliers = np.zeros(len(root)), np.zeros(len(room))
    while (violated := np.flatnonzero(utilisation > 1 + _SATISFIED)).size:
        new = violated[largest_per_label(utilisation[violated], rows.point[violated])]
        if np.isin(new, chosen).any() or len(chosen) + len(new) > _MOST_DENSE_ROWS:
            return least_energy(analysis, conditions)
        flows = unit_flows(analysis, rows.point[new], rows.direction[new])
        chosen = np.concatenate([chosen, new])
        normals = np.hstack([normals, flows.normals])
        sizes = np.concatenate([sizes, flows.sizes / rows.resistance[new]])
        weights, exists = least_distance(normals, room[chosen] / sizes)
        if not exists:
            shares = weights / sizes
            return LeastEnergy(utilisation_bound=float(1 - shares @ room[chosen] / shares.sum()))
        forces = -root * (normals @ weights)
        multipliers[chosen] = weights / sizes / rows.resistance[chosen]
        utilisation = conditions.utilisation(analysis.structure.resultants_of(forces))
    return LeastEnergy(forces, multipliers)
