"""Loads that rise with a multiplier, and the model as each study sees it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.mechanics.assembly import assemble, with_combinations
from catalog_design.mechanics.envelope import LoadBox
from catalog_design.mechanics.structure import Structure
from catalog_design.model import Combination, LimitState, Model


@dataclass(frozen=True)
class Loading:
    """Boxes of loads: each of `fixed`, plus a multiplier times its partner in `growing`."""

    fixed: tuple[LoadBox, ...]
    growing: tuple[LoadBox, ...]

    @classmethod
    def of(cls, boxes: Sequence[LoadBox], fixed: Floats, growing: Floats) -> "Loading":
        """The range of each case times its entry in `fixed`, and times its entry in `growing`."""
        return cls(tuple(scaled(b, fixed) for b in boxes), tuple(scaled(b, growing) for b in boxes))

    def at(self, multiplier: float) -> tuple[LoadBox, ...]:
        return tuple(
            replace(
                fixed,
                low=fixed.low + multiplier * growing.low,
                high=fixed.high + multiplier * growing.high,
            )
            for fixed, growing in zip(self.fixed, self.growing, strict=True)
        )

    def judged_as(self, model: Model, limit_state: LimitState) -> "Loading":
        fixed = tuple(judged_as(model, box, limit_state) for box in self.fixed)
        return replace(self, fixed=fixed)

    def holding(self, boxes: Sequence[LoadBox]) -> "Loading":
        """With further boxes that stay as they are."""
        still = (scaled(box, 0.0) for box in boxes)
        return Loading((*self.fixed, *boxes), (*self.growing, *still))


def scaled(box: LoadBox, shares: Floats | float) -> LoadBox:
    return replace(box, low=box.low * shares, high=box.high * shares)


def rising_shares(model: Model) -> Floats:
    """One for each case that a multiplier scales, and zero for one that is held constant."""
    shares = np.ones(len(model.cases))
    shares[list(model.settings.constant_cases)] = 0.0
    return shares


def rising(model: Model, boxes: Sequence[LoadBox]) -> Loading:
    shares = rising_shares(model)
    return Loading.of(boxes, 1 - shares, shares)


def boxes_of(structure: Structure, *limit_states: LimitState) -> tuple[LoadBox, ...]:
    return tuple(b for b in structure.boxes() if b.combination.limit_state in limit_states)


def strength_boxes(structure: Structure) -> tuple[LoadBox, ...]:
    return boxes_of(structure, "elastic", "shakedown", "collapse")


def counts_ductility(model: Model, combination: Combination) -> bool:
    """Whether a behaviour factor has already reduced the row's earthquake."""
    return any(
        factor and case.spectrum is not None and (case.spectrum.behaviour_factor or 1) > 1
        for case, factor in zip(model.cases, combination.factors, strict=True)
    )


def judged_as(model: Model, box: LoadBox, limit_state: LimitState) -> LoadBox:
    """The box under another limit state, where a dissipation limit would mean something else."""
    row = box.combination
    if row.limit_state == limit_state or counts_ductility(model, row):
        return box
    return replace(box, combination=replace(row, limit_state=limit_state, dissipation_limit=None))


def under(structure: Structure, boxes: Sequence[LoadBox]) -> Structure:
    """The structure as a model with these loads would give it.

    Its rows, and not the boxes that it is verified under, say how far its weight bends a bar and
    which braces are idle.
    """
    model = structure.model
    is_whole = model.settings.checks_whole_structure and model.members
    if not (is_whole and structure.geometry.is_pinned.any()):
        return structure
    low, high = np.array([(case.low, case.high) for case in model.cases]).T
    size, rows = np.maximum(np.abs(low), np.abs(high)), []
    for box in boxes:
        factors = np.maximum(np.abs(box.low), np.abs(box.high)) / np.where(size > 0, size, 1.0)
        factors[(box.low + box.high) * (low + high) < 0] *= -1
        rows.append(replace(box.combination, factors=tuple(factors.tolist())))
    return with_combinations(structure, list(dict.fromkeys(rows)))


def unlimited(structure: Structure, *, ductility: bool = False, energy: bool = False) -> Structure:
    """The structure with strength and stability as its only limits, but for those asked for."""
    model = structure.model
    settings = replace(model.settings, max_sections=None, target_utilisation=1.0)
    rows = model.combinations
    if not ductility:
        settings = replace(settings, plastic_strain_limit=math.inf, hinge_rotation_limit=math.inf)
        rows = tuple(replace(row, dissipation_limit=None) for row in rows)
    if not energy:
        settings = replace(settings, energy_bound=None)
    groups = tuple(replace(group, max_slenderness=None) for group in model.groups)
    return assemble(
        replace(
            model, settings=settings, combinations=rows, groups=groups, size_rules=(), joints=()
        )
    )
