"""The design that carries the most load within a mass or volume limit (Movahedi Rad, 11 to 13).

A design's multiplier is its first failure, so a design whose multiplier is t or more passes at t.
A search which proves that nothing within the limit passes at t therefore bounds the multiplier by
t, whether or not passing is monotone in the load.
"""

import math
from dataclasses import replace

from catalog_design.mechanics.assembly import assemble
from catalog_design.mechanics.structure import Structure
from catalog_design.model import Design, Fault, InputError, Place
from catalog_design.model.catalogs import sized_section
from catalog_design.search.outcome import Outcome, Progress, SearchOptions, Status
from catalog_design.search.run import search
from catalog_design.solvers.deadline import Deadline, enforced
from catalog_design.solvers.program import UndecidedError
from catalog_design.studies.budget import (
    Budget,
    budgets,
    filled,
    own_sections,
    within_limits,
)
from catalog_design.studies.first_limit import PRECISION
from catalog_design.studies.multipliers import overall_limit
from catalog_design.studies.scaled_model import scaled_model
from catalog_design.verify.verdict import Verdict
from catalog_design.verify.verifier import passing_verdict, verify

_LEAST_GAP = 1e-8
# Once the multiplier is known this closely, all the time left goes into beating the best design.
_CLOSE = 1.01
_SMALLEST_TRIED = 1e-3
_SHARE_OF_TIME = 0.2
_CONTINUOUS_GAIN = 1e-4


def maximise_load(structure: Structure, options: SearchOptions, deadline: Deadline) -> Outcome:
    """`objective` is the multiplier on all rows but those for serviceability, and `bound` lies
    above it. Below one, the verdict is that of a model whose rows are scaled and named so.
    """
    settings = structure.model.settings
    if math.isinf(min(settings.mass_limit, settings.volume_limit)):
        message = "the objective 'load' needs a mass limit or a volume limit"
        raise InputError([Fault(message, Place("Settings"))])
    contest = _Contest(structure, options, deadline)
    size = _size_continuously if settings.sizing == "continuous" else _choose_from_catalogs
    try:
        with enforced(deadline):
            size(contest)
    except UndecidedError as error:
        outcome = contest.outcome()
        return replace(outcome, warnings=(*outcome.warnings, f"The search ended, as {error}."))
    return contest.outcome()


class _Contest:
    """The best design so far, and the least multiplier that none can reach."""

    def __init__(self, structure: Structure, options: SearchOptions, deadline: Deadline) -> None:
        self.structure = structure
        self.options = options
        self.deadline = deadline
        self.gap = max(options.gap, _LEAST_GAP)
        self.best: Design | None = None
        self._reported: tuple[Verdict, tuple[str, ...]] | None = None
        self.multiplier = 0.0
        self.bound = math.inf
        self.history: list[float] = []
        self._cut_short = False

    def offer(self, design: Design, passes_at: float = 0.0) -> None:
        if not within_limits(self.structure, design):
            return
        value = overall_limit(self.structure, design, self.gap / 4)[1].value
        # Within the verifier's tolerance of a mechanism, passes and failures alternate.
        if value < passes_at <= value * (1 + 2 * PRECISION):
            value = passes_at
        if value > self.multiplier:
            self._reported = self._as_reported(design, value)
            self.best, self.multiplier = design, value
            self.history.append(value)
            self._tell()

    def exclude(self, multiplier: float) -> None:
        self.bound = min(self.bound, multiplier)
        self._tell()

    def search(self, budget: Budget, multiplier: float, share: float) -> Outcome:
        options = replace(self.options, on_progress=None)
        model = scaled_model(budget.model, multiplier)
        if model.settings.sizing == "catalog":
            options = replace(options, cutoff=budget.cutoff, first_found=True)
        else:
            # No time is to go into the nearest catalog design, which would be over the limit.
            groups = tuple(replace(g, candidates=g.candidates[-1:]) for g in model.groups)
            model = replace(model, groups=groups)
        found = search(
            assemble(model), options, self.deadline.sooner(share * self.deadline.remaining)
        )
        self._cut_short |= found.timed_out
        return found

    @property
    def next_better(self) -> float:
        # Just inside the gap, so that round-off cannot leave the reported one outside it.
        return self.multiplier * (1 + 0.99 * self.gap)

    @property
    def done(self) -> bool:
        return self.bound <= self.next_better or self.deadline.expired

    def _tell(self) -> None:
        if self.options.on_progress is not None and math.isfinite(self.multiplier):
            best = None if self.best is None else self.multiplier
            self.options.on_progress(Progress(best, self.bound, self.deadline.elapsed))

    def outcome(self) -> Outcome:
        seconds, late = self.deadline.elapsed, self._cut_short or self.deadline.expired
        if self._reported is None:
            status: Status = "infeasible" if self.bound == 0 else "unknown"
            found = "exists" if status == "infeasible" else "was found"
            advice = f"No design {found} that passes within the mass or volume limit at any load."
            if late and status == "unknown":
                advice = "Time ran out before a design within the mass or volume limit was found."
            return Outcome(status, None, None, None, seconds, advice=(advice,), timed_out=late)
        verdict, warnings = self._reported
        if math.isinf(self.multiplier):
            warnings += ("The multiplier is unbounded: these loads can never reach a limit.",)
            return Outcome("feasible", verdict, None, None, seconds, warnings=warnings)
        continuous = self.structure.model.settings.sizing != "catalog"
        return Outcome(
            status="optimal" if self.bound <= self.next_better else "feasible",
            verdict=verdict,
            objective=self.multiplier,
            bound=self.bound if math.isfinite(self.bound) else None,
            seconds=seconds,
            warnings=warnings,
            history=tuple(self.history) if continuous else (),
            timed_out=late,
        )

    def _as_reported(self, design: Design, exact: float) -> tuple[Verdict, tuple[str, ...]]:
        """Worked out for each best design at once, so that a stop has nothing left to verify."""
        model = self.structure.model
        if exact >= 1 and (verdict := passing_verdict(self.structure, design)):
            return verdict, ()
        # Rounded down, so that the factors survive being written and read again.
        digits = 10.0 ** (5 - math.floor(math.log10(exact)))
        multiplier = math.floor(exact * digits) / digits
        if (verdict := passing_verdict(assemble(scaled_model(model, multiplier)), design)) is None:
            verdict = verify(assemble(scaled_model(model, exact)), design)
        return verdict, (
            f"This design does NOT carry the loads as given, only {multiplier:.6g} times them. Its "
            "checks, and the Combinations sheet of its report, are for the reduced loads.",
        )


def _choose_from_catalogs(contest: _Contest) -> None:
    """Bisect on the load. `reach` is the least at which no better design has been found."""
    reach, multiplier = math.inf, 1.0
    while not contest.done:
        closing = contest.best is not None and reach <= _CLOSE * contest.multiplier
        if closing:
            multiplier = contest.next_better
        before = contest.multiplier
        _try_load(contest, multiplier, 1.0 if closing else _SHARE_OF_TIME)
        if contest.multiplier < multiplier * (1 - contest.gap / 2) or contest.best is None:
            if multiplier == 0 or (closing and contest.multiplier == before):
                return
            reach = multiplier
        elif contest.multiplier > _CLOSE * reach:
            reach = contest.bound
        if contest.best is None:
            multiplier = reach / 4 if reach > _SMALLEST_TRIED else 0.0
        else:
            multiplier = min(math.sqrt(contest.multiplier * reach), 2 * max(contest.multiplier, 1))


def _try_load(contest: _Contest, multiplier: float, share: float) -> None:
    model = contest.structure.model
    for budget in budgets(model):
        outcome = contest.search(budget, multiplier, share)
        if outcome.status == "infeasible":
            contest.exclude(multiplier)
            return
        if outcome.verdict is not None and within_limits(contest.structure, outcome.verdict.design):
            contest.offer(own_sections(model, outcome.verdict.design), multiplier)
            return


def _size_continuously(contest: _Contest) -> None:
    """The lightest design for the best load so far, grown to the limit, carries a larger one."""
    structure = contest.structure
    model = structure.model
    start = tuple(
        group.candidates[0] if limits is None else sized_section(limits, limits.upper)
        for group in model.groups
        for limits in (group.size_range,)
    )
    contest.offer(filled(structure, start))
    multiplier = contest.multiplier or 1.0
    while not contest.done and multiplier > _SMALLEST_TRIED * min(contest.multiplier or 1.0, 1.0):
        before = contest.multiplier
        for budget in budgets(model):
            verdict = contest.search(budget, multiplier, 2 * _SHARE_OF_TIME).verdict
            if verdict is not None:
                lightest = own_sections(model, verdict.design)
                contest.offer(filled(structure, lightest))
                if contest.multiplier <= before:
                    contest.offer(lightest)
        if contest.best is not None and contest.multiplier <= before * (1 + _CONTINUOUS_GAIN):
            return
        multiplier = contest.multiplier or multiplier / 4
