"""One run of HiGHS, and what its status really says."""

import math
from typing import Any

import highspy
import numpy as np

from catalog_design.solvers.highs import load_program, run
from catalog_design.solvers.milp_options import Listener, MilpOptions
from catalog_design.solvers.program import Program, Solution

_Status = highspy.HighsModelStatus
_STOPPED = (_Status.kTimeLimit, _Status.kSolutionLimit, _Status.kIterationLimit, _Status.kInterrupt)
# A larger linear program is solved sooner by the interior-point method.
_MOST_SIMPLEX_ROWS = 5000


def run_briefly(
    program: Program, seconds: float, options: MilpOptions, listen: Listener
) -> Solution | None:
    """None unless the run ends by itself in time. No Python runs inside the solver, where an
    exception could not pass, so the listener hears of the points afterwards.
    """
    highs = _prepared(program, seconds, options)
    highs.setOptionValue("mip_improving_solution_save", True)
    status = run(highs)
    for saved in highs.getSavedMipSolutions():
        listen(Solution("stopped", np.array(saved.col_value), saved.objective))
    solution = _solution(highs, status, program, options)
    if status == _Status.kTimeLimit or solution.status == "failed":
        listen(solution)
        return None
    return solution


def run_highs(program: Program, seconds: float, options: MilpOptions, listen: Listener) -> Solution:
    """The listener hears of points and bounds as they are found."""
    highs, told = _prepared(program, seconds, options), -math.inf

    def tell_point(event: Any) -> None:
        found = event.data_out
        listen(Solution("stopped", np.array(found.mip_solution), found.objective_function_value))

    def tell_bound(event: Any) -> None:
        nonlocal told
        # Infinity would say that there is no point, which only the end of the run may.
        if told < event.data_out.mip_dual_bound < math.inf:
            told = event.data_out.mip_dual_bound
            listen(Solution("stopped", bound=told))

    highs.cbMipImprovingSolution.subscribe(tell_point)
    highs.cbMipInterrupt.subscribe(tell_bound)
    return _solution(highs, run(highs), program, options)


def _prepared(program: Program, seconds: float, options: MilpOptions) -> highspy.Highs:
    highs = load_program(program)
    highs.setOptionValue("time_limit", seconds)
    highs.setOptionValue("mip_rel_gap", options.gap)
    highs.setOptionValue("mip_abs_gap", 0.0)
    highs.setOptionValue("presolve", "on" if options.presolve else "off")
    if len(program.row_lower) > _MOST_SIMPLEX_ROWS and not program.integer.any():
        highs.setOptionValue("solver", "ipm")
    if options.node_limit is not None:
        highs.setOptionValue("mip_max_nodes", options.node_limit)
    if options.start is not None and program.integer.any():
        given = np.flatnonzero(~np.isnan(options.start)).astype(np.int32)
        highs.setSolution(len(given), given, options.start[given])
    return highs


def _solution(
    highs: highspy.Highs, status: _Status, program: Program, options: MilpOptions
) -> Solution:
    info = highs.getInfo()
    # Presolve often cannot tell the two apart; its verdict is checked without it anyway.
    doubtful = status == _Status.kUnboundedOrInfeasible and options.presolve
    if status == _Status.kInfeasible or doubtful:
        return Solution("infeasible", bound=math.inf)
    if status == _Status.kUnbounded:
        return Solution("unbounded", objective=-math.inf)
    if status == _Status.kMemoryLimit:
        return Solution("failed", breakdown="ran out of memory")
    if status != _Status.kOptimal and status not in _STOPPED:
        return Solution("failed")
    mixed, optimal = program.integer.any(), status == _Status.kOptimal
    bound = info.mip_dual_bound if mixed else -math.inf
    if info.primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
        return Solution("failed") if optimal else Solution("stopped", bound=bound)
    found, objective = highs.getSolution(), info.objective_function_value
    values = np.array(found.col_value)
    if optimal and not mixed:
        return Solution("optimal", values, objective, objective, np.array(found.row_dual))
    return Solution("optimal" if optimal else "stopped", values, objective, min(bound, objective))
