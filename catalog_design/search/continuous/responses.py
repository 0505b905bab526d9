"""The elastic response of one design to the loadings that the verifier checks."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.envelope import Envelope, LoadBox
from catalog_design.mechanics.structure import Structure
from catalog_design.model import Design, LimitState
from catalog_design.verify.second_order import SecondOrder


class Responses:
    """An analysis that keeps its envelopes."""

    def __init__(self, structure: Structure, design: Design) -> None:
        self.analysis = Analysis(structure, design)
        self._envelopes: dict[tuple[int, str], Envelope] = {}
        self._amplified: dict[int, Envelope] = {}

    @cached_property
    def second_order(self) -> SecondOrder:
        return SecondOrder(self.analysis, thorough=False)

    def envelope(self, box: LoadBox, quantity: str = "resultants") -> Envelope:
        key = id(box), quantity
        if key not in self._envelopes:
            self._envelopes[key] = self.analysis.envelope(box, quantity)
        return self._envelopes[key]

    def amplified(self, box: LoadBox) -> Envelope:
        if id(box) not in self._amplified:
            self._amplified[id(box)] = self.second_order.envelope(self.second_order.sway(box))
        return self._amplified[id(box)]


@dataclass(frozen=True, eq=False)
class Loading:
    """Boxes that share a residual state, or the one `corner` of a box.

    A loading of second order has `leans`: for each box, the resultants that the axial forces cause
    in the frame as yielding has left it. They are a last column, from none to all.
    """

    boxes: tuple[LoadBox, ...]
    corner: Floats | None = None
    leans: tuple[Floats, ...] = ()

    @property
    def limit_state(self) -> LimitState:
        return self.boxes[0].combination.limit_state

    @property
    def is_shakedown(self) -> bool:
        return self.limit_state == "shakedown" and self.corner is None

    @property
    def is_first_loading(self) -> bool:
        return self.limit_state == "shakedown" and self.corner is not None

    @property
    def identity(self) -> Hashable:
        """What is the same for this loading in every trial."""
        boxes = tuple((box.combination.name, box.sway) for box in self.boxes)
        return boxes, None if self.corner is None else self.corner.tobytes(), bool(self.leans)

    def at(self, box: int, corner: Floats) -> "Loading":
        return Loading(self.boxes[box : box + 1], corner, self.leans[box : box + 1])

    def leaning(self, leans: tuple[Floats, ...]) -> "Loading":
        corner = None if self.corner is None else np.append(self.corner, 1.0)
        return Loading(self.boxes, corner, leans)

    def envelopes(self, responses: Responses) -> list[Envelope]:
        if not self.leans:
            return self._narrowed([responses.envelope(box) for box in self.boxes])
        pairs = zip(self.boxes, self.leans, strict=True)
        return self._narrowed([_leaning(responses.amplified(box), lean) for box, lean in pairs])

    def classifying(self, responses: Responses) -> list[Envelope]:
        """The envelopes that settle the sections' classes."""
        return (replace(self, corner=None) if self.is_first_loading else self).envelopes(responses)

    def _narrowed(self, whole: list[Envelope]) -> list[Envelope]:
        return whole if self.corner is None else [one.at(self.corner) for one in whole]


def _leaning(envelope: Envelope, lean: Floats) -> Envelope:
    return envelope.with_column(lean, float((envelope.low == envelope.high).all()), 1.0)
