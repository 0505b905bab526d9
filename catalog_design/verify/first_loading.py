"""A strut must not lean on residual forces that another load would have to create first."""

from collections.abc import Iterator
from dataclasses import replace

from catalog_design.arrays import Floats
from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.checks import Findings
from catalog_design.mechanics.residual import ResidualState
from catalog_design.verify.states import State, brittle_findings, settled_state

FIRST_LOADING = " (first loading)"


def first_loading_corners(analysis: Analysis, shakedown: State) -> Iterator[tuple[int, Floats]]:
    """The governing corner of each check that never yields and fails on elastic forces alone:
    which of the state's envelopes, and the factors in it.
    """
    none = ResidualState.none(analysis.structure)
    for index, envelope in enumerate(shakedown.envelopes):
        corners = {}
        elastic = replace(shakedown, envelopes=(envelope,), residual=none)
        for findings in brittle_findings(analysis, elastic):
            if (failing := findings.failing()).any():
                factors = findings.governing_factors(envelope)
                corners.update(
                    {} if factors is None else {c.tobytes(): c for c in factors[failing]}
                )
        yield from ((index, corner) for corner in corners.values())


def first_loading_state(analysis: Analysis, shakedown: State, index: int, corner: Floats) -> State:
    """One corner, reached from the unloaded structure."""
    envelopes, none = (
        (shakedown.envelopes[index].at(corner),),
        ResidualState.none(analysis.structure),
    )
    return settled_state(analysis, State("shakedown", envelopes, shakedown.domain, none), False)


def first_loading_findings(analysis: Analysis, shakedown: State) -> Iterator[Findings]:
    """Each such corner must pass with its own residual state."""
    for index, corner in first_loading_corners(analysis, shakedown):
        state = first_loading_state(analysis, shakedown, index, corner)
        for findings in brittle_findings(analysis, state):
            yield replace(findings, combination=findings.combination + FIRST_LOADING)
