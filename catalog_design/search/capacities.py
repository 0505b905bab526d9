"""Linear conditions that every passing design meets, whatever its elements."""

from dataclasses import dataclass, field

import numpy as np

from catalog_design.arrays import Bools, Floats, Ints
from catalog_design.mechanics.checks import TOLERANCE
from catalog_design.model import LimitState
from catalog_design.search.candidates import Candidates


@dataclass(frozen=True, eq=False)
class Capacities:
    """Bearings, group after group: direction @ resultants at a point is at most the reach of the
    group's section. Group g has bearings start[g] to start[g + 1].

    `allowance` is the factor on reaches and displacement limits up to which the verifier passes:
    the target utilisation, widened by its tolerance. A bound has to apply it.
    """

    candidates: Candidates
    point: Ints
    direction: Floats
    group: Ints
    start: Ints
    allowance: float
    _reaches: dict[LimitState, list[Floats]] = field(default_factory=dict)

    @classmethod
    def of(cls, candidates: Candidates) -> "Capacities":
        structure = candidates.structure
        parts = sorted(structure.parts, key=lambda part: part[1])
        points, directions = zip(*(family.bearings(group) for family, group in parts), strict=True)
        group = np.repeat([group for _, group in parts], [len(point) for point in points])
        start = np.searchsorted(group, np.arange(candidates.group_count + 1))
        allowance = structure.model.settings.target_utilisation * (1 + TOLERANCE)
        point, direction = np.concatenate(points), np.concatenate(directions)
        return cls(candidates, point, direction, group, start, allowance)

    def of_group(self, group: int) -> slice:
        return slice(int(self.start[group]), int(self.start[group + 1]))

    def reach(self, limit_state: LimitState) -> list[Floats]:
        """For each group, a table (bearing, candidate)."""
        if limit_state not in self._reaches:
            tables = [np.zeros((0, count)) for count in np.diff(self.candidates.start)]
            for family, group in self.candidates.structure.parts:
                sections = self.candidates.sections[self.candidates.of_group(group)]
                columns = [family.reach(group, section, limit_state) for section in sections]
                tables[group] = np.vstack([tables[group], np.column_stack(columns)])
            self._reaches[limit_state] = tables
        return self._reaches[limit_state]

    def brittle(self) -> list[Bools] | None:
        """Like `reach`, which bearings never yield; None unless the bearings are exactly the
        verifier's conditions, as they are in a truss.
        """
        tables = [np.zeros((0, count), bool) for count in np.diff(self.candidates.start)]
        for family, group in self.candidates.structure.parts:
            columns = []
            for section in self.candidates.sections[self.candidates.of_group(group)]:
                if (flags := family.brittle(group, section)) is None:
                    return None
                columns.append(flags)
            tables[group] = np.vstack([tables[group], np.column_stack(columns)])
        return tables
