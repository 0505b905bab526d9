"""The division of a plate's rings into elements, which does not depend on the design."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from catalog_design.arrays import Bools, Floats, Ints
from catalog_design.mechanics.dofs import Dofs
from catalog_design.model import Fault, InputError, Model, Ring

# Elastic moments are exact on any mesh; these settle how well residual moments are resolved.
_ELEMENTS_ACROSS = 6
_LARGEST_RADIUS_RATIO = 2
# Beside a hinge circle the hoop moment varies as the root of the distance, so elements shrink.
_GRADING = 4
_FINEST_SHARE = 1 / 90
# An element within both of these needs fewer modes and check points.
_NARROW_SHARE = 1 / 32
_NARROW_RADIUS_RATIO = 1.1
# A ring's stiffness grows as its radius over its width cubed, and beyond this swamps the others'.
_LEAST_SHARE = 5e-5


@dataclass(frozen=True)
class RingMesh:
    """Element e lies between `radii` e and e + 1, in the model's ring `ring[e]`."""

    radii: Floats
    ring: Ints

    @classmethod
    def of(cls, model: Model) -> "RingMesh":
        rings, settings = model.rings, model.settings
        start, end = rings[0].inner, rings[-1].outer
        width = end - start
        radii = np.array([start, *(r for ring in rings for r in _outer_radii(ring, width))])
        if settings.outer_edge == "clamped":
            radii = np.union1d(radii, _graded(end, radii[-2], _FINEST_SHARE * width))
        if settings.inner_edge == "clamped" and start > 0:
            radii = np.union1d(radii, _graded(start, radii[1], _FINEST_SHARE * min(width, start)))
        return cls(radii, np.searchsorted([ring.outer for ring in rings], radii[1:]))

    @property
    def narrow(self) -> Bools:
        inner, outer = self.radii[:-1], self.radii[1:]
        short = outer - inner < _NARROW_SHARE * (outer[-1] - inner[0])
        return np.asarray(short & (outer < _NARROW_RADIUS_RATIO * inner))

    def locate(self, radius: Floats) -> tuple[Ints, Floats]:
        """The element at each radius, and the share of its width at which the radius lies."""
        element = np.clip(np.searchsorted(self.radii, radius) - 1, 0, len(self.ring) - 1)
        return element, (radius - self.radii[element]) / np.diff(self.radii)[element]

    def radius(self, element: Ints, share: Floats) -> Floats:
        return self.radii[element] * (1 - share) + self.radii[element + 1] * share

    def stations(self, steps: int) -> tuple[Ints, Floats]:
        """Places at even steps across every element, ends included, as `locate` gives them.

        A narrow element takes half as many steps.
        """
        counts = np.where(self.narrow, steps // 2, steps)
        element = np.repeat(np.arange(len(counts)), counts + 1)
        step = np.arange(len(element)) - np.searchsorted(element, element)
        return element, step / counts[element]


def plate_dofs(model: Model) -> Dofs:
    """A deflection `z` and a slope `rz` at each circle between elements."""
    settings, radii = model.settings, RingMesh.of(model).radii
    held = np.zeros((len(radii), 2), bool)
    for node, edge in ((0, settings.inner_edge), (-1, settings.outer_edge)):
        held[node] = edge != "free", edge == "clamped"
    if radii[0] == 0:
        held[0] = False, True
    faults = _slivers(model)
    if not held[:, 0].any():
        message = "nothing supports the plate; make an edge hinged or clamped"
        faults.append(Fault(message, model.rings[-1].place))
    if faults:
        raise InputError(faults)
    positions = np.column_stack([radii, np.zeros(len(radii))])
    return Dofs(tuple(radius_label(radius) for radius in radii), positions, ("z", "rz"), held)


def radius_label(radius: float) -> str:
    return f"radius {radius:.6g} m" if radius else "centre"


def _slivers(model: Model) -> list[Fault]:
    start, end = model.rings[0].inner, model.rings[-1].outer
    least = (_LEAST_SHARE * (end - start)) ** 3 / end
    advice = "is too narrow to be analysed reliably; join it to its neighbour"
    return [
        Fault(f"ring '{ring.name}' {advice}", ring.place)
        for ring in model.rings
        if (ring.outer - ring.inner) ** 3 / ring.outer < least
    ]


def _outer_radii(ring: Ring, plate_width: float) -> list[float]:
    """Even steps, divided further where they are long for their distance from the centre."""
    count = _steps((ring.outer - ring.inner) / plate_width * _ELEMENTS_ACROSS)
    radii: list[float] = []
    for inner, outer in pairwise(np.linspace(ring.inner, ring.outer, count + 1)):
        if inner > 0:
            parts = _steps(math.log(outer / inner, _LARGEST_RADIUS_RATIO))
            radii += [inner * (outer / inner) ** (part / parts) for part in range(1, parts)]
        radii.append(outer)
    return radii


def _graded(edge: float, neighbour: float, finest: float) -> Floats:
    levels = math.ceil(math.log(abs(neighbour - edge) / finest, _GRADING))
    return edge + (neighbour - edge) / float(_GRADING) ** np.arange(1, levels + 1)


def _steps(wanted: float) -> int:
    """Rounded up, but not for round-off."""
    return max(1, math.ceil(wanted - 1e-6))
