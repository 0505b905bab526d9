"""The elastic response of one design to the loadings that the verifier checks."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.envelope import Envelope, LoadBox
from catalog_design.mechanics.structure import Structure
from catalog_design.model import Design, LimitState
from catalog_design.verify.second_order import SecondOrder, Sway

# A hundred times the step to a neighbour.
_JUMP = 1e-4


class Responses:
    """An analysis that keeps its envelopes."""

    def __init__(self, structure: Structure, design: Design) -> None:
        self.analysis = Analysis(structure, design)
        self._envelopes: dict[tuple[int, str], Envelope] = {}
        self._amplified: dict[tuple[int, bytes], Envelope] = {}

    @cached_property
    def second_order(self) -> SecondOrder:
        return SecondOrder(self.analysis, thorough=False)

    def envelope(self, box: LoadBox, quantity: str = "resultants") -> Envelope:
        key = id(box), quantity
        if key not in self._envelopes:
            self._envelopes[key] = self.analysis.envelope(box, quantity)
        return self._envelopes[key]

    def amplified(self, sway: Sway) -> Envelope:
        """Under the box of a trial's sway, and in the members where the trial's lean matters.

        Where modes repeat, round-off picks the imperfection. A neighbour whose second-order forces
        have jumped so keeps those of the trial.
        """
        if (key := (id(sway.box), np.asarray(sway.leaning).tobytes())) not in self._amplified:
            own = replace(self.second_order.sway(sway.box), leaning=sway.leaning)
            new, old = own.added_forces(), sway.added_forces()
            jumped = new.shape == old.shape and np.abs(new - old).max() > _JUMP * np.abs(old).max()
            self._amplified[key] = self.second_order.envelope(sway if jumped else own)
        return self._amplified[key]


@dataclass(frozen=True, eq=False)
class Loading:
    """Boxes that share a residual state, or the one `corner` of a box.

    A loading of second order has `sways` and `leans`: for each box, the resultants that the axial
    forces cause as yielding has left it. They are a last column, from none to all.
    """

    boxes: tuple[LoadBox, ...]
    corner: Floats | None = None
    leans: tuple[Floats, ...] = ()
    sways: tuple[Sway, ...] = ()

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
        own = slice(box, box + 1)
        return Loading(self.boxes[own], corner, self.leans[own], self.sways[own])

    def leaning(self, sways: Sequence[Sway], leans: tuple[Floats, ...]) -> "Loading":
        corner = None if self.corner is None else np.append(self.corner, 1.0)
        return Loading(self.boxes, corner, leans, tuple(sways))

    def envelopes(self, responses: Responses) -> list[Envelope]:
        if not self.leans:
            return self._narrowed([responses.envelope(box) for box in self.boxes])
        pairs = zip(self.sways, self.leans, strict=True)
        return self._narrowed([_leaning(responses.amplified(sway), lean) for sway, lean in pairs])

    def classifying(self, responses: Responses) -> list[Envelope]:
        """The envelopes that settle the sections' classes."""
        return (replace(self, corner=None) if self.is_first_loading else self).envelopes(responses)

    def _narrowed(self, whole: list[Envelope]) -> list[Envelope]:
        return whole if self.corner is None else [one.at(self.corner) for one in whole]


def _leaning(envelope: Envelope, lean: Floats) -> Envelope:
    return envelope.with_column(lean, float((envelope.low == envelope.high).all()), 1.0)
