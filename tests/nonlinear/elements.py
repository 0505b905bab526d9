"""Corotational segments of elastic-plastic steel: fibre beams in a plane, and bars in space."""

from typing import NamedTuple

import numpy as np

from tests.nonlinear.fibres import LAYERS

# Of E. It keeps the tangent regular, and adds 0.15 % to fy at 15 times the yield strain.
_HARDENING = 1e-4
# Geometry can stiffen a mechanism without end. These stop it, far beyond any design limit.
_LARGEST_STRAIN = 0.05
_LARGEST_KINK = 0.1


class Response(NamedTuple):
    """`forces` resist at the unknowns; the rest is by segment, and `stiffnesses` is a function."""

    forces: np.ndarray
    stiffnesses: object
    plastic: np.ndarray
    axial: np.ndarray
    strains: np.ndarray
    moments: np.ndarray | None = None
    curvatures: np.ndarray | None = None


def _steel(strain, plastic, yield_strain):
    """Stress and tangent as shares of E, and the new plastic strain. Hardening is kinematic."""
    trial = strain - plastic
    elastic = np.minimum(np.maximum(trial, -yield_strain), yield_strain)
    flow = trial - elastic
    stress = (1 - _HARDENING) * elastic + _HARDENING * strain
    return stress, np.where(flow == 0, 1.0, _HARDENING), plastic + flow


class _Segments:
    """The mesh, free of stress, with its points moved by `offsets`."""

    def __init__(self, mesh, offsets=0.0, elastic=False):
        self.mesh, self.elastic = mesh, elastic
        points = mesh.points + offsets
        self.spans = points[mesh.ends[:, 1]] - points[mesh.ends[:, 0]]
        self.lengths = np.linalg.norm(self.spans, axis=1)
        self.rigidity = mesh.of_segments("modulus") * mesh.of_segments("area")
        fy = np.inf if elastic else mesh.of_segments("fy")
        self.yield_strain = fy / mesh.of_segments("modulus")
        # An undivided bar cannot bow, so its buckling resistance (6.47) ends the path.
        self._resistance = np.array(
            [
                fibres.buckling_load(length, min(fibres.iy, fibres.iz))
                if len(along) == 2
                else np.inf
                for fibres, length, along in zip(mesh.fibres, mesh.lengths, mesh.along, strict=True)
            ]
        )
        # One that is too stocky to buckle yields instead.
        self._resistance[self._resistance >= [f.squash_load for f in mesh.fibres]] = np.inf

    def largest_turn(self, displacements):
        moved = self.mesh.translations(displacements)[self.mesh.ends]
        return (np.linalg.norm(moved[:, 1] - moved[:, 0], axis=1) / self.lengths).max()

    def string_stiffnesses(self, axial):
        """The geometric stiffness of axial forces: N / L across each segment."""
        along = self.spans / self.lengths[:, None]
        across = np.eye(along.shape[1]) - along[:, :, None] * along[:, None, :]
        block = np.kron([[1, -1], [-1, 1]], across * (axial / self.lengths)[:, None, None])
        rest = self.mesh.unknowns.shape[1] - block.shape[1]
        return np.pad(block, ((0, 0), (0, rest), (0, rest)))

    def broken(self, response):
        """The limit that equilibrium does not show and that is passed, or None."""
        for limit, members in () if self.elastic else self._limits(response):
            if len(members):
                return f"{limit} of {self.mesh.model.members[members[0]].name}"
        return None

    def _limits(self, response):
        strains = np.abs(self.mesh.member_means(response.strains.mean(axis=1)))
        yield "strain", np.flatnonzero(strains > _LARGEST_STRAIN)
        yield "buckling", np.flatnonzero(-self.mesh.member_means(response.axial) > self._resistance)


class SpaceBars(_Segments):
    def __init__(self, mesh, offsets=0.0, elastic=False):
        super().__init__(mesh, offsets, elastic)
        self.virgin = np.zeros(len(self.lengths))

    def respond(self, displacements, plastic):
        moved = np.append(displacements, 0.0)[self.mesh.unknowns]
        spans = self.spans + moved[:, 3:] - moved[:, :3]
        lengths = np.linalg.norm(spans, axis=1)
        along, strains = spans / lengths[:, None], lengths / self.lengths - 1
        stress, tangent, plastic = _steel(strains, plastic, self.yield_strain)
        axial = self.rigidity * stress

        def stiffnesses():
            string = (axial / lengths)[:, None, None]
            material = (self.rigidity * tangent / self.lengths)[:, None, None]
            block = (material - string) * along[:, :, None] * along[:, None, :] + string * np.eye(3)
            return np.kron([[1, -1], [-1, 1]], block)

        forces = self.mesh.gathered(axial[:, None] * np.hstack([-along, along]))
        return Response(forces, stiffnesses, plastic, axial, strains[:, None])


class FibreBeams(_Segments):
    """Hencky's chain: each half of a segment deforms as the fibre section at its end does.

    The sections are in exact equilibrium, so hinges do not overshoot as those of cubic elements
    do. With n segments, Euler's load is low by (pi / n)^2 / 12, which is 0.3 % for 16.
    """

    def __init__(self, mesh, offsets=0.0, elastic=False, out_of_plane=None):
        super().__init__(mesh, offsets, elastic)
        self.virgin = np.zeros((len(self.lengths), 2, LAYERS))
        self._out_of_plane = out_of_plane
        levels = mesh.of_segments("levels")
        self._powers = np.stack([np.ones_like(levels), levels, levels**2], axis=2)
        self._shape = np.ascontiguousarray(self._powers[:, :, :2].transpose(0, 2, 1))
        self._powers *= (self.rigidity / LAYERS)[:, None, None]
        self._yield_strains = self.virgin + self.yield_strain[:, None, None]
        self._edge, self._compact_up_to = map(mesh.of_segments, ("edge", "compact_up_to"))
        # The rates of (strain, curvature) at both ends that do not turn with the segment.
        self._rates = np.zeros((len(levels), 4, 7))
        self._rates[:, 0, 6], self._rates[:, 2, 6] = 1, -1
        self._rates[:, 1, 4], self._rates[:, 3, 5] = -2 / self.lengths, 2 / self.lengths

    def respond(self, displacements, plastic):
        moved, initial = np.append(displacements, 0.0)[self.mesh.unknowns], self.lengths
        x0, y0 = self.spans.T
        x, y = x0 + (moved[:, 2] - moved[:, 0]), y0 + (moved[:, 3] - moved[:, 1])
        lengths, turn = np.hypot(x, y), np.arctan2(x0 * y - y0 * x, x0 * x + y0 * y)
        strains = (lengths / initial - 1)[:, None] + moved[:, 6:] * [1, -1]
        curvatures = (moved[:, 4:6] - turn[:, None]) * [-2, 2] / initial[:, None]
        fibre_strains = np.stack([strains, curvatures], axis=2) @ self._shape
        stress, tangent, plastic = _steel(fibre_strains, plastic, self._yield_strains)
        resultants = stress @ self._powers[:, :, :2]
        axial, moments = resultants[:, :, 0].mean(axis=1), resultants[:, :, 1]
        # The rates of the segment's length and of its angle.
        stretch = (np.array([-x, -y, x, y]) / lengths).T
        spin = (np.array([y, -x, -y, x]) / lengths**2).T
        rates = self._rates.copy()
        rates[:, 0, :4] = rates[:, 2, :4] = stretch / initial[:, None]
        rates[:, 1, :4] = 2 * spin / initial[:, None]
        rates[:, 3, :4] = -rates[:, 1, :4]
        half = initial[:, None, None] / 2

        def stiffnesses():
            sections = (tangent @ self._powers)[:, :, [[0, 1], [1, 2]]]
            loaded = (sections @ rates.reshape(-1, 2, 2, 7)).reshape(-1, 4, 7)
            matrix = rates.transpose(0, 2, 1) @ (half * loaded)
            shear = (moments[:, 1] - moments[:, 0]) / lengths
            pull = (axial * lengths / 2)[:, None] * spin + shear[:, None] * stretch
            geometric = pull[:, :, None] * spin[:, None, :]
            matrix[:, :4, :4] += geometric + geometric.transpose(0, 2, 1)
            return matrix

        forces = self.mesh.gathered((half * resultants.reshape(-1, 1, 4)) @ rates)
        return Response(forces, stiffnesses, plastic, axial, strains, moments, curvatures)

    def _limits(self, response):
        yield from super()._limits(response)
        member, curvatures = self.mesh.member, np.abs(response.curvatures)
        yield "hinge rotation", member[curvatures.max(axis=1) * self.lengths > _LARGEST_KINK]
        shortening = (curvatures * self._edge[:, None] - response.strains).max(axis=1)
        slender = -response.axial > self._compact_up_to
        yield "local buckling", member[slender & (shortening > self.yield_strain)]
        if self._out_of_plane:
            used = self._out_of_plane.utilisations(-self.mesh.member_means(response.axial))
            yield "buckling out of the plane", np.flatnonzero(used > 1)


def segments(mesh, offsets=0.0, elastic=False, out_of_plane=None):
    if mesh.model.is_space:
        return SpaceBars(mesh, offsets, elastic)
    return FibreBeams(mesh, offsets, elastic, out_of_plane)
