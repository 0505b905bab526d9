"""The design about which a local program is linear."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from catalog_design.arrays import Floats, largest_per_label
from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.envelope import LoadBox
from catalog_design.search.candidates import Candidates, Choice
from catalog_design.search.local.stress import (
    Stress,
    amplified,
    by_corner,
    elastic_stresses,
    verified_stresses,
)
from catalog_design.verify.verdict import Verdict


@dataclass(frozen=True, eq=False)
class Base:
    """`shares` gives each candidate's part in its group's section. They are zeros and ones where
    there is a `verdict`, and anything between for a blend, which has none. `boxes` are those
    that are taken to govern.
    """

    analysis: Analysis
    stresses: list[Stress]
    shares: Floats
    boxes: Sequence[LoadBox]
    verdict: Verdict | None = None

    @classmethod
    def verified(cls, candidates: Candidates, choice: Choice, verdict: Verdict) -> "Base":
        shares = shares_of(candidates, choice)
        return cls(
            verdict.analysis, verified_stresses(verdict), shares, verdict.governing_boxes, verdict
        )

    @classmethod
    def blended(cls, candidates: Candidates, shares: Floats, boxes: Sequence[LoadBox]) -> "Base":
        """A point of the catalog's convex hull, analysed with the mean area and inertia."""
        area, inertia = (
            np.bincount(candidates.group, shares * values)
            for values in (candidates.area, candidates.inertia)
        )
        design = tuple(
            replace(candidates.sections[first], area=float(a), iy=float(i))
            for first, a, i in zip(candidates.start[:-1], area, inertia, strict=True)
        )
        analysis = Analysis(candidates.structure, design)
        stresses = amplified(analysis, elastic_stresses(analysis, boxes))
        return cls(
            analysis, [part for stress in stresses for part in by_corner(stress)], shares, boxes
        )

    @property
    def passed(self) -> bool:
        return self.verdict is not None and self.verdict.passed

    def views(self) -> Iterator["Base"]:
        """First with all sway effects amplified. Then, if that differs, as the verifier has it:
        a frame that is stiff enough is spared them, and may be the lighter for staying so.
        """
        stresses = amplified(self.analysis, self.stresses)
        yield replace(self, stresses=stresses)
        if self.passed and any(a is not b for a, b in zip(stresses, self.stresses, strict=True)):
            yield self

    def leading(self, candidates: Candidates) -> Choice:
        """The candidate of each group with the largest share."""
        return tuple(largest_per_label(self.shares, candidates.group).tolist())

    @property
    def areas(self) -> Floats:
        return np.array([section.area for section in self.analysis.design])


def shares_of(candidates: Candidates, choice: Choice) -> Floats:
    shares = np.zeros(len(candidates.sections))
    shares[list(choice)] = 1.0
    return shares
