"""The shortest vector that satisfies a few linear inequalities."""

import numpy as np
from scipy.optimize import nnls

from catalog_design.arrays import Floats

# Any x would be longer than the worst violation divided by this.
_NO_ROOM = 1e-7
_TIGHT = 1e-7


def least_distance(normals: Floats, room: Floats) -> tuple[Floats, bool]:
    """For the least |x| with normals.T @ x <= room: multipliers y with x = -normals @ y, and True.

    Where no x exists: a y >= 0 with normals @ y = 0 and room @ y < 0, and False. Where neither
    answer stands up to a check, y is zero and True, which leaves the violated rows violated.
    Columns should be of size one at most. The reduction to non-negative least squares is Lawson
    and Hanson's.
    """
    excess, unmoved = -room.min(), (np.zeros(len(room)), True)
    if excess <= 0:
        return unmoved
    target = np.zeros(len(normals) + 1)
    target[-1] = 1.0
    matrix = np.vstack([normals, -room / excess])
    try:
        weights = nnls(matrix, target, maxiter=50 * len(room))[0]
    except RuntimeError:  # out of iterations
        return unmoved
    misfit = float(np.linalg.norm(matrix @ weights - target))
    if misfit < _NO_ROOM:
        return weights, False
    # At the optimum the last residual is the squared misfit, which suffers no cancellation.
    weights = weights * (excess / misfit**2)
    nearest = -normals @ weights
    slack = (room - nearest @ normals) / max(excess, float(np.linalg.norm(nearest)))
    optimal = slack.min() >= -_TIGHT and (slack[weights > 0] <= _TIGHT).all()
    return (weights, True) if optimal else unmoved
