"""A strut must not lean on residual forces that another load would have to create first."""

from collections.abc import Iterator
from dataclasses import replace

from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.checks import Findings
from catalog_design.mechanics.residual import ResidualState
from catalog_design.verify.states import State, brittle_findings, settled_state

FIRST_LOADING = " (first loading)"


def first_loading_findings(analysis: Analysis, shakedown: State) -> Iterator[Findings]:
    """Where a check that never yields fails on elastic forces alone, its governing corner must
    pass with that corner's own residual state.
    """
    elastic = replace(shakedown, residual=ResidualState.none(analysis.structure))
    for envelope in shakedown.envelopes:
        corners = {}
        for findings in brittle_findings(analysis, replace(elastic, envelopes=(envelope,))):
            failing = findings.failing()
            if failing.any() and findings.point is not None and findings.direction is not None:
                along = envelope.along(findings.point[failing], findings.direction[failing])
                corners.update({corner.tobytes(): corner for corner in along.governing_factors()})
        for corner in corners.values():
            alone = replace(elastic, envelopes=(envelope.at(corner),))
            for findings in brittle_findings(analysis, settled_state(analysis, alone, False)):
                yield replace(findings, combination=findings.combination + FIRST_LOADING)
