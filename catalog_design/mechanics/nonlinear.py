"""Geometrically nonlinear analysis with yielding, under a load that rises from zero."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from catalog_design.arrays import Floats, Ints
from catalog_design.mechanics.corotational import Corotational, Tangent
from catalog_design.mechanics.load_path import YieldRows
from catalog_design.solvers.complementarity import active_multipliers
from catalog_design.solvers.deadline import checkpoint

# The limit point is found to within this share of the load.
_LEAST_STEP = 0.002
_MOST_ITERATIONS = 14
_CONVERGED, _STILL = 1e-5, 0.03
# A step that ends further from its prediction than this share of it may have leapt a snap.
_LARGEST_CORRECTION, _NEGLIGIBLE_TURN = 0.5, 5e-5
_NEGLIGIBLE_FORCE = 1e-3
# One iteration goes at most this share of the way to the force at which a member buckles.
_APPROACH, _SHORT_OF = 0.95, 1 - 1e-6


@dataclass(frozen=True)
class Equilibrium:
    """At a `share` of the load: the displacements of all dofs; by member the `forces` (3), the
    `plastic` deformations (3), the bubble and the axis; and the rows that were last yielding.
    """

    share: float
    displacements: Floats
    forces: Floats
    plastic: Floats
    bubble: Floats
    axis: Floats
    yielding: Ints


class NonlinearAnalysis:
    """`loads` are on all dofs, and keep their direction. Without `rows` nothing yields; with
    them, `held` is their demand from the loads along the elements.

    `resistance` (member, 3) is what the changes of the forces are measured against.
    """

    def __init__(
        self,
        members: Corotational,
        loads: Floats,
        resistance: Floats,
        rows: YieldRows | None = None,
        held: Floats | None = None,
    ) -> None:
        self._members, self._loads, self._resistance = members, loads, resistance
        self._rows, self._held = rows, held
        self._geometry = members.structure.geometry

    def follow(self, shares: Sequence[float]) -> Iterator[Equilibrium]:
        """Stable states at these rising shares of the load, and at others between if need be.

        They end early where the structure has reached its limit: it snaps through, buckles, or
        collapses.
        """
        ends, zero = self._geometry.ends, np.zeros(self._resistance.shape)
        chords = self._members.positions[ends[:, 1]] - self._members.positions[ends[:, 0]]
        axis = chords / np.linalg.norm(chords, axis=1, keepdims=True)
        state = Equilibrium(
            0.0, 0 * self._loads, zero, zero, zero[:, 0], axis, np.zeros(0, np.intp)
        )
        for goal in shares:
            step, has_failed = goal - state.share, False
            while state.share < goal:
                share = goal if state.share + step > goal - 1e-9 else state.share + step
                if (found := self._step(state, share)) is not None:
                    step, has_failed = (share - state.share) * (1 if has_failed else 2), False
                    yield (state := found)
                elif share - state.share < _LEAST_STEP * max(share, 0.1):
                    return
                else:
                    step, has_failed = (share - state.share) / 2, True

    def _step(self, start: Equilibrium, share: float) -> Equilibrium | None:
        """By Newton's method. None if it meets an unstable state or does not converge."""
        members, geometry = self._members, self._geometry
        displacements, forces, yielding = start.displacements, start.forces, start.yielding
        axial, plastic, predicted = forces[:, 0], start.plastic, start.axis
        first_guess = axial
        for iteration in range(_MOST_ITERATIONS):
            checkpoint()
            tangent = members.tangent(displacements, axial, plastic, share)
            if iteration == 1:
                predicted = tangent.axis
            allowed = _LARGEST_CORRECTION * np.abs(predicted - start.axis).max() + _NEGLIGIBLE_TURN
            factor, failed = lapack.dpbtrf(geometry.band.assembled(tangent.matrix), lower=1)
            if failed or not np.abs(tangent.axis - predicted).max() <= allowed:
                return None
            # The plastic deformation of the step so far is solved for afresh.
            undone = (start.plastic - plastic)[:, :, None]
            loads, before = share * self._loads[:, None], tangent.forces[:, :, None]
            moved, new = self._solved(tangent, factor, loads, before - tangent.stiffness @ undone)
            plastic = start.plastic
            if self._rows is not None:
                if (found := self._flow(tangent, factor, new, share, yielding)) is None:
                    return None
                yielding, flow = found
                further = self._solved(tangent, factor, 0 * loads, -tangent.stiffness @ flow)
                moved, new, plastic = moved + further[0], new + further[1], plastic + flow[:, :, 0]
            change = np.abs((new[:, :, 0] - forces) / self._resistance).max()
            displacements, forces = displacements + moved[:, 0], new[:, :, 0]
            # Where equilibrium fixes the forces, they settle before the displacements do.
            change = max(
                change, _STILL * np.abs(moved).max() / max(np.abs(displacements).max(), 1e-12)
            )
            if not iteration:
                first_guess = forces[:, 0]
            least = axial + _APPROACH * (_SHORT_OF * members.least_axial - axial)
            if iteration and change < _CONVERGED and (forces[:, 0] > least).all():
                # Beyond a snap the compression that drove it has turned into tension.
                turned = np.minimum(-first_guess, forces[:, 0])
                small = _NEGLIGIBLE_FORCE * self._resistance[:, 0]
                if (
                    turned > np.maximum(small, np.abs(first_guess - start.forces[:, 0]) / 10)
                ).any():
                    return None
                bowed = tangent.bubble, tangent.axis
                return Equilibrium(share, displacements, forces, plastic, *bowed, yielding)
            axial = np.maximum(forces[:, 0], least)
        return None

    def _solved(
        self, tangent: Tangent, factor: Floats, loads: Floats, forces: Floats
    ) -> tuple[Floats, Floats]:
        """The displacements (dof, column) that bring forces (member, 3, column) into equilibrium
        with the loads, and the forces then.
        """
        dofs, order = self._geometry.end_dofs, self._geometry.band.order
        on_ends = (tangent.gradient.transpose(0, 2, 1) @ forces).reshape(dofs.size, -1)
        unbalanced = loads - self._geometry.to_dofs @ on_ends
        moved = np.zeros(unbalanced.shape)
        moved[order] = lapack.dpbtrs(factor, unbalanced[order], lower=1)[0]
        return moved, forces + tangent.stiffness @ (tangent.gradient @ moved[dofs])

    def _flow(
        self, tangent: Tangent, factor: Floats, forces: Floats, share: float, guess: Ints
    ) -> tuple[Ints, Floats] | None:
        """The rows that yield and their plastic deformations (member, 3, 1)."""
        rows, geometry = self._rows, self._geometry
        assert rows is not None and self._held is not None

        def relief(chosen: Ints) -> Floats:
            clamped = tangent.stiffness @ geometry.by_member(rows.deformations(chosen))
            left = self._solved(tangent, factor, np.zeros((len(self._loads), 1)), clamped)[1]
            return np.asarray(rows.normals @ geometry.by_force(left))

        excess = rows.normals @ geometry.by_force(forces[:, :, 0]) + share * self._held - 1
        if (found := active_multipliers(excess, relief, rows.stiffness, guess)) is None:
            return None
        return found[0], geometry.by_member(rows.deformations(found[0]) @ found[1][:, None])
