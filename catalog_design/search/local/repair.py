"""Strengthen a design that fails, step by step, until the verifier passes it."""

from collections.abc import Sequence

import numpy as np

from catalog_design.arrays import Bools, Floats
from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.envelope import LoadBox
from catalog_design.model import InputError
from catalog_design.search.candidates import Candidates, Choice
from catalog_design.search.capacities import Capacities
from catalog_design.search.ledger import Ledger
from catalog_design.search.local.deflections import critical_deflections
from catalog_design.search.local.frozen import FrozenForces
from catalog_design.search.local.picking import Needs, pick
from catalog_design.search.local.stability import StabilityRows
from catalog_design.search.local.stress import (
    Stress,
    amplified,
    elastic_stresses,
    verified_stresses,
)
from catalog_design.verify.displacement import DISPLACEMENT
from catalog_design.verify.verdict import Verdict
from catalog_design.verify.verifier import guiding_verdict

_MOST_STEPS = 24
_DEFLECTION_ROWS = 24
# Each step overshoots by this much more than the last, so that a stubborn failure gives way.
_GROWING_MARGIN = 0.004
_LARGEST_STEP = 1.25
# A stiffer beam draws more force, so one of like stiffness is worth a little more steel.
_RELUCTANCE = 0.5


def stiffness_needs(
    candidates: Candidates,
    analysis: Analysis,
    boxes: Sequence[LoadBox],
    stresses: Sequence[Stress],
    verdict: Verdict | None = None,
    margin: float = 0.0,
) -> tuple[Floats, Floats]:
    """The table and room that keep displacements and sway this share below their limits."""
    everything = np.arange(len(candidates.sections))
    table, room = StabilityRows(candidates, analysis, stresses, verdict).at(everything)
    if (rows := critical_deflections(analysis, boxes, _DEFLECTION_ROWS, verdict)) is not None:
        table = np.vstack(
            [table, rows.sensitivity.table(candidates, everything) / rows.scale[:, None]]
        )
        room = np.concatenate([room, (rows.limit - rows.elastic) / rows.scale])
    return table, room - margin


def repair(ledger: Ledger, capacities: Capacities, choice: Choice) -> Choice:
    """The first design on the way up that passes, or else the last one tried."""
    candidates, tried = ledger.candidates, set()
    for step in range(_MOST_STEPS):
        if ledger.done:
            break
        tried.add(choice)
        try:
            verdict = guiding_verdict(candidates.structure, candidates.design(choice))
        except InputError:
            # So that the ledger learns that it is undecided.
            ledger.offer(choice)
            break
        if ledger.offer(choice, verdict):
            break
        margin = _GROWING_MARGIN * step**1.5
        stronger = _strengthened(ledger, capacities, verdict, choice, margin)
        choice = _one_size_up(candidates, stronger) if stronger in tried else stronger
        if choice in tried:
            break
    return choice


def _strengthened(
    ledger: Ledger, capacities: Capacities, verdict: Verdict, choice: Choice, margin: float
) -> Choice:
    candidates, analysis, boxes = ledger.candidates, verdict.analysis, verdict.governing_boxes
    by_group, overall = _shortfalls(verdict)
    # Where yielding is part of the trouble, the way back leads towards an elastic design.
    yields = any(state.residual.flow is not None or not state.settles for state in verdict.states)
    stresses = (
        amplified(analysis, elastic_stresses(analysis, boxes))
        if yields
        else verified_stresses(verdict)
    )
    frozen = FrozenForces(capacities, stresses)
    used = frozen.confirm(choice)
    shortfall = np.maximum(by_group, np.where(used > 1, min(overall, _LARGEST_STEP), 0.0))
    if yields:
        shortfall = np.minimum(shortfall, _LARGEST_STEP)
    reduced = np.minimum(used, 1e3) / np.maximum(shortfall, 1) / (1 + margin)
    ceiling = np.where(shortfall > 1, reduced, np.maximum(used, 1.0))

    table, room = stiffness_needs(candidates, analysis, boxes, stresses, verdict, margin)
    surcharge = _RELUCTANCE * candidates.distances(choice)
    needs = Needs(
        table, room, np.maximum(ceiling, 1e-9), _no_smaller(candidates, choice), surcharge
    )
    return pick(ledger, frozen, needs)


def _shortfalls(verdict: Verdict) -> tuple[Floats, float]:
    """The worst failure over its limit in each group, and in the structure as a whole."""
    structure = verdict.structure
    target = structure.model.settings.target_utilisation
    # The spare last entry takes the checks that belong to no element.
    worst, owner = np.zeros(len(verdict.design) + 1), np.append(structure.element_group, -1)
    for findings in verdict.failures:
        if findings.rule is DISPLACEMENT or not (findings.combination or findings.rule.targeted):
            continue
        over = findings.utilisation / (target if findings.rule.targeted else 1.0)
        np.maximum.at(worst, owner[findings.element], over)
    residual_sags = verdict.shakedown is not None and verdict.shakedown.residual.flow is not None
    if residual_sags and any(findings.rule is DISPLACEMENT for findings in verdict.failures):
        worst[-1] = max(worst[-1], 1.02)
    return worst[:-1], float(worst[-1])


def _no_smaller(candidates: Candidates, choice: Choice) -> Bools:
    return candidates.area >= candidates.area[list(choice)][candidates.group]


def _one_size_up(candidates: Candidates, choice: Choice) -> Choice:
    """Each group's next section that is both larger and stiffer, if it has one."""
    larger = []
    for group, position in enumerate(choice):
        above = np.arange(position + 1, candidates.start[group + 1])
        stiffer = above[~(candidates.inertia[above] < candidates.inertia[position])]
        larger.append(int(stiffer[0]) if stiffer.size else position)
    return tuple(larger)
