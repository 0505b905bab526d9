"""The shortest vector that satisfies a few linear inequalities."""

import numpy as np
from scipy.optimize import nnls

from catalog_design.arrays import Floats


def least_distance(normals: Floats, room: Floats) -> tuple[Floats, bool]:
    """For the least |x| with normals.T @ x <= room: multipliers y with x = -normals @ y, and True.

    Where no x exists: a y >= 0 with normals @ y = 0 and room @ y < 0, and False. Columns should
    be of size one at most. The reduction to non-negative least squares is Lawson and Hanson's.
    """
    excess = -room.min()
    if excess <= 0:
        return np.zeros(len(room)), True
    target = np.zeros(len(normals) + 1)
    target[-1] = 1.0
    weights, misfit = nnls(np.vstack([normals, -room / excess]), target, maxiter=50 * len(room))
    if misfit < 1e-7:
        return weights, False
    # At the optimum the last residual is the squared misfit, which suffers no cancellation.
    return weights * (excess / misfit**2), True
