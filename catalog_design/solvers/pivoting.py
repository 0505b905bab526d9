"""Many small complementarity problems at once, by principal pivots."""

import numpy as np

from catalog_design.arrays import Bools, Floats

# A smaller pivot marks a row that depends on those already exchanged.
LEAST_PIVOT = 1e-5


def exchanged(matrix: Floats, offset: Floats, allowed: Bools) -> tuple[Floats, Floats, Bools]:
    """Rewrite y = offset + matrix @ x by exchanging x and y in some of the `allowed` rows, so that
    x = 0 solves x, y >= 0, x @ y = 0. Returns the new matrix and offset, and which rows those are.

    The first axis counts the problems, whose matrices are semidefinite with a unit diagonal. The
    new equations always hold, but their offset stays negative where no solution was reached.
    """
    table = np.concatenate([matrix, offset[:, :, None]], axis=2)
    swapped, going = np.zeros(offset.shape, bool), np.arange(len(offset))
    for _ in range(2 * offset.shape[1]):
        pivots = np.einsum("bii->bi", table[:, :, :-1])[going]
        need = table[going, :, -1] / np.sqrt(np.maximum(pivots, LEAST_PIVOT))
        need *= allowed[going] & (pivots > LEAST_PIVOT)
        unsolved = need.min(axis=1) < 0
        if not unsolved.any():
            break
        going, at = going[unsolved], need[unsolved].argmin(axis=1)
        pivot = table[going, at, at]
        row, column = table[going, at] / pivot[:, None], table[going, :, at]
        table[going] -= column[:, :, None] * row[:, None]
        table[going, at], table[going, :, at] = -row, column / pivot[:, None]
        table[going, at, at] = 1 / pivot
        swapped[going, at] ^= True
    return table[:, :, :-1], table[:, :, -1], swapped
