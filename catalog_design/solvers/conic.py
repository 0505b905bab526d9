"""Quadratic and second-order cone programs, on Clarabel."""

from dataclasses import dataclass
from typing import Literal

import clarabel
import numpy as np
from scipy import sparse

from catalog_design.arrays import Floats, Sparse
from catalog_design.solvers.deadline import OutOfTimeError, enforced_deadline

_TOLERANCE = 1e-10
# What is accepted where the solver stalls short of that, as it does on curved cones.
_STALLED_INFEASIBILITY = 5e-7
_STALLED_GAP_PER_CONE = 1e-8


@dataclass(frozen=True)
class ConicProgram:
    """Minimise x @ quadratic @ x / 2 + linear @ x with equalities @ x = 0 and offset - rows @ x
    in a product of cones. Cones of `cone_size` 1 are plain inequalities; in one of size 3 the
    first entry bounds the length of the other two.
    """

    quadratic: Sparse
    linear: Floats
    equalities: Sparse
    rows: Sparse
    offset: Floats
    cone_size: int


@dataclass(frozen=True)
class ConicSolution:
    """`multipliers` has one entry per cone. `infeasible` is proved, and stays so until the first
    offset of every cone is raised by `shortfall`. `failed` says nothing about the program.
    """

    status: Literal["solved", "infeasible", "unbounded", "failed"]
    values: Floats
    multipliers: Floats
    shortfall: float = 0.0


def solve_conic(program: ConicProgram, cautious: bool = False) -> ConicSolution:
    """A `cautious` solve takes shorter steps with less regularisation, for a second attempt."""
    equality_count, row_count = program.equalities.shape[0], program.rows.shape[0]
    cones = [clarabel.ZeroConeT(equality_count)]
    if program.cone_size == 1:
        cones.append(clarabel.NonnegativeConeT(row_count))
    else:
        cones += [clarabel.SecondOrderConeT(program.cone_size)] * (row_count // program.cone_size)
    solver = clarabel.DefaultSolver(
        sparse.csc_matrix(sparse.triu(program.quadratic)),
        program.linear,
        sparse.csc_matrix(sparse.vstack([program.equalities, program.rows])),
        np.concatenate([np.zeros(equality_count), program.offset]),
        cones,
        _settings(cautious, row_count // program.cone_size),
    )
    # Only where needed, since Clarabel swallows a KeyboardInterrupt that lands in its callback.
    if (deadline := enforced_deadline()) is not None:
        solver.set_termination_callback(lambda _: deadline.expired)
    found = solver.solve()
    if str(found.status) == "CallbackTerminated":
        raise OutOfTimeError
    values, duals = np.array(found.x), np.array(found.z)[equality_count:]
    multipliers = duals[:: program.cone_size]
    if str(found.status) in ("Solved", "AlmostSolved"):
        return ConicSolution("solved", values, multipliers)
    if str(found.status) == "PrimalInfeasible":
        shortfall = float(-(program.offset @ duals) / multipliers.sum())
        return ConicSolution("infeasible", values, multipliers, shortfall)
    if str(found.status) == "DualInfeasible":
        return ConicSolution("unbounded", values, multipliers)
    return ConicSolution("failed", values, multipliers)


def unit_columns(matrix: Sparse) -> tuple[Sparse, Floats]:
    """The matrix with its columns scaled to a length of one, and what they were divided by."""
    scaled = sparse.csr_array(matrix, copy=True)
    sizes = np.sqrt(np.bincount(scaled.indices, scaled.data**2, scaled.shape[1]))
    sizes[sizes == 0] = 1.0
    scaled.data /= sizes[scaled.indices]
    return scaled, sizes


def _settings(cautious: bool, cone_count: int) -> object:
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    settings.max_threads = 1
    settings.tol_feas = settings.tol_gap_abs = settings.tol_gap_rel = _TOLERANCE
    settings.reduced_tol_feas = _STALLED_INFEASIBILITY
    settings.reduced_tol_gap_abs = settings.reduced_tol_gap_rel = _STALLED_GAP_PER_CONE * max(
        cone_count, 10
    )
    if cautious:
        settings.max_step_fraction = 0.85
        settings.static_regularization_constant = 1e-11
        settings.equilibrate_enable = False
    return settings
