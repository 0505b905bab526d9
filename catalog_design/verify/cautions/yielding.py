"""Warnings about yielding that the limit states do not look at."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.checks import Findings
from catalog_design.mechanics.envelope import Envelope
from catalog_design.mechanics.residual import ResidualState
from catalog_design.verify.first_loading import first_loading_corners, first_loading_state
from catalog_design.verify.plasticity import dissipation, dissipation_findings, energy_findings
from catalog_design.verify.states import State, brittle_findings

_SHARES_ON_THE_WAY = (0.98, 0.95, 0.9, 0.8, 0.65)
_CORNERS_PER_BOX = 32
_MOST_CORNERS = 256


def failures_on_the_way(analysis: Analysis, states: Sequence[State]) -> Iterator[str]:
    """The first check found that never yields, and fails under a load rising from zero."""
    for state in (state for state in states if state.residual.flow is not None):
        for index, corner, share in chain(_rising(analysis, state), _alone(analysis, state)):
            reached = first_loading_state(analysis, state, index, share * corner)
            if found := _failing(analysis, reached):
                yield _failure_on_the_way(analysis, found, share)
                return


def _rising(analysis: Analysis, state: State) -> Iterator[tuple[int, Floats, float]]:
    """A member that fails on elastic forces may owe its pass to yielding that begins only late."""
    if state.limit_state == "shakedown":
        corners = list(first_loading_corners(analysis, state))
    else:
        corners = [(0, state.envelopes[0].high)] * bool(_failing(analysis, _bare(analysis, state)))
    for index, corner in corners:
        for share in (_share_at_first_yield(state, index, corner), *_SHARES_ON_THE_WAY):
            yield index, corner, share


def _share_at_first_yield(state: State, index: int, corner: Floats) -> float:
    """Until then nothing relieves any member, so that is where one is often at its worst."""
    rows = state.domain.take(state.domain.ductile)
    demand = rows.demand(state.envelopes[index].at(corner), 0 * state.residual.resultants)[0]
    return 1 / float((demand / rows.resistance).max(initial=1.0))


def _alone(analysis: Analysis, state: State) -> Iterator[tuple[int, Floats, float]]:
    """One that passes on elastic forces may be handed more by the yielding under one load, and be
    relieved only by the yielding under another.
    """
    if state.limit_state != "shakedown" or not any(brittle_findings(analysis, state)):
        return iter(())
    loads = (
        (index, corner, 1.0)
        for index, envelope in enumerate(state.envelopes)
        for corner in _telling_corners(analysis, state, envelope)
    )
    return islice(loads, _MOST_CORNERS)


def _telling_corners(analysis: Analysis, state: State, envelope: Envelope) -> list[Floats]:
    """All of a few; of many, those that govern the most used checks."""
    corners = list(islice(envelope.corners(), _CORNERS_PER_BOX + 1))
    if len(corners) <= _CORNERS_PER_BOX and not envelope.quakes:
        return corners
    rated: list[tuple[float, tuple[float, ...]]] = []
    for found in brittle_findings(analysis, replace(state, envelopes=(envelope,))):
        if (factors := found.governing_factors(envelope)) is not None:
            rated += zip(found.utilisation.tolist(), map(tuple, factors.tolist()), strict=True)
    distinct = dict.fromkeys(corner for _, corner in sorted(rated, reverse=True))
    return [np.array(corner) for corner in islice(distinct, _CORNERS_PER_BOX)]


def _bare(analysis: Analysis, state: State) -> State:
    return replace(state, residual=ResidualState.none(analysis.structure))


def _failing(analysis: Analysis, state: State) -> Findings | None:
    return next((f for f in brittle_findings(analysis, state) if f.failing().any()), None)


def _failure_on_the_way(analysis: Analysis, found: Findings, share: float) -> str:
    structure = analysis.structure
    noun = "Ring" if structure.model.rings else "Member"
    name = structure.element_names[found.element[found.utilisation.argmax()]]
    when = f"At {share:.1%} of that load" if share < 1 else "If one of its loads comes first,"
    return (
        f"{noun} '{name}' passes '{found.combination}' only because others yield first. {when} "
        f"its {found.rule.name} check is at {found.utilisation.max():.3f}. Strengthen it, or "
        "follow the load's history."
    )


def second_order_work(analysis: Analysis, states: Sequence[State]) -> Iterator[str]:
    """The limits on dissipation and residual energy are the papers', and so of first order."""
    findings: list[Findings] = []
    for row in dict.fromkeys(e.combination for state in states for e in state.envelopes):
        own = [state for state in states if any(e.combination == row for e in state.envelopes)]
        if row.dissipation_limit is not None:
            # Each corner comes once for each tilt, and the worse one counts.
            worse = {s.envelopes[0].high.tobytes(): s for s in sorted(own, key=dissipation)}
            findings += dissipation_findings(analysis, row, list(worse.values()))
    for state in (state for state in states if state.limit_state == "shakedown"):
        findings += energy_findings(analysis, state)
    for found in (found for found in findings if found.failing().any()):
        yield (
            f"The {found.rule.name} of '{found.combination}' is {found.demand[0]:,.0f} J, above "
            f"its limit of {found.resistance[0]:,.0f} J. Only the first-order value is held to it."
        )
