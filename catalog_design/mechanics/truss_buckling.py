"""Linear buckling of a pin-jointed structure as a whole: its nodes move, its bars stay straight."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from catalog_design.arrays import Floats, Sparse, sparse_from
from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.envelope import Envelope

_KRYLOV_STEPS = 25
_CLIMBS = 2


@dataclass(frozen=True)
class TrussMode:
    """`alpha` is the factor on the combination's worst corner, and `dof` moves most."""

    alpha: float
    combination: str
    dof: int


class TrussBuckling:
    """Of one design whose members are all bars, on its elastic forces."""

    def __init__(self, analysis: Analysis) -> None:
        self._analysis = analysis
        structure = analysis.structure
        ends = np.array([(member.start, member.end) for member in structure.model.members])
        bars, shape = np.arange(len(ends))[:, None], (len(ends), len(structure.dofs.nodes))
        incidence = sparse_from(np.array([-1.0, 1.0]), bars, ends, shape)
        self._axes = len(structure.dofs.directions)
        apart = sparse.kron(incidence, sparse.eye_array(self._axes), format="csr")
        self._apart = sparse.csr_array(apart)[:, structure.free]

    def below(self, alpha: float, envelopes: Sequence[Envelope]) -> TrussMode | None:
        """The lowest mode found in these boxes of resultants, if it buckles below `alpha`.

        No corner is worse than every bar at its own worst, which clears most trusses at once.
        Otherwise climb: the corner that is worst for a mode, then that corner's own mode.
        """
        free = self._analysis.structure.free
        if not (envelopes and free.size):
            return None
        boxes = [envelope.map(lambda values: -values[:, 0]) for envelope in envelopes]
        ratio, mode = self._softest(np.max([box.upper() for box in boxes], axis=0))
        for _ in range(_CLIMBS):
            if ratio * alpha <= 1:
                return None
            box, corner = self._worst_corner(boxes, mode)
            ratio, mode = self._softest(box.values @ corner)
        if ratio * alpha <= 1:
            return None
        return TrussMode(1 / ratio, box.combination.name, int(free[np.abs(mode).argmax()]))

    def _worst_corner(self, boxes: Sequence[Envelope], mode: Floats) -> tuple[Envelope, Floats]:
        structure = self._analysis.structure
        apart = (np.asarray(self._apart @ mode).reshape(-1, self._axes) ** 2).sum(axis=1)
        turning = (apart - (structure.compatibility @ mode) ** 2) / structure.element_size
        works = [box.map(lambda values: turning[None, :] @ values) for box in boxes]
        worst = int(np.argmax([work.upper()[0] for work in works]))
        return boxes[worst], works[worst].governing_factors()[0]

    def _softest(self, compression: Floats) -> tuple[float, Floats]:
        """1/alpha_cr and its mode, by Rayleigh-Ritz on a Krylov basis. It never overstates."""
        analysis, structure = self._analysis, self._analysis.structure
        geometric = self._geometric(compression / structure.element_size)
        loads = np.random.default_rng(0).normal(size=(len(structure.free), 1))
        basis = np.zeros((len(loads), 0))
        for _ in range(min(_KRYLOV_STEPS, len(loads))):
            shape, _ = analysis.solve(loads)
            whole = self._size(shape)
            for _ in range(2):
                shape -= basis @ (basis.T @ np.asarray(analysis.matrix @ shape))
            if (new := self._size(shape)) <= 1e-8 * whole:
                break
            basis = np.hstack([basis, shape / new])
            loads = np.asarray(geometric @ basis[:, -1:])
        ratios, vectors = np.linalg.eigh(basis.T @ np.asarray(geometric @ basis))
        return float(ratios[-1]), basis @ vectors[:, -1]

    def _geometric(self, pushes: Floats) -> Sparse:
        """The stiffness lost to compressions over lengths, which work only across their bars."""
        structure = self._analysis.structure
        every_way = self._apart.T @ sparse.diags_array(np.repeat(pushes, self._axes)) @ self._apart
        along = structure.equilibrium @ sparse.diags_array(pushes) @ structure.compatibility
        return sparse.csr_array(every_way - along)

    def _size(self, shape: Floats) -> float:
        """The root of twice its strain energy."""
        stretch = np.asarray(self._analysis.structure.compatibility @ shape[:, 0])
        return float(np.sqrt(self._analysis.stiffness @ stretch**2))
