"""All that a run found, from which the words, the JSON and the report are made."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Literal

from catalog_design.mechanics.objective import design_cost
from catalog_design.mechanics.structure import Structure
from catalog_design.model import Model
from catalog_design.report.units import objective_unit
from catalog_design.search.outcome import Outcome
from catalog_design.solvers.deadline import Deadline
from catalog_design.studies import Study
from catalog_design.verify.unchecked import Omission, history_omissions, omissions
from catalog_design.verify.verdict import Verdict


@dataclass(frozen=True, eq=False)
class Record:
    """`verdict` is None where a search has no design. `spare_seconds` is what it left unused.

    `cautions`, if given, stand for the verdict's warnings. `extras` is when the command line
    stops adding figures and worked checks to the report.
    """

    command: Literal["optimize", "check", "analyze"]
    source: Path
    structure: Structure
    verdict: Verdict | None
    seconds: float
    outcome: Outcome | None = None
    study: Study | None = None
    method: str = ""
    interrupted: bool = False
    spare_seconds: float = math.inf
    cautions: tuple[str, ...] | None = None
    extras: Deadline = field(default_factory=Deadline)

    @property
    def model(self) -> Model:
        return self.structure.model

    @property
    def title(self) -> str:
        return self.model.settings.title or self.source.stem

    @property
    def passed(self) -> bool:
        return self.verdict is not None and self.verdict.passed and not self.study_failures

    @property
    def study_failures(self) -> tuple[str, ...]:
        return () if self.study is None else self.study.failures

    @property
    def status(self) -> str:
        if self.outcome is not None:
            return self.outcome.status
        return "pass" if self.passed else "fail"

    @property
    def omissions(self) -> tuple[Omission, ...]:
        """The checks that apply and were not made."""
        if self.verdict is None:
            return tuple(omissions(self.structure, None, ()))
        unfollowed = () if self.study else history_omissions(self.model, self.verdict.states)
        return (*self.verdict.omissions, *unfollowed)

    @property
    def unchecked(self) -> tuple[str, ...]:
        return tuple(map(str, self.omissions))

    @property
    def mass(self) -> float | None:
        return None if self.verdict is None else self.structure.mass(self.verdict.design)

    @property
    def volume(self) -> float | None:
        return None if self.verdict is None else self.structure.volume(self.verdict.design)

    @property
    def utilisation(self) -> float | None:
        return None if self.verdict is None else self.verdict.utilisation

    @property
    def objective(self) -> float | None:
        """In the objective's own unit, as are `bound` and `resized`."""
        if self.outcome is not None:
            return objective_unit(self.model).optional(self.outcome.objective)
        if self.verdict is None or self.model.settings.objective == "load":
            return None
        return objective_unit(self.model).of(design_cost(self.structure, self.verdict.design))

    @property
    def carries_less(self) -> bool:
        """Whether the largest load that was found is less than the one given."""
        found = self.objective if self.model.settings.objective == "load" else None
        return found is not None and found < 1

    @property
    def bound(self) -> float | None:
        if self.outcome is None or self.outcome.bound is None or math.isinf(self.outcome.bound):
            return None
        return objective_unit(self.model).of(self.outcome.bound)

    @property
    def resized(self) -> float | None:
        unit = objective_unit(self.model)
        return None if self.outcome is None else unit.optional(self.outcome.resized)

    @property
    def gap(self) -> float | None:
        return None if self.outcome is None or self.bound is None else self.outcome.gap

    @property
    def advice(self) -> tuple[str, ...]:
        return () if self.outcome is None else self.outcome.advice

    @cached_property
    def warnings(self) -> list[str]:
        before, after, model = (
            () if part is None else part.warnings for part in (self.outcome, self.study, self.model)
        )
        own = self.verdict.warnings if self.cautions is None and self.verdict else self.cautions
        return list(dict.fromkeys((*before, *(own or ()), *after, *model)))
