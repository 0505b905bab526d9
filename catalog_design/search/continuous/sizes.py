"""The variables of continuous sizing: one dimension, in metres, for each group that has a range."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.codes.en1993_1_1 import rules_of
from catalog_design.codes.joints import JointClasses
from catalog_design.mechanics.structure import Structure
from catalog_design.model import Design, Section, SizeRange
from catalog_design.model.catalogs import named_section, sized_section

# A section's name gives its dimensions to a millionth of a millimetre.
_STEPS_PER_METRE = 1e9
GRAIN = 1 / _STEPS_PER_METRE


@dataclass(frozen=True, eq=False)
class Sizes:
    """`groups`, `ranges` and `leaders` are by variable; each takes the size of its leader, which
    is itself unless sections are shared. Other groups keep their section in `given`.
    """

    structure: Structure
    groups: tuple[int, ...]
    ranges: tuple[SizeRange, ...]
    leaders: tuple[int, ...]
    given: Design

    @classmethod
    def of(cls, structure: Structure) -> "Sizes":
        owners = structure.model.groups
        ranges = {g: owner.size_range for g, owner in enumerate(owners) if owner.size_range}
        given = tuple(
            _named(ranges[g], ranges[g].lower) if g in ranges else o.section or o.candidates[0]
            for g, o in enumerate(owners)
        )
        return cls(
            structure, tuple(ranges), tuple(ranges.values()), tuple(range(len(ranges))), given
        )

    @cached_property
    def lower(self) -> Floats:
        steps = np.array([size.lower for size in self.ranges]) * _STEPS_PER_METRE
        return np.asarray(np.ceil(steps - 1e-3) / _STEPS_PER_METRE)

    @cached_property
    def upper(self) -> Floats:
        steps = np.array([size.upper for size in self.ranges]) * _STEPS_PER_METRE
        return np.asarray(np.maximum(np.floor(steps + 1e-3) / _STEPS_PER_METRE, self.lower))

    def admitted(self, values: Floats) -> Floats:
        """The nearest sizes that are in range, can be named, and follow their leaders."""
        nameable = np.round(values * _STEPS_PER_METRE) / _STEPS_PER_METRE
        return np.clip(nameable[list(self.leaders)], self.lower, self.upper)

    def section(self, variable: int, value: float) -> Section:
        return sized_section(self.ranges[variable], float(value))

    def design(self, values: Floats) -> Design:
        """Sections built from their own names, so that a report reads back as this design."""
        design = list(self.given)
        for group, size_range, value in zip(self.groups, self.ranges, values, strict=True):
            design[group] = _named(size_range, float(value))
        return tuple(design)

    def regime(self, variable: int, value: float) -> Hashable:
        """What a resistance can jump with: fy, the section's class, and which bars can yield."""
        group, section = self.groups[variable], self.section(variable, value)
        model = self.structure.model
        fy = model.groups[group].material.yield_strength(section.thickness)
        if not (model.settings.member_checks or model.joints) or section.shape == "PL":
            return fy
        flags = [f.brittle(group, section) for f in self.structure.families if group in f.groups]
        return (
            fy,
            rules_of(section).compression_class(fy),
            *(f.tobytes() for f in flags if f is not None),
        )

    def furthest(self, variable: int, start: float, end: float) -> float:
        """The nameable size nearest to `end` that is still in the regime of `start`."""
        regime = self.regime(variable, start)
        inside, outside = round(start * _STEPS_PER_METRE), round(end * _STEPS_PER_METRE)
        if self.regime(variable, outside / _STEPS_PER_METRE) == regime:
            return outside / _STEPS_PER_METRE
        while abs(outside - inside) > 1:
            middle = (inside + outside) // 2
            if self.regime(variable, middle / _STEPS_PER_METRE) == regime:
                inside = middle
            else:
                outside = middle
        return inside / _STEPS_PER_METRE

    def strongest(self) -> Floats:
        """The largest sizes, short of a tube so wide that it would carry no compression."""
        values = self.upper.copy()
        for variable, size_range in enumerate(self.ranges):
            least = self.lower[variable]
            if size_range.shape == "CHS" and not self._is_slender(variable, least):
                while self._is_slender(variable, values[variable]):
                    values[variable] = self.furthest(variable, values[variable], least) - GRAIN
        return self.admitted(values)

    def _is_slender(self, variable: int, value: float) -> bool:
        model, section = self.structure.model, self.section(variable, value)
        fy = model.groups[self.groups[variable]].material.yield_strength(section.thickness)
        if JointClasses(model).forbid_compression(self.groups[variable], section):
            return True
        return model.settings.member_checks and rules_of(section).compression_class(fy) == 4


def _named(size_range: SizeRange, value: float) -> Section:
    return named_section(sized_section(size_range, value).name, size_range.process)
