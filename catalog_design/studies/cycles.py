"""Load cycles, repeated until the structure's response repeats too."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.domain import Domain
from catalog_design.mechanics.history import STEPS, CollapseError, Instant, load_to
from catalog_design.solvers.deadline import Deadline
from catalog_design.studies.timing import require_time

Behaviour: TypeAlias = Literal[
    "elastic", "shakedown", "alternating plasticity", "ratcheting", "collapse", "still changing"
]
# The instants on the way to one load; the last is at that load.
Leg: TypeAlias = tuple[Instant, ...]

_DIED_OUT = 1e-4
_STEADY = 1e-4
_CLOSED = 1e-2


@dataclass(frozen=True)
class Cycles:
    """For each cycle, a leg for each load. The last cycle of a collapse stops short."""

    start: Instant
    legs: tuple[tuple[Leg, ...], ...]
    behaviour: Behaviour

    @property
    def ends(self) -> tuple[Instant, ...]:
        """The instant at which each whole leg ends."""
        return tuple(leg[-1] for cycle in self.legs for leg in cycle)

    @property
    def last(self) -> Instant:
        return (self.start, *self.ends)[-1]

    @property
    def dissipation(self) -> Floats:
        """In each cycle."""
        totals = [cycle[-1][-1].dissipation for cycle in self.legs if cycle]
        return np.diff([self.start.dissipation, *totals])


def run_cycles(
    analysis: Analysis,
    rows: Domain,
    loads: Sequence[Floats],
    counts: range,
    deadline: Deadline,
    steps: int = STEPS,
) -> Cycles:
    """From no load through `loads`, given as elastic resultants, again and again.

    A design that yields goes through a number of cycles within `counts`. Raises OutOfTimeError.
    """
    start = instant = Instant.unloaded(analysis.structure)
    cycles: list[tuple[Leg, ...]] = []
    behaviour: Behaviour = "still changing"
    for count in range(1, counts.stop):
        before = instant
        legs: list[Leg] = []
        try:
            for load in loads:
                require_time(deadline)
                legs.append(tuple(load_to(analysis, rows, instant, load, steps)))
                instant = legs[-1][-1]
            behaviour = _behaviour(before, legs)
        except CollapseError:
            behaviour = "collapse"
        cycles.append(tuple(legs))
        if behaviour in ("elastic", "collapse") or (
            behaviour != "still changing" and count in counts
        ):
            break
    return Cycles(start, tuple(cycles), behaviour)


def _behaviour(before: Instant, legs: Sequence[Leg]) -> Behaviour:
    after = legs[-1][-1]
    work = after.dissipation - before.dissipation
    if after.dissipation == 0:
        return "elastic"
    if work <= _DIED_OUT * after.dissipation:
        return "shakedown"
    # Weighted by the strains, so that forces and moments compare.
    travel = after.travel - before.travel
    swing = np.ptp([before.residual, *(leg[-1].residual for leg in legs)], axis=0)
    change = (np.abs(after.residual - before.residual) * travel).sum()
    change /= (swing * travel).sum() or 1.0
    force = np.max([np.abs(leg[-1].elastic + leg[-1].residual) for leg in legs], axis=0)
    left = (np.abs(after.strains - before.strains) * force).sum() / (travel * force).sum()
    if left <= _CLOSED:
        return "alternating plasticity" if change <= _STEADY else "still changing"
    # Strain that is left without changing the residual forces is a mechanism's.
    return "ratcheting" if change <= 10 * _STEADY * left**2 else "still changing"
