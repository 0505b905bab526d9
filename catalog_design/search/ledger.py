"""The best verified design and the best proved bound, which all methods share."""

import math
from copy import copy
from dataclasses import replace

from catalog_design.mechanics.envelope import LoadBox
from catalog_design.model import InputError
from catalog_design.search.candidates import Candidates, Choice
from catalog_design.search.outcome import Progress, SearchOptions
from catalog_design.solvers.deadline import Deadline
from catalog_design.verify.verdict import Verdict
from catalog_design.verify.verifier import passing_verdict

# Two sums of the same costs may differ by this much.
ROUND_OFF = 1e-12
# Where the verifier is slow, the search must still have most of its time.
_VERIFICATIONS_IN_RESERVE, _LARGEST_RESERVE_SHARE = 4, 0.15


class Ledger:
    """A design becomes the best only by passing the verifier, whose `verdict` is kept."""

    def __init__(self, candidates: Candidates, options: SearchOptions, deadline: Deadline) -> None:
        self.candidates = candidates
        self.options = options
        self.deadline = deadline
        self.best: Choice | None = None
        self.verdict: Verdict | None = None
        self.cost = math.inf
        self._bound = 0.0
        self._passed: dict[Choice, bool] = {}
        self._forks: list[Ledger] = []
        self._doubts: dict[float, str] = {}
        self._least_undecided = self._verifying_seconds = math.inf
        self._largest_reserve = _LARGEST_RESERVE_SHARE * deadline.remaining
        self._out_of_time = False

    def offer(self, choice: Choice, verdict: Verdict | None = None) -> bool:
        """Whether the design passes. It is kept if it is also the cheapest so far.

        A caller that has just verified it hands in the verdict. Under an enforced deadline this
        may raise OutOfTimeError, and then nothing has been learnt of the design.
        """
        cost = self.candidates.cost_of(choice)
        wanted = cost < self.cost * (1 - ROUND_OFF) and cost <= self.options.cutoff
        if verdict is not None:
            self._require_own(choice, verdict)
            self._passed[choice] = verdict.passed
        elif choice not in self._passed or (wanted and self._passed[choice]):
            verdict = self._verified(choice)
            self._passed[choice] = verdict is not None
        if self._passed[choice] and wanted:
            self.best, self.cost, self.verdict = choice, cost, verdict
            self._tell()
        return self._passed[choice]

    def _require_own(self, choice: Choice, verdict: Verdict) -> None:
        structure, design = self.candidates.structure, self.candidates.design(choice)
        if verdict.structure is not structure or verdict.design != design:
            raise ValueError("the verdict is that of another design")

    def _verified(self, choice: Choice) -> Verdict | None:
        started = self.deadline.elapsed
        try:
            verdict = passing_verdict(self.candidates.structure, self.candidates.design(choice))
        except InputError as error:
            # It cannot be analysed reliably: it is not reported, but no bound may pass it.
            self._least_undecided = min(self._least_undecided, self.candidates.cost_of(choice))
            self._doubts[self.candidates.cost_of(choice)] = str(error)
            return None
        if verdict is not None:
            self._verifying_seconds = min(self._verifying_seconds, self.deadline.elapsed - started)
        return verdict

    def fork(self) -> "Ledger":
        """A silent copy for another thread, which can be cancelled on its own."""
        fork = copy(self)
        fork.options, fork._forks = replace(self.options, on_progress=None), []
        fork.deadline, fork._passed = self.deadline.sooner(math.inf), dict(self._passed)
        self._forks.append(fork)
        return fork

    def merge(self, fork: "Ledger") -> None:
        self._forks = [other for other in self._forks if other is not fork]
        self._passed.update(fork._passed)
        self._least_undecided = min(self._least_undecided, fork._least_undecided)
        self._verifying_seconds = min(self._verifying_seconds, fork._verifying_seconds)
        if fork.best is not None:
            self.offer(fork.best, fork.verdict)

    def merge_leftovers(self) -> None:
        """The forks of a search that was cut short before it could merge them."""
        for fork in self._forks:
            self.merge(fork)

    def raise_bound(self, bound: float) -> None:
        """Record a proof that no passing design, the best one apart, costs less."""
        self._bound = max(self._bound, bound)
        self._tell()

    @property
    def governing_boxes(self) -> tuple[LoadBox, ...]:
        """Those of the best design, which will mostly govern others too."""
        verdict = self.verdict
        return self.candidates.structure.boxes() if verdict is None else verdict.governing_boxes

    @property
    def tried(self) -> bool:
        return bool(self._passed)

    @property
    def bound(self) -> float:
        return min(self._bound, self._least_undecided, self.cost)

    @property
    def doubt(self) -> str:
        """Why a design that would be a gain has neither passed nor failed, if there is one."""
        undecided = self._least_undecided < self.worthwhile
        return self._doubts[self._least_undecided] if undecided else ""

    @property
    def worthwhile(self) -> float:
        """A design that costs this much or more need not be found."""
        # A little inside the gap, so that round-off cannot make the reported one exceed it.
        gap = max(0.999 * self.options.gap, ROUND_OFF)
        return min(self.cost * (1 - gap), self.options.cutoff * (1 + ROUND_OFF))

    @property
    def proved(self) -> bool:
        """That the best design is within the gap or, if there is none, that none exists."""
        return min(self._bound, self._least_undecided) >= self.worthwhile

    @property
    def done(self) -> bool:
        content = self.options.first_found and self.best is not None
        return content or self._bound >= self.worthwhile or self.out_of_time

    @property
    def out_of_time(self) -> bool:
        """Time is kept back for the warnings and the report, which grow as the verifier does.

        Once true it stays so, even if the reserve shrinks: a proof that has dropped its work in
        flight must not be taken up again.
        """
        timed = self.best is not None and math.isfinite(self._verifying_seconds)
        reserve = _VERIFICATIONS_IN_RESERVE * self._verifying_seconds if timed else 0.0
        if self.deadline.remaining <= min(reserve, self._largest_reserve):
            self._out_of_time = True
        return self._out_of_time

    def _tell(self) -> None:
        if self.options.on_progress is not None:
            best = None if self.best is None else self.cost
            self.options.on_progress(Progress(best, self.bound, self.deadline.elapsed))
