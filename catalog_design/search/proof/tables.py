"""A structure's candidates, loads and limits as the arrays that the box search works on."""

from dataclasses import dataclass, replace

import numpy as np

from catalog_design.arrays import Floats, Ints
from catalog_design.mechanics.structure import Structure
from catalog_design.model import LimitState
from catalog_design.search.candidates import Candidates


@dataclass(frozen=True)
class Blocks:
    """Forces whose stiffness scales with one property of one group.

    Block kind * groups + group holds a group's axial or bending forces; it may be empty.
    `flexibility` (kind, candidate) is relative to a middling reference, whose stiffness by force
    is `reference`. A force divided by the root of that stores the energy flexibility * force^2.
    """

    of_force: Ints
    flexibility: Floats
    reference: Floats
    reference_inertia: Floats
    count: int

    @classmethod
    def of(cls, candidates: Candidates) -> "Blocks":
        structure, first = candidates.structure, candidates.start[:-1]
        bends = structure.elements.force_bends
        stretched = np.bincount(structure.force_group[~bends], minlength=len(first)) > 0
        bent = structure.group_bending_size > 0
        used = np.array([stretched, bent])
        sizes = np.where(used[:, candidates.group], [candidates.area, candidates.inertia], 1.0)
        ends = [extreme.reduceat(sizes, first, axis=1) for extreme in (np.minimum, np.maximum)]
        middle = np.sqrt(ends[0] * ends[1])
        kinds = np.flatnonzero(used.any(axis=1))
        kind = bends.astype(np.intp)
        return cls(
            of_force=np.searchsorted(kinds, kind) * len(first) + structure.force_group,
            flexibility=(middle[:, candidates.group] / sizes)[kinds],
            reference=structure.elements.unit_stiffness * middle[kind, structure.force_group],
            reference_inertia=middle[1],
            count=len(kinds) * len(first),
        )

    def of_items(self, candidates: Ints) -> Floats:
        """The flexibilities (box, kind, item) of candidates (box, item)."""
        return self.flexibility[:, candidates].transpose(1, 0, 2)

    def at(self, choices: Ints) -> Floats:
        """The flexibilities (design, block) of designs given as (design, group)."""
        return self.of_items(choices).reshape(len(choices), self.count)


@dataclass(frozen=True)
class LoadRanges:
    """Load boxes as factors (box, column)."""

    low: Floats
    high: Floats

    def upper(self, values: Floats) -> Floats:
        """From (design, column, quantity) to the largest values (design, box, quantity)."""
        middle, half = (self.high + self.low) / 2, (self.high - self.low) / 2
        upper = middle @ values
        return upper + half @ np.abs(values) if half.any() else upper

    def corner(self, box: Ints, values: Floats) -> Floats:
        """The factors at which quantities (..., column) are largest, each in its own box."""
        return np.where(values > 0, self.high[box], self.low[box])


@dataclass(frozen=True)
class Columns:
    """A column is a case with one sense of sway; `share` is by pattern and column, and `weighs`
    is one where a pattern is a group's self weight.

    Earthquakes are left out: they act in both senses, so a design that passes with them passes
    without. Under a target below one nothing may yield, so every row is then an elastic one.
    """

    share: Floats
    weighs: Floats
    ranges: dict[LimitState, LoadRanges]
    may_yield: bool
    sways: tuple[int, ...]
    cases: Ints

    @classmethod
    def of(cls, structure: Structure, tilted: bool = True) -> "Columns":
        """An untilted load lies midway between two tilted ones, so linear conditions hold there."""
        model, patterns, boxes = structure.model, structure.patterns, structure.boxes()
        if not tilted:
            boxes = tuple(replace(box, sway=0) for box in boxes if box.sway in (0, 1))
        sways = sorted({box.sway for box in boxes})
        static = np.flatnonzero([case.spectrum is None for case in model.cases])
        own = patterns.case[:, None] == static
        share = np.hstack([own * patterns.acting(sway)[:, None] for sway in sways])
        ranges = {}
        for state in dict.fromkeys(box.combination.limit_state for box in boxes):
            ends = [
                [np.kron(np.equal(sways, box.sway), end[static]) for end in (box.low, box.high)]
                for box in boxes
                if box.combination.limit_state == state
            ]
            ranges[state] = LoadRanges(*np.array(ends).transpose(1, 0, 2))
        may_yield = model.settings.target_utilisation >= 1 - 1e-5
        weighs = np.equal.outer(patterns.group, np.arange(len(model.groups))).astype(float)
        return cls(share, weighs, ranges, may_yield, tuple(sways), static)

    def untilted(self, factors: Floats) -> Floats:
        """From factors on the model's cases to those on the columns. The tilts cancel."""
        return np.tile(factors[self.cases], len(self.sways)) / len(self.sways)

    def scale(self, areas: Floats) -> Floats:
        """From areas (design, group) to the size of each pattern (design, pattern)."""
        return np.where(self.weighs.any(axis=1), areas @ self.weighs.T, 1.0)

    def yields_in(self, state: LimitState) -> bool:
        return self.may_yield and state in ("shakedown", "collapse")
