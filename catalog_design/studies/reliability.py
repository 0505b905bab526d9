"""The complementary energy of the residual forces, and the reliability index that it leaves."""

import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.mechanics.analysis import Analysis
from catalog_design.model import EnergyBound
from catalog_design.solvers.deadline import Deadline
from catalog_design.studies.loading import Loading, under
from catalog_design.studies.timing import require_time
from catalog_design.verify.states import elastic_state, settled_state
from catalog_design.verify.verdict import Verdict
from catalog_design.verify.verifier import verify

_CURVE_POINTS = 13


@dataclass(frozen=True)
class Reliability:
    """A residual energy against its bound (Movahedi Rad 2018, equation 10).

    The energy is infinite where the design does not shake down. Without scatter in the bound
    there is no index, and it is NaN.
    """

    bound: EnergyBound
    energy: float

    @property
    def index(self) -> float:
        deviation = self.bound.deviation
        return (self.bound.mean - self.energy) / deviation if deviation else math.nan

    @property
    def failure_probability(self) -> float:
        return math.erfc(self.index / math.sqrt(2)) / 2

    @property
    def target_index(self) -> float:
        target = self.bound.failure_probability
        return math.nan if target is None else -NormalDist().inv_cdf(target)


def residual_energy(analysis: Analysis, loading: Loading, multiplier: float) -> float:
    """Of the state that the loading's shakedown rows share."""
    boxes = [box for box in loading.at(multiplier) if box.combination.limit_state == "shakedown"]
    if not boxes:
        return 0.0
    structure = analysis.structure
    if structure.checks_sway and structure.model.settings.checks_whole_structure:
        return bounded_energy(
            verify(under(structure, loading.at(multiplier)), analysis.design, boxes)
        )
    elastic = elastic_state(analysis, "shakedown", [analysis.envelope(box) for box in boxes])
    state = settled_state(analysis, elastic, thorough=False)
    return state.residual.energy if state.settles else math.inf


def bounded_energy(verdict: Verdict) -> float:
    """What the verifier holds against the bound: the papers' model has first order only."""
    is_whole = verdict.structure.model.settings.checks_whole_structure
    states = (*verdict.states, *(verdict.second_order if is_whole else ()))
    own = [state for state in states if state.limit_state == "shakedown"]
    return max((s.residual.energy if s.settles else math.inf for s in own), default=0.0)


def energy_curve(
    analysis: Analysis, loading: Loading, elastic: float, shakedown: float, deadline: Deadline
) -> Floats:
    """Points (multiplier, energy): what each bound would allow. Raises OutOfTimeError."""
    points = []
    for multiplier in np.linspace(elastic, shakedown, _CURVE_POINTS).tolist():
        require_time(deadline)
        points.append((multiplier, residual_energy(analysis, loading, multiplier)))
    return np.array(points)
