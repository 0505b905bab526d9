"""How a structure can move, whatever its sections: its free dofs, mechanisms and sway."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from catalog_design.arrays import Bools, Floats, Ints, Sparse, sparse_from
from catalog_design.mechanics.dofs import Dofs
from catalog_design.mechanics.elements.family import Elements
from catalog_design.mechanics.slips import slips
from catalog_design.model import Fault, InputError, Model, NodeLoad
from catalog_design.solvers.deadline import checkpoint

# A unit motion that strains the members less than this is a mechanism. Coordinates rounded to
# six digits leave that much; a sound truss of a thousand bays has five times as much.
_LEAST_STRAIN = 1e-6
_MOST_REPORTED = 6


def free_dofs(model: Model, dofs: Dofs, elements: Elements) -> Ints:
    """The dofs that move. Raise InputError for a mechanism, or a load that nothing carries.

    A rotation that no beam resists is no dof, so that beams hinged at every end form a truss;
    nor does a node move that no member meets.
    """
    held = dofs.held.ravel()
    if model.rings:
        return np.flatnonzero(~held)
    resisted = abs(elements.equilibrium).sum(axis=1) > 0
    turns = np.tile(np.array(dofs.directions) == "rz", len(dofs.nodes))
    used = np.zeros(dofs.held.shape, bool)
    used[[node for member in model.members for node in (member.start, member.end)]] = True
    moves = ~held & used.ravel() & (resisted | ~turns)
    free = np.flatnonzero(moves)
    faults = _uncarried(model, dofs, moves | held)
    for dof in _loose_dofs(_balanced(elements.equilibrium, turns)[free]):
        node, direction = dofs.locate(int(free[dof]))
        motion = "turn about z" if direction == "rz" else f"move in {direction}"
        message = (
            f"the structure is a mechanism: node '{dofs.nodes[node]}' can {motion} without "
            "straining any member; add a support or a member"
        )
        faults.append(Fault(message, model.nodes[node].place))
    if faults:
        raise InputError([*faults, *slips(model.nodes, model.members)])
    return free


def chord_matrices(dofs: Dofs, ends: Ints) -> tuple[Sparse, Sparse]:
    """From displacements to how far the second of each pair of nodes moves from the first: along
    the line between them, and across it. In space each pair has two rows across.
    """
    chord = dofs.positions[ends[:, 1]] - dofs.positions[ends[:, 0]]
    axis = chord / np.linalg.norm(chord, axis=1, keepdims=True)
    if axis.shape[1] == 2:
        normals = (axis[:, ::-1] * [-1.0, 1.0])[:, None]
    else:
        first = np.cross(axis, np.eye(3)[np.abs(axis).argmin(axis=1)])
        first /= np.linalg.norm(first, axis=1, keepdims=True)
        normals = np.stack([first, np.cross(axis, first)], axis=1)
    columns = ends[:, None, :, None] * len(dofs.directions) + np.arange(axis.shape[1])

    def rows_of(units: Floats) -> Sparse:
        rows = np.arange(units[:, :, 0].size).reshape(*units.shape[:2], 1, 1)
        values = np.stack([-units, units], axis=2)
        return sparse_from(values, rows, columns, (rows.size, dofs.count))

    return rows_of(axis[:, None]), rows_of(normals)


def pin_jointed_motions(dofs: Dofs, ends: Ints) -> Floats:
    """(dof, 3): arbitrary mechanisms of members with these ends, were all joints pins."""
    moves, motions = np.flatnonzero(~dofs.held.ravel()), np.zeros((dofs.count, 3))
    if moves.size:
        along, shift = chord_matrices(dofs, ends)[0][:, moves], 1e-9
        factor = splu(sparse.csc_array(along.T @ along + shift * sparse.eye_array(len(moves))))
        motions[moves] = np.random.default_rng(0).normal(size=(len(moves), 3))
        for _ in range(4):
            motions[moves] = shift * factor.solve(motions[moves])
    return motions


def swaying_members(dofs: Dofs, ends: Ints) -> Bools:
    """Which members of a plane frame, given by their ends, could turn if all joints were pins."""
    across = np.asarray(chord_matrices(dofs, ends)[1] @ pin_jointed_motions(dofs, ends))
    return np.asarray(np.abs(across).max(axis=1) > 1e-4)


def _uncarried(model: Model, dofs: Dofs, carried: Bools) -> list[Fault]:
    actions = [
        (f"the load of case '{model.cases[load.case].name}'", load.node, load.direction, load.place)
        for load in model.loads
        if isinstance(load, NodeLoad) and load.value != 0
    ]
    actions += [("the mass", mass.node, mass.direction, mass.place) for mass in model.masses]
    faults = []
    for what, node, direction, place in actions:
        if direction not in dofs.directions or not carried[dofs.index(node, direction)]:
            reason = (
                "no beam is rigidly joined there" if direction == "rz" else "no member meets it"
            )
            message = f"nothing can carry {what} on node '{dofs.nodes[node]}' in {direction}"
            faults.append(Fault(f"{message}: {reason}", place))
    return faults


def _balanced(equilibrium: Sparse, turns: Bools) -> Sparse:
    """B with rotations measured over a typical member's length, and columns of unit size."""
    moments: Floats = abs(equilibrium[turns]).sum(axis=0)
    forces: Floats = abs(equilibrium[~turns]).sum(axis=0)
    both = (moments > 0) & (forces > 0)
    length = float(np.median(moments[both] / forces[both])) if both.any() else 1.0
    scaled = sparse.diags_array(np.where(turns, 1 / length, 1.0)) @ equilibrium
    sizes = np.sqrt(scaled.multiply(scaled).sum(axis=0))
    return sparse.csr_array(scaled @ sparse.diags_array(1 / sizes))


def _loose_dofs(equilibrium: Sparse) -> list[int]:
    """One dof of each independent mechanism, found by holding them one after another."""
    remaining = np.arange(equilibrium.shape[0])
    loose: list[int] = []
    while len(remaining) and len(loose) < _MOST_REPORTED:
        checkpoint()
        motion = _softest_motion(equilibrium[remaining])
        if np.linalg.norm(np.asarray(motion @ equilibrium[remaining])) > _LEAST_STRAIN:
            break
        largest = int(np.argmax(np.round(np.abs(motion), 6)))
        loose.append(int(remaining[largest]))
        remaining = np.delete(remaining, largest)
    return loose


def _softest_motion(equilibrium: Sparse) -> Floats:
    """By inverse iteration, which unlike a pivot's size does not depend on the axes."""
    count = equilibrium.shape[0]
    factor = splu(sparse.csc_array(equilibrium @ equilibrium.T + 1e-13 * sparse.eye_array(count)))
    motion = np.random.default_rng(0).normal(size=count)
    for _ in range(6):
        motion = factor.solve(motion)
        motion /= np.linalg.norm(motion)
    return motion
