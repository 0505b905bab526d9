"""The residual state: self-equilibrated forces of least complementary energy."""

from dataclasses import dataclass

import numpy as np

from catalog_design.arrays import Floats, largest_per_label
from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.checks import TOLERANCE
from catalog_design.mechanics.conditions import Conditions, least_energy_forces
from catalog_design.mechanics.flow import PlasticFlow, unit_flows
from catalog_design.mechanics.structure import Structure
from catalog_design.solvers.least_distance import least_distance

# Beyond this many rows at yield, the sparse interior-point method is the faster one.
_MOST_DENSE_ROWS = 300
_SATISFIED = 1e-9
_AT_YIELD = 1e-8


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
        return cls(forces, _resultants(analysis, forces), energy, flow)


def residual_state(analysis: Analysis, conditions: Conditions) -> ResidualState | None:
    """None where no residual forces satisfy the conditions, even at the tolerance."""
    elastic = ResidualState.none(analysis.structure)
    if conditions.utilisation(elastic.resultants).max(initial=0) <= 1 + TOLERANCE:
        return elastic
    # A design that sits on a mechanism has a state only within the tolerance.
    for widened in (conditions, conditions.widened(1 + 0.95 * TOLERANCE)):
        solve = least_energy_forces if widened.rows.metric is not None else _by_active_set
        found = solve(analysis, widened)
        if found is None:
            continue
        forces, multipliers = found
        resultants = _resultants(analysis, forces)
        if conditions.utilisation(resultants).max() <= 1 + TOLERANCE:
            flow = _flow(analysis, widened, resultants, multipliers)
            return ResidualState.of(analysis, forces, flow)
    return None


def _resultants(analysis: Analysis, forces: Floats) -> Floats:
    return np.asarray(analysis.structure.elements.resultants @ forces).reshape(-1, 2)


def _flow(
    analysis: Analysis, conditions: Conditions, resultants: Floats, multipliers: Floats
) -> PlasticFlow:
    rows = conditions.rows
    work = multipliers * rows.resistance
    slack = 1 - conditions.utilisation(resultants)
    # An interior-point solution leaves either the slack or the multiplier just above zero.
    active = (slack <= _AT_YIELD) | (work > slack * work.max())
    normals = conditions.normals(resultants)[active] / rows.resistance[active, None]
    return PlasticFlow(analysis, rows.point[active], normals, work[active])


def _by_active_set(analysis: Analysis, conditions: Conditions) -> tuple[Floats, Floats] | None:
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
            return least_energy_forces(analysis, conditions)
        flows = unit_flows(analysis, rows.point[new], rows.direction[new])
        chosen = np.concatenate([chosen, new])
        normals = np.hstack([normals, flows.normals])
        sizes = np.concatenate([sizes, flows.sizes / rows.resistance[new]])
        weights, exists = least_distance(normals, room[chosen] / sizes)
        if not exists:
            return None
        forces = -root * (normals @ weights)
        multipliers[chosen] = weights / sizes / rows.resistance[chosen]
        utilisation = conditions.utilisation(_resultants(analysis, forces))
    return forces, multipliers
