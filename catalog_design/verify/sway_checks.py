"""Which states of a frame are checked again in second order, and what is asked of them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.checks import Findings
from catalog_design.mechanics.envelope import LoadBox
from catalog_design.verify.displacement import displacement_findings
from catalog_design.verify.first_loading import first_loading_findings
from catalog_design.verify.second_order import SECOND_ORDER, SecondOrder, Sway
from catalog_design.verify.state_checks import findings_if_elastic, state_findings
from catalog_design.verify.states import State, elastic_state


@dataclass(frozen=True)
class FirstOrder:
    """Boxes that share one state, or one collapse box with a state for each corner."""

    boxes: Sequence[LoadBox]
    states: Sequence[State]


class SwayChecks:
    """Yields findings lazily, and keeps the sways and the second-order states that it solves."""

    def __init__(self, analysis: Analysis, service: Sequence[LoadBox], thorough: bool) -> None:
        self._analysis, self._service, self._thorough = analysis, service, thorough
        self.sways: list[Sway] = []
        self.states: list[State] = []

    def findings(self, solved: Sequence[FirstOrder]) -> Iterator[Findings]:
        solver = SecondOrder(self._analysis, self._thorough)
        by_part = [[solver.sway(box) for box in part.boxes] for part in solved]
        self.sways = [sway for sways in by_part for sway in sways]
        for sway in self.sways:
            # The tilt's two senses share their buckling modes.
            if sway.box.sway >= 0:
                yield from sway.findings()
        for sways, part in zip(by_part, solved, strict=True):
            if all(s.can_be_amplified for s in sways) and all(s.settles for s in part.states):
                for state in self._second_order(solver, sways, part.states):
                    self.states.append(state)
                    yield from self._checked(state)

    def _second_order(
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
        whole = elastic_state(self._analysis, limit_state, amplified)
        if limit_state == "elastic" or (not yields and findings_if_elastic(self._analysis, whole)):
            yield whole
            return
        for corner in amplified[0].corners():
            yield solver.settled(sways, [amplified[0].at(corner)])

    def _checked(self, state: State) -> Iterator[Findings]:
        yield from state_findings(self._analysis, state)
        if state.limit_state == "shakedown" and (flow := state.residual.flow) is not None:
            for found in displacement_findings(self._analysis, self._service, flow):
                yield replace(found, combination=found.combination + SECOND_ORDER)
            yield from first_loading_findings(self._analysis, state)
