"""The elastic, shakedown and collapse boundaries in a plane of two load multipliers."""

import math
from dataclasses import dataclass

import numpy as np

from catalog_design.arrays import Floats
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
# Every corner of a swaying frame has a second-order state. With many, collapse gets three rays.
_COSTLY_CORNERS = 8
# A ray is added where the boundary may lie this far outside the chord.
_FLAT = 3e-3
_DRAWN = 5e-4
_QUARTER_TURN = np.array([[0.0, -1.0], [1.0, 0.0]])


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

    A collapse boundary that is not known is NaN.
    """

    points: Floats

    def contains(self, boundary: int, x: float, y: float) -> bool:
        """Whether a point lies within the polygon, as nearly as that is known."""
        points = self.points[boundary]
        angles = np.arctan2(self.points[1, :, 1], self.points[1, :, 0])
        after = int(np.clip(np.searchsorted(angles, math.atan2(y, x)), 1, len(angles) - 1))
        (x0, y0), (x1, y1) = points[after - 1], points[after]
        span = x0 * y1 - x1 * y0
        return bool(span > 0 and x * (y1 - y0) + y * (x0 - x1) <= span * (1 + 2 * PRECISION))


def trace(
    structure: Structure, design: Design, plane: Plane, deadline: Deadline, repeated: bool = False
) -> Boundaries | None:
    """None where an axis has no limit, or where the fixed loads alone fail. Raises OutOfTimeError.

    One ray passes through the design point (1, 1), and more are added where a boundary bends. If
    the load is `repeated`, a member that buckles in the cycles ends the collapse boundary too.
    """

    def cast(direction: Floats, collapse: float = math.nan) -> Floats:
        require_time(deadline)
        loading = plane.ray(*direction)
        precision = PRECISION if repeated and (direction == 1).all() else _DRAWN
        elastic = elastic_limit(structure, design, loading, precision).value
        shaken = loading.judged_as(structure.model, "shakedown")
        shakedown = limit_above(structure, design, shaken, elastic, precision)
        if repeated and shakedown.failure is not None and shakedown.failure.unsettled is None:
            collapse = shakedown.value
        elif not math.isnan(collapse):
            collapse = max(collapse, shakedown.value)
        elif plane.has_few_corners:
            limit = collapse_limit(structure, design, loading, elastic, Deadline(), precision)
            collapse = limit.bracket.value
        with np.errstate(invalid="ignore"):
            return np.outer([elastic, shakedown.value, collapse], direction)

    rays = [cast(np.array(axis)) for axis in ((1.0, 0.0), (1.0, 1.0), (0.0, 1.0))]
    doubts = [math.inf, math.inf]
    is_costly = (
        structure.has_beams
        and structure.checks_sway
        and sum(map(corner_count, plane.ray(1, 1).at(1))) > _COSTLY_CORNERS
    )
    while all(ray[1].any() and not np.isinf(ray).any() for ray in rays):
        if len(rays) == _MOST_RAYS or max(doubts) <= _FLAT:
            return Boundaries(np.stack(rays, axis=1))
        gap = int(np.argmax(doubts))
        direction = (rays[gap][1] + rays[gap + 1][1]) / 2
        middle = cast(
            direction,
            _on_chord(rays[gap][2], rays[gap + 1][2], direction) if is_costly else math.nan,
        )
        doubts[gap : gap + 1] = [_bulge(rays[gap], middle, rays[gap + 1])] * 2
        rays.insert(gap + 1, middle)
    return None


def _on_chord(before: Floats, after: Floats, direction: Floats) -> float:
    """The multiple of a direction that lies on the line between two points."""
    normal = (after - before) @ _QUARTER_TURN
    return float(before @ normal / (direction @ normal)) if direction @ normal else math.nan


def _bulge(before: Floats, middle: Floats, after: Floats) -> float:
    """The most by which a boundary on the middle ray is off the chord, as a share of its radius."""
    normal = (after - before) @ _QUARTER_TURN
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = (middle * normal).sum(axis=1) / (before * normal).sum(axis=1)
    return float(np.abs(ratio[np.isfinite(ratio)] - 1).max(initial=0))
