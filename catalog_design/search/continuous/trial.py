"""One set of sizes on the way to an optimum."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.envelope import LoadBox
from catalog_design.mechanics.objective import design_cost
from catalog_design.mechanics.structure import Structure
from catalog_design.model import Design, LimitState
from catalog_design.search.continuous.responses import Responses
from catalog_design.search.continuous.sizes import Sizes
from catalog_design.search.continuous.subjects import Subject, log_utilisations, row_of
from catalog_design.search.continuous.tangents import Cut, Tangents
from catalog_design.verify.buildability import SECTION_COUNT
from catalog_design.verify.verdict import Verdict
from catalog_design.verify.verifier import verify

# `exact` is the verifier's. The other two lead to starts on either side of it: nothing yields,
# or every condition on a cross-section does, and without limit.
Theory: TypeAlias = Literal["exact", "elastic", "ductile"]


@dataclass(frozen=True)
class Memory:
    """What trials pass on: for a collapse row of many corners, those that have mattered so far,
    for each loading the latest tangents of its member checks, and what `Remainder` has learnt.
    """

    corners: dict[str, dict[bytes, Floats]] = field(default_factory=dict)
    tangents: dict[Hashable, list[Tangents]] = field(default_factory=dict)
    cuts: list[Cut] = field(default_factory=list)
    corrections: dict[Subject, float] = field(default_factory=dict)

    def forget_checks(self) -> None:
        for known in (self.tangents, self.cuts, self.corrections):
            known.clear()


@dataclass(frozen=True, eq=False)
class Trial:
    """`earlier` are the objectives of the trials that led here."""

    sizes: Sizes
    values: Floats
    theory: Theory = "exact"
    earlier: tuple[float, ...] = ()
    memory: Memory = field(default_factory=Memory)

    def under(self, theory: Theory) -> "Trial":
        return self if theory == self.theory else replace(self, theory=theory)

    def moved_to(self, values: Floats) -> "Trial":
        return replace(self, values=self.sizes.admitted(values), earlier=self.history)

    def with_size(self, variable: int, value: float) -> "Trial":
        values = self.values.copy()
        values[self.sizes.leaders[variable]] = value
        return self.moved_to(values)

    @property
    def history(self) -> tuple[float, ...]:
        return (*self.earlier, self.cost)

    @property
    def structure(self) -> Structure:
        return self.sizes.structure

    @property
    def target(self) -> float:
        return self.structure.model.settings.target_utilisation

    @property
    def analysis(self) -> Analysis:
        return self.responses.analysis

    @cached_property
    def design(self) -> Design:
        return self.sizes.design(self.values)

    @cached_property
    def cost(self) -> float:
        return design_cost(self.structure, self.design)

    @cached_property
    def responses(self) -> Responses:
        return Responses(self.structure, self.design)

    @cached_property
    def boxes(self) -> tuple[LoadBox, ...]:
        return self.structure.boxes()

    def boxes_of(self, limit_state: LimitState) -> tuple[LoadBox, ...]:
        return tuple(box for box in self.boxes if box.combination.limit_state == limit_state)

    def corrections_of(self, subjects: Iterable[Subject]) -> Floats:
        """What the verifier adds to the logarithms of these checks, beyond a step's model."""
        model, known = self.structure.model, self.memory.corrections
        return np.array([known.get(row_of(model, key), 0.0) if known else 0.0 for key in subjects])

    @cached_property
    def verdict(self) -> Verdict:
        return verify(self.structure, self.design)

    @cached_property
    def overload(self) -> float:
        """The logarithm of the worst utilisation among the failures that a step can cure."""
        failures = (found for found in self.verdict.failures if found.rule is not SECTION_COUNT)
        return float(max(log_utilisations(failures, self.target).values(), default=0.0))
