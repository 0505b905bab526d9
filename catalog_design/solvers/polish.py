"""Sequential quadratic programming, which takes an interior-point solution to round-off.

An interior-point method finds a cone's normal, and a multiplier near zero, only to the root of its
tolerance. That is too rough to take differences between neighbouring designs.
"""

import numpy as np
from scipy.linalg import solve_triangular

from catalog_design.arrays import Floats
from catalog_design.solvers.conic import ConicProgram, ConicSolution
from catalog_design.solvers.least_distance import least_distance

# The steps are dense, so beyond this they would cost more than the solution they improve.
_MOST_VARIABLES = 150
_MOST_STEPS = 4
_NEARLY_ACTIVE = 1e-3
_CONVERGED = 1e-11


def polished(program: ConicProgram, start: ConicSolution) -> ConicSolution:
    """A point that meets the optimality conditions, or else `start`.

    Serves small programs with cones of size 3, no equalities and a positive definite quadratic.
    """
    size = len(start.values)
    if program.cone_size != 3 or program.equalities.shape[0] or size > _MOST_VARIABLES:
        return start
    near = np.flatnonzero(_slack(program, start.values) < _NEARLY_ACTIVE)
    entries = (3 * near[:, None] + np.arange(3)).ravel()
    rows = program.rows[entries].toarray().reshape(-1, 3, size)
    offset, quadratic = program.offset[entries].reshape(-1, 3), program.quadratic.toarray()
    values, multipliers = start.values, np.zeros(len(start.multipliers))
    multipliers[near] = start.multipliers[near]
    for _ in range(_MOST_STEPS if near.size else 0):
        gradient = quadratic @ values + program.linear
        step = _step(quadratic, gradient, rows, offset - rows @ values, multipliers[near])
        if step is None:
            break
        move, multipliers[near] = step
        values = values + move
        # The error after a step is of the order of the step squared.
        settled = np.abs(rows @ move).max() ** 2 <= _CONVERGED
        if settled and _slack(program, values).min() >= -_CONVERGED:
            return ConicSolution("solved", values, multipliers)
    return start


def _slack(program: ConicProgram, values: Floats) -> Floats:
    entries = (program.offset - program.rows @ values).reshape(-1, 3)
    return np.asarray(entries[:, 0] - np.hypot(entries[:, 1], entries[:, 2]))


def _step(
    quadratic: Floats, gradient: Floats, rows: Floats, entries: Floats, multipliers: Floats
) -> tuple[Floats, Floats] | None:
    """The move and the new multipliers, with each cone replaced by its tangent plane."""
    length = np.hypot(entries[:, 1], entries[:, 2])
    cosine, sine = (entries[:, 1:] / length[:, None]).T[:, :, None]
    normals = rows[:, 0] - cosine * rows[:, 1] - sine * rows[:, 2]
    # The Hessian of a length is the square of its tangent over that length.
    tangents = (sine * rows[:, 1] - cosine * rows[:, 2]) * np.sqrt(multipliers / length)[:, None]
    try:
        root = np.linalg.cholesky(quadratic + tangents.T @ tangents)
    except np.linalg.LinAlgError:
        return None
    whitened = solve_triangular(root, np.column_stack([gradient, normals.T]), lower=True)
    descent, columns = whitened[:, 0], whitened[:, 1:]
    scale = float(np.linalg.norm(columns, axis=0).max()) or 1.0
    room = entries[:, 0] - length + descent @ columns
    weights, exists = least_distance(columns / scale, room / scale)
    if not (exists and weights.any()):
        return None
    move = solve_triangular(root.T, -columns @ weights / scale - descent, lower=False)
    return move, weights / scale
