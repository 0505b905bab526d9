"""HiGHS, through highspy."""

import math

import highspy
import numpy as np

from catalog_design.arrays import Floats
from catalog_design.solvers.program import Program, Solution

_Status = highspy.HighsModelStatus
_REFUSED = highspy.HighsStatus.kError


def load_program(program: Program) -> highspy.Highs:
    """A silent solver that holds the program or, if that is unsound, none: then a run fails."""
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    lp = highspy.HighsLp()
    lp.num_row_, lp.num_col_ = program.matrix.shape
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = program.cost, program.lower, program.upper
    lp.row_lower_, lp.row_upper_ = program.row_lower, program.row_upper
    lp.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    lp.a_matrix_.start_ = program.matrix.indptr
    lp.a_matrix_.index_ = program.matrix.indices
    lp.a_matrix_.value_ = program.matrix.data
    if program.integer.any():
        kinds = (highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger)
        lp.integrality_ = [kinds[flag] for flag in program.integer.tolist()]
    # HiGHS does not look for NaN, and may answer as if it were some number.
    bounds = (program.lower, program.upper, program.row_lower, program.row_upper)
    numbers = not any(np.isnan(part).any() for part in (program.cost, program.matrix.data, *bounds))
    if not numbers or highs.passModel(lp) == _REFUSED:
        highs.clearModel()
    return highs


def run(highs: highspy.Highs) -> highspy.HighsModelStatus:
    """Solve on one thread, or else on those that the calling program has set up.

    HiGHS keeps a pool for each thread that calls it. The first solve fixes its size, and one that
    asks for another size is refused. So a pool of ours is not left behind, and the caller's stays.
    """
    highs.setOptionValue("threads", 1)
    if highs.run() != _REFUSED:
        highspy.Highs.resetGlobalScheduler(True)
        return highs.getModelStatus()
    highs.setOptionValue("threads", 0)
    # A run that is refused leaves the status of the one before.
    return _Status.kSolveError if highs.run() == _REFUSED else highs.getModelStatus()


class WarmLp:
    """A small linear program that is solved many times with other costs or row bounds."""

    def __init__(self, program: Program) -> None:
        self._highs = load_program(program)
        # Without presolve, an infeasible or unbounded verdict is the simplex method's own.
        self._highs.setOptionValue("presolve", "off")
        self._program = program
        self._has_cost = self._has_rows = True

    def set_cost(self, cost: Floats) -> None:
        columns = np.arange(len(cost), dtype=np.int32)
        self._has_cost = not np.isnan(cost).any() and (
            self._highs.changeColsCost(len(cost), columns, cost) != _REFUSED
        )

    def set_row_upper(self, upper: Floats) -> None:
        rows = np.arange(len(upper), dtype=np.int32)
        lower = self._program.row_lower
        change = self._highs.changeRowsBounds  # type: ignore[attr-defined]
        self._has_rows = not np.isnan(upper).any() and (
            change(len(upper), rows, lower, upper) != _REFUSED
        )

    def solve(self) -> Solution:
        if not (self._has_cost and self._has_rows):
            return Solution("failed")
        status = run(self._highs)
        if status == _Status.kInfeasible:
            return Solution("infeasible", bound=math.inf)
        if status == _Status.kUnbounded:
            return Solution("unbounded", objective=-math.inf)
        if status != _Status.kOptimal:
            self._highs.clearSolver()
            return Solution("failed")
        found, objective = self._highs.getSolution(), self._highs.getObjectiveValue()
        values, duals = np.array(found.col_value), np.array(found.row_dual)
        return Solution("optimal", values, objective, objective, duals)
