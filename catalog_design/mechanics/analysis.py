"""Linear elastic analysis of one design."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import SuperLU, splu

from catalog_design.arrays import Floats, Sparse
from catalog_design.codes import spectra
from catalog_design.mechanics.envelope import Envelope, LoadBox
from catalog_design.mechanics.modal import Modes, natural_modes
from catalog_design.mechanics.seismic import shaken
from catalog_design.mechanics.structure import Structure
from catalog_design.model import Design, Direction, Fault, InputError, Spectrum
from catalog_design.solvers.deadline import checkpoint

_REFINEMENTS = 4
_BALANCED = 1e-11
_UNTRUSTWORTHY = 1e-7
_UNRELIABLE = Fault(
    "the structure is too near a mechanism, or its stiffnesses too far apart, "
    "to be analysed reliably"
)


def factorised(stiffness: Sparse) -> "SuperLU[np.float64]":
    """A stiffness matrix is positive definite, so its diagonal gives the pivots."""
    checkpoint()
    try:
        options = {"SymmetricMode": True}
        return splu(sparse.csc_array(stiffness), diag_pivot_thresh=0.0, options=options)
    except RuntimeError as error:
        raise InputError([_UNRELIABLE]) from error


@dataclass(frozen=True)
class Response:
    """With a last axis of load columns: displacements and reactions over all dofs, generalised
    forces, resultants (point, 2, column), and the displacements that are limited.
    """

    displacements: Floats
    reactions: Floats
    forces: Floats
    resultants: Floats
    probes: Floats


class Analysis:
    """The factorised stiffness of a design, and its response to the model's cases."""

    def __init__(self, structure: Structure, design: Design) -> None:
        self.structure = structure
        self.design = design
        self.stiffness = structure.stiffness(design)
        self.matrix = structure.stiffness_matrix(self.stiffness)
        self._factor = factorised(self.matrix) if len(structure.free) else None
        self._responses: dict[int, Response] = {}
        self._modal_responses: dict[Direction, Response] = {}

    def solve(self, loads: Floats, imposed: Floats | None = None) -> tuple[Floats, Floats]:
        """Displacements and forces, by column, under loads on the free dofs and deformations
        imposed on the elements. Equilibrium is refined until round-off is all that is left.
        """
        checkpoint()
        structure, stiffness = self.structure, self.stiffness[:, None]
        displacements = np.zeros(loads.shape)
        forces = np.zeros((len(stiffness), loads.shape[1]))
        if imposed is not None:
            forces -= stiffness * imposed
        if self._factor is None:
            return displacements, forces
        unbalanced = loads - structure.equilibrium @ forces
        size = np.maximum(np.abs(unbalanced).max(axis=0), np.abs(forces).max(axis=0))
        for _ in range(_REFINEMENTS):
            step = self._factor.solve(unbalanced)
            displacements += step
            forces += stiffness * (structure.compatibility @ step)
            unbalanced = loads - structure.equilibrium @ forces
            error = np.abs(unbalanced).max(axis=0)
            if (error <= _BALANCED * size).all():
                break
        if not (error <= _UNTRUSTWORTHY * size).all():
            raise InputError([_UNRELIABLE])
        return displacements, forces

    def displacements(self, loads: Floats) -> Floats:
        """Of the free dofs, without refinement: enough for the shape of a mode."""
        checkpoint()
        return 0 * loads if self._factor is None else self._factor.solve(loads)

    def respond(self, loads: Floats, mix: Floats) -> Response:
        """To loads on all dofs, with the loads along elements that `mix` takes from patterns."""
        structure = self.structure
        elements, probes = structure.elements, structure.probes
        moved, forces = self.solve(loads[structure.free])
        displacements = np.zeros(loads.shape)
        displacements[structure.free] = moved
        reactions = (elements.equilibrium @ forces - loads) * structure.dofs.held.reshape(-1, 1)
        resultants = np.asarray(elements.resultants @ forces).reshape(structure.point_count, 2, -1)
        inertia = np.array([*(section.iy for section in self.design), 1.0])[probes.group]
        probed = probes.nodal @ displacements + probes.local @ mix / inertia[:, None]
        return Response(displacements, reactions, forces, resultants + elements.local @ mix, probed)

    def response(self, sway: int = 0) -> Response:
        """To each case at a factor of one. A seismic case has no loads, so its column is zero."""
        if sway not in self._responses:
            mix = self.structure.patterns.mix(self.design, sway)
            self._responses[sway] = self.respond(self.structure.elements.loads @ mix, mix)
        return self._responses[sway]

    @cached_property
    def modes(self) -> Modes:
        return natural_modes(self.structure, lambda loads: self.solve(loads)[0])

    def modal_response(self, direction: Direction) -> Response:
        """To each mode's inertia forces, at a spectral acceleration of one."""
        if direction not in self._modal_responses:
            structure, modes = self.structure, self.modes
            loads = np.zeros((structure.dofs.count, len(modes.periods)))
            loads[modes.dofs] = modes.inertia_forces(direction)
            unloaded = np.zeros((structure.patterns.count, len(modes.periods)))
            self._modal_responses[direction] = self.respond(loads, unloaded)
        return self._modal_responses[direction]

    def displacement_factor(self, spectrum: Spectrum) -> float:
        """A behaviour factor reduces forces, and this gives the displacements back.

        The fundamental period is that of the mode with most participating mass.
        """
        dominant = np.abs(self.modes.participation(spectrum.direction)).argmax()
        return spectra.displacement_factor(spectrum, float(self.modes.periods[dominant]))

    def envelope(self, box: LoadBox, quantity: str = "resultants") -> Envelope:
        """The range over a box of one field of `Response`."""
        checkpoint()
        values = getattr(self.response(box.sway), quantity)
        envelope = Envelope(box.combination, values, box.low, box.high)
        for case, spectrum in self.structure.earthquakes(box):
            unit = getattr(self.modal_response(spectrum.direction), quantity)
            if quantity in ("displacements", "probes"):
                unit = unit * self.displacement_factor(spectrum)
            envelope = shaken(envelope, case, spectrum, self.modes, unit)
        return envelope
