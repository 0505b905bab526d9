"""Solve a program, with or without integers, before a deadline."""

import math
from dataclasses import replace

import numpy as np

from catalog_design.solvers.deadline import Deadline
from catalog_design.solvers.export import write_program
from catalog_design.solvers.highs_run import run_briefly
from catalog_design.solvers.milp_options import MilpOptions
from catalog_design.solvers.program import Program, Solution
from catalog_design.solvers.pulp_names import check_solver
from catalog_design.solvers.worker import run_in_worker, worker_waits

__all__ = ["MilpOptions", "check_solver", "solve_program", "write_program"]

# Most programs are solved sooner than a process starts, so a small one is tried here first.
_BRIEF_SECONDS = 0.5
_MOST_BRIEF_ENTRIES = 50_000


def solve_program(program: Program, deadline: Deadline, options: MilpOptions) -> Solution:
    """`infeasible` has been confirmed without presolve, which has been wrong about it.

    A solver that breaks down has `failed`, and the deadline keeps a note of it. Raises InputError
    where a solver that the user named is missing.
    """
    if options.solver is not None:
        options = replace(options, solver=check_solver(options.solver))
    if not len(program.cost):
        return _without_variables(program)
    solution = _Run(program, deadline, options).solve()
    if solution.status == "infeasible" and options.presolve:
        return _Run(program, deadline, replace(options, presolve=False)).solve()
    return solution


def _without_variables(program: Program) -> Solution:
    if (program.row_lower > 0).any() or (program.row_upper < 0).any():
        return Solution("infeasible", bound=math.inf)
    return Solution("optimal", np.zeros(0), 0.0, 0.0, np.zeros(len(program.row_lower)))


class _Run:
    """Keeps the best point and bound heard of, for when the solver has to be ended."""

    def __init__(self, program: Program, deadline: Deadline, options: MilpOptions) -> None:
        self._program, self._deadline, self._options = program, deadline, options
        self._best = Solution("stopped")

    def solve(self) -> Solution:
        program, deadline, options = self._program, self._deadline, self._options
        small = options.solver is None and program.matrix.nnz <= _MOST_BRIEF_ENTRIES
        solution = None
        if small and not worker_waits() and not deadline.expired:
            seconds = min(_BRIEF_SECONDS, deadline.remaining)
            solution = run_briefly(program, seconds, options, self._hear)
        if solution is None and not (deadline.expired or options.content):
            # From the beginning again, so that the answer does not depend on the clock.
            solution = run_in_worker(program, deadline, options, self._hear)
        if solution is None:
            return self._best
        if solution.breakdown:
            deadline.breakdowns.append(f"{options.solver or 'HiGHS'} {solution.breakdown}")
        self._hear(solution)
        if solution.status == "stopped":
            return replace(self._best, bound=min(self._best.bound, self._best.objective))
        return solution

    def _hear(self, found: Solution) -> None:
        self._best = replace(self._best, bound=max(self._best.bound, found.bound))
        if found.values is not None and found.objective < self._best.objective:
            self._best = replace(self._best, values=found.values, objective=found.objective)
            if self._options.on_solution is not None:
                self._options.on_solution(found.values)
