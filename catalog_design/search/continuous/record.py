"""The cheapest design that has passed, and the effort spent on it."""

import math

from catalog_design.search.continuous.step import Step, StepProgram
from catalog_design.search.continuous.trial import Trial
from catalog_design.search.outcome import Progress, SearchOptions
from catalog_design.solvers.deadline import Deadline

# The time of this many steps is kept for the way back to a passing design.
_REPAIR_STEPS = 4


class SearchEndedError(Exception):
    """Unwinds the search once any design will do."""


class Record:
    """`nearest` is the trial that failed by least, which tells what stands in the way. `effort`
    counts analyses, which unlike seconds are the same on every machine.
    """

    def __init__(self, options: SearchOptions, deadline: Deadline) -> None:
        self._options, self.deadline = options, deadline
        self.best: Trial | None = None
        self.nearest: Trial | None = None
        self.effort = 0
        # The seconds that the last step took.
        self.pace = 0.0
        self.steps = self.failed_steps = 0

    @property
    def cost(self) -> float:
        return math.inf if self.best is None else self.best.cost

    @property
    def is_late(self) -> bool:
        return self.deadline.remaining < _REPAIR_STEPS * self.pace

    @property
    def wanted(self) -> Trial | None:
        return self.best if self.cost <= self._options.cutoff else None

    def solved(self, program: StepProgram) -> Step | None:
        """No change at all is always a solution, so None means that the solver has failed."""
        step = program.solve(self.deadline)
        self.steps += 1
        self.failed_steps += step is None and not self.deadline.expired
        return step

    def offer(self, trial: Trial) -> bool:
        """Whether the trial passes the verifier. Ends the search if any passing design will do."""
        passed = trial.verdict.passed
        if passed and trial.cost < self.cost:
            self.best = trial
        if not passed and (self.nearest is None or trial.overload <= self.nearest.overload):
            self.nearest = trial
        if self._options.on_progress is not None:
            best = None if self.wanted is None else self.cost
            self._options.on_progress(Progress(best, 0.0, self.deadline.elapsed))
        if self._options.first_found and self.wanted is not None:
            raise SearchEndedError
        return passed
