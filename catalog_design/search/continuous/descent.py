"""Sequential linear programming, with a move limit for each size."""

import math

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.model import InputError
from catalog_design.search.continuous.linearise import Linearisation
from catalog_design.search.continuous.record import Record
from catalog_design.search.continuous.sizes import GRAIN
from catalog_design.search.continuous.step import Step, StepProgram
from catalog_design.search.continuous.trial import Trial
from catalog_design.solvers.deadline import checkpoint

# How far inside their limits the checks aim: enough to outweigh the rounding of the sizes.
_MARGIN = 2e-5
_WIDEST_MARGIN = 0.03
_LARGEST_MOVE = 0.25
_SHRINK, _GROW = 0.5, 1.3
_HEADROOM = 3.0
_MOST_STEPS = 150
_PATIENCE = 4
_MOST_VAIN_STEPS = 6
_MOST_REPAIRS = 10
_BISECTIONS = 8
_HARMLESS, _HOPELESS = 1e-3, 0.02
_RETRY_AFTER = 6


class Descent:
    """Every step is taken. A size that turns back has its move limit halved, and so have all if
    several steps in a row bring nothing.

    No step crosses a size at which a resistance may jump. A size that presses on such a wall is
    let through if that harms nothing; `blocked` holds, for the others, the size beyond it.
    """

    def __init__(self, start: Trial, record: Record) -> None:
        self.trial = self._before = start
        start.memory.forget_checks()
        self.blocked: dict[int, float] = {}
        self._record, self._deadline = record, record.deadline
        self._moves = np.full(len(start.values), _LARGEST_MOVE)
        self._last = np.zeros(len(start.values))
        self._refused: dict[int, int] = {}
        self._count = 0
        self._merit, self._idle = math.inf, 0
        self._least_excess, self._vain = math.inf, 0
        self._is_cornered = False

    @property
    def is_hopeless(self) -> bool:
        return self._vain >= _MOST_VAIN_STEPS or self._is_cornered

    def run(self, tolerance: float) -> Trial:
        """Until a step changes the objective by less than this share."""
        while self._count < _MOST_STEPS and self._moves.max() > tolerance:
            began, self._count = self._deadline.elapsed, self._count + 1
            try:
                if self._advance(tolerance):
                    break
            except InputError:  # sizes too far apart to be analysed: go back, and less far
                self.trial = self._before
                self._moves *= _SHRINK
            self._record.pace = self._deadline.elapsed - began
            if self._record.is_late:
                break
        return self.trial

    def _advance(self, tolerance: float) -> bool:
        """Take a step, and say whether that has settled it."""
        program = _program(self.trial, self._moves, _MARGIN, self._record)
        step, violation = self._record.solved(program), program.violation
        if step is None:
            self._moves *= _SHRINK
            return False
        before = self._before = self.trial
        self.trial = before.moved_to(before.values * (1 + step.change))
        self._record.offer(self.trial)
        self._adapt(step.change, before.cost * (1 + violation))
        still = abs(self.trial.cost - before.cost) <= tolerance * before.cost
        self._note_failure(step.excess)
        settled = still and violation - step.excess < 10 * tolerance
        self._is_cornered = settled and step.excess > _HOPELESS
        return not self._cross_walls(step) and (settled or self.is_hopeless)

    def _note_failure(self, excess: float) -> None:
        """Count the steps in a row that could not cure the failures, nor lessen them."""
        self._vain = self._vain + 1 if excess > max(0.98 * self._least_excess, _HOPELESS) else 0
        self._least_excess = min(excess, self._least_excess) if excess > _HOPELESS else math.inf

    def _adapt(self, change: Floats, merit: float) -> None:
        trend = change * self._last
        pressing = (trend > 0) & (np.abs(change) * (1 + self._moves) > 0.99 * self._moves)
        self._moves *= np.where(trend < 0, _SHRINK, np.where(pressing, _GROW, 1.0))
        self._last = np.where(np.abs(change) > 1e-3 * self._moves, change, 0.0)
        self._idle = 0 if merit < self._merit else self._idle + 1
        self._merit = min(merit, self._merit)
        if self._idle >= _PATIENCE:
            self._moves *= _SHRINK
            self._idle = 0
        # Sizes at rest would otherwise keep wide limits, and with them many rows in the program.
        widest = min(self._moves.max(), _LARGEST_MOVE)
        widest = np.clip(_HEADROOM * np.abs(change).max(), _SHRINK * widest, widest)
        self._moves = np.clip(self._moves, widest / 100, widest)

    def _cross_walls(self, step: Step) -> bool:
        """The sizes that are pressed hardest come first."""
        sizes, start = self.trial.sizes, self.trial
        self.blocked = {}
        pressed = np.argsort(-np.abs(step.pressure))[: np.count_nonzero(step.pressure)]
        for variable in pressed.tolist():
            value = self.trial.values[variable]
            beyond = value - math.copysign(GRAIN, step.pressure[variable])
            inside = sizes.lower[variable] <= beyond <= sizes.upper[variable]
            if not inside or sizes.regime(variable, beyond) == sizes.regime(variable, value):
                continue
            if self._count >= self._refused.get(variable, 0):
                checkpoint()
                across = self.trial.with_size(variable, beyond)
                if across.overload <= self.trial.overload + _HARMLESS:
                    self.trial = across
                    continue
                self._refused[variable] = self._count + _RETRY_AFTER
            self.blocked[variable] = beyond
        return self.trial is not start


def repair(trial: Trial, record: Record) -> None:
    """Look for a passing design close by, in least steps that aim further and further inside."""
    margin = _MARGIN
    for attempt in range(_MOST_REPAIRS):
        if record.offer(trial) or not trial.overload:
            return
        margin = min(max(margin, trial.overload / 5), _WIDEST_MARGIN)
        move = min(10 * 2**attempt * (trial.overload + margin), _LARGEST_MOVE)
        program = _program(trial, np.full(len(trial.values), move), margin, record)
        program.discourage_change()
        if (step := record.solved(program)) is not None:
            trial = trial.moved_to(trial.values * (1 + step.change))
        margin *= 2
    if not record.offer(trial):
        _close_in(trial, record)


def _close_in(failing: Trial, record: Record) -> None:
    """Bisect the way to the best passing design, which needs no slope of the check that fails."""
    if (passing := record.best) is None or passing.cost <= failing.cost:
        return
    for _ in range(_BISECTIONS):
        checkpoint()
        middle = failing.moved_to(np.sqrt(failing.values * passing.values))
        failing, passing = (failing, middle) if record.offer(middle) else (middle, passing)


def _program(trial: Trial, moves: Floats, margin: float, record: Record) -> StepProgram:
    sizes, values = trial.sizes, trial.values
    reach = np.clip([values / (1 + moves), values * (1 + moves)], sizes.lower, sizes.upper)
    lower, upper = (
        np.array([sizes.furthest(v, values[v], end) for v, end in enumerate(ends)]) / values - 1
        for ends in reach
    )
    record.effort += len(values)
    return Linearisation(trial, lower, upper, margin).program
