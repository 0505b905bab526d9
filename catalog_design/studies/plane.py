"""The elastic, shakedown and collapse boundaries in a plane of two load multipliers."""

import math
from dataclasses import dataclass

import numpy as np

from catalog_design.arrays import Bools, Floats
from catalog_design.mechanics.envelope import LoadBox
from catalog_design.mechanics.structure import Structure
from catalog_design.model import Design
from catalog_design.solvers.deadline import Deadline
from catalog_design.studies.collapse import collapse_limit
from catalog_design.studies.corners import corner_count
from catalog_design.studies.first_limit import PRECISION
from catalog_design.studies.loading import Loading, scaled
from catalog_design.studies.multipliers import elastic_limit, limit_above
from catalog_design.studies.timing import require_time

BOUNDARIES = ("elastic", "shakedown", "collapse")

_MOST_RAYS = 17
_MOST_CORNERS = 64
# A ray is added where the boundary may lie this far outside the chord.
_FLAT = 2e-3


@dataclass(frozen=True)
class Plane:
    """Loads at the point (x, y): `fixed`, plus x times `first`, plus y times `second`."""

    fixed: tuple[LoadBox, ...]
    first: tuple[LoadBox, ...]
    second: tuple[LoadBox, ...]

    @property
    def has_few_corners(self) -> bool:
        return all(corner_count(box) <= _MOST_CORNERS for box in self.ray(1.0, 1.0).at(1.0))

    def ray(self, x: float, y: float) -> Loading:
        along_x = tuple(scaled(box, x) for box in self.first)
        return Loading(self.fixed, Loading(along_x, self.second).at(y))


@dataclass(frozen=True)
class Boundaries:
    """`points` is by boundary, ray and axis, from the first axis round to the second.

    A collapse boundary that is not known is NaN. `yields` says on which rays shakedown ends for
    want of a residual state, and not at a check that never yields.
    """

    points: Floats
    yields: Bools

    def contains(self, boundary: int, x: float, y: float) -> bool:
        """Whether a point lies within the polygon, as nearly as that is known."""
        points = self.points[boundary]
        angles = np.arctan2(self.points[1, :, 1], self.points[1, :, 0])
        after = int(np.clip(np.searchsorted(angles, math.atan2(y, x)), 1, len(angles) - 1))
        (x0, y0), (x1, y1) = points[after - 1], points[after]
        span = x0 * y1 - x1 * y0
        return bool(span > 0 and x * (y1 - y0) + y * (x0 - x1) <= span * (1 + 2 * PRECISION))


@dataclass(frozen=True)
class _Ray:
    points: Floats
    yields: bool


def trace(
    structure: Structure, design: Design, plane: Plane, deadline: Deadline
) -> Boundaries | None:
    """None where an axis has no limit, or where the fixed loads alone fail. One ray passes through
    the design point (1, 1); more are added where a boundary bends. Raises OutOfTimeError.
    """
    with_collapse = plane.has_few_corners

    def cast(direction: Floats) -> _Ray:
        require_time(deadline)
        loading = plane.ray(*direction)
        elastic = elastic_limit(structure, design, loading).value
        shaken = loading.judged_as(structure.model, "shakedown")
        shakedown = limit_above(structure, design, shaken, elastic)
        values = [elastic, shakedown.value, math.nan]
        if with_collapse:
            collapse = collapse_limit(structure, design, loading, elastic, Deadline())
            values[2] = collapse.bracket.value
        yields = shakedown.failure is not None and shakedown.failure.unsettled is not None
        with np.errstate(invalid="ignore"):
            points = np.outer(values, direction)
        return _Ray(points, yields)

    rays = [cast(np.array(axis)) for axis in ((1.0, 0.0), (1.0, 1.0), (0.0, 1.0))]
    if any(np.isinf(ray.points).any() or not ray.points[1].any() for ray in rays):
        return None
    doubts = [math.inf, math.inf]
    while len(rays) < _MOST_RAYS and max(doubts) > _FLAT:
        gap = int(np.argmax(doubts))
        middle = cast((rays[gap].points[1] + rays[gap + 1].points[1]) / 2)
        if np.isinf(middle.points).any() or not middle.points[1].any():
            return None
        bulge = _bulge(rays[gap], middle, rays[gap + 1])
        rays.insert(gap + 1, middle)
        doubts[gap : gap + 1] = [bulge, bulge]
    return Boundaries(
        np.stack([ray.points for ray in rays], axis=1), np.array([ray.yields for ray in rays])
    )


def _bulge(before: _Ray, middle: _Ray, after: _Ray) -> float:
    """The most by which a boundary on the middle ray is off the chord, as a share of its radius."""
    chord = after.points - before.points
    normal = np.column_stack([chord[:, 1], -chord[:, 0]])
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = (middle.points * normal).sum(axis=1) / (before.points * normal).sum(axis=1)
    return float(np.abs(ratio[np.isfinite(ratio)] - 1).max(initial=0))
