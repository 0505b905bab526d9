"""Horizontal response spectra of EN 1998-1:2004 and of the Italian NTC, and the CQC rule."""

import math
from dataclasses import dataclass

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.model import GRAVITY, Spectrum

# EN 1998-1 tables 3.2 and 3.3: S, TB, TC, TD.
_EC8_SOILS = {
    "EC8 type 1": {
        "A": (1.00, 0.15, 0.4, 2.0),
        "B": (1.20, 0.15, 0.5, 2.0),
        "C": (1.15, 0.20, 0.6, 2.0),
        "D": (1.35, 0.20, 0.8, 2.0),
        "E": (1.40, 0.15, 0.5, 2.0),
    },
    "EC8 type 2": {
        "A": (1.00, 0.05, 0.25, 1.2),
        "B": (1.35, 0.05, 0.25, 1.2),
        "C": (1.50, 0.10, 0.25, 1.2),
        "D": (1.80, 0.10, 0.30, 1.2),
        "E": (1.60, 0.05, 0.25, 1.2),
    },
}
# NTC 3.2.3.2.1: Ss = a - b F0 ag/g within two bounds, and Cc = c (Tc*)^-d.
_NTC_SOILS = {
    "A": (1.00, 0.00, 1.0, 1.0, 1.00, 0.00),
    "B": (1.40, 0.40, 1.0, 1.2, 1.10, 0.20),
    "C": (1.70, 0.60, 1.0, 1.5, 1.05, 0.33),
    "D": (2.40, 1.50, 0.9, 1.8, 1.25, 0.50),
    "E": (2.00, 1.10, 1.0, 1.6, 1.15, 0.40),
}
# A design spectrum never falls below this share of ag (EN 1998-1 3.2.2.5(4)).
_DESIGN_FLOOR = 0.2


@dataclass(frozen=True)
class _Shape:
    soil_factor: float
    tb: float
    tc: float
    td: float
    amplification: float


def accelerations(spectrum: Spectrum, periods: Floats) -> Floats:
    """In m/s2: the elastic spectrum, or with a behaviour factor the design spectrum.

    A table is interpolated linearly, and keeps its end values beyond its ends.
    """
    behaviour = spectrum.behaviour_factor
    if spectrum.code == "table":
        order = np.argsort(spectrum.periods, kind="stable")
        known = np.array([spectrum.periods, spectrum.accelerations])[:, order]
        return np.asarray(np.interp(periods, known[0], known[1]) / (behaviour or 1.0))
    shape, ground = _shape(spectrum), spectrum.ground_acceleration
    reduction = damping_correction(spectrum.damping) if behaviour is None else 1 / behaviour
    start = 1.0 if behaviour is None or spectrum.code == "NTC" else 2 / 3
    rising = np.interp(periods, [0.0, shape.tb], [start, reduction * shape.amplification])
    falling = shape.tc / np.maximum(periods, shape.tc) * shape.td / np.maximum(periods, shape.td)
    values = ground * shape.soil_factor * rising * falling
    return np.asarray(values if behaviour is None else np.maximum(values, _DESIGN_FLOOR * ground))


def displacement_factor(spectrum: Spectrum, period: float) -> float:
    """What turns the displacements under the design spectrum into the real ones.

    That is q in EN 1998-1 4.3.4. NTC 7.3.3.3 has mu_d = 1 + (q - 1) TC / T1 for a fundamental
    period T1 below TC, but at most 5 q - 4.
    """
    behaviour = spectrum.behaviour_factor or 1.0
    if spectrum.code != "NTC":
        return behaviour
    growth = max(_shape(spectrum).tc / period, 1.0)
    return min(1 + (behaviour - 1) * growth, 5 * behaviour - 4)


def damping_correction(damping: float) -> float:
    """eta, EN 1998-1 equation 3.6."""
    return max(0.55, math.sqrt(10 / (5 + 100 * damping)))


def _shape(spectrum: Spectrum) -> _Shape:
    if spectrum.code != "NTC":
        return _Shape(*_EC8_SOILS[spectrum.code][spectrum.soil], amplification=2.5)
    base, slope, least, most, factor, power = _NTC_SOILS[spectrum.soil]
    ground = spectrum.ground_acceleration / GRAVITY
    soil_factor = min(most, max(least, base - slope * spectrum.f0 * ground))
    tc = factor * spectrum.tc_star ** (1 - power)
    return _Shape(soil_factor, tc / 3, tc, 4 * ground + 1.6, spectrum.f0)


def correlation(periods: Floats, damping: float) -> Floats:
    """Between modes of equal damping (Benfratello et al., equation 7)."""
    ratio = periods[:, None] / periods
    squared = max(damping, 1e-6) ** 2
    spread = (1 + ratio) * ((1 - ratio) ** 2 + 4 * squared * ratio)
    return np.asarray(8 * squared * ratio**1.5 / spread)
