"""Designs that differ from a trial in one size, for finite differences of what is cheap."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.model import Design, Section
from catalog_design.search.continuous.responses import Responses
from catalog_design.search.continuous.trial import Trial
from catalog_design.solvers.deadline import checkpoint

_STEP = 1e-6
# A quantity of order one that changes faster than this has jumped.
_STEEPEST = 1e4


@dataclass(frozen=True, eq=False)
class Neighbour:
    """`step` is the relative change of the group's size."""

    group: int
    step: float
    design: Design
    responses: Responses

    @property
    def section(self) -> Section:
        return self.design[self.group]


class Neighbours:
    def __init__(self, trial: Trial) -> None:
        self._all = [self._beside(trial, variable) for variable in range(len(trial.values))]

    def __len__(self) -> int:
        return len(self._all)

    def _beside(self, trial: Trial, variable: int) -> Neighbour:
        """On the side where the range goes on and no resistance jumps."""
        checkpoint()
        sizes, value = trial.sizes, trial.values[variable]
        larger = value * (1 + _STEP)
        smooth = larger <= sizes.upper[variable] and (
            sizes.regime(variable, larger) == sizes.regime(variable, value)
        )
        step = _STEP if smooth or value <= sizes.lower[variable] < sizes.upper[variable] else -_STEP
        group, section = sizes.groups[variable], sizes.section(variable, value * (1 + step))
        design = (*trial.design[:group], section, *trial.design[group + 1 :])
        return Neighbour(group, step, design, Responses(trial.structure, design))

    def slopes(self, base: Floats, at: Callable[[Neighbour], Floats]) -> Floats:
        """By quantity and variable, for a relative change of size.

        A neighbour whose quantities do not match the base's in number tells nothing.
        """
        slopes = np.zeros((len(base), len(self._all)))
        for variable, neighbour in enumerate(self._all if len(base) else []):
            checkpoint()
            if (changed := at(neighbour)).shape == base.shape:
                slopes[:, variable] = (changed - base) / neighbour.step
        return slopes


def without_jumps(slopes: Floats) -> Floats:
    return np.where(np.abs(slopes) < _STEEPEST, slopes, 0.0)
