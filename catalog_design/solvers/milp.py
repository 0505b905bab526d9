"""Solve a program, with or without integers, before a deadline."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import highspy
import numpy as np

from catalog_design.arrays import Floats
from catalog_design.solvers.deadline import Deadline
from catalog_design.solvers.highs import load_program
from catalog_design.solvers.program import Program, Solution


@dataclass(frozen=True)
class MilpOptions:
    """`solver` names one of PuLP's; None is HiGHS itself. A limit on nodes, unlike one on time,
    stops every run at the same point. `on_solution` hears of each improving point.
    """

    solver: str | None = None
    gap: float = 1e-6
    node_limit: int | None = None
    presolve: bool = True
    start: Floats | None = None
    on_solution: Callable[[Floats], None] | None = None


def solve_program(program: Program, deadline: Deadline, options: MilpOptions) -> Solution:
    if deadline.expired:
        return Solution("stopped")
    highs = load_program(program)
    highs.setOptionValue("time_limit", deadline.remaining)
    highs.setOptionValue("mip_rel_gap", options.gap)
    highs.setOptionValue("presolve", "on" if options.presolve else "off")
    if options.node_limit is not None:
        highs.setOptionValue("mip_max_nodes", options.node_limit)
    highs.run()
    status, info = highs.getModelStatus(), highs.getInfo()
    if status == highspy.HighsModelStatus.kInfeasible:
        return Solution("infeasible", bound=math.inf)
    optimal = status == highspy.HighsModelStatus.kOptimal
    if info.primal_solution_status != 2:
        return Solution("stopped")
    objective, found = info.objective_function_value, highs.getSolution()
    bound = info.mip_dual_bound if program.integer.any() else objective if optimal else -math.inf
    values, duals = np.array(found.col_value), np.array(found.row_dual)
    return Solution("optimal" if optimal else "stopped", values, objective, bound, duals)
