"""What the verifier says of a design."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.checks import Findings, Rule
from catalog_design.mechanics.envelope import LoadBox
from catalog_design.mechanics.structure import Structure
from catalog_design.model import Design
from catalog_design.verify.cautions import theory_cautions
from catalog_design.verify.second_order import Sway
from catalog_design.verify.solution import Solution
from catalog_design.verify.states import State, elastic_state
from catalog_design.verify.unchecked import Omission, mode_omissions, omissions


@dataclass(frozen=True)
class Check:
    """One line of findings. `subject` names it as a user would: `member 7`, `node E, y`."""

    rule: Rule
    combination: str
    subject: str
    element: int
    demand: float
    resistance: float
    utilisation: float


@dataclass(frozen=True, eq=False)
class Verdict:
    """Of many `boxes`, only those of the solution can govern, and have findings and states."""

    boxes: tuple[LoadBox, ...]
    findings: tuple[Findings, ...]
    solution: Solution

    @property
    def analysis(self) -> Analysis:
        return self.solution.analysis

    @property
    def governing_boxes(self) -> tuple[LoadBox, ...]:
        return tuple(self.solution.boxes)

    @property
    def states(self) -> tuple[State, ...]:
        """Of first order: each elastic box, the shakedown state, each corner of a collapse row."""
        return self.solution.states

    @property
    def sways(self) -> tuple[Sway, ...]:
        return tuple(sway for part in self.solution.parts for sway in part.sways)

    @property
    def second_order(self) -> tuple[State, ...]:
        return tuple(state for part in self.solution.parts for state in part.second_order)

    @property
    def further(self) -> tuple[State, ...]:
        """Those that govern on a load path or in a nonlinear analysis."""
        return tuple(self.solution.further)

    @property
    def structure(self) -> Structure:
        return self.analysis.structure

    @property
    def design(self) -> Design:
        return self.analysis.design

    @property
    def periods(self) -> tuple[float, ...]:
        return tuple(self.analysis.modes.periods.tolist()) if self.structure.model.masses else ()

    @property
    def shakedown(self) -> State | None:
        return next((state for state in self.states if state.limit_state == "shakedown"), None)

    @cached_property
    def idle_states(self) -> tuple[State, ...]:
        """The first-order states of the elastic boxes that cannot govern."""
        checked, analysis = set(map(id, self.governing_boxes)), self.analysis
        return tuple(
            elastic_state(analysis, "elastic", [analysis.envelope(box)])
            for box in self.boxes
            if id(box) not in checked and box.combination.limit_state == "elastic"
        )

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        return tuple(self.cautions())

    @cached_property
    def omissions(self) -> tuple[Omission, ...]:
        states = (*self.states, *self.second_order, *self.further)
        return (*omissions(self.structure, self.design, states), *mode_omissions(self.sways))

    @property
    def unchecked(self) -> tuple[str, ...]:
        """The checks that apply and were not made. Only without any does it pass every check."""
        return tuple(map(str, self.omissions))

    def cautions(self) -> Iterator[str]:
        """The warnings one by one, as they are found."""
        return theory_cautions(self.analysis, self.governing_boxes, self.states)

    @cached_property
    def failures(self) -> tuple[Findings, ...]:
        target = self.structure.model.settings.target_utilisation
        rows = [np.flatnonzero(findings.failing(target)) for findings in self.findings]
        return tuple(f.take(r) for f, r in zip(self.findings, rows, strict=True) if r.size)

    @property
    def passed(self) -> bool:
        return not self.failures

    @cached_property
    def _rated(self) -> tuple[Findings, ...]:
        """What a utilisation speaks of. A rule of proportion that is met is left out, or two
        groups of one width would hide every margin of strength behind a 1.00.
        """
        rated = [f for f in self.findings if f.combination or f.rule.targeted]
        return (*rated, *(f for f in self.failures if not (f.combination or f.rule.targeted)))

    @cached_property
    def governing(self) -> Check | None:
        """The worst check that fails, or else the most used."""
        pool = [findings for findings in self.failures or self._rated if findings.element.size]
        if not pool:
            return None
        return self.worst_check(max(pool, key=lambda findings: findings.utilisation.max()))

    @property
    def utilisation(self) -> float:
        return 0.0 if self.governing is None else self.governing.utilisation

    def check(self, findings: Findings, row: int) -> Check:
        return self._check(findings, row, float(findings.take(np.array([row])).utilisation[0]))

    def _check(self, findings: Findings, row: int, utilisation: float) -> Check:
        element = int(findings.element[row])
        noun = "ring" if self.structure.model.rings else "member"
        names = self.structure.element_names
        subject = findings.labels[row] if findings.labels else f"{noun} {names[element]}"
        demand, resistance = float(findings.demand[row]), float(findings.resistance[row])
        rule, combination = findings.rule, findings.combination
        return Check(rule, combination, subject, element, demand, resistance, utilisation)

    def worst_check(self, findings: Findings) -> Check:
        return self.check(findings, int(findings.utilisation.argmax()))

    @cached_property
    def element_checks(self) -> dict[int, Check]:
        """Each member's or ring's most used check."""
        # Nothing equals NaN, which stands for no element, and for one whose check has been found.
        sought, checks = np.append(self.element_utilisation, np.nan), dict[int, Check]()
        for findings in self._rated:
            used = findings.utilisation
            for row in np.flatnonzero(used == sought[findings.element]).tolist():
                check = self._check(findings, row, float(used[row]))
                checks.setdefault(check.element, check)
                sought[check.element] = np.nan
        return dict(sorted(checks.items()))

    @cached_property
    def element_utilisation(self) -> Floats:
        # The spare last entry takes the checks that belong to no element.
        worst = np.zeros(len(self.structure.element_names) + 1)
        for findings in self._rated:
            np.maximum.at(worst, findings.element, findings.utilisation)
        return worst[:-1]

    @cached_property
    def group_utilisation(self) -> Floats:
        worst = np.zeros(len(self.design))
        np.maximum.at(worst, self.structure.element_group, self.element_utilisation)
        return worst
