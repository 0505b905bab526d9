"""The corners of a collapse row that a step takes into account."""

from itertools import islice

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.mechanics.envelope import LoadBox
from catalog_design.search.continuous.trial import Trial
from catalog_design.verify.states import State, strength_findings

_FEW = 8
_ADDED_AT_ONCE = 3


def governing_corners(trial: Trial, box: LoadBox) -> list[Floats]:
    """All of a few. Of many, the verifier's worst in this trial and in those before it, and their
    mirror images where dissipation is summed over both.
    """
    corners = list(islice(trial.responses.envelope(box).corners(), _FEW + 1))
    if len(corners) <= _FEW:
        return corners
    name = box.combination.name
    states = [state for state in trial.verdict.states if state.name == name]
    rated = sorted((_rated(trial, state) for state in states), key=lambda pair: pair[0])
    worst = [corner for _, corner in rated[-_ADDED_AT_ONCE:]]
    if box.combination.dissipation_limit is not None:
        reverses = (box.low < 0) & (box.high > 0)
        worst += [np.where(reverses, box.low + box.high - corner, corner) for corner in worst]
    watched = trial.memory.corners.setdefault(name, {})
    watched.update({(corner + 0.0).tobytes(): corner for corner in worst})
    return list(watched.values())


def _rated(trial: Trial, state: State) -> tuple[tuple[float, float], Floats]:
    """How hard the state is pressed, and its corner; the worst one if it is a whole box."""
    findings = [f for f in strength_findings(trial.verdict.analysis, state) if f.element.size]
    worst = max(findings, key=lambda found: found.utilisation.max())
    (envelope,) = state.envelopes
    factors = worst.governing_factors(envelope)
    corner = envelope.high if factors is None else factors[worst.utilisation.argmax()]
    return (round(float(worst.utilisation.max()), 5), state.residual.energy), corner
