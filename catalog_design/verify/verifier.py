"""One design against every limit state. Nothing is reported without it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.checks import Findings
from catalog_design.mechanics.envelope import LoadBox
from catalog_design.mechanics.structure import Structure
from catalog_design.model import Design, LimitState
from catalog_design.verify.buildability import buildability_findings
from catalog_design.verify.displacement import displacement_findings
from catalog_design.verify.first_loading import first_loading_findings
from catalog_design.verify.plasticity import (
    dissipation_findings,
    ductility_findings,
    energy_findings,
)
from catalog_design.verify.second_order import SECOND_ORDER, SecondOrder, Sway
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
    states, sways, second_order = tuple(run.states), tuple(run.sways), tuple(run.second_order)
    return Verdict(run.analysis, run.boxes, findings, states, sways, second_order)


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
        self.sways: list[Sway] = []
        self.second_order: list[State] = []
        self._thorough = thorough
        self._solved: list[tuple[list[LoadBox], list[State]]] = []

    def findings(self) -> Iterator[Findings]:
        yield from buildability_findings(self.analysis.structure, self.analysis.design)
        if not self._thorough and self.analysis.structure.checks_sway:
            # Residual displacement only adds to this, and a frame's member checks cost far more.
            yield from displacement_findings(self.analysis, self._boxes("serviceability"), None)
        for box in self._boxes("elastic"):
            yield from self._checked(self._kept([box], self._elastic([box])))
        flow = None
        if boxes := self._boxes("shakedown"):
            shakedown = self._kept(boxes, self._settled(self._elastic(boxes)))
            yield from self._shakedown(shakedown)
            flow = shakedown.residual.flow
        yield from displacement_findings(self.analysis, self._boxes("serviceability"), flow)
        for box in self._boxes("collapse"):
            yield from self._collapse(box)
        if self.analysis.structure.checks_sway:
            yield from self._sway()

    def _boxes(self, limit_state: LimitState) -> list[LoadBox]:
        return [box for box in self.boxes if box.combination.limit_state == limit_state]

    def _elastic(self, boxes: Sequence[LoadBox]) -> State:
        envelopes = [self.analysis.envelope(box) for box in boxes]
        return elastic_state(self.analysis, boxes[0].combination.limit_state, envelopes)

    def _settled(self, elastic: State) -> State:
        return settled_state(self.analysis, elastic, self._thorough)

    def _kept(self, boxes: list[LoadBox], state: State) -> State:
        self.states.append(state)
        self._solved.append((boxes, [state]))
        return state

    def _checked(self, state: State) -> Iterator[Findings]:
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
        whole = self._elastic([box])
        if findings := self._if_elastic(whole):
            self._kept([box], whole)
            yield from findings
            return
        (envelope,), corners = whole.envelopes, []
        for corner in envelope.corners():
            elastic = elastic_state(self.analysis, "collapse", [envelope.at(corner)])
            corners.append(self._settled(elastic))
            yield from self._checked(corners[-1])
        self.states += corners
        self._solved.append(([box], corners))
        yield from dissipation_findings(self.analysis, box.combination, corners)

    def _if_elastic(self, state: State) -> list[Findings]:
        """The findings of a state that passes without yielding; none for any other."""
        findings = []
        for found in strength_findings(self.analysis, state):
            if found.failing().any():
                return []
            findings.append(found)
        return findings

    def _sway(self) -> Iterator[Findings]:
        solver = SecondOrder(self.analysis, self._thorough)
        by_state = [[solver.sway(box) for box in boxes] for boxes, _ in self._solved]
        self.sways = [sway for sways in by_state for sway in sways]
        for sway in self.sways:
            # The tilt's two senses share their buckling modes.
            if sway.box.sway >= 0:
                yield from sway.findings()
        for sways, (_, states) in zip(by_state, self._solved, strict=True):
            if all(s.can_be_amplified for s in sways) and all(state.settles for state in states):
                for state in self._second_order_states(solver, sways, states):
                    self.second_order.append(state)
                    yield from self._second_order_findings(state)

    def _second_order_states(
        self, solver: SecondOrder, sways: Sequence[Sway], first_order: Sequence[State]
    ) -> Iterator[State]:
        yields = any(state.residual.flow is not None for state in first_order)
        if not any(sway.needs_second_order(yields) for sway in sways):
            return
        limit_state = first_order[0].limit_state
        amplified = [solver.envelope(sway) for sway in sways]
        if limit_state == "shakedown":
            yield solver.settled(sways, amplified)
            return
        whole = elastic_state(self.analysis, limit_state, amplified)
        if limit_state == "elastic" or (not yields and self._if_elastic(whole)):
            yield whole
            return
        for corner in amplified[0].corners():
            yield solver.settled(sways, [amplified[0].at(corner)])

    def _second_order_findings(self, state: State) -> Iterator[Findings]:
        yield from self._checked(state)
        if state.limit_state == "shakedown" and (flow := state.residual.flow) is not None:
            for found in displacement_findings(self.analysis, self._boxes("serviceability"), flow):
                yield replace(found, combination=found.combination + SECOND_ORDER)
            yield from first_loading_findings(self.analysis, state)
