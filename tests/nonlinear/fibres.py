"""A section as layers of steel, its buckling curve, and the bow that reproduces that curve."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

LAYERS = 16
SEGMENTS = 16
# EN 1993-1-1 table 6.1.
_ALPHA = {"a0": 0.13, "a": 0.21, "b": 0.34, "c": 0.49, "d": 0.76}


@dataclass(frozen=True, eq=False)
class Fibres:
    """Layers of equal area at `levels` from the axis. `edge` is the level of the outer face.

    Under more compression than `compact_up_to` the section is of class 3 or 4.
    """

    modulus: float
    fy: float
    area: float
    iy: float
    iz: float
    levels: np.ndarray
    edge: float
    alpha: float
    compact_up_to: float

    @property
    def squash_load(self):
        return self.area * self.fy

    @property
    def plastic_moment(self):
        return self.squash_load * np.abs(self.levels).mean()

    def slenderness(self, length, inertia):
        return length / math.pi * math.sqrt(self.squash_load / (self.modulus * inertia))

    def buckling_load(self, length, inertia):
        return reduction(self.slenderness(length, inertia), self.alpha) * self.squash_load


def reduction(slenderness, alpha):
    """chi of EN 1993-1-1 (6.49)."""
    phi = (1 + alpha * (slenderness - 0.2) + slenderness**2) / 2
    return min(1.0, 1 / (phi + math.sqrt(phi**2 - slenderness**2)))


def member_fibres(model, design):
    return [fibres_of(design[m.group], model.groups[m.group].material) for m in model.members]


@cache
def fibres_of(section, material):
    fy = material.yield_strength(section.thickness)
    # Shifting and spreading the levels of one half matches Wpl and Iy exactly.
    half = _outline_levels(section)
    mean = (section.wel if math.isnan(section.wpl) else section.wpl) / section.area
    half = mean + (half - half.mean()) * math.sqrt(section.iy / section.area - mean**2) / half.std()
    return Fibres(
        modulus=material.modulus,
        fy=fy,
        area=section.area,
        iy=section.iy,
        iz=section.iz,
        levels=np.concatenate([-half[::-1], half]),
        edge=section.iy / section.wel,
        alpha=_ALPHA[section.curve or _curve(section, fy)],
        compact_up_to=_compact_up_to(section, fy),
    )


def _outline_levels(section):
    """The centroids of the layers above the axis. A shape that is not known is a rectangle."""
    if section.shape == "custom":
        return np.arange(LAYERS // 2) + 0.5
    height, width, wall = section.height, section.width, section.thickness
    corner = {"CHS": height / 2, "BOX": 0.0}.get(section.shape, 2 * wall)
    level = np.linspace(0, height / 2, 2001)

    def breadth(inset):
        radius, top = max(corner - inset, 0.0), height / 2 - inset
        into_corner = np.clip(level - (top - radius), 0, radius)
        side = width / 2 - inset - radius + np.sqrt(radius**2 - into_corner**2)
        return np.where(level <= top, side, 0.0)

    below = np.cumsum(breadth(0.0) - breadth(wall))
    shares = (np.arange(100 * LAYERS) + 0.5) / (100 * LAYERS)
    return np.interp(shares * below[-1], below, level).reshape(LAYERS // 2, -1).mean(axis=1)


def _curve(section, fy):
    """Table 6.2."""
    if section.process != "hot":
        return "c"
    if section.shape == "BOX":
        return "b"
    return "a0" if fy >= 460e6 else "a"


def _compact_up_to(section, fy):
    """Table 5.2, with c = h - 3t. `share` is the part of a web that may be compressed."""
    if section.shape == "custom" or section.section_class:
        return math.inf if (section.section_class or 3) <= 2 else -math.inf
    epsilon, wall = math.sqrt(235e6 / fy), section.thickness
    if section.shape == "CHS":
        return math.inf if section.height / wall <= 70 * epsilon**2 else -math.inf
    flange, web = section.width / wall - 3, section.height / wall - 3
    if flange > 38 * epsilon or web > 83 * epsilon:
        return -math.inf
    share = (456 * epsilon / web + 1) / 13
    return math.inf if share >= 1 else (2 * share - 1) * 2 * web * wall**2 * fy


@cache
def bow(fibres, length):
    """The bow e0 with which a pin-ended strut of these fibres carries N = chi A fy.

    5.3.2(11)'s alpha (lambda - 0.2) W / A does so with a linear interaction of N and M, which
    fibres do not follow. So for each moment at midspan, the deflection w = M / N is split into
    what the curvatures explain and a sine bow; the largest such bow has its limit point at N.
    """
    force = fibres.buckling_load(length, fibres.iy)
    if force >= fibres.squash_load * (1 - 1e-6):
        return 0.0
    moments, curvatures = _moment_curvature(fibres, force)
    step = length / SEGMENTS
    x = np.arange(1, SEGMENTS) * step
    influence = step * np.minimum.outer(x, x) * (length - np.maximum.outer(x, x)) / length
    sine, middle = np.sin(np.pi * x / length), SEGMENTS // 2 - 1
    deflection = np.outer(moments / force, sine)
    for _ in range(30):
        bent = np.interp(force * deflection, moments, curvatures) @ influence
        bows = moments / force - bent[:, middle]
        deflection = bent + np.outer(bows, sine)
    return float(bows.max())


def _moment_curvature(fibres, force):
    """Under a constant compression, up to first yield in class 3 and far beyond it otherwise."""
    yield_strain, used = fibres.fy / fibres.modulus, force / fibres.squash_load
    first_yield = yield_strain * (1 - used) / fibres.edge
    if force > fibres.compact_up_to:
        curvatures = np.array([0.0, first_yield])
        return fibres.modulus * fibres.iy * curvatures, curvatures
    curvatures = first_yield * np.append(0.0, np.geomspace(1, 12, 60))
    bending = np.outer(curvatures, fibres.levels) / yield_strain
    low, high = np.zeros(len(curvatures)), 1 + bending[:, -1]
    for _ in range(40):
        axial = (low + high) / 2
        stress = np.clip(axial[:, None] + bending, -1, 1)
        short = stress.mean(axis=1) < used
        low, high = np.where(short, axial, low), np.where(short, high, axial)
    return fibres.squash_load * (stress * fibres.levels).mean(axis=1), curvatures
