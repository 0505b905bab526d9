"""One verdict on the way up, reduced to what the search for a multiplier needs."""

from dataclasses import dataclass

import numpy as np

from catalog_design.mechanics.structure import Structure
from catalog_design.model import Design
from catalog_design.studies.loading import Loading, under
from catalog_design.verify.states import COLLAPSE, NO_SHAKEDOWN, State, row_findings
from catalog_design.verify.verdict import Check, Verdict
from catalog_design.verify.verifier import verify


@dataclass(frozen=True)
class Trial:
    """`check` is the worst that fails, and `use` its share of what is allowed.

    In a trial that passes, `use` is that of the most used check which yielding does not cap, and
    `overall` that of any check.
    `yielding` identifies the rows at yield. `unsettled` is a state without residual forces.
    """

    multiplier: float
    use: float
    check: Check | None = None
    yielding: frozenset[bytes] = frozenset()
    unsettled: State | None = None
    overall: float = 1.0

    @property
    def passed(self) -> bool:
        return self.check is None


def run_trial(structure: Structure, design: Design, loading: Loading, multiplier: float) -> Trial:
    boxes = loading.at(multiplier)
    verdict = verify(under(structure, boxes), design, boxes)
    if verdict.passed:
        use, yielding = _uncapped_use(verdict), _yielding(verdict)
        return Trial(multiplier, use, yielding=yielding, overall=verdict.utilisation)
    # Without a residual state, the other checks rest on forces that never arise.
    mechanisms = [found for found in verdict.failures if found.rule in (NO_SHAKEDOWN, COLLAPSE)]
    worst = max(mechanisms or verdict.failures, key=lambda found: found.utilisation.max())
    check = verdict.worst_check(worst)
    target = structure.model.settings.target_utilisation if worst.rule.targeted else 1.0
    unsettled = [state for state in _states(verdict) if not state.settles]
    state = max(unsettled, key=_overload, default=None)
    return Trial(multiplier, check.utilisation / target, check, unsettled=state)


def _states(verdict: Verdict) -> tuple[State, ...]:
    return (*verdict.states, *verdict.second_order)


def _overload(state: State) -> float:
    rows = state.domain.take(state.domain.ductile)
    demands = [rows.demand(each, state.residual.resultants)[0] for each in state.envelopes]
    return float((np.max(demands, axis=0) / rows.resistance).max())


def _yielding(verdict: Verdict) -> frozenset[bytes]:
    flows = [state.residual.flow for state in _states(verdict)]
    return frozenset(
        np.sort(np.append(flow.point, -1 - index)).tobytes()
        for index, flow in enumerate(flows)
        if flow is not None
    )


def _uncapped_use(verdict: Verdict) -> float:
    domains = [state.domain for state in _states(verdict)]
    capped = {d.rules[rule] for d in domains for rule in np.unique(d.rule[d.ductile])}
    findings = [f for f in verdict.findings if f.combination and f.rule not in capped]
    for state, domain in zip(_states(verdict), domains, strict=True):
        if not domain.ductile.all():
            findings += row_findings(verdict.analysis, state, domain.take(~domain.ductile))
    return max((float(found.utilisation.max(initial=0)) for found in findings), default=0.0)
