"""Solutions of the plate that share nothing with the ring elements."""

import numpy as np
from scipy.integrate import solve_ivp
from scipy.linalg import solve_banded
from scipy.optimize import brentq

from tests.plates.builders import FY, NU, E


class Kirchhoff:
    """The downward deflection q r^4 / 64 D + a + b r^2 + c ln r + d r^2 ln r in each annulus.

    `edges` holds for the inner and the outer edge its support, moment and line load.
    """

    def __init__(self, radii, millimetres, pressures, edges):
        self.radii, self.pressures = np.array(radii), pressures
        self.rigidity = E * (np.array(millimetres) / 1000) ** 3 / 12 / (1 - NU**2)
        count = len(millimetres)
        rows, values = [], []
        for ring, radius, outward, (support, moment, load) in zip(
            (0, count - 1), (radii[0], radii[-1]), (-1, 1), edges, strict=True
        ):
            w, slope, radial, _, shear = self._terms(ring, radius)
            rows += [shear if support == "free" else w, slope if support == "clamped" else radial]
            values += [outward * load * (support == "free"), moment * (support != "clamped")]
        for ring, radius in enumerate(radii[1:-1]):
            rows += list((self._terms(ring, radius) - self._terms(ring + 1, radius))[[0, 1, 2, 4]])
            values += [0] * 4
        rows = np.array(rows)
        self.constants = np.append(np.linalg.solve(rows[:, :-1], values - rows[:, -1]), 1)

    def _terms(self, ring, r):
        """Rows for w, its slope, Mr, Mt and the shear; columns for the constants and the load."""
        d, log = self.rigidity[ring], np.log(r)
        p = self.pressures[ring] / 64 / d
        w = np.array([1, r**2, log, r**2 * log, p * r**4])
        first = np.array([0, 2 * r, 1 / r, r * (2 * log + 1), 4 * p * r**3])
        second = np.array([0, 2, -1 / r**2, 2 * log + 3, 12 * p * r**2])
        shear = -d * np.array([0, 0, 0, 4 / r, 32 * p * r])
        own = [w, first, -d * (second + NU * first / r), -d * (NU * second + first / r), shear]
        terms = np.zeros((5, 4 * len(self.rigidity) + 1))
        terms[:, [*range(4 * ring, 4 * ring + 4), -1]] = own
        return terms

    def at(self, rings, radii):
        """The upward deflection, Mr and Mt."""
        places = zip(rings, radii, strict=True)
        values = np.array([self._terms(ring, r) @ self.constants for ring, r in places])
        return -values[:, 0], values[:, 2], values[:, 3]


def hinged_collapse(radii, millimetres, pressure, edge_moment=0.0, bracket=(0.9, 1.1)):
    """The multiplier at which equilibrium, integrated along the ellipse, meets the edge moment."""
    limits = FY * (np.array(millimetres) / 1000) ** 2 / 4

    def slope(r, radial, limit, factor):
        hoop = radial / 2 + np.sqrt(np.maximum(limit**2 - 0.75 * radial**2, 0))
        return (hoop - radial - factor * pressure * (r**2 - radii[0] ** 2) / 2) / r

    def misfit(factor):
        radial = [0.0 if radii[0] else limits[0]]
        for inner, outer, limit in zip(radii, radii[1:], limits, strict=False):
            span = (max(inner, 1e-6), outer)
            radial = solve_ivp(slope, span, radial, args=(limit, factor), rtol=1e-9).y[:, -1]
        return radial[0] - factor * edge_moment

    return brentq(misfit, *bracket, xtol=1e-7)


def hencky_deflection(pressure, millimetres, radii, count=300):
    """The upward deflection of a hinged unit disc with nu = 1/2, by Hencky's deformation theory.

    Linear elements for the slope, with secant stiffnesses iterated to the yield moment.
    """
    t = millimetres / 1000
    elastic, limit, step = E * t**3 / 12, FY * t**2 / 4, 1 / count
    middle, nodes = (np.arange(count) + 0.5) * step, np.linspace(0, 1, count + 1)
    strains = np.zeros((count, 2, 2))
    strains[:, 0], strains[:, 1] = [-1 / step, 1 / step], 0.5 / middle[:, None]
    unit = np.einsum("eia,ij,ejb->eab", strains, np.array([[4, 2], [2, 4]]) / 3, strains)
    loads = np.convolve(pressure * middle**2 / 2 * step, [0.5, 0.5])
    secant = np.full(count, elastic)
    for _ in range(400):
        blocks = unit * (secant * middle * step)[:, None, None]
        band = np.zeros((3, count + 1))
        band[0, 1:] = band[2, :-1] = blocks[:, 0, 1]
        band[1, :-1] += blocks[:, 0, 0]
        band[1, 1:] += blocks[:, 1, 1]
        slope = np.append(0, solve_banded((1, 1), band[:, 1:], loads[1:]))
        ends = np.column_stack([slope[:-1], slope[1:]])
        secant = np.minimum(elastic, limit / np.sqrt(np.einsum("ea,eab,eb->e", ends, unit, ends)))
    rise = np.append(0, np.cumsum(ends.mean(axis=1) * step))
    return np.interp(radii, nodes, rise - rise[-1])
