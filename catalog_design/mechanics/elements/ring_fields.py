"""The moment and deflection fields inside the equilibrium elements of a plate.

With V the downward load inside a radius over 2 pi, equilibrium is Mt = (r Mr)' + V and V' = q r.
An element has six modes that satisfy it without pressure, and one field for a unit pressure. That
field and three modes are Kirchhoff's exact solution; the other modes serve residual moments.
"""

import math

import numpy as np
from scipy import sparse
from scipy.linalg import null_space

from catalog_design.arrays import Bools, Floats, Ints, Sparse, sparse_from
from catalog_design.mechanics.elements.ring_mesh import RingMesh

MODES = 6
_EXACT_MODES, _NARROW_MODES = 3, 4
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)
_GAUSS_SHARES, _GAUSS_WEIGHTS = (_NODES + 1) / 2, _WEIGHTS / 2


class RingFields:
    """Fields have a last axis of seven: the modes, each of flexibility 1 / (E iy), and then the
    field of a unit pressure with both circles held. All are orthogonal in energy. The modes that
    are `kept`, by element, are the plate's generalised forces.
    """

    def __init__(self, mesh: RingMesh, modulus: Floats, poisson: Floats) -> None:
        self.mesh, self.modulus, self._poisson = mesh, modulus, poisson
        self._every = np.arange(len(mesh.ring))
        self._mix = self._orthogonal_mix()
        self.kept = np.arange(MODES) < np.where(mesh.narrow, _NARROW_MODES, MODES)[:, None]

    def moments(self, element: Ints, share: Floats) -> Floats:
        """(place, radial or hoop, field)."""
        return self._fields(element, share)[:, :2]

    def end_forces(self) -> Floats:
        """(element, dof, field): what holds each field in balance, in total round the circle."""
        forces = []
        for share, sign in ((0.0, -1), (1.0, 1)):
            shares = np.full(len(self._every), share)
            radial, _, shear = self._fields(self._every, shares).transpose(1, 0, 2)
            radius = self.mesh.radius(self._every, shares)[:, None]
            forces += [sign * shear, sign * radius * radial]
        ends: Floats = 2 * math.pi * np.stack(forces, axis=1)
        # A mode that is orthogonal to the exact ones has no end forces but for round-off.
        ends[self.mesh.radii[:-1] > 0, :, _EXACT_MODES:MODES] = 0.0
        return ends

    def bow(self, element: Ints, share: Floats) -> Floats:
        """(place, field): the deflection from a straight line across the element, times E iy."""
        whole = self._rise(self._every, np.ones(len(self._every)))[element]
        return self._rise(element, share) - share[:, None] * whole

    def on_forces(self, element: Ints, values: Floats) -> Sparse:
        """From values (place, ..., field) to rows on the generalised forces."""
        modal = values[..., :MODES].reshape(len(element), -1, MODES)
        row = np.arange(modal.size // MODES).reshape(len(element), -1, 1)
        column = MODES * element[:, None, None] + np.arange(MODES)
        return self._sparse(modal, row, column, row.size)

    def equilibrium(self) -> Sparse:
        column = MODES * self._every[:, None, None] + np.arange(MODES)
        row, count = element_dofs(self._every)[:, :, None], 2 * len(self.mesh.radii)
        return self._sparse(self.end_forces()[:, :, :MODES], row, column, count)

    def self_stresses(self, held: Bools) -> Sparse:
        """(force, redundant), for dofs that are `held` by circle and direction.

        The redundants are the radial moment on each circle that can have one, the shear that passes
        from one support to the other if there are two, and the modes that have no end forces.
        """
        ends, count = self.end_forces()[:, :, :MODES], len(self._every)
        radii = self.mesh.radii
        # Rows of r Mr inside, V and r Mr outside; a disc has no moment at its centre to give.
        unit = np.linalg.pinv(ends[:, 1:] * np.array([-1, 1, 1])[:, None], rcond=1e-14)
        unit[radii[:-1] > 0, _EXACT_MODES:] = 0.0
        circle = self._every[:, None, None] + np.arange(2)[:, None]
        column = MODES * self._every[:, None, None] + np.arange(MODES)
        moments = self._sparse(unit[:, :, ::2].transpose(0, 2, 1), circle, column, count + 1)
        turns = (radii > 0) & np.concatenate([held[:1, 1], np.ones(count - 1, bool), held[-1:, 1]])
        parts = [moments[np.flatnonzero(turns)]]
        if held[:, 0].sum() == 2:
            parts.append(self._sparse(unit[:, None, :, 1], np.zeros(1, np.intp), column, 1))
        free = self.kept & (np.arange(MODES) >= _EXACT_MODES) & (radii[:-1, None] > 0)
        alone = np.flatnonzero(free)
        parts.append(self._sparse(np.ones(1), np.arange(len(alone)), alone, len(alone)))
        if radii[0] == 0:
            inside = null_space(ends[0, 2:]).T
            row = np.arange(len(inside))[:, None]
            parts.append(self._sparse(inside, row, np.arange(MODES), len(inside)))
        return sparse.csr_array(sparse.vstack(parts).T)

    def _sparse(self, values: Floats, row: Ints, column: Ints, row_count: int) -> Sparse:
        matrix = sparse_from(values, row, column, (row_count, self.kept.size))
        matrix.eliminate_zeros()
        return matrix[:, np.flatnonzero(self.kept)]

    def _rise(self, element: Ints, share: Floats) -> Floats:
        """The radial curvature, integrated twice from the inner circle."""
        places, shares, widths = self._quadrature(element, share)
        lever = np.repeat(self.mesh.radius(element, share), len(_GAUSS_SHARES))
        lever -= self.mesh.radius(places, shares)
        radial, hoop = self.moments(places, shares).transpose(1, 0, 2)
        rises = (radial - self._poisson[places, None] * hoop) * (lever * widths)[:, None]
        return np.asarray(rises.reshape(len(element), len(_GAUSS_SHARES), -1).sum(axis=1))

    def _quadrature(self, element: Ints, share: Floats) -> tuple[Ints, Floats, Floats]:
        """Gauss points from the inner circle to each share, with their weights in metres."""
        widths = np.outer(np.diff(self.mesh.radii)[element] * share, _GAUSS_WEIGHTS)
        shares = np.outer(share, _GAUSS_SHARES)
        return np.repeat(element, len(_GAUSS_SHARES)), shares.ravel(), widths.ravel()

    def _fields(self, element: Ints, share: Floats) -> Floats:
        return self._raw_fields(element, share) @ self._mix[element]

    def _orthogonal_mix(self) -> Floats:
        """By QR of the fields at the Gauss points, which unlike Cholesky squares no error."""
        places, shares, widths = self._quadrature(self._every, np.ones(len(self._every)))
        radial, hoop, _ = self._raw_fields(places, shares).transpose(1, 0, 2)
        poisson = self._poisson[places, None]
        roots = np.stack([radial - poisson * hoop, np.sqrt(1 - poisson**2) * hoop], axis=1)
        roots *= np.sqrt(2 * math.pi * self.mesh.radius(places, shares) * widths)[:, None, None]
        triangle = np.asarray(np.linalg.qr(roots.reshape(len(self._every), -1, MODES + 1), "r"))
        triangle[:, MODES, MODES] = 1.0
        return np.asarray(np.linalg.inv(triangle), float)

    def _raw_fields(self, element: Ints, share: Floats) -> Floats:
        """(place, Mr or Mt or V, field)."""
        radius, inner = self.mesh.radius(element, share), self.mesh.radii[element]
        solid = inner == 0
        fields = np.empty((len(element), 3, MODES + 1))
        fields[solid] = _disc_fields(radius[solid], share[solid])
        poisson = self._poisson[element[~solid]]
        fields[~solid] = _annulus_fields(radius[~solid], inner[~solid], poisson)
        return fields


def element_dofs(element: Ints) -> Ints:
    return 2 * element[:, None] + np.arange(4)


def _annulus_fields(radius: Floats, inner: Floats, poisson: Floats) -> Floats:
    """With x = ln(r / inner), in which a narrow element loses no digits.

    Without pressure the exact Mr spans 1, 1 / r^2 and x. A pressure adds r^2, which its field
    gets when it is made orthogonal to the fourth mode.
    """
    x, zero, one = np.log(radius / inner), np.zeros(len(radius)), np.ones(len(radius))
    spread, carried, shrink = (1 + poisson) / 2, inner**2 / 2, np.expm1(-2 * x)
    radial = [one, shrink, -spread * x, np.sinh(x) ** 2, x**3, x**4, spread * carried * x]
    by_x = [zero, -2 - 2 * shrink, -spread, np.sinh(2 * x), 3 * x**2, 4 * x**3, spread * carried]
    shear = [zero, zero, one, zero, zero, zero, radius**2 / 2 - carried]
    return _in_equilibrium(radial, by_x, shear)


def _disc_fields(radius: Floats, share: Floats) -> Floats:
    """Mr is a quartic. The last mode carries a load at the centre, where there is none: it is
    there so that the centre's deflection is a dof.
    """
    zero, one = np.zeros(len(radius)), np.ones(len(radius))
    powers = range(MODES - 1)
    radial = [*(share**power for power in powers), zero, zero]
    by_x = [*(power * share**power for power in powers), zero, zero]
    return _in_equilibrium(radial, by_x, [*(zero for _ in powers), one, radius**2 / 2])


def _in_equilibrium(radial: list[Floats], by_x: list[Floats], shear: list[Floats]) -> Floats:
    """`by_x` is r times the derivative of the radial moment."""
    hoop = np.array(radial) + by_x + shear
    return np.array([radial, hoop, shear]).transpose(2, 0, 1)
