"""One beam in its own axes: x from its start to its end, y to the left, sagging positive."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.polynomial import Polynomial

from catalog_design.arrays import Bools, Floats, Ints
from catalog_design.mechanics.dofs import Dofs, Patterns
from catalog_design.model import GRAVITY, Member, MemberLoad, Model

# Between points L/n apart a parabola rises by qL^2/(8 n^2), and the largest moment is never
# below qL^2/16. So 32 intervals miss less than 0.2 % of it.
INTERVALS = 32
_FACTORIALS = np.array([1.0, 1.0, 2.0, 6.0, 24.0])
# The end moments of each bending mode, by (hinged start, hinged end). The two modes of a beam
# without hinges do no work on each other, so the stiffness is diagonal.
BENDING_MODES = {
    (False, False): [(1.0, 1.0), (-1.0, 1.0)],
    (True, False): [(0.0, 1.0)],
    (False, True): [(1.0, 0.0)],
    (True, True): [],
}
# The deflection of a beam with held nodes under a uniform load, over x / L. It is one at midspan.
_X = Polynomial([0.0, 1.0])
BUBBLES = {
    (False, False): 16 * _X**2 * (1 - _X) ** 2,
    (True, False): 4 * _X * (1 - _X) ** 2 * (1 + 2 * _X),
    (False, True): 4 * (1 - _X) * _X**2 * (3 - 2 * _X),
}


@dataclass(frozen=True)
class SpanLoad:
    """From `start` on, it adds `across` (x - start)^order / order! to the moment.

    The order is 2 for a line load, 1 for a force and 0 for a couple.
    """

    pattern: int
    order: int
    start: float
    along: float
    across: float


@dataclass(frozen=True)
class Span:
    """`index` is the position in the model's members. Results have a last axis of patterns."""

    index: int
    member: Member
    length: float
    axis: Floats
    loads: tuple[SpanLoad, ...]
    pattern_count: int
    opposed_loads: bool
    point_count: int | None

    @property
    def normal(self) -> Floats:
        return np.array([-self.axis[1], self.axis[0]])

    @cached_property
    def modes(self) -> Floats:
        """(mode, end)"""
        return np.array(BENDING_MODES[self.member.hinged_start, self.member.hinged_end]).reshape(
            -1, 2
        )

    @cached_property
    def flexibility(self) -> Floats:
        """Of each mode, times EI."""
        first, last = self.modes.T
        return np.asarray(self.length * (first**2 + first * last + last**2) / 3)

    @property
    def is_bent(self) -> bool:
        """Whether any load acts across the span, between its ends."""
        return any(
            load.across and (load.order == 2 or 0 < load.start < self.length) for load in self.loads
        )

    @cached_property
    def stops(self) -> Floats:
        """The ends and the places of point loads."""
        return np.unique([0.0, self.length, *(load.start for load in self.loads)])

    @cached_property
    def points(self) -> tuple[Floats, Bools]:
        """The check points, and whether each lies just past a load that acts at its place."""
        if self.point_count is not None:
            places = np.linspace(0, self.length, self.point_count)
            return places, places < self.length
        curved = any(load.order == 2 and load.across for load in self.loads)
        pieces = []
        for first, last in pairwise(self.stops):
            share = 1.0 if self.opposed_loads else (last - first) / self.length
            count = math.ceil(INTERVALS * share - 1e-9) if curved else 1
            pieces.append(np.linspace(first, last, max(count, 1) + 1))
        return np.concatenate(pieces), np.concatenate([piece < piece[-1] for piece in pieces])

    def shapes(self, x: Floats) -> Floats:
        """The moment of each mode: (place, mode)."""
        return self._between(x) @ self.modes.T

    def mode_deflections(self, x: Floats) -> Floats:
        """From the chord, per unit of each mode's deformation: (place, mode)."""
        shares = self._between(x)
        return np.asarray(
            self.length**2 / 6 * (shares**3 - shares) @ self.modes.T / self.flexibility
        )

    def kink_deflections(self, x: Floats, kinks: Floats) -> Floats:
        """From the chord, per unit of sagging rotation at each kink: (place, kink)."""
        near, far = np.minimum.outer(x, kinks), np.maximum.outer(x, kinks)
        return np.asarray(-near * (1 - far / self.length))

    def held_resultants(self, x: Floats, past: Bools) -> Floats:
        """N and M while the nodes are held: (place, 2, pattern)."""
        axial = self._start_force - self._sum(x, past, -1, along=True)
        moment = self._simple_moment(x, past) + self.shapes(x) @ self._restraint
        return np.stack([axial, moment], axis=1)

    def held_shear(self, x: Floats, past: Bools) -> Floats:
        first, last = self.modes.T
        slope = (last - first) @ self._restraint - self._at_end(0)
        return np.asarray(self._sum(x, past, -1) + slope / self.length)

    def held_deflection(self, x: Floats) -> Floats:
        """Times EI."""
        restrained = self.mode_deflections(x) @ (self.flexibility[:, None] * self._restraint)
        share = x[:, None] / self.length
        simple = self._sum(x, x >= 0, 2) - share * self._at_end(2)
        simple -= self._at_end(0) * self.length**2 / 6 * (share**3 - share)
        return np.asarray(simple + restrained)

    def bubble(self, x: Floats) -> Floats:
        """The shape in which it bows while its nodes are held. Between pins, a half sine wave."""
        shape = BUBBLES.get((self.member.hinged_start, self.member.hinged_end))
        return np.sin(np.pi * x / self.length) if shape is None else shape(x / self.length)

    def node_loads(self) -> Floats:
        """What the held span puts on its nodes: (end, x y rz, pattern)."""
        ends, outside = np.array([0.0, self.length]), np.array([False, True])
        axial, moment = self.held_resultants(ends, outside).transpose(1, 0, 2)
        shear = self.held_shear(ends, outside)
        force = self.axis[:, None] * axial[:, None] - self.normal[:, None] * shear[:, None]
        loads: Floats = np.concatenate([force, moment[:, None]], axis=1)
        loads[1] *= -1
        return loads

    def _between(self, x: Floats) -> Floats:
        return np.column_stack([1 - x / self.length, x / self.length])

    def _sum(self, x: Floats, past: Bools, integrals: int, along: bool = False) -> Floats:
        """The moment of the loads before x, integrated so many times; -1 gives their force."""
        total = np.zeros((len(x), self.pattern_count))
        for load in self.loads:
            if (power := load.order + integrals) >= 0:
                acts = (x > load.start) | ((x == load.start) & past)
                size = (load.along if along else load.across) / _FACTORIALS[power]
                total[:, load.pattern] += size * acts * (x - load.start) ** power
        return total

    def _at_end(self, integrals: int, along: bool = False) -> Floats:
        return np.asarray(self._sum(np.array([self.length]), np.ones(1, bool), integrals, along)[0])

    def _simple_moment(self, x: Floats, past: Bools) -> Floats:
        return self._sum(x, past, 0) - x[:, None] / self.length * self._at_end(0)

    @cached_property
    def _start_force(self) -> Floats:
        """The axial force at the start that leaves the length unchanged."""
        return self._at_end(0, along=True) / self.length

    @cached_property
    def _restraint(self) -> Floats:
        """The amount of each mode that undoes the simply supported end rotations."""
        end, once, twice = (self._at_end(integrals) for integrals in range(3))
        first = twice / self.length - end * self.length / 6
        last = once - twice / self.length - end * self.length / 3
        return np.asarray(-(self.modes @ np.array([first, last])) / self.flexibility[:, None])


def spans_of(model: Model, dofs: Dofs, patterns: Patterns) -> tuple[Span, ...]:
    applied: dict[int, list[MemberLoad]] = {}
    for load in model.loads:
        if isinstance(load, MemberLoad) and load.value:
            applied.setdefault(load.member, []).append(load)
    senses = _case_senses(model)
    spans = []
    for index, member in enumerate(model.members):
        if member.kind != "beam":
            continue
        chord = dofs.positions[member.end] - dofs.positions[member.start]
        length = float(np.linalg.norm(chord))
        axis = chord / length
        loads = [_in_own_axes(load, load.case, axis, length) for load in applied.get(index, [])]
        if patterns.has_weight:
            weight = MemberLoad(
                0, index, "y", -GRAVITY * model.groups[member.group].material.density
            )
            pattern = int(patterns.weight_of(np.array(member.group)))
            loads.append(_in_own_axes(weight, pattern, axis, length))
        opposed = _are_opposed(loads, patterns.case, senses)
        count = model.settings.check_points
        spans.append(
            Span(index, member, length, axis, tuple(loads), patterns.count, opposed, count)
        )
    return tuple(spans)


def _in_own_axes(load: MemberLoad, pattern: int, axis: Floats, length: float) -> SpanLoad:
    # A load meant for an end may miss it by round-off.
    start = 0.0 if load.at is None or load.at < 1e-9 * length else load.at
    start = length if start > (1 - 1e-9) * length else start
    if load.direction == "rz":
        return SpanLoad(pattern, 0, start, 0.0, -load.value)
    cosine, sine = np.where(np.abs(axis) < 1e-12, 0.0, axis)
    along, across = (cosine, -sine) if load.direction == "x" else (sine, cosine)
    order = 2 if load.at is None else 1
    return SpanLoad(pattern, order, start, load.value * along, load.value * across)


def _case_senses(model: Model) -> list[set[float]]:
    """The signs with which each case can act."""
    return [
        {
            math.copysign(1.0, end * row.factors[index])
            for row in model.combinations
            for end in (case.low, case.high)
            if end * row.factors[index]
        }
        for index, case in enumerate(model.cases)
    ]


def _are_opposed(loads: Sequence[SpanLoad], case_of: Ints, senses: Sequence[set[float]]) -> bool:
    """Loads that relieve each other leave a smaller moment, so they call for a finer grid."""
    signs = {
        sense * math.copysign(1.0, load.across)
        for load in loads
        if load.across
        for sense in senses[case_of[load.pattern]]
    }
    return len(signs) > 1 or any(load.order == 0 for load in loads)
