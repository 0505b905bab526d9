"""Plates built without a workbook. Thicknesses are in mm, all else in SI units."""

from itertools import pairwise

import numpy as np

from catalog_design.mechanics.conditions import Conditions, least_utilisation
from catalog_design.mechanics.residual import ResidualState
from catalog_design.model import (
    Case,
    Combination,
    EdgeLoad,
    Group,
    Limit,
    Material,
    Model,
    Ring,
    RingLoad,
    Settings,
    SizeRange,
)
from catalog_design.model.catalogs import sized_section
from tests.builders import analysed

E, FY, NU = 210e9, 210e6, 1 / 3
STEEL = Material("steel", E, FY, poisson=NU)
# Of the 20 mm plate that most tests use.
RIGIDITY = E * 0.02**3 / 12 / (1 - NU**2)
M0 = FY * 0.02**2 / 4


def sheet(millimetres):
    return sized_section(SizeRange("PL", 0.001, 1.0), millimetres / 1000)


def plate(
    radii=(0, 1), thickness=20, pressure=0.0, loads=(), limits=(), factors=(1, 1), **settings
):
    """A group for each ring and one case, checked for shakedown and for deflection."""
    count = len(radii) - 1
    sections = [sheet(t) for t in np.broadcast_to(thickness, count)]
    pressures = np.broadcast_to(pressure, count)
    return Model(
        groups=tuple(Group(f"g{i}", STEEL, (s,), s) for i, s in enumerate(sections)),
        rings=tuple(Ring(str(i + 1), a, b, i) for i, (a, b) in enumerate(pairwise(radii))),
        cases=(Case("q", *factors),),
        loads=(*(RingLoad(0, i, q) for i, q in enumerate(pressures)), *loads),
        combinations=(
            Combination("ULS", "shakedown", (1.0,)),
            Combination("SLS", "serviceability", (1.0,)),
        ),
        limits=tuple(limits),
        settings=Settings(**settings),
    )


def paper_plate(thickness, parts=1, radius=0.0):
    """The example of Blaževičius et al., with each of its rings drawn as `parts` rings."""
    radii = np.linspace(0, 0.9, 6 * parts + 1)
    base = plate(radii, np.repeat(thickness, parts), 100e3)
    return Model(
        groups=base.groups,
        rings=base.rings,
        cases=(Case("q", -0.95, 1), Case("M", 1, 1)),
        loads=(*base.loads, EdgeLoad(1, "outer", moment=36.25e3)),
        combinations=(
            Combination("ULS", "shakedown", (1.0, 1.0)),
            Combination("SLS", "serviceability", (1.0, 1.0)),
        ),
        limits=(limit_at(radius, 0.03),),
    )


def limit_at(radius, size=1.0):
    return Limit("z", -size, size, radius=radius)


def shakedown_conditions(analysis):
    envelopes = [analysis.envelope(analysis.structure.boxes()[0])]
    return Conditions.over(analysis.structure.domain(analysis.design, envelopes), envelopes)


def shakedown_multiplier(model):
    """Under a permanent load this is the collapse multiplier."""
    analysis = analysed(model)
    conditions = shakedown_conditions(analysis)
    forces, _ = least_utilisation(analysis, conditions)
    return 1 / conditions.utilisation(ResidualState.of(analysis, forces).resultants).max()
