"""Step-by-step elastic-plastic analysis, with unloading.

A step is the least-energy projection of the residual state, started from the state before it. That
is exact unless a row starts and stops yielding within the step.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.checks import TOLERANCE
from catalog_design.mechanics.conditions import Conditions
from catalog_design.mechanics.domain import Domain
from catalog_design.mechanics.residual import residual_state
from catalog_design.mechanics.structure import Structure

STEPS = 6


class CollapseError(Exception):
    """No residual forces let the structure carry the next load."""


@dataclass(frozen=True)
class Instant:
    """`elastic` and `residual` resultants and plastic `strains` are by point; `travel` sums the
    sizes of the strain's increments. `displacements` are those that would stay on unloading.
    """

    elastic: Floats
    residual: Floats
    strains: Floats
    travel: Floats
    displacements: Floats
    dissipation: float = 0.0

    @classmethod
    def unloaded(cls, structure: Structure) -> "Instant":
        zero = np.zeros((structure.point_count, 2))
        return cls(zero, zero, zero, zero, np.zeros(structure.dofs.count))


def load_to(
    analysis: Analysis, rows: Domain, start: Instant, elastic: Floats, steps: int = STEPS
) -> Iterator[Instant]:
    """Go straight to the load with these elastic resultants, yielding at the `rows`.

    The part of the way beyond first yield takes `steps` steps. Raises CollapseError.
    """
    before, after = (
        Conditions(rows, each[rows.point]).utilisation(start.residual)
        for each in (start.elastic, elastic)
    )
    yields = after > 1 + TOLERANCE
    shares = np.ones(1)
    if yields.any():
        # Exact for flat rows, and early for curved ones, which are convex.
        first = ((1 - before[yields]) / np.maximum((after - before)[yields], 1e-300)).min()
        shares = np.linspace(max(first, 0.0), 1.0, steps + 1)[1:]
    instant = start
    for share in shares:
        instant = _step(analysis, rows, instant, start.elastic + share * (elastic - start.elastic))
        yield instant


def _step(analysis: Analysis, rows: Domain, before: Instant, elastic: Floats) -> Instant:
    change = residual_state(analysis, Conditions(rows, (elastic + before.residual)[rows.point]))
    if change is None:
        raise CollapseError
    flow = change.flow
    strains = 0.0 if flow is None else flow.strains
    return Instant(
        elastic=elastic,
        residual=before.residual + change.resultants,
        strains=before.strains + strains,
        travel=before.travel + np.abs(strains),
        displacements=before.displacements + (0.0 if flow is None else flow.displacements),
        dissipation=before.dissipation + (0.0 if flow is None else float(flow.work.sum())),
    )
