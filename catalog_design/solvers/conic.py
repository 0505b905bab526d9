"""Quadratic and second-order cone programs, on Clarabel."""

from dataclasses import dataclass

import clarabel
import numpy as np
from scipy import sparse

from catalog_design.arrays import Floats, Sparse

_TOLERANCE = 1e-10


@dataclass(frozen=True)
class ConicProgram:
    """Minimise quadratic @ x^2 / 2 + linear @ x with equalities @ x = 0 and offset - rows @ x in
    a product of cones. Cones of `cone_size` 1 are plain inequalities; in a larger one the first
    entry bounds the length of the rest.
    """

    quadratic: Floats
    linear: Floats
    equalities: Sparse
    rows: Sparse
    offset: Floats
    cone_size: int


def solve_conic(program: ConicProgram) -> tuple[Floats, Floats] | None:
    """The solution and each cone's multiplier, or None where no solution was found."""
    equality_count, row_count = program.equalities.shape[0], program.rows.shape[0]
    cones = [clarabel.ZeroConeT(equality_count)]
    if program.cone_size == 1:
        cones.append(clarabel.NonnegativeConeT(row_count))
    else:
        cones += [clarabel.SecondOrderConeT(program.cone_size)] * (row_count // program.cone_size)
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    settings.max_threads = 1
    settings.tol_feas = settings.tol_gap_abs = settings.tol_gap_rel = _TOLERANCE
    found = clarabel.DefaultSolver(
        sparse.csc_matrix(sparse.diags_array(program.quadratic)),
        program.linear,
        sparse.csc_matrix(sparse.vstack([program.equalities, program.rows])),
        np.concatenate([np.zeros(equality_count), program.offset]),
        cones,
        settings,
    ).solve()
    if str(found.status) not in ("Solved", "AlmostSolved"):
        return None
    return np.array(found.x), np.array(found.z)[equality_count :: program.cone_size]
