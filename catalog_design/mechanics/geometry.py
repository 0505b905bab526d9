"""How members turn and bow, which is what their axial forces do work on.

A member's deflection from its chord is L (q1 f1 + q2 f2 + q3 f3), with f a function of x / L.
q1 and q2 are the deformations of its bending modes. f3 is a bubble that moves neither the nodes
nor the rigid ends, and so does no elastic work on the other two. Near buckling a second bubble,
f4, counts as well.
"""

from functools import cache, cached_property

import numpy as np
from numpy.polynomial import Polynomial
from numpy.polynomial.legendre import leggauss
from scipy.sparse.csgraph import reverse_cuthill_mckee

from catalog_design.arrays import Bools, Floats, Ints, Sparse, sparse_from
from catalog_design.mechanics.dofs import Dofs
from catalog_design.mechanics.elements.beam.span import BENDING_MODES, BUBBLES
from catalog_design.mechanics.elements.family import Elements
from catalog_design.mechanics.kinematics import chord_matrices
from catalog_design.model import Model
from catalog_design.model.design_members import DesignMembers

_X = Polynomial([0.0, 1.0])


@cache
def _shape_table(hinges: tuple[bool, bool]) -> tuple[Floats, Floats, Floats]:
    """For a unit length: the end moments (mode, end), the integrals of the products of the slopes
    of f1 to f4 and a half sine wave, and those of the squared curvatures of f3 and f4.
    """
    places, weights = leggauss(16)
    places, weights = (places + 1) / 2, weights / 2
    moments, slopes = np.zeros((2, 2)), np.zeros((5, len(places)))
    for mode, (first, last) in enumerate(BENDING_MODES[hinges]):
        shape = (first * ((1 - _X) ** 3 - (1 - _X)) + last * (_X**3 - _X)) / 2
        moments[mode] = first, last
        slopes[mode] = shape.deriv()(places) / (first**2 + first * last + last**2)
    waves = np.pi * np.array([[1.0], [2.0], [1.0]])
    slopes[2:], curvatures = waves * np.cos(waves * places), (waves**2 * np.sin(waves * places))[:2]
    if (bubble := BUBBLES.get(hinges)) is not None:
        skew, bent = bubble * _X, bubble.deriv(2)(places)
        skew -= bubble * (weights * bent @ skew.deriv(2)(places) / (weights @ bent**2))
        slopes[2:4] = [own.deriv()(places) for own in (bubble, skew)]
        curvatures = np.array([own.deriv(2)(places) for own in (bubble, skew)])
    return moments, slopes * weights @ slopes.T, curvatures**2 @ weights


class MemberGeometry:
    """Arrays by member. `forces` (member, 3) are its axial force and its bending modes among the
    generalised forces; a mode that it lacks has the position after the last.

    With q = (q1, q2, q3), a bow shortens the chord by q @ slopes @ q / 2, and by q @ sine e / L
    more if it began as a half sine wave of amplitude e. The bubble's stiffness is `bubble` EI.
    `fine_slopes` and `fine_bubbles` are the same with q4.
    """

    def __init__(
        self, model: Model, dofs: Dofs, elements: Elements, members: DesignMembers, free: Ints
    ) -> None:
        self._dofs, self._free, self._members = dofs, free, members
        self.ends = np.array([(member.start, member.end) for member in model.members])
        chords = dofs.positions[self.ends[:, 1]] - dofs.positions[self.ends[:, 0]]
        self.lengths: Floats = np.linalg.norm(chords, axis=1)
        self.is_beam = np.array([member.kind == "beam" for member in model.members])
        hinges = np.array([(m.hinged_start, m.hinged_end) for m in model.members])
        hinges |= ~self.is_beam[:, None]
        self.is_pinned: Bools = np.asarray(hinges.all(axis=1))
        kind = hinges @ [2, 1]
        tables = [_shape_table((start, end)) for start in (False, True) for end in (False, True)]
        moments, products, curvature = (np.array(own)[kind] for own in zip(*tables, strict=True))
        self.end_moments: Floats = moments
        self.fine_slopes: Floats = products[:, :4, :4] * self.lengths[:, None, None]
        self.fine_bubbles: Floats = curvature / self.lengths[:, None]
        self.slopes, self.bubble = self.fine_slopes[:, :3, :3].copy(), self.fine_bubbles[:, 0]
        self.sine: Floats = products[:, :3, 4] * self.lengths[:, None]
        axial = np.flatnonzero(~elements.force_bends)
        axial = axial[np.argsort(elements.force_element[axial])]
        has = np.column_stack([np.ones(len(axial), bool), moments.any(axis=2)])
        self.forces = np.where(has, axial[:, None] + np.arange(3), len(elements.force_bends))
        self.axial, self._force_count = axial, len(elements.force_bends)

    def by_member(self, values: Floats) -> Floats:
        """From (force, ...) to (member, 3, ...), with zeros for the modes that members lack."""
        return np.concatenate([values, np.zeros((1, *values.shape[1:]))])[self.forces]

    def by_force(self, values: Floats) -> Floats:
        """The other way."""
        found = np.zeros((self._force_count + 1, *values.shape[2:]))
        found[self.forces] = values
        return found[:-1]

    @cached_property
    def across(self) -> Sparse:
        """From the free displacements to how far each element's end moves across it."""
        return chord_matrices(self._dofs, self.ends)[1][:, self._free]

    @cached_property
    def sway(self) -> Sparse:
        """The same for each design member, whose bow between its ends is no sway."""
        if not self.divided:
            return self.across
        ends = np.array([line.ends for line in self._members.in_plane])
        return chord_matrices(self._dofs, ends)[1][:, self._free]

    @cached_property
    def divided(self) -> bool:
        return bool(self.is_beam.any()) and len(self._members.in_plane) < len(self.lengths)

    @cached_property
    def line_lengths(self) -> Floats:
        """By element, the length of its design member."""
        if not self.divided:
            return self.lengths
        line = self._members.in_plane_of
        return np.bincount(line, self.lengths).astype(float)[line]

    @cached_property
    def across_push(self) -> Sparse:
        """From the elements' compressions P to P / L for each row of `across`."""
        return self._pushes(np.arange(len(self.lengths)), 1 / self.lengths)

    @cached_property
    def sway_push(self) -> Sparse:
        """Likewise for `sway`, with the mean compression along each design member."""
        if not self.divided:
            return self.across_push
        return self._pushes(self._members.in_plane_of, self.lengths / self.line_lengths**2)

    def _pushes(self, line: Ints, weights: Floats) -> Sparse:
        each = self._dofs.positions.shape[1] - 1
        rows, elements = each * line[:, None] + np.arange(each), np.arange(len(line))[:, None]
        shape = (each * (int(line.max()) + 1), len(line))
        return sparse_from(weights[:, None], rows, elements, shape)

    def offsets(self, displacements: Floats) -> Floats:
        """(member, end): how far each end has moved to the member's left, from the line between
        the ends of its design member. The displacements are those of all dofs of a plane model.
        """
        return np.asarray(self._offsets @ displacements).reshape(-1, 2)

    @cached_property
    def _offsets(self) -> Sparse:
        lines, positions = self._members.in_plane, self._dofs.positions
        owner = self._members.in_plane_of
        far = np.array([line.ends for line in lines])[owner]
        start, chord = positions[far[:, 0]], positions[far[:, 1]] - positions[far[:, 0]]
        shares = np.einsum("mej,mj->me", positions[self.ends] - start[:, None], chord)
        shares /= (chord**2).sum(axis=1)[:, None]
        normal = np.diff(positions[self.ends], axis=1)[:, :, ::-1] * [-1.0, 1.0]
        weights = np.stack([np.ones(shares.shape), shares - 1, -shares], axis=2)[..., None]
        nodes = np.stack(np.broadcast_arrays(self.ends, far[:, :1], far[:, 1:]), axis=2)
        columns = nodes[..., None] * len(self._dofs.directions) + np.arange(2)
        rows = np.arange(shares.size).reshape(-1, 2, 1, 1)
        values = weights * (normal / self.lengths[:, None, None])[:, None]
        return sparse_from(values, rows, columns, (shares.size, self._dofs.count))

    @cached_property
    def end_dofs(self) -> Ints:
        """(member, dof): those of the start, then of the end."""
        count = len(self._dofs.directions)
        dofs: Ints = self.ends[:, :, None] * count + np.arange(count)
        return dofs.reshape(len(dofs), -1)

    @cached_property
    def to_dofs(self) -> Sparse:
        """Sums what stands at `end_dofs` over each dof."""
        ends = self.end_dofs.ravel()
        return sparse_from(np.ones(1), ends, np.arange(len(ends)), (self._dofs.count, len(ends)))

    @cached_property
    def band(self) -> "Band":
        return Band(self.end_dofs, self._free, self._dofs.count)


class Band:
    """Where the entries of the elements' matrices go in the lower band of the structure's.

    `order` lists the free dofs so that the band is narrow.
    """

    def __init__(self, end_dofs: Ints, free: Ints, dof_count: int) -> None:
        rows, columns = np.broadcast_arrays(end_dofs[:, :, None], end_dofs[:, None, :])
        graph = sparse_from(np.ones(1), rows, columns, (dof_count, dof_count))
        self.order = free[reverse_cuthill_mckee(graph[free][:, free], symmetric_mode=True)]
        place = np.full(dof_count, -1)
        place[self.order] = np.arange(len(free))
        row, column = place[rows].ravel(), place[columns].ravel()
        self._kept = np.flatnonzero((column >= 0) & (row >= column))
        below = (row - column)[self._kept]
        self._shape = len(free), int(below.max(initial=0)) + 1
        self._slot = column[self._kept] * self._shape[1] + below

    def assembled(self, matrices: Floats) -> Floats:
        """(member, dof, dof) in LAPACK's lower banded storage."""
        size = self._shape[0] * self._shape[1]
        sums = np.bincount(self._slot, matrices.ravel()[self._kept], size)
        return np.asarray(sums, float).reshape(self._shape).T
