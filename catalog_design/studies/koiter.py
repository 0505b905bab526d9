"""Koiter's mechanism: the dual of Melan's program."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
from scipy.optimize import nnls

from catalog_design.arrays import Floats, Ints
from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.conditions import Conditions, least_utilisation
from catalog_design.mechanics.envelope import Envelope
from catalog_design.solvers.program import UndecidedError
from catalog_design.studies.loading import Loading
from catalog_design.verify.states import State

Kind: TypeAlias = Literal["ratcheting", "alternating plasticity", "plastic collapse"]

# An interior-point dual leaves the rows that take no part with a share just above zero.
_TAKES_PART = 1e-6
_CANCELS = 1e-3
_NEARBY = 1e-3


@dataclass(frozen=True)
class Flows:
    """Plastic flows at points. Each dissipates its share of one joule a cycle, and its `normal`
    (flow, 2) is its strain per joule.
    """

    point: Ints
    normal: Floats
    share: Floats

    @property
    def strain(self) -> Floats:
        return self.normal * self.share[:, None]

    def peak_work(self, envelopes: Sequence[Envelope]) -> float:
        """The work of the elastic forces if each flow comes under the load that is worst for it."""
        peaks = [envelope.along(self.point, self.strain).upper() for envelope in envelopes]
        return float(np.max(peaks, axis=0).sum())

    def joint_work(self, envelopes: Sequence[Envelope]) -> float:
        """Their most work if all flows come under one load."""
        return max(float(self.work(envelope).upper()[0]) for envelope in envelopes)

    def work(self, envelope: Envelope) -> Envelope:
        return envelope.along(self.point, self.strain).map(lambda v: v.sum(axis=0, keepdims=True))


@dataclass(frozen=True)
class Mechanism:
    """`strains` (point, 2) and `displacements` are what one cycle leaves; none if it alternates.

    `kinematic` is the multiplier at which the elastic forces do the work that the flows dissipate.
    """

    kind: Kind
    flows: Flows
    strains: Floats
    displacements: Floats
    kinematic: float


def weakest_flows(analysis: Analysis, conditions: Conditions) -> Flows | None:
    """The flows of the cycle that the conditions resist least."""
    found = least_utilisation(analysis, conditions)
    if found is None:
        return None
    forces, shares = found
    residual = analysis.structure.resultants_of(forces)
    work = shares * conditions.rows.resistance
    rows = np.flatnonzero(work > _TAKES_PART * work.max())
    normal = conditions.normals(residual)[rows] / conditions.rows.resistance[rows, None]
    return Flows(conditions.rows.point[rows], normal, work[rows] / work[rows].sum())


def find_mechanism(
    analysis: Analysis, state: State, loading: Loading, multiplier: float
) -> Mechanism | None:
    """Of a state that the loading leaves without residual forces at this multiplier."""
    structure = analysis.structure
    flows = weakest_flows(analysis, state.yield_conditions())
    if flows is None:
        return None
    one_load = state.limit_state == "collapse"
    strains, displacements = np.zeros((structure.point_count, 2)), np.zeros(structure.dofs.count)
    kind: Kind = "alternating plasticity"
    if not one_load and (cancelling := _alternating(flows)) is not None:
        flows = cancelling
    else:
        np.add.at(strains, flows.point, flows.strain)
        imposed = np.asarray(structure.elements.resultants.T @ strains.reshape(-1, 1))
        moved, _ = analysis.solve(np.zeros((len(structure.free), 1)), imposed)
        displacements[structure.free] = moved[:, 0]
        shortfall = flows.peak_work(state.envelopes) - flows.joint_work(state.envelopes)
        kind = "ratcheting" if shortfall > 10 * _TAKES_PART else "plastic collapse"

    def work(share: float) -> float:
        boxes = loading.at(share * multiplier)
        own = [
            analysis.envelope(b) for b in boxes if b.combination.limit_state == state.limit_state
        ]
        return flows.joint_work(own) if one_load else flows.peak_work(own)

    growth = (work(1.0) - work(1 - _NEARBY)) / _NEARBY
    if growth <= 0:
        return None
    kinematic = multiplier * (1 - (flows.peak_work(state.envelopes) - 1) / growth)
    return Mechanism(kind, flows, strains, displacements, kinematic)


def _alternating(flows: Flows) -> Flows | None:
    """Flows that cancel where they arise, if there are any. No residual force can help there."""
    normals, weights = flows.normal, np.zeros(len(flows.point))
    for point in np.flatnonzero(np.bincount(flows.point) > 1):
        own = np.flatnonzero(flows.point == point)
        sizes = np.abs(normals[own]).max(axis=0)
        balance = normals[own].T / np.where(sizes > 0, sizes, 1.0)[:, None]
        try:
            shares, misfit = nnls(np.vstack([balance, np.ones(len(own))]), np.array([0, 0, 1.0]))
        except RuntimeError as error:  # out of iterations
            raise UndecidedError.about("the mechanism") from error
        if misfit < _CANCELS:
            weights[own] = shares
    kept = weights > 0
    if not kept.any():
        return None
    return Flows(flows.point[kept], normals[kept], weights[kept] / weights.sum())
