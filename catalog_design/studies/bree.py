"""The Bree diagram of one row: constant against cyclic load (Benfratello et al., figure 2).

A load that varies is the middle of its range, which is constant, plus a cycle about that middle.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.conditions import Conditions, least_utilisation
from catalog_design.mechanics.domain import Domain
from catalog_design.mechanics.envelope import LoadBox
from catalog_design.solvers.deadline import Deadline
from catalog_design.studies import corners
from catalog_design.studies.cycles import run_cycles
from catalog_design.studies.loading import scaled
from catalog_design.studies.plane import Boundaries, Plane, trace

Region: TypeAlias = Literal[
    "elastic", "shakedown", "alternating plasticity", "ratcheting", "collapse"
]

_LEVELS = 7
_BELOW_COLLAPSE = 1e-3
_CYCLES = range(1, 21)
_MOST_MECHANISMS = 20
# The rows that alternate are exactly at yield, whatever the constant load.
_SLACK = 1e-5


@dataclass(frozen=True)
class Bree:
    """The point (x, y) is x times the row's constant load and y times its cyclic load, so the
    design point is (1, 1). `ratchet` holds points (x, y) by rising y: to the left of them the
    structure alternates. It is empty where nothing does.
    """

    row: str
    boundaries: Boundaries
    ratchet: Floats

    def region(self, x: float, y: float) -> Region:
        if self.boundaries.contains(0, x, y):
            return "elastic"
        if self.boundaries.contains(1, x, y):
            return "shakedown"
        if not self.boundaries.contains(2, x, y):
            return "collapse"
        limit, level = self.ratchet.T
        # The shakedown boundary is drawn a little inside the true one.
        alternates = len(level) > 0 and y >= 0.99 * level[0] and x <= np.interp(y, level, limit)
        return "alternating plasticity" if alternates else "ratcheting"


def bree_plane(boxes: Sequence[LoadBox]) -> Plane | None:
    """Of a row's boxes; None unless it has both a constant and a cyclic load."""
    middle, half = (boxes[0].high + boxes[0].low) / 2, (boxes[0].high - boxes[0].low) / 2
    if not (middle.any() and half.any()):
        return None
    return Plane(
        fixed=tuple(scaled(box, 0.0) for box in boxes),
        first=tuple(replace(box, low=middle, high=middle) for box in boxes),
        second=tuple(replace(box, low=-half, high=half) for box in boxes),
    )


def bree_diagram(analysis: Analysis, plane: Plane, deadline: Deadline) -> Bree | None:
    """None where a load can never reach a limit. Raises OutOfTimeError."""
    boundaries = trace(analysis.structure, analysis.design, plane, deadline, repeated=True)
    if boundaries is None:
        return None
    ratchet = _ratchet_boundary(analysis, plane, boundaries.points[2], deadline)
    return Bree(plane.fixed[0].combination.name, boundaries, ratchet)


def bree_cycle(analysis: Analysis, plane: Plane, rows: Domain) -> list[Floats]:
    """The elastic resultants of the cyclic load, in turn. The second half mirrors the first."""
    box = plane.second[0]
    leading = int(np.argmax(box.high))
    half = [c for c in corners.chosen_corners(analysis, [box], rows) if c.high[leading] > 0]
    loads = [corners.resultants(analysis, each) for each in corners.in_turn(half)]
    return loads + [-load for load in loads]


def _ratchet_boundary(
    analysis: Analysis, plane: Plane, collapse: Floats, deadline: Deadline
) -> Floats:
    """While plastic strains close in each cycle, the forces that vary do not depend on the constant
    load. So find them once, without it, and then the constant load that Melan's program can add.
    """
    at_design = [analysis.envelope(box) for box in plane.ray(1.0, 1.0).at(1.0)]
    domain = analysis.structure.domain(analysis.design, at_design)
    rows = domain.take(domain.ductile)
    points: list[tuple[float, float]] = []
    if not len(rows.point):
        return np.zeros((0, 2))
    cycle = bree_cycle(analysis, plane, rows)
    constant = corners.resultants(analysis, corners.as_loads(plane.first[0]))
    swing = Conditions.over(rows, [analysis.envelope(plane.second[0])])
    use, top = _least_use(analysis, swing), collapse[:, 1].max()
    if use * top > 1 + 2 * _BELOW_COLLAPSE:
        levels = 1 / use + (top - 1 / use) * np.linspace(0, 1, _LEVELS + 1)[:-1] ** 1.5
        at_design_point = [1.0] if levels[0] < 1 < top else []
        for level in sorted({*levels.tolist(), *at_design_point, top * (1 - _BELOW_COLLAPSE)}):
            steady = run_cycles(analysis, rows, [level * s for s in cycle], _CYCLES, deadline)
            limit = 0.0
            if steady.behaviour not in ("ratcheting", "collapse"):
                forces = [i.elastic + i.residual for leg in steady.legs[-1] for i in leg]
                limit = _most_constant_load(analysis, rows, forces, constant, collapse[:, 0].max())
            points.append((limit, level))
    return np.array(points).reshape(-1, 2)


def _least_use(analysis: Analysis, conditions: Conditions) -> float:
    found = least_utilisation(analysis, conditions, decisive=True)
    return (
        0.0
        if found is None
        else float(conditions.utilisation(analysis.structure.resultants_of(found[0])).max())
    )


def _most_constant_load(
    analysis: Analysis, rows: Domain, forces: Sequence[Floats], constant: Floats, most: float
) -> float:
    """Down from `most`: each mechanism that Melan's program finds gives a lower ceiling."""
    cyclic = np.array(forces)[:, rows.point]
    if rows.metric is None:
        worst = (cyclic * rows.direction).sum(axis=2).argmax(axis=0)
        cyclic = cyclic[worst, np.arange(len(worst))][None]
    rows = rows.take(np.tile(np.arange(len(rows.point)), len(cyclic)))
    added = constant[rows.point]
    for _ in range(_MOST_MECHANISMS):
        conditions = Conditions(rows, cyclic.reshape(-1, 2) + most * added)
        if (found := least_utilisation(analysis, conditions, decisive=True)) is None:
            break
        residual = analysis.structure.resultants_of(found[0])
        excess = conditions.utilisation(residual).max() - 1
        if excess <= 2 * _SLACK:
            return most
        growth = found[1] @ (conditions.normals(residual) * added).sum(axis=1)
        if growth <= 0 or (most := most - (excess - _SLACK) / growth) <= 0:
            break
    return 0.0
