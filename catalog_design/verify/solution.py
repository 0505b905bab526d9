"""The states of a design that the verifier has solved, on which further checks build."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from catalog_design.arrays import Floats
from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.envelope import LoadBox
from catalog_design.model import LimitState
from catalog_design.verify.second_order import SecondOrder, Sway
from catalog_design.verify.states import State


@dataclass
class Part:
    """Boxes that share one state, or one collapse box with a state for each corner.

    `sways` are by box. `second_order` stands beside `states` where second order matters.
    """

    boxes: Sequence[LoadBox]
    states: Sequence[State]
    sways: Sequence[Sway] = ()
    second_order: Sequence[State] = ()

    @property
    def limit_state(self) -> LimitState:
        return self.boxes[0].combination.limit_state

    @property
    def refined(self) -> Sequence[State]:
        return self.second_order or self.states

    @property
    def yields(self) -> bool:
        return any(state.residual.flow is not None for state in self.refined)


@dataclass
class Solution:
    """`further` collects single loads that a check found to govern, for the report to work out.

    `service_growth` is, by displacement limit, the most that second order multiplies it by.
    """

    analysis: Analysis
    boxes: Sequence[LoadBox]
    solver: SecondOrder
    parts: list[Part] = field(default_factory=list)
    further: list[State] = field(default_factory=list)
    service_growth: Floats | None = None

    def boxes_of(self, limit_state: LimitState) -> list[LoadBox]:
        return [box for box in self.boxes if box.combination.limit_state == limit_state]

    def parts_of(self, *limit_states: LimitState) -> list[Part]:
        return [part for part in self.parts if part.limit_state in limit_states]

    @property
    def states(self) -> tuple[State, ...]:
        return tuple(state for part in self.parts for state in part.states)

    @property
    def is_sound(self) -> bool:
        """Whether every state exists and has its second order, so that more can be asked of it."""
        return all(
            all(state.settles for state in (*part.states, *part.second_order))
            and all(sway.can_be_amplified for sway in part.sways)
            for part in self.parts
        )
