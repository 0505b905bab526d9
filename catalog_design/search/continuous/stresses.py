"""The states of stress that the verifier would find for a trial, also where there are none."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from catalog_design.mechanics.conditions import least_utilisation
from catalog_design.mechanics.envelope import LoadBox
from catalog_design.mechanics.residual import ResidualState, residual_state
from catalog_design.search.continuous.corners import governing_corners
from catalog_design.search.continuous.responses import Loading
from catalog_design.search.continuous.trial import Trial
from catalog_design.solvers.deadline import checkpoint
from catalog_design.verify.first_loading import first_loading_corners
from catalog_design.verify.second_order import Sway
from catalog_design.verify.states import State, member_findings

# A strut's corner of first loading is watched from this elastic utilisation on.
_WATCHED = 0.97
_LEAST_WIDENING = 1e-5
# Factors on the resistances, tried in turn until a leaning frame comes to rest.
_STEADYING = (1.0, 1.003, 1.01, 1.03, 1.1, 1.3, 2.0)


@dataclass(frozen=True, eq=False)
class Stress:
    """A loading and its state.

    The residual forces are `absent`; or `free`, where any that satisfy the yield conditions will
    do; or those of `least energy`, where a further check depends on them. `level` is the factor on
    the resistances at which the state yields: above one if the structure itself has no such state.
    """

    loading: Loading
    state: State
    kind: Literal["absent", "free", "least energy"] = "absent"
    level: float = 1.0


def stresses_of(trial: Trial) -> list[Stress]:
    solver, stresses = _Solver(trial), []
    for loadings in _loadings(trial):
        first_order = [solver.settled(loading) for loading in loadings]
        stresses += [*first_order, *solver.second_order(first_order)]
    return [*stresses, *(first for stress in stresses for first in solver.first_loadings(stress))]


def _loadings(trial: Trial) -> Iterator[list[Loading]]:
    yield from ([Loading((box,))] for box in trial.boxes_of("elastic"))
    if boxes := trial.boxes_of("shakedown"):
        yield [Loading(boxes)]
    for box in trial.boxes_of("collapse"):
        corners = governing_corners(trial, box) if _may_yield(trial, [box]) else [None]
        yield [Loading((box,), corner) for corner in corners]


def _may_yield(trial: Trial, boxes: Sequence[LoadBox]) -> bool:
    """A row at yield is fully used, so it fails any lower target."""
    limit_state, bound = (
        boxes[0].combination.limit_state,
        trial.structure.model.settings.energy_bound,
    )
    limits = [box.combination.dissipation_limit for box in boxes]
    if limit_state == "shakedown" and bound is not None:
        limits.append(bound.design_value)
    return "elastic" not in (trial.theory, limit_state) and trial.target >= 1 and 0 not in limits


class _Solver:
    def __init__(self, trial: Trial) -> None:
        self._trial = trial
        self._analysis, self._responses = trial.analysis, trial.responses

    def settled(self, loading: Loading, level: float = 1.0) -> Stress:
        checkpoint()
        trial, analysis, state = self._trial, self._analysis, self._elastic(loading)
        if not (_may_yield(trial, loading.boxes) and state.domain.ductile.any()):
            return Stress(loading, state)
        conditions = state.yield_conditions()
        matters = trial.theory == "exact" and self._residual_matters(loading, state)
        if matters and (residual := residual_state(analysis, conditions.widened(level))):
            return Stress(loading, replace(state, residual=residual), "least energy", level)
        nearest = least_utilisation(analysis, conditions)
        residual = state.residual if nearest is None else ResidualState.of(analysis, nearest[0])
        level = max(float(conditions.utilisation(residual.resultants).max()), 1.0)
        # Not at the very limit, where plastic deformations are unbounded.
        wider = level + max(level - 1, _LEAST_WIDENING) / 2
        if matters and (widened := residual_state(analysis, conditions.widened(wider))):
            return Stress(loading, replace(state, residual=widened), "least energy", wider)
        return Stress(loading, replace(state, residual=residual), "free", level)

    def first_loadings(self, stress: Stress) -> Iterator[Stress]:
        state = stress.state
        if stress.loading.is_shakedown and state.residual.flow is not None:
            weaker = replace(state.domain, resistance=_WATCHED * state.domain.resistance)
            for box, corner in first_loading_corners(self._analysis, replace(state, domain=weaker)):
                yield self.settled(stress.loading.at(box, corner))

    def second_order(self, first_order: Sequence[Stress]) -> list[Stress]:
        if not self._trial.structure.checks_sway:
            return []
        sways = [self._responses.second_order.sway(box) for box in first_order[0].loading.boxes]
        flows = [stress.state.residual.flow for stress in first_order]
        left = [flow.displacements for flow in flows if flow is not None]
        sways = [sway.after_yielding(left) for sway in sways]
        needed = any(sway.needs_second_order(bool(left)) for sway in sways)
        if not (needed and all(sway.can_be_amplified for sway in sways)):
            return []
        return [self._leaning(stress, sways) for stress in first_order]

    def _leaning(self, first_order: Stress, sways: Sequence[Sway]) -> Stress:
        """Stronger sections are the same as smaller loads under the same axial forces."""
        loading, solver = first_order.loading, self._responses.second_order
        upright = (np.zeros((self._trial.structure.point_count, 2)),) * len(loading.boxes)
        amplified = [self._responses.amplified(sway) for sway in sways]
        if loading.corner is not None:
            amplified = [envelope.at(loading.corner) for envelope in amplified]
        for factor in _STEADYING if first_order.kind == "least energy" else ():
            checkpoint()
            level = factor * first_order.level
            state = solver.settled(sways, [replace(e, values=e.values / level) for e in amplified])
            if state.settles:
                leans = tuple(level * envelope.values[..., -1] for envelope in state.envelopes)
                return self.settled(loading.leaning(sways, leans), level)
        return self.settled(loading.leaning(sways, upright))

    def _elastic(self, loading: Loading) -> State:
        trial, responses = self._trial, self._responses
        domain = trial.structure.domain(trial.design, loading.classifying(responses))
        if trial.theory == "ductile":
            domain = replace(domain, ductile=np.ones(len(domain.point), bool))
        envelopes = tuple(loading.envelopes(responses))
        return State(loading.limit_state, envelopes, domain, ResidualState.none(trial.structure))

    def _residual_matters(self, loading: Loading, state: State) -> bool:
        trial, structure = self._trial, self._trial.structure
        limited = structure.model.settings.energy_bound is not None or (
            bool(structure.probes.labels) and bool(trial.boxes_of("serviceability"))
        )
        return (
            (limited and loading.limit_state == "shakedown")
            or not state.domain.ductile.all()
            or any(box.combination.dissipation_limit is not None for box in loading.boxes)
            or any(f.gauges(trial.design, structure.point_count) for f in structure.families)
            or any(True for _ in member_findings(self._analysis, state))
        )
