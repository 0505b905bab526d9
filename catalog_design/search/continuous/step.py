"""The linear program of one step, with complementarity between yielding and slack."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import highspy
import numpy as np
from scipy import sparse

from catalog_design.arrays import Bools, Floats, Ints, Sparse
from catalog_design.solvers.deadline import Deadline, checkpoint
from catalog_design.solvers.highs import load_program, run
from catalog_design.solvers.program import ProgramBuilder

# A linear expression: the sum of matrix @ variables.
Terms: TypeAlias = Sequence[tuple["Sparse | Floats", Ints]]

# Per unit of excess utilisation, as a share of the objective.
PENALTY = 30.0
_ZERO = 1e-9
_MOST_PIVOT_ROUNDS = 40
_MOST_IDLE_ROUNDS = 3
# A larger program may take long enough to be worth a look for Ctrl-C at each pivot.
_MOST_UNWATCHED_ENTRIES = 50_000


def times(matrix: "Sparse | Floats", terms: Terms) -> Terms:
    return [(sparse.csr_array(matrix @ factor), variables) for factor, variables in terms]


@dataclass(frozen=True)
class Step:
    """`change` is relative. `pressure` is each size's reduced cost, which is not zero where a
    bound holds it back, and `excess` the most by which a linearised check still fails.
    """

    change: Floats
    pressure: Floats
    excess: float


class StepProgram:
    """Every variable is a change from the trial, so that no change at all is always a solution.

    A check may fail, at a penalty. `margin` is how far inside its limit a check aims.
    """

    def __init__(self, cost: Floats, lower: Floats, upper: Floats, margin: float) -> None:
        self.builder = ProgramBuilder()
        self.sizes = self.builder.add_variables(len(cost), lower, upper, cost)
        self.move = float(max(upper.max(initial=0), -lower.min(initial=0)))
        self.margin, self._cost = margin, cost
        # The most by which a check fails before the step.
        self.violation = 0.0
        self._excesses: list[Ints] = []
        self._pairs: list[tuple[Ints, Ints, Bools]] = []

    def add_excesses(self, count: int) -> Ints:
        self._excesses.append(self.builder.add_variables(count, 0.0, cost=PENALTY))
        return self._excesses[-1]

    def add_checks(self, terms: Terms, excess: Floats, exact: bool = False) -> None:
        """excess + terms <= 0, in units of the limit. An `exact` check keeps no margin."""
        if count := len(excess):
            self.violation = max(self.violation, float(excess.max()))
            slack = (-sparse.eye_array(count, format="csr"), self.add_excesses(count))
            self.builder.add_rows([*terms, slack], upper=-excess - (0 if exact else self.margin))

    def discourage_change(self) -> None:
        """Make any change of a size cost more than a smaller size saves."""
        count = len(self.sizes)
        spans = self.builder.add_variables(count, 0.0, cost=2 * np.abs(self._cost) + 0.01 / count)
        for sense in (1, -1):
            self.builder.add_rows(
                [(sense * np.eye(count), self.sizes), (-np.eye(count), spans)], upper=0.0
            )

    def add_complementarity(self, rows: Ints, flows: Ints, yielding: Bools) -> None:
        """Each row is at its upper bound, or its flow at its lower. `yielding` says which, now."""
        self._pairs.append((rows, flows, yielding))

    def solve(self, deadline: Deadline) -> Step | None:
        """Solve with each pair held on one side, and switch those that are at both bounds and
        gain by it. No round is worse than the one before.
        """
        self.builder.add_rows([(np.zeros((1, len(self.sizes))), self.sizes)])
        program = self.builder.build()
        highs = load_program(program)
        if program.matrix.nnz > _MOST_UNWATCHED_ENTRIES:
            highs.cbSimplexInterrupt.subscribe(lambda event: event.interrupt(deadline.expired))
        highs.setOptionValue("primal_feasibility_tolerance", 10 * _ZERO)
        nothing = (np.zeros(0, np.intp), np.zeros(0, np.intp), np.zeros(0, bool))
        rows, flows, yielding = map(np.concatenate, zip(nothing, *self._pairs, strict=True))
        limit, least = program.row_upper[rows], program.lower[flows]
        step, objective, idle = None, np.inf, 0
        switch = np.ones(len(rows), bool)
        for _ in range(_MOST_PIVOT_ROUNDS):
            for pair in np.flatnonzero(switch):
                on = yielding[pair]
                highs.changeRowBounds(rows[pair], limit[pair] if on else -np.inf, limit[pair])
                highs.changeColBounds(flows[pair], least[pair], np.inf if on else least[pair])
            if not _solved(highs, deadline):
                break
            found = highs.getSolution()
            values, reduced = np.array(found.col_value), np.array(found.col_dual)
            excess = max((values[block].max() for block in self._excesses), default=0.0)
            step = Step(
                np.clip(values, program.lower, program.upper)[self.sizes],
                reduced[self.sizes],
                float(excess),
            )
            idle = idle + 1 if highs.getObjectiveValue() > objective - _ZERO else 0
            objective = highs.getObjectiveValue()
            unloads = (values[flows] <= least + _ZERO) & (np.array(found.row_dual)[rows] > _ZERO)
            starts = (np.array(found.row_value)[rows] >= limit - _ZERO) & (reduced[flows] < -_ZERO)
            switch = np.where(yielding, unloads, starts)
            if idle >= _MOST_IDLE_ROUNDS or not switch.any():
                break
            yielding = yielding ^ switch
        return step


def _solved(highs: highspy.Highs, deadline: Deadline) -> bool:
    """Once more from scratch if the first attempt goes astray. Presolve heeds no interrupt, so
    for a large program it comes second.
    """
    large = highs.getNumNz() > _MOST_UNWATCHED_ENTRIES
    for presolve in ("off", "choose") if large else ("choose", "off"):
        checkpoint()
        highs.setOptionValue("presolve", presolve)
        highs.setOptionValue("time_limit", highs.getRunTime() + deadline.remaining)
        if run(highs) == highspy.HighsModelStatus.kOptimal:
            return True
        highs.clearSolver()
    return False
