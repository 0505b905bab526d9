"""One design against every limit state. Nothing is reported without it."""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain

from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.checks import Findings
from catalog_design.mechanics.envelope import LoadBox
from catalog_design.mechanics.structure import Structure
from catalog_design.model import Design
from catalog_design.verify.buildability import buildability_findings
from catalog_design.verify.checks import CHECKS
from catalog_design.verify.displacement import displacement_findings
from catalog_design.verify.governing_rows import governing_boxes
from catalog_design.verify.joint_classes import joint_class_findings
from catalog_design.verify.plasticity import dissipation_findings
from catalog_design.verify.second_order import SecondOrder
from catalog_design.verify.solution import Part, Solution
from catalog_design.verify.state_checks import (
    findings_if_elastic,
    shakedown_findings,
    state_findings,
)
from catalog_design.verify.states import State, elastic_state, settled_state
from catalog_design.verify.verdict import Verdict


def verify(structure: Structure, design: Design, boxes: Sequence[LoadBox] | None = None) -> Verdict:
    """Every check, under the model's own load boxes unless others are given."""
    run = _Verification(Analysis(structure, design), boxes, thorough=True)
    return run.verdict(tuple(run.findings()))


def guiding_verdict(structure: Structure, design: Design) -> Verdict:
    """What `verify` says of a design that passes. Of one that fails, all but the costly checks."""
    run, findings = (
        _Verification(Analysis(structure, design), None, thorough=True),
        list[Findings](),
    )
    for found in run.findings(has_failed=lambda: any(map(run.fails, findings))):
        findings.append(found)
    return run.verdict(tuple(findings))


def passing_verdict(structure: Structure, design: Design) -> Verdict | None:
    """What `verify` says of a design that passes; None, and sooner, of one that fails."""
    run, findings = _Verification(Analysis(structure, design), None, thorough=False), []
    if any(map(run.fails, run.likely_failures())):
        return None
    for found in run.findings():
        if run.fails(found):
            return None
        findings.append(found)
    return run.verdict(tuple(findings))


def first_failure(analysis: Analysis, boxes: Sequence[LoadBox] | None = None) -> Findings | None:
    """The same checks as `verify`, stopping at the first that fails. None means a pass."""
    run = _Verification(analysis, boxes, thorough=False)
    return next(filter(run.fails, chain(run.likely_failures(), run.findings())), None)


def passes(structure: Structure, design: Design) -> bool:
    return first_failure(Analysis(structure, design)) is None


class _Verification:
    """Yields findings lazily, the cheap ones first, and keeps the states that it solves."""

    def __init__(self, analysis: Analysis, boxes: Sequence[LoadBox] | None, thorough: bool) -> None:
        self.analysis = analysis
        self.boxes = analysis.structure.boxes() if boxes is None else tuple(boxes)
        solver = SecondOrder(analysis, thorough, self.boxes)
        self.solution = Solution(analysis, governing_boxes(analysis, self.boxes, solver), solver)
        self._boxes = self.solution.boxes_of
        self._thorough = thorough

    def fails(self, findings: Findings) -> bool:
        target = self.analysis.structure.model.settings.target_utilisation
        return bool(findings.failing(target).any())

    def verdict(self, findings: tuple[Findings, ...]) -> Verdict:
        return Verdict(self.boxes, findings, self.solution)

    def likely_failures(self) -> Iterator[Findings]:
        """Residual displacement only adds to these, and a frame's member checks cost far more."""
        if self.analysis.structure.has_beams:
            yield from displacement_findings(self.analysis, self._boxes("serviceability"), None)

    def findings(self, has_failed: Callable[[], bool] = bool) -> Iterator[Findings]:
        analysis, service = self.analysis, self._boxes("serviceability")
        yield from buildability_findings(analysis.structure, analysis.design)
        for box in self._boxes("elastic"):
            yield from state_findings(analysis, self._kept([box], self._elastic([box])))
        flow = None
        if boxes := self._boxes("shakedown"):
            shakedown = settled_state(analysis, self._elastic(boxes), self._thorough)
            yield from shakedown_findings(analysis, self._kept(boxes, shakedown))
            flow = shakedown.residual.flow
        yield from displacement_findings(analysis, service, flow)
        for box in self._boxes("collapse"):
            yield from self._collapse(box)
        yield from joint_class_findings(analysis, self.solution.states)
        for check in CHECKS:
            if check.applies(analysis.structure) and not (check.is_costly and has_failed()):
                yield from check.evaluate(self.solution)

    def _elastic(self, boxes: Sequence[LoadBox]) -> State:
        envelopes = [self.analysis.envelope(box) for box in boxes]
        return elastic_state(self.analysis, boxes[0].combination.limit_state, envelopes)

    def _kept(self, boxes: Sequence[LoadBox], state: State) -> State:
        self.solution.parts.append(Part(boxes, [state]))
        return state

    def _collapse(self, box: LoadBox) -> Iterator[Findings]:
        """Corners are walked only where the box as a whole does not stay elastic."""
        whole = self._elastic([box])
        if findings := findings_if_elastic(self.analysis, whole):
            self._kept([box], whole)
            yield from findings
            return
        (envelope,), corners = whole.envelopes, []
        for corner in envelope.corners():
            elastic = elastic_state(self.analysis, "collapse", [envelope.at(corner)])
            corners.append(settled_state(self.analysis, elastic, self._thorough))
            yield from state_findings(self.analysis, corners[-1])
        self.solution.parts.append(Part([box], corners))
        yield from dissipation_findings(self.analysis, box.combination, corners)
