"""The states of stress of a design, to second order where the verifier goes that far."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.envelope import Envelope, LoadBox
from catalog_design.mechanics.residual import ResidualState
from catalog_design.model import LimitState
from catalog_design.search.capacities import Capacities
from catalog_design.solvers.deadline import checkpoint
from catalog_design.verify.checks.nonlinear import NONLINEAR
from catalog_design.verify.second_order import SecondOrder, Sway
from catalog_design.verify.verdict import Verdict

_STRENGTH_STATES: tuple[LimitState, ...] = ("elastic", "shakedown", "collapse")
# Of one collapse row, so many corners have residual states of their own in a local program.
_MOST_CORNERS = 4


@dataclass(frozen=True)
class Stress:
    """Elastic resultants over some boxes, and the residual state that they share.

    A frame has `sways`, one for each box. If they are `amplified` in the envelopes, these may
    have a last column more than the boxes' own: the forces from the lean that yielding leaves.
    A `verified` state is the verifier's own, and has settled.
    """

    limit_state: LimitState
    boxes: tuple[LoadBox, ...]
    envelopes: tuple[Envelope, ...]
    residual: ResidualState
    sways: tuple[Sway, ...] = ()
    amplified: bool = False
    verified: bool = False


def elastic_stresses(analysis: Analysis, among: Sequence[LoadBox]) -> list[Stress]:
    """One for each limit state that is checked for strength, without residual forces."""
    structure, stresses = analysis.structure, []
    solver = SecondOrder(analysis, False, among) if structure.checks_sway else None
    for state in _STRENGTH_STATES:
        if boxes := tuple(b for b in among if b.combination.limit_state == state):
            envelopes = tuple(analysis.envelope(box) for box in boxes)
            sways = () if solver is None else tuple(solver.sway(box) for box in boxes)
            stress = Stress(state, boxes, envelopes, ResidualState.none(structure), sways)
            needed = any(sway.needs_second_order(False) for sway in sways)
            stresses += amplified(analysis, [stress]) if needed else [stress]
    return stresses


def verified_stresses(verdict: Verdict) -> list[Stress]:
    """The verifier's own states, with the elastic rows together. A nonlinear one counts only if it
    fails, as the amplified forces otherwise stand for it.
    """
    none, stresses = ResidualState.none(verdict.structure), []
    for second in (True, False):
        parts = [part for part in verdict.solution.parts if bool(part.second_order) == second]
        if elastic := [part for part in parts if part.limit_state == "elastic"]:
            boxes = tuple(part.boxes[0] for part in elastic)
            envelopes = tuple(part.refined[0].envelopes[0] for part in elastic)
            sways = tuple(sway for part in elastic for sway in part.sways)
            stresses.append(Stress("elastic", boxes, envelopes, none, sways, second, True))
        for part in (part for part in parts if part.limit_state != "elastic"):
            for state in part.refined:
                # Where none exists, the nearest residual forces are arbitrary off the mechanism.
                residual = state.residual if state.settles else none
                own = tuple(part.boxes), state.envelopes, residual, tuple(part.sways)
                stresses.append(Stress(part.limit_state, *own, second, state.settles))
    failing = {findings.combination for findings in verdict.failures}
    sway_of = {sway.box.combination.name + NONLINEAR: sway for sway in verdict.sways}
    for state in verdict.further:
        sway = sway_of.get(state.name) if state.name in failing else None
        if sway and state.limit_state == "elastic" and sway.behaviour is None:
            stresses.append(
                Stress("elastic", (sway.box,), state.envelopes, none, (sway,), True, True)
            )
    return stresses


def amplified(analysis: Analysis, stresses: Sequence[Stress]) -> list[Stress]:
    """All to second order, needed or not: forces then do not jump as a frame grows softer."""
    found = list(stresses)
    for index, stress in enumerate(stresses):
        if stress.sways and not stress.amplified and all(s.can_be_amplified for s in stress.sways):
            solver = SecondOrder(analysis, False)
            envelopes = tuple(
                replace(
                    own,
                    values=own.values
                    + solver.envelope(sway).values
                    - analysis.envelope(sway.box).values,
                )
                for own, sway in zip(stress.envelopes, stress.sways, strict=True)
            )
            found[index] = replace(stress, envelopes=envelopes, amplified=True, verified=False)
    return found


def bearing_demands(capacities: Capacities, stress: Stress) -> tuple[Floats, Floats]:
    """The elastic demand (envelope, bearing), and the residual one."""
    checkpoint()
    point, direction = capacities.point, capacities.direction
    elastic = np.array([envelope.along(point, direction).upper() for envelope in stress.envelopes])
    return elastic, (direction * stress.residual.resultants[point]).sum(axis=1)


def by_corner(stress: Stress) -> list[Stress]:
    """Collapse rows apart, and corner by corner where they have few. Any other as it is."""
    if stress.limit_state != "collapse":
        return [stress]
    parts = []
    for index, envelope in enumerate(stress.envelopes):
        corners = [envelope.at(corner) for corner in islice(envelope.corners(), _MOST_CORNERS + 1)]
        one = replace(stress, boxes=(stress.boxes[index],), sways=stress.sways[index : index + 1])
        loads = corners if len(corners) <= _MOST_CORNERS else [envelope]
        parts += [replace(one, envelopes=(load,)) for load in loads]
    return parts


def telling(stresses: Sequence[Stress], worst: Sequence[float]) -> list[Stress]:
    """Of states that differ in the tilt alone the `worst`, and of a row's corners a few such."""
    kept: dict[tuple[str, bytes], Stress] = {}
    for index in np.argsort(-np.round(worst, 9), kind="stable").tolist():
        stress = stresses[index]
        box = stress.boxes[0]
        corner = stress.envelopes[0].high[: len(box.high)] + 0.0
        if sum(name == box.combination.name for name, _ in kept) < _MOST_CORNERS:
            kept.setdefault((box.combination.name, corner.tobytes()), stress)
    return list(kept.values())
