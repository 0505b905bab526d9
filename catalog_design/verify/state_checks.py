"""What is asked of a state of stress once it is solved."""

from collections.abc import Iterator

from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.checks import Findings
from catalog_design.verify.first_loading import first_loading_findings
from catalog_design.verify.plasticity import (
    dissipation_findings,
    ductility_findings,
    energy_findings,
)
from catalog_design.verify.states import State, strength_findings, unsettled_findings


def state_findings(analysis: Analysis, state: State) -> Iterator[Findings]:
    yield from strength_findings(analysis, state)
    if not state.settles:
        yield unsettled_findings(state)
    yield from ductility_findings(analysis, state)


def shakedown_findings(analysis: Analysis, state: State) -> Iterator[Findings]:
    yield from state_findings(analysis, state)
    yield from energy_findings(analysis, state)
    for combination in dict.fromkeys(envelope.combination for envelope in state.envelopes):
        yield from dissipation_findings(analysis, combination, [state])
    if state.residual.flow is not None:
        yield from first_loading_findings(analysis, state)


def findings_if_elastic(analysis: Analysis, state: State) -> list[Findings]:
    """The findings of a state that passes without yielding; none for any other."""
    findings = []
    for found in strength_findings(analysis, state):
        if found.failing().any():
            return []
        findings.append(found)
    return findings
