"""Mechanisms of a truss of any size, from a few sparse elastic analyses (linear matching).

Any displacements of the nodes are a mechanism: in a passing design, the work of a load on them is
at most that of the resistances on the bars' changes of length. Softening each bar until it carries
just its resistance leads towards the displacements on which that is nearest to being untrue.
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from catalog_design.arrays import Floats, Ints, Sparse
from catalog_design.mechanics.analysis import factorised
from catalog_design.mechanics.structure import Structure
from catalog_design.model import InputError
from catalog_design.search.capacities import Capacities
from catalog_design.search.proof.tables import Columns, LoadRanges

_MOST_ROUNDS = 25
_MOST_CORNERS = 3
# The bars that hardly move count as moving this share of the mean, at first and at the least.
_FIRST_FLOOR, _LEAST_FLOOR, _SHRINK = 0.1, 1e-4, 0.3
# Each change of stiffness is carried on by this power of itself.
_HASTE = 0.8
_BROKEN = 1e-4
# Stop once a round adds less than this share of the excess that has been found.
_STALLED = 0.1


def suits_matching(structure: Structure) -> bool:
    """A truss with a limit state of strength. Even a pin-ended beam has other bearings."""
    model = structure.model
    strength = any(c.limit_state != "serviceability" for c in model.combinations)
    bars = {member.kind for member in model.members} == {"bar"}
    return strength and bars and bool(len(structure.free))


class Matching:
    """A row is a value for each candidate, whose sum over a passing design is not positive."""

    def __init__(self, capacities: Capacities) -> None:
        self._capacities = capacities
        self._structure = structure = capacities.candidates.structure
        self._columns = columns = Columns.of(structure)
        states = [state for state in columns.ranges if state != "serviceability"]
        ends = zip(*((columns.ranges[s].low, columns.ranges[s].high) for s in states), strict=True)
        self._ranges = LoadRanges(*map(np.vstack, ends))
        # A bar resists the same in every limit state.
        self._tables = [table * capacities.allowance for table in capacities.reach(states[0])]
        # (bearing, bar): one for tension, and minus one for compression.
        along = structure.strains_along(capacities.point, capacities.direction)
        self._senses: Sparse = sparse.csr_array(along @ structure.elements.resultants)
        self._of_bar: Sparse = sparse.csr_array(abs(self._senses).T)
        self._loads = structure.elements.loads[structure.free]
        self.analyses = 0

    def broken_row(self, choice: Ints) -> Floats | None:
        """One that this design breaks, if any is found."""
        candidates = self._capacities.candidates
        places = zip(self._tables, choice - candidates.start[:-1], strict=True)
        reach = np.concatenate([table[:, place] for table, place in places])
        mix = self._columns.scale(candidates.area[choice][None]).T * self._columns.share
        loads = self._loads @ mix
        for start in self._likely_corners(loads, reach):
            excesses, row = [], None
            for moved, corner in self._matched(loads, reach, start):
                stretch = np.maximum(np.asarray(self._senses @ self._stretch(moved)), 0)
                work = moved @ loads @ corner
                excesses.append(work / (stretch @ reach) - 1)
                if excesses[-1] > _BROKEN:
                    row = self._row(moved, stretch, corner) / work
                if len(excesses) > 2 and excesses[-1] - excesses[-2] < _STALLED * abs(excesses[-1]):
                    break
            if row is not None:
                return row
        return None

    def _likely_corners(self, loads: Floats, reach: Floats) -> Floats:
        """Of those with every factor at one end, the ones that store the most energy."""
        moved = self._solved(np.asarray(self._of_bar @ reach), loads)
        corners = np.unique(np.vstack([self._ranges.low, self._ranges.high]), axis=0)
        energy = np.einsum("kc,cd,kd->k", corners, loads.T @ moved, corners)
        order = np.argsort(-energy, kind="stable")[:_MOST_CORNERS]
        return np.asarray(corners[order[energy[order] > 1e-12 * energy.max()]])

    def _matched(
        self, loads: Floats, reach: Floats, corner: Floats
    ) -> Iterator[tuple[Floats, Floats]]:
        """Displacements, each with the corner that does the most work on them."""
        stiffness, floor = np.asarray(self._of_bar @ reach), _FIRST_FLOOR
        for _ in range(_MOST_ROUNDS):
            moved = self._solved(stiffness, loads @ corner)
            work, stretch = moved @ loads, self._stretch(moved)
            if not (stretch.any() and np.isfinite(stretch).all()):
                return
            box = self._ranges.upper(work[None, :, None]).argmax(axis=1)[0]
            corner = self._ranges.corner(box, work)[0]
            yield moved, corner
            resistance = self._of_bar @ (reach * (np.asarray(self._senses @ stretch) >= 0))
            wanted = resistance / np.maximum(np.abs(stretch) / np.abs(stretch).mean(), floor)
            change = np.log(wanted / stiffness)
            stiffness = wanted * np.exp(_HASTE * np.clip(change - change.mean(), -0.7, 0.7))
            floor = max(floor * _SHRINK, _LEAST_FLOOR)

    def _stretch(self, moved: Floats) -> Floats:
        return np.asarray(self._structure.compatibility @ moved)

    def _solved(self, stiffness: Floats, loads: Floats) -> Floats:
        """Nothing moves where the matrix is too lopsided to factorise."""
        self.analyses += 1
        try:
            return np.asarray(factorised(self._structure.stiffness_matrix(stiffness)).solve(loads))
        except InputError:
            return np.zeros(loads.shape)

    def _row(self, moved: Floats, stretch: Floats, corner: Floats) -> Floats:
        """The loads' work less that of the resistances. The first group has the fixed loads'."""
        capacities, columns = self._capacities, self._columns
        candidates = capacities.candidates
        work = (moved @ self._loads) * (columns.share @ corner)
        resisted = [stretch[capacities.of_group(g)] @ table for g, table in enumerate(self._tables)]
        row = (work @ columns.weighs)[candidates.group] * candidates.area - np.concatenate(resisted)
        row[candidates.of_group(0)] += work[~columns.weighs.any(axis=1)].sum()
        return np.asarray(row)
