"""The moment and deflection fields inside the equilibrium elements of a plate.

With V the downward load inside a radius over 2 pi, equilibrium is Mt = (r Mr)' + V and V' = q r.
An element has four modes that satisfy it without pressure, and one field for a unit pressure.
They contain Kirchhoff's exact solution; one mode more than that needs serves residual moments.
"""

import math

import numpy as np

from catalog_design.arrays import Floats, Ints, Sparse, sparse_from
from catalog_design.mechanics.elements.ring_mesh import RingMesh

MODES = 4
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)
_GAUSS_SHARES, _GAUSS_WEIGHTS = (_NODES + 1) / 2, _WEIGHTS / 2


class RingFields:
    """Fields have a last axis of five: the modes, each of flexibility 1 / (E iy), and then the
    field of a unit pressure with both circles held. All five are orthogonal in energy.
    """

    def __init__(self, mesh: RingMesh, modulus: Floats, poisson: Floats) -> None:
        self.mesh, self.modulus, self._poisson = mesh, modulus, poisson
        self._every = np.arange(len(mesh.ring))
        self._mix = self._orthogonal_mix()

    def moments(self, element: Ints, share: Floats) -> Floats:
        """(place, radial or hoop, field)."""
        return self._fields(element, share)[:, :2]

    def curvatures(self, element: Ints, share: Floats) -> Floats:
        """Like `moments`, times E iy."""
        moments = self.moments(element, share)
        return moments - self._poisson[element, None, None] * moments[:, ::-1]

    def end_forces(self) -> Floats:
        """(element, dof, field): what holds each field in balance, in total round the circle."""
        forces = []
        for share, sign in ((0.0, -1), (1.0, 1)):
            shares = np.full(len(self._every), share)
            radial, _, shear = self._fields(self._every, shares).transpose(1, 0, 2)
            radius = self.mesh.radius(self._every, shares)[:, None]
            forces += [sign * shear, sign * radius * radial]
        return 2 * math.pi * np.stack(forces, axis=1)

    def deflections(self, element: Ints, share: Floats) -> tuple[Sparse, Floats]:
        """Rows on the dofs, and what a unit pressure on the element adds at unit iy.

        The slope is r times the hoop curvature, and the dofs give each mode's deformation, elastic
        and plastic together. The slope is integrated from both circles, and the two are blended.
        """
        whole = self._rise(self._every, np.ones(len(self._every)))[element]
        bow = self._rise(element, share) - share[:, None] * whole
        bow[:, :MODES] *= ((share > 0) & (share < 1))[:, None]
        rows = np.einsum("ndm,nm->nd", self.end_forces()[element, :, :MODES], bow[:, :MODES])
        rows[:, 0] += 1 - share
        rows[:, 2] += share
        shape = (len(element), 2 * len(self.mesh.radii))
        nodal = sparse_from(rows, np.arange(len(element))[:, None], element_dofs(element), shape)
        return nodal, bow[:, MODES] / self.modulus[element]

    def _rise(self, element: Ints, share: Floats) -> Floats:
        """The integral of r times the hoop curvature, from the inner circle."""
        places, shares, lengths = self._quadrature(element, share)
        slopes = self.curvatures(places, shares)[:, 1] * lengths[:, None]
        return np.asarray(slopes.reshape(len(element), len(_GAUSS_SHARES), MODES + 1).sum(axis=1))

    def _quadrature(self, element: Ints, share: Floats) -> tuple[Ints, Floats, Floats]:
        """Gauss points from the inner circle to each share, with their weights r dr."""
        places = np.repeat(element, len(_GAUSS_SHARES))
        shares = np.outer(share, _GAUSS_SHARES).ravel()
        widths = np.outer(np.diff(self.mesh.radii)[element] * share, _GAUSS_WEIGHTS).ravel()
        return places, shares, widths * self.mesh.radius(places, shares)

    def _fields(self, element: Ints, share: Floats) -> Floats:
        return self._raw_fields(element, share) @ self._mix[element]

    def _orthogonal_mix(self) -> Floats:
        """By QR of the fields at the Gauss points, which unlike Cholesky squares no error."""
        places, shares, lengths = self._quadrature(self._every, np.ones(len(self._every)))
        radial, hoop, _ = self._raw_fields(places, shares).transpose(1, 0, 2)
        poisson = self._poisson[places, None]
        roots = np.stack([radial - poisson * hoop, np.sqrt(1 - poisson**2) * hoop], axis=1)
        roots *= np.sqrt(2 * math.pi * lengths)[:, None, None]
        triangle = np.linalg.qr(roots.reshape(len(self._every), -1, MODES + 1), mode="r")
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
    """Mr spans 1, 1 / r^2, r^2 and ln r, written so that a narrow element loses no digits."""
    x, zero, one = np.log(radius / inner), np.zeros(len(radius)), np.ones(len(radius))
    spread, carried = (1 + poisson) / 2, inner**2 / 2
    radial = [one, np.sinh(2 * x), np.sinh(x) ** 2, -spread * x, spread * carried * x]
    by_x = [zero, 2 * np.cosh(2 * x), np.sinh(2 * x), -spread, spread * carried]
    return _in_equilibrium(radial, by_x, [zero, zero, zero, one, radius**2 / 2 - carried])


def _disc_fields(radius: Floats, share: Floats) -> Floats:
    """Mr spans 1, r and r^2. The last mode carries a load at the centre, where there is none:
    it is there so that the centre's deflection is a dof.
    """
    zero, one = np.zeros(len(radius)), np.ones(len(radius))
    radial, by_x = [one, share, share**2, zero, zero], [zero, share, 2 * share**2, zero, zero]
    return _in_equilibrium(radial, by_x, [zero, zero, zero, one, radius**2 / 2])


def _in_equilibrium(radial: list[Floats], by_x: list[Floats], shear: list[Floats]) -> Floats:
    """`by_x` is r times the derivative of the radial moment."""
    hoop = np.array(radial) + by_x + shear
    return np.array([radial, hoop, shear]).transpose(2, 0, 1)
