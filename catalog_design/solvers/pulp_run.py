"""One run of another solver, through PuLP 3 or PuLP 4."""

import inspect
import math
import os
import time
from contextlib import chdir
from typing import Any

import numpy as np
import pulp

from catalog_design.arrays import Floats
from catalog_design.solvers.milp_options import MilpOptions
from catalog_design.solvers.program import Program, Solution
from catalog_design.solvers.pulp_names import CBC
from catalog_design.solvers.pulp_problem import pulp_problem

# A solver that cannot be told a gap is taken to have the usual one. GLPK's is zero.
_USUAL_GAP = 1e-4
# Solutions pass through text files of about eight digits.
_FEASIBLE = 1e-5
# Some solvers keep their limit in 32 bits.
_LONGEST_LIMIT_S = 2**31 - 1


def run_pulp(program: Program, end: float, options: MilpOptions, folder: str) -> Solution:
    """Stop at the clock time `end`, and keep the solver's files in `folder`. As that
    becomes the working directory meanwhile, this is for a process of its own.

    PuLP 3 calls a run that hit a limit optimal, and some runs infeasible. So a verdict counts only
    if it came well before the time limit, and a point only if it satisfies the program.
    """
    problem, variables = pulp_problem(program, {})
    if options.start is not None:
        for index in np.flatnonzero(~np.isnan(options.start)):
            variables[index].setInitialValue(float(options.start[index]), check=False)
    left = end - time.time()
    seconds = None if left > _LONGEST_LIMIT_S else max(1, int(left))
    solver, gap = _solver(options, seconds)
    began = time.monotonic()
    # PuLP splits a solver's command line at spaces, so the files' paths must have none.
    solver.tmpDir = os.curdir
    with chdir(folder):
        claim = _claim(problem, problem.solve(solver))
    in_time = seconds is None or time.monotonic() - began < 0.9 * seconds
    if in_time and claim == "Infeasible":
        return Solution("infeasible", bound=math.inf)
    if in_time and claim == "Unbounded":
        return Solution("unbounded", objective=-math.inf)
    values = np.array([variable.varValue for variable in variables], float)
    if not _satisfies(program, values):
        return Solution("failed" if in_time and options.node_limit is None else "stopped")
    objective = float(program.cost @ values)
    if not (in_time and claim == "Optimal"):
        return Solution("stopped", values, objective)
    slack = gap * abs(objective) if program.integer.any() else 0.0
    return Solution("optimal", values, objective, objective - slack)


def _solver(options: MilpOptions, seconds: int | None) -> tuple[Any, float]:
    """The solver with the settings that it takes, and the gap at which it will stop."""
    kind = type(pulp.getSolver(options.solver, msg=False))
    wanted = {
        "timeLimit": seconds,
        "gapRel": options.gap,
        "gapAbs": 0.0,
        "warmStart": options.start is not None,
        "maxNodes": options.node_limit if options.solver in CBC else None,
    }
    taken = inspect.signature(kind.__init__).parameters
    settings: dict[str, Any] = {name: value for name, value in wanted.items() if name in taken}
    if options.solver in CBC:
        # By default CBC passes over a solution that is better by less than 1e-5, and its
        # preprocessing has called an infeasible point of a sizing program optimal.
        plain = [] if options.presolve else ["presolve off"]
        settings["options"] = ["increment 1e-9", "preprocess off", *plain]
    if options.solver == "HiGHS":
        settings |= {"threads": 1, "presolve": "on" if options.presolve else "off"}
    untold = 0.0 if "GLPK" in kind.name else _USUAL_GAP
    return kind(msg=False, **settings), options.gap if "gapRel" in taken else untold


def _claim(problem: Any, result: Any) -> str:
    """Why the solver says that it stopped. PuLP 4 returns statistics, and PuLP 3 a number."""
    if hasattr(result, "has_solution"):
        return "Optimal" if result.status.name == "GapLimit" else str(result.status.name)
    if result == pulp.LpStatusOptimal and problem.sol_status != pulp.LpSolutionOptimal:
        return "Stopped"
    return str(pulp.LpStatus[result])


def _satisfies(program: Program, values: Floats) -> bool:
    rows = np.asarray(program.matrix @ values)
    room = _FEASIBLE * (1 + np.asarray(abs(program.matrix) @ np.abs(values)))
    own_room = _FEASIBLE * (1 + np.abs(values))
    return bool(
        ((program.row_lower - room <= rows) & (rows <= program.row_upper + room)).all()
        and ((program.lower - own_room <= values) & (values <= program.upper + own_room)).all()
        and (np.abs(values - values.round())[program.integer] <= _FEASIBLE).all()
    )
