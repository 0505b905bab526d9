"""HiGHS, through highspy."""

import math

import highspy
import numpy as np

from catalog_design.arrays import Floats
from catalog_design.solvers.program import Program, Solution

_Status = highspy.HighsModelStatus


def load_program(program: Program) -> highspy.Highs:
    """A silent solver that holds the program."""
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    # HiGHS keeps one pool of threads per process, whose size the first solve fixes.
    highs.setOptionValue("threads", 1)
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
    highs.passModel(lp)
    return highs


class WarmLp:
    """A small linear program that is solved many times with other costs or row bounds."""

    def __init__(self, program: Program) -> None:
        self._highs = load_program(program)
        # Without presolve, an infeasible or unbounded verdict is the simplex method's own.
        self._highs.setOptionValue("presolve", "off")
        self._program = program

    def set_cost(self, cost: Floats) -> None:
        self._highs.changeColsCost(len(cost), np.arange(len(cost), dtype=np.int32), cost)

    def set_row_upper(self, upper: Floats) -> None:
        rows = np.arange(len(upper), dtype=np.int32)
        lower = self._program.row_lower
        self._highs.changeRowsBounds(len(upper), rows, lower, upper)  # type: ignore[attr-defined]

    def solve(self) -> Solution:
        self._highs.run()
        status = self._highs.getModelStatus()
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
