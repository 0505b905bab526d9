"""From a check back to the state in which it was made, and to the parts of its forces."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.mechanics.checks import Rule
from catalog_design.mechanics.envelope import Envelope
from catalog_design.report.results.members import strength_states
from catalog_design.report.workings.steps import Step, number
from catalog_design.verify.checks.nonlinear import NONLINEAR
from catalog_design.verify.first_loading import (
    FIRST_LOADING,
    first_loading_corners,
    first_loading_state,
)
from catalog_design.verify.second_order import SECOND_ORDER
from catalog_design.verify.states import State
from catalog_design.verify.verdict import Check, Verdict

# A part of a force below this share of all its parts is round-off.
_ROUND_OFF = 1e-9


def nearest_check(verdict: Verdict, check: Check, rules: Collection[Rule]) -> Check | None:
    """The check itself if its rule is among `rules`; else its member's most used of those."""
    if check.rule in rules:
        return check
    own = (
        verdict.check(findings, row)
        for findings in verdict.findings
        if findings.rule in rules
        for row in np.flatnonzero(findings.element == check.element).tolist()
    )
    return max(own, key=lambda each: each.utilisation, default=None)


def states_under(verdict: Verdict, combination: str) -> Iterator[State]:
    """A state for each box, tilt or single load whose checks bear this name."""
    for state in strength_states(verdict):
        for envelope in state.envelopes:
            if envelope.combination.name == combination:
                yield replace(state, envelopes=(envelope,))
        if state.limit_state == "shakedown" and combination.endswith(FIRST_LOADING):
            for index, corner in first_loading_corners(verdict.analysis, state):
                if state.envelopes[index].combination.name + FIRST_LOADING == combination:
                    first = first_loading_state(verdict.analysis, state, index, corner)
                    yield replace(first, envelopes=(first.envelopes[0].named(FIRST_LOADING),))


@dataclass(frozen=True)
class Corner:
    """The `factors` on the columns of an envelope at which a check is worst, and a last factor of
    one on the residual state.
    """

    verdict: Verdict
    envelope: Envelope
    factors: Floats

    @cached_property
    def plain(self) -> Floats:
        """The row's resultants (point, 2, column) in first order and with no tilt."""
        row = self.envelope.combination
        box = next(
            box
            for box in self.verdict.boxes
            if box.combination.factors == row.factors
            and box.combination.limit_state == row.limit_state
        )
        return self.verdict.analysis.envelope(replace(box, sway=0)).values

    def force_steps(
        self,
        name: str,
        where: str,
        symbol: str,
        values: Floats,
        plain: Floats,
        last: str = "residual",
    ) -> Iterator[Step]:
        """A design force from its `values` by column. The cases are shown by their `plain` values,
        so that they can be traced to the tables, and all that the stage adds has its own line.
        """
        cases, factors = self.verdict.structure.model.cases, self.factors
        count, unit = len(cases), "kNm" if symbol.startswith("M") else "kN"
        modes = slice(count, min(len(plain), len(values) - 1))
        parts = factors[:count] * plain[:count]
        shaken, total = float(values[modes] @ factors[modes]), float(values @ factors)
        added = total - parts.sum() - shaken - values[-1]
        noise = _ROUND_OFF * max(np.abs(parts).sum(), np.abs(values * factors).sum())
        terms = [
            (f"{number(factors[case])} * ", f"{symbol}({cases[case].name})", plain[case])
            for case in np.flatnonzero(np.abs(parts) > noise)
        ]
        others = {
            f"{symbol}(earthquake, CQC)": shaken,
            f"d{symbol}": added,
            f"{symbol}({last})": values[-1],
        }
        terms += [("", term, value) for term, value in others.items() if abs(value) > noise]
        if abs(added) > noise:
            cause, clause = self._cause()
            yield Step(f"Added by {cause}", clause, f"d{symbol}", "", float(added) / 1e3, unit)
        formula = " + ".join(factor + term for factor, term, _ in terms) or "0"
        numbers = " + ".join(factor + number(value / 1e3) for factor, _, value in terms)
        yield Step(f"Design {name}", where, f"{symbol}_Ed = {formula}", numbers, total / 1e3, unit)

    def _cause(self) -> tuple[str, str]:
        name = self.envelope.combination.name
        if name.endswith(NONLINEAR):
            return "imperfections and the nonlinear analysis", "EN 1993-1-1 5.2.2(3), 5.3.2"
        if SECOND_ORDER in name:
            return "imperfections and second order", "EN 1993-1-1 5.2.2, 5.3.2"
        return "the tilt", "EN 1993-1-1 5.3.2(7)"
