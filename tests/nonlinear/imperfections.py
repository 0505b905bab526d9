"""The imperfect shapes of EN 1993-1-1 5.3.2 for one set of loads, as offsets of a mesh's points."""

import math

import numpy as np
from scipy.linalg import eigh
from scipy.sparse.linalg import LinearOperator, eigsh

from tests.nonlinear.elements import segments
from tests.nonlinear.fibres import bow
from tests.nonlinear.lines import lines

_BASIC_TILT = 1 / 200
_DENSE_UP_TO = 150


class FirstOrder:
    """Linear analysis of the perfect mesh."""

    def __init__(self, mesh):
        self.mesh, self.segments = mesh, segments(mesh, elastic=True)
        self.stiffnesses = self._respond(np.zeros(mesh.size)).stiffnesses()
        self.solve = mesh.solver(self.stiffnesses)

    def _respond(self, displacements):
        return self.segments.respond(displacements, self.segments.virgin)

    def forces(self, displacements):
        """N and the larger end moment of each segment, from a move too small to be nonlinear."""
        scale = 1e-7 / max(self.segments.largest_turn(displacements), 1e-12)
        response = self._respond(scale * displacements)
        moments = 0 * response.strains if response.moments is None else response.moments
        return response.axial / scale, np.abs(moments).max(axis=1) / scale

    def buckling(self, axial):
        """alpha_cr and its mode. alpha_cr is infinite, with no mode, above 1000."""
        if axial.min() > -1e-6 * np.abs(axial).max():
            return math.inf, None
        stiffness = self.mesh.matrix(self.stiffnesses)
        # The added stiffness shifts 1 / alpha_cr by one, so that the tolerance holds near zero.
        shifted = stiffness - self.mesh.matrix(self.segments.string_stiffnesses(axial))
        if self.mesh.size <= _DENSE_UP_TO:
            values, vectors = eigh(shifted.toarray(), stiffness.toarray())
        else:
            inverse = LinearOperator(stiffness.shape, self.solve, dtype=float)
            start = np.random.default_rng(0).normal(size=self.mesh.size)
            values, vectors = eigsh(
                shifted, 1, stiffness, Minv=inverse, which="LA", v0=start, tol=1e-6
            )
        return (1 / (values[-1] - 1), vectors[:, -1]) if values[-1] > 1.001 else (math.inf, None)


class Imperfections:
    """`straight` is the same model with undivided bars, whose own buckling the bows stand for."""

    def __init__(self, mesh, straight):
        self.mesh, self.divided, self.straight = mesh, FirstOrder(mesh), FirstOrder(straight)
        model = mesh.model

        def continuous(node, members):
            beams = all(model.members[index].kind == "beam" for index in members)
            return len(members) == 2 and beams and not model.nodes[node].held

        self._bows = [] if model.is_space else [self._bow(one) for one in lines(model, continuous)]

    def sway(self, factors):
        """By name: the tilt of 5.3.2(3) each way, with every member bowed as the loads bend it.

        End moments can make the other sense the worse for a beam, so beams take both.
        """
        mesh, shapes = self.mesh, {}
        bars, beams = self._bowed(factors)
        heights = mesh.points[:, -1] - mesh.points[:, -1].min()
        tilt = self._tilt(factors, heights.max())
        for index, axis in enumerate(mesh.axes[:-1]):
            for sign, sense in (("+", 1), ("-", -1)):
                leaning = bars + np.outer(sense * tilt * heights, np.eye(len(mesh.axes))[index])
                shapes[f"sway {sign}{axis}"] = leaning + beams
                if np.abs(beams).max() > 1e-9:
                    shapes[f"sway {sign}{axis}, bows reversed"] = leaning - beams
        return shapes

    def mode(self, factors):
        """By name: the lowest buckling mode each way (5.3.2(11)), with the bars bowed as well."""
        straight = self.straight.mesh
        axial, _ = self.straight.forces(self.straight.solve(factors @ straight.loads))
        alpha_cr, mode = self.straight.buckling(axial)
        amplitude = 0.0 if mode is None else self._amplitude(axial, alpha_cr, mode)
        if not amplitude:
            return {}
        moved, offsets = straight.translations(amplitude * mode), np.zeros_like(self.mesh.points)
        for index, points in enumerate(self.mesh.along):
            for axis, known in enumerate(moved[straight.along[index]].T):
                stations = self.mesh.stations[index]
                offsets[points, axis] = np.interp(stations, straight.stations[index], known)
        offsets *= np.sign(offsets.flat[np.abs(offsets).argmax()])
        bars, _ = self._bowed(factors)
        return {"mode +": bars + offsets, "mode -": bars - offsets}

    def _amplitude(self, axial, alpha_cr, mode):
        """(5.9): where the mode is most stressed, its M is e0 Ncr, with Ncr = Npl / lambda^2.

        lambda is that of the member whose compression drives the mode most. The clause knows only
        modes that bend. Here N / Npl counts as M / Mpl does, which treats a lattice as one
        section; and a mode that mostly stretches tilts no member by more than 1/200.
        """
        mesh, parts = self.straight.mesh, self.straight.segments
        own = np.append(mode, 0.0)[mesh.unknowns]
        work = -np.einsum("ei,eij,ej->e", own, parts.string_stiffnesses(axial), own)
        driver = np.bincount(mesh.member, work).argmax()
        alpha_ult = mesh.fibres[driver].squash_load / -axial[mesh.member == driver].min()
        forces, moments = self.straight.forces(mode)
        stretching = np.abs(forces) / mesh.of_segments("squash_load")
        bending = moments / mesh.of_segments("plastic_moment")
        stressed = np.maximum(stretching, bending)
        fibres = mesh.fibres[mesh.member[stressed.argmax()]]
        critical = fibres.squash_load * alpha_cr / alpha_ult
        length = math.pi * math.sqrt(fibres.modulus * fibres.iy / critical)
        amplitude = bow(fibres, length) * critical / fibres.plastic_moment / stressed.max()
        if bending.max() >= stretching.max():
            return amplitude
        return min(amplitude, _BASIC_TILT / parts.largest_turn(mode))

    def _tilt(self, factors, height):
        """(5.5). m counts the columns on supports that carry at least half of their mean force."""
        mesh, model = self.straight.mesh, self.mesh.model
        axial, _ = self.straight.forces(self.straight.solve(factors @ mesh.loads))
        carried = []
        for index, member in enumerate(model.members):
            foot, head = sorted((member.start, member.end), key=lambda n: mesh.points[n, -1])
            rise = mesh.points[head, -1] - mesh.points[foot, -1]
            if model.nodes[foot].held and rise > 0.99 * mesh.lengths[index]:
                carried.append(max(0.0, -axial[mesh.member == index].mean()))
        columns = max(1, sum(force > sum(carried) / len(carried) / 2 for force in carried))
        alpha_h = min(1.0, max(2 / 3, 2 / math.sqrt(max(height, 1.0))))
        return _BASIC_TILT * alpha_h * math.sqrt((1 + 1 / columns) / 2)

    def _bow(self, line):
        """A half sine over the line: its kind, its points, their places along it, the offsets."""
        mesh = self.mesh
        points = np.unique(np.concatenate([mesh.along[index] for index in line.members]))
        start, end = mesh.points[[line.nodes[0], line.nodes[-1]]]
        span, length = end - start, np.linalg.norm(end - start)
        places = (mesh.points[points] - start) @ span / length**2
        size = min(bow(mesh.fibres[index], round(length, 6)) for index in line.members)
        offsets = np.outer(size * np.sin(np.pi * places), [-span[1] / length, span[0] / length])
        order = np.argsort(places)
        return (
            mesh.model.members[line.members[0]].kind,
            points[order],
            places[order],
            offsets[order],
        )

    def _bowed(self, factors):
        """The bows of the bars and those of the beams, each towards its first-order deflection."""
        moved = self.mesh.translations(self.divided.solve(factors @ self.mesh.loads))
        bowed = {kind: np.zeros_like(self.mesh.points) for kind in ("bar", "beam")}
        for kind, points, places, offsets in self._bows:
            chord = np.outer(1 - places, moved[points[0]]) + np.outer(places, moved[points[-1]])
            against = np.vdot(moved[points] - chord, offsets) < -1e-12
            bowed[kind][points] += -offsets if against else offsets
        return bowed["bar"], bowed["beam"]
