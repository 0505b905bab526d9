"""What a design really carries, by a nonlinear analysis with imperfections (GMNIA).

It shares only the model's dataclasses with the product. Partial factors on resistance, effective
widths, shear, lateral-torsional buckling, joints and earthquakes are outside it.
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from tests.nonlinear.elements import segments
from tests.nonlinear.imperfections import Imperfections
from tests.nonlinear.lines import OutOfPlane
from tests.nonlinear.mesh import Mesh
from tests.nonlinear.path import follow, unloaded

STRENGTH = ("elastic", "shakedown", "collapse")
_CORNERS_PER_ROW = 8
_FIRST_LOADS = 3
# Smaller plastic strains, as shares of the yield strain, leave no residual forces to speak of.
_NOTABLE_YIELDING = 0.02


class Failure(NamedTuple):
    """`factor` is on the design loads. At the cap nothing has failed, and `cause` is None."""

    factor: float
    cause: str | None = None
    loads: str = ""
    imperfection: str = ""

    def __str__(self):
        details = f": {self.cause}; {self.loads}; {self.imperfection}" if self.cause else ""
        return f"{self.factor:.3f}{details}"


class Corner(NamedTuple):
    """`factors` are on the cases, and `at_rest` is the lightest point of the same row."""

    name: str
    limit_state: str
    factors: np.ndarray
    at_rest: np.ndarray


def corners(model, limit_states):
    """Those of each row's box that carry load: all, or the fullest and a sample."""
    rng, found = np.random.default_rng(0), []
    for row in model.combinations:
        if row.limit_state not in limit_states:
            continue
        ranges = [(f * c.high, f * c.low) for f, c in zip(row.factors, model.cases, strict=True)]
        points = list(product(*map(dict.fromkeys, ranges)))
        if len(points) > _CORNERS_PER_ROW:
            points = [points[0], *rng.permutation(points[1:])[: _CORNERS_PER_ROW - 1]]
        at_rest = np.array([np.clip(0.0, min(ends), max(ends)) for ends in ranges])
        for point in points:
            name = f"{row.name} ({', '.join(f'{factor + 0:g}' for factor in point)})"
            found.append(Corner(name, row.limit_state, np.array(point), at_rest))
    return found


def judge(model, design, cap=2.0, imperfections=("sway", "mode"), struts_shed_load=False):
    """The least failure over the strength rows' corners, sequences of them, and imperfections.

    With no `imperfections` the structure is perfect. A cap of 1 is the quick way to a verdict.
    A slender strut in a redundant truss can bow aside while the rest stands. That counts as a
    failure, found by a second analysis with straight bars, unless `struts_shed_load` in a plane.
    """
    if model.rings or any(case.spectrum for case in model.cases):
        raise ValueError("the judge takes neither plates nor earthquakes")
    divided, straight = Mesh(model, design), Mesh(model, design, bar_segments=1)
    least = _Trial(divided, straight, imperfections).least(Failure(cap))
    if straight.size < divided.size and not struts_shed_load:
        least = _Trial(straight, straight, imperfections).least(least)
    return least


class _Trial:
    def __init__(self, mesh, straight, kinds):
        self.mesh, self._kinds = mesh, kinds
        self._imperfections = Imperfections(mesh, straight)
        self._out_of_plane = None if mesh.model.is_space else OutOfPlane(mesh)

    def least(self, least):
        loadings = corners(self.mesh.model, STRENGTH)
        # Each path stops at the least factor so far, so the likeliest to fail go first.
        for corner in sorted(loadings, key=self.severity, reverse=True):
            for name, imperfect in self.shapes(corner):
                loads = least.factor * corner.factors @ self.mesh.loads
                _, share, cause = follow(imperfect, unloaded(imperfect), loads)
                if cause:
                    least = Failure(share * least.factor, cause, corner.name, name)
        repeated = [corner for corner in loadings if corner.limit_state != "collapse"]
        for first, name, imperfect in self.yielding(repeated, _level(least)):
            least = _after(imperfect, name, first, repeated, least)
        return least

    def shapes(self, corner):
        offsets = {} if self._kinds else {"perfect": 0.0}
        for kind in self._kinds:
            offsets |= getattr(self._imperfections, kind)(corner.factors)
        for name, shape in offsets.items():
            yield name, segments(self.mesh, shape, out_of_plane=self._out_of_plane)

    def severity(self, corner):
        linear, mesh = self._imperfections.divided, self.mesh
        axial, moments = linear.forces(linear.solve(corner.factors @ mesh.loads))
        struts = [f.buckling_load(s, f.iz) for f, s in zip(mesh.fibres, mesh.lengths, strict=True)]
        used = np.maximum(
            axial / mesh.of_segments("squash_load"), -axial / np.take(struts, mesh.member)
        )
        return (used + moments / mesh.of_segments("plastic_moment")).max()

    def yielding(self, loadings, level):
        """The shakedown corners that yield most, each in the two shapes where it yields most."""
        found = []
        for corner in (one for one in loadings if one.limit_state == "shakedown"):
            shapes = []
            for name, imperfect in self.shapes(corner):
                loads = level * corner.factors @ self.mesh.loads
                plastic = follow(imperfect, unloaded(imperfect), loads).state.plastic
                shapes.append(((np.abs(plastic.T) / imperfect.yield_strain).max(), name, imperfect))
            found.append((corner, sorted(shapes, key=lambda shape: -shape[0])[:2]))
        for corner, shapes in sorted(found, key=lambda one: -one[1][0][0])[:_FIRST_LOADS]:
            yield from ((corner, *shape) for size, *shape in shapes if size > _NOTABLE_YIELDING)


def _level(least):
    """The design loads, or just under what they are known to fail at."""
    return min(1.0, 0.995 * least.factor)


def _after(imperfect, name, first, loadings, least):
    """The least failure once `first` has come and gone. Only the permanent loads stay between.

    Where a sequence fails under the design loads, its factor is on the whole sequence.
    """
    loads = imperfect.mesh.loads

    def through(state, *points):
        for factors in points:
            state, _, cause = follow(imperfect, state, factors @ loads)
            if cause:
                break
        return state, cause

    def rested(level):
        return through(unloaded(imperfect), level * first.factors, level * first.at_rest)

    level = None
    for second in (corner for corner in loadings if corner is not first):
        if level != _level(least):
            level = _level(least)
            rest, failed = rested(level)
        sequence = f"{first.name}, then {second.name}"
        state, cause = (rest, failed) if failed else through(rest, level * second.factors)
        if cause:
            low, high = 0.0, level
            while high - low > 0.002:
                middle = max((low + high) / 2, high - 0.05)
                state, ended = rested(middle)
                ended = ended or through(state, middle * second.factors)[1]
                low, high, cause = (low, middle, ended) if ended else (middle, high, cause)
            least = Failure(low, cause, sequence, name)
        elif least.factor > 1:
            _, share, cause = follow(imperfect, state, least.factor * second.factors @ loads)
            if cause:
                least = Failure(level + share * (least.factor - level), cause, sequence, name)
    return least


def service_utilisation(model, design):
    """The largest second-order elastic displacement of a node, as a share of its limit.

    The structure is perfect and its bars are straight. Infinite if it buckles; 0 with no limits.
    """
    limits = [limit for limit in model.limits if limit.node is not None]
    if not limits:
        return 0.0
    mesh, worst = Mesh(model, design, bar_segments=1, beam_segments=48), 0.0
    elastic = segments(mesh, elastic=True)
    for corner in corners(model, ("serviceability",)):
        state, _, cause = follow(elastic, unloaded(elastic), corner.factors @ mesh.loads)
        if cause:
            return np.inf
        moved = np.append(state.displacements, 0.0)
        for limit in limits:
            own, other = (mesh.unknown(n, limit.direction) for n in (limit.node, limit.relative_to))
            shift = moved[own] - moved[other]
            worst = max(worst, shift / limit.upper, shift / limit.lower)
    return float(worst)
