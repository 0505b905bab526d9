"""One design against every limit state. Nothing is reported without it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.checks import Findings
from catalog_design.mechanics.envelope import LoadBox
from catalog_design.mechanics.structure import Structure
from catalog_design.model import Design, LimitState
from catalog_design.verify.buildability import buildability_findings
from catalog_design.verify.cautions import cautions
from catalog_design.verify.displacement import displacement_findings
from catalog_design.verify.first_loading import first_loading_findings
from catalog_design.verify.plasticity import (
    dissipation_findings,
    ductility_findings,
    energy_findings,
)
from catalog_design.verify.states import (
    State,
    elastic_state,
    settled_state,
    strength_findings,
    unsettled_findings,
)
from catalog_design.verify.verdict import Verdict


def verify(structure: Structure, design: Design, boxes: Sequence[LoadBox] | None = None) -> Verdict:
    """Every check, under the model's own load boxes unless others are given."""
    run = _Verification(Analysis(structure, design), boxes, thorough=True)
    findings = tuple(run.findings())
    warnings = tuple(cautions(run.analysis, run.boxes, run.states))
    return Verdict(run.analysis, run.boxes, findings, tuple(run.states), warnings)


def first_failure(analysis: Analysis, boxes: Sequence[LoadBox] | None = None) -> Findings | None:
    """The same checks as `verify`, stopping at the first that fails. None means a pass."""
    target = analysis.structure.model.settings.target_utilisation
    findings = _Verification(analysis, boxes, thorough=False).findings()
    return next((found for found in findings if found.failing(target).any()), None)


def passes(structure: Structure, design: Design) -> bool:
    return first_failure(Analysis(structure, design)) is None


class _Verification:
    """Yields findings lazily, the cheap ones first, and keeps the states that it solves."""

    def __init__(self, analysis: Analysis, boxes: Sequence[LoadBox] | None, thorough: bool) -> None:
        self.analysis = analysis
        self.boxes = analysis.structure.boxes() if boxes is None else tuple(boxes)
        self.states: list[State] = []
        self._thorough = thorough

    def findings(self) -> Iterator[Findings]:
        yield from buildability_findings(self.analysis.structure, self.analysis.design)
        for box in self._boxes("elastic"):
            yield from self._checked(self._elastic("elastic", [box]))
        shakedown = None
        if boxes := self._boxes("shakedown"):
            shakedown = self._settled(self._elastic("shakedown", boxes))
            yield from self._shakedown(shakedown)
        flow = None if shakedown is None else shakedown.residual.flow
        yield from displacement_findings(self.analysis, self._boxes("serviceability"), flow)
        for box in self._boxes("collapse"):
            yield from self._collapse(box)

    def _boxes(self, limit_state: LimitState) -> list[LoadBox]:
        return [box for box in self.boxes if box.combination.limit_state == limit_state]

    def _elastic(self, limit_state: LimitState, boxes: Sequence[LoadBox]) -> State:
        envelopes = [self.analysis.envelope(box) for box in boxes]
        return elastic_state(self.analysis, limit_state, envelopes)

    def _settled(self, elastic: State) -> State:
        return settled_state(self.analysis, elastic, self._thorough)

    def _checked(self, state: State) -> Iterator[Findings]:
        self.states.append(state)
        yield from strength_findings(self.analysis, state)
        if not state.settles:
            yield unsettled_findings(state)
        yield from ductility_findings(self.analysis, state)

    def _shakedown(self, state: State) -> Iterator[Findings]:
        yield from self._checked(state)
        yield from energy_findings(self.analysis, state)
        for combination in dict.fromkeys(envelope.combination for envelope in state.envelopes):
            yield from dissipation_findings(self.analysis, combination, [state])
        if state.residual.flow is not None:
            yield from first_loading_findings(self.analysis, state)

    def _collapse(self, box: LoadBox) -> Iterator[Findings]:
        """Corners are walked only where the box as a whole does not stay elastic."""
        whole = self._elastic("collapse", [box])
        findings = list(strength_findings(self.analysis, whole))
        if not any(found.failing().any() for found in findings):
            self.states.append(whole)
            yield from findings
            return
        (envelope,), corners = whole.envelopes, []
        for corner in envelope.corners():
            corners.append(self._settled(replace(whole, envelopes=(envelope.at(corner),))))
            yield from self._checked(corners[-1])
        yield from dissipation_findings(self.analysis, box.combination, corners)
