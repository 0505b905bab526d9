"""The sway buckling modes of a plane frame, and the second-order effects that follow from them.

Axial forces do work on the turn of each chord (P-Delta) and on the bow between a beam's ends
(P-delta). Both count here, but only in shapes that forces across the chords produce. So a member
that buckles between two held nodes, which 6.61 covers, is not mistaken for a sway mode.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.envelope import Envelope, LoadBox

# Shapes that would buckle only above this multiple of the loads amplify nothing.
_HARMLESS_ALPHA = 300.0
_FEWEST_SHAPES, _MOST_SHAPES = 3, 40
# A shape is a sway mode while its chords take this share of the work; a cantilever's take 0.82.
_SWAY_SHARE = 2 / 3
# For the symmetric mode, the antisymmetric one and that of a beam with one hinge: the integral
# of the squared slope over L, and its growth with PL^2/EI, from the stability functions' series.
_BOW = np.array([[1 / 12, 1 / 60], [1 / 20, 1 / 140], [1 / 5, 1 / 35]])


@dataclass(frozen=True)
class SwayModes:
    """Under the worst load of a box, which gives each member its `compression`.

    `ratios` are 1/alpha_cr, largest first. `deformations` (force, mode) store unit energy twice.
    """

    compression: Floats
    ratios: Floats
    deformations: Floats

    @property
    def alpha(self) -> float:
        return 1 / float(self.ratios[0]) if self.ratios[0] > 1e-9 else math.inf


class Buckling:
    """Of one design. Seismic forces are left out, as EN 1998-1 4.4.2.2 takes gravity loads."""

    def __init__(self, analysis: Analysis) -> None:
        self._analysis = analysis
        structure = analysis.structure
        elements = structure.elements
        self._member, self._lengths = elements.force_element, structure.element_size
        axial = np.flatnonzero(~elements.force_bends)
        self._axial = axial[np.argsort(self._member[axial])]
        has_one_mode = np.bincount(self._member)[self._member] == 2
        kind = np.where(has_one_mode, 2, np.roll(elements.force_bends, 1))
        bow, growth = _BOW[kind].T * elements.force_bends
        self._bow = bow * self._lengths[self._member]
        self._bow_growth = growth * self._lengths[self._member] / analysis.stiffness
        self._bow_growth *= np.where(kind == 0, 1, 3)
        self._across = structure.chord_drift[:, structure.free]
        self._found: dict[bytes, SwayModes] = {}

    def modes(self, box: LoadBox) -> SwayModes:
        key = box.low.tobytes() + box.high.tobytes()
        if key not in self._found:
            squeeze = -self._analysis.response().forces[self._axial]
            self._found[key] = self._solve(Envelope(box.combination, squeeze, box.low, box.high))
        return self._found[key]

    def amplification(self, modes: SwayModes, forces: Floats, behaviour: float = 1.0) -> Floats:
        """What second order adds to first-order forces (force, column).

        Each sway mode in them grows by 1/(1 - 1/alpha_cr) (EN 1993-1-1 5.2.2(5)); with a
        behaviour factor that is 1/(1 - theta).
        """
        ratios = behaviour * modes.ratios
        amounts = (ratios / (1 - ratios))[:, None] * (modes.deformations.T @ forces)
        return self._analysis.stiffness[:, None] * (modes.deformations @ amounts)

    def leaning_forces(self, modes: SwayModes, displacements: Floats) -> Floats:
        """The forces that the axial forces cause in a frame that was left so displaced."""
        drift = np.asarray(self._analysis.structure.chord_drift @ displacements)
        forces = self._pushed[1] @ (modes.compression / self._lengths * drift)
        return np.asarray(forces + self.amplification(modes, forces[:, None])[:, 0])

    @cached_property
    def _pushed(self) -> tuple[Floats, Floats]:
        """Drifts and forces under a pair of unit forces across each member."""
        moved, forces = self._analysis.solve(self._across.T.toarray())
        return np.asarray(self._across @ moved), forces

    def _solve(self, squeeze: Envelope) -> SwayModes:
        drifts, deformations = self._shapes(np.maximum(squeeze.upper(), 0.0))
        if not drifts.size:
            return SwayModes(squeeze.middle(), np.zeros(1), np.zeros((len(self._member), 1)))
        by_case = np.stack([self._work(p, drifts, deformations) for p in squeeze.values.T], axis=-1)
        factors = _worst_corner(squeeze, by_case)
        ratios, vectors = np.linalg.eigh(by_case @ factors)
        ratios, vectors = np.maximum(ratios[::-1], 0.0), vectors[:, ::-1]
        compression = squeeze.values @ factors
        drifts, deformations = drifts @ vectors, deformations @ vectors
        if ratios[0] > 1 / _HARMLESS_ALPHA:
            ratios *= self._refined(compression, ratios[0], drifts[:, 0], deformations[:, 0])
        return SwayModes(compression, ratios, deformations)

    def _shapes(self, compression: Floats) -> tuple[Floats, Floats]:
        """Drifts and deformations of the softest P-Delta modes, were all members at their worst."""
        drifts, forces = self._pushed
        root = np.sqrt(compression / self._lengths)
        ratios, vectors = np.linalg.eigh(root[:, None] * drifts * root)
        count = min(_MOST_SHAPES, max(_FEWEST_SHAPES, int((ratios > 1 / _HARMLESS_ALPHA).sum())))
        kept = np.flatnonzero(ratios > 1e-9)[-count:]
        pushes = root[:, None] * vectors[:, kept] / np.sqrt(ratios[kept])
        return drifts @ pushes, forces @ pushes / self._analysis.stiffness[:, None]

    def _work(self, compression: Floats, drifts: Floats, deformations: Floats) -> Floats:
        """The geometric stiffness between shapes."""
        chords = drifts.T * (compression / self._lengths) @ drifts
        bows = deformations.T * (compression[self._member] * self._bow) @ deformations
        return np.asarray(chords + bows)

    def _refined(self, compression: Floats, ratio: float, drift: Floats, bent: Floats) -> float:
        """The factor by which 1/alpha_cr grows once the joints may turn as the bows ask."""
        analysis, axial, best = self._analysis, compression[self._member], ratio
        chord = compression / self._lengths
        bow = axial * self._bow * (1 + np.clip(axial * self._bow_growth / ratio, 0.0, 0.2))
        for _ in range(2):
            loads = self._across.T @ (chord * drift) + analysis.structure.equilibrium @ (bow * bent)
            moved, forces = analysis.solve(loads[:, None])
            drift, bent = np.asarray(self._across @ moved[:, 0]), forces[:, 0] / analysis.stiffness
            sway, work = chord @ drift**2, chord @ drift**2 + bow @ bent**2
            if sway <= _SWAY_SHARE * abs(work):
                break
            best = max(best, work / (analysis.stiffness @ bent**2))
        return best / ratio


def _worst_corner(box: Envelope, by_case: Floats) -> Floats:
    """1/alpha_cr is convex in the loads. Climb from each shape: the corner that is worst for a
    mode, then the mode that is worst at that corner.
    """
    shapes = np.eye(len(by_case))
    for _ in range(3):
        work = np.einsum("si,ijc,sj->sc", shapes, by_case, shapes)
        corners = np.unique(np.where(work > 0, box.high, box.low), axis=0)
        ratios, vectors = np.linalg.eigh(np.einsum("ijc,sc->sij", by_case, corners))
        shapes = vectors[:, :, -1]
        if (box.low == box.high).all():
            break
    return np.asarray(corners[ratios[:, -1].argmax()])
