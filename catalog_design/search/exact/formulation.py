"""The exact program: a block of rows for each limit state."""

from collections.abc import Sequence

import numpy as np

from catalog_design.arrays import Bools, Floats, Ints, Sparse, sparse_from
from catalog_design.mechanics.envelope import LoadBox
from catalog_design.model import LimitState
from catalog_design.search.capacities import Capacities
from catalog_design.search.exact.big_m import BigM
from catalog_design.search.exact.envelopes import Envelopes, lines_of
from catalog_design.search.exact.loads import ColumnBox, governing_corners, load_columns
from catalog_design.search.exact.scaled import Terms, rows_of, times
from catalog_design.search.exact.splits import Range, Splits
from catalog_design.search.exact.statics import MARGIN, Statics
from catalog_design.search.exact.yielding import Yielding
from catalog_design.solvers.deadline import Deadline

# Other corners of the collapse rows are left to the verifier.
_MOST_CORNERS = 16
# With this many, HiGHS takes over a gigabyte before it has any bound.
_MOST_ENTRIES = 3_000_000
_ENTRIES_PER_PART, _ENTRIES_PER_BEARING = 6, 8


class NotBuiltError(Exception):
    """The message says why there is no program."""


def formulate(capacities: Capacities, allowed: Bools, deadline: Deadline) -> Statics:
    """A program that every passing design of the allowed candidates satisfies."""
    refuse_large(capacities, allowed)
    statics = Statics(capacities, allowed)
    _Formulation(statics, deadline).add_limit_states()
    return statics


def refuse_large(capacities: Capacities, allowed: Bools) -> None:
    candidates, structure = capacities.candidates, capacities.candidates.structure
    counts = np.bincount(candidates.group[allowed], minlength=candidates.group_count)
    state = _ENTRIES_PER_PART * int(counts[structure.force_group].sum())
    columns, boxes = load_columns(structure, structure.boxes())
    collapse = [box for box in boxes if box.source.combination.limit_state == "collapse"]
    corners = min(_MOST_CORNERS, sum(2 ** int((box.high > box.low).sum()) for box in collapse))
    entries = (state + _ENTRIES_PER_BEARING * len(capacities.point)) * (len(columns) + 1 + corners)
    if entries > _MOST_ENTRIES:
        raise NotBuiltError(
            f"it would have about {entries / 1e6:.0f} million entries, and the limit is "
            f"{_MOST_ENTRIES / 1e6:.0f} million; list fewer sections in Groups"
        )


class _Formulation:
    def __init__(self, statics: Statics, deadline: Deadline) -> None:
        self._statics, self._deadline = statics, deadline
        self._builder, self._structure = statics.builder, statics.structure
        self._splits = Splits(statics)
        self._big_m, self._yielding = BigM(self._splits), Yielding(self._splits)
        self._no_load = np.zeros(self._structure.patterns.count)
        # A collapse row that may yield has a state per corner, and needs no elastic analysis.
        self._collapse = [
            box
            for box in self._structure.boxes()
            if box.combination.limit_state == "collapse" and self._yielding.possible
        ]
        analysed = [box for box in self._structure.boxes() if self._is_analysed(box)]
        self._columns, self._boxes = load_columns(self._structure, analysed)

    def _is_analysed(self, box: LoadBox) -> bool:
        if box.combination.limit_state == "serviceability":
            return bool(self._structure.probes.labels)
        return box.combination.limit_state != "collapse" or not self._yielding.possible

    def _of(self, *limit_states: LimitState) -> list[ColumnBox]:
        return [box for box in self._boxes if box.source.combination.limit_state in limit_states]

    def _yields(self, box: ColumnBox) -> bool:
        return box.source.combination.limit_state == "shakedown" and self._yielding.possible

    def _check_time(self) -> None:
        if self._deadline.expired:
            raise NotBuiltError("time ran out")

    def add_limit_states(self) -> None:
        statics, capacities = self._statics, self._statics.capacities
        strength = [
            (box, self._big_m.carried_in(box, self._columns), self._yields(box))
            for box in self._of("elastic", "shakedown", "collapse")
        ]
        ranges = [self._big_m.elastic(c, load, strength) for c, load in enumerate(self._columns)]
        states = [self._add_elastic(*pair) for pair in zip(self._columns, ranges, strict=True)]
        values = [statics.demand(s[0], load) for s, load in zip(states, self._columns, strict=True)]
        demands = Envelopes(self._builder, values, lines_of(capacities.point, capacities.direction))
        for box, _, yields in strength:
            self._check_time()
            if not yields:
                statics.limit(demands.upper(box), box.source.combination.limit_state)
        left: Terms = []
        if shakedown := [(box, carried) for box, carried, yields in strength if yields]:
            left = self._add_shakedown(shakedown, demands, ranges)
        self._add_serviceability([displacements for _, displacements in states], left)
        for corner in governing_corners(statics, self._collapse, _MOST_CORNERS):
            self._add_collapse(*corner)

    def _add_elastic(self, load: Floats, limits: Range) -> tuple[Ints, Ints]:
        """Forces and displacements under one column: B Q = F and B'u = Q / k."""
        self._check_time()
        if not np.isfinite(limits.size).all():
            raise NotBuiltError("the stiffnesses of the sections are too far apart")
        forces, deformations = self._splits.add_forces(limits)
        self._statics.balance(forces, load)
        self._statics.elastic_states.append((load, forces))
        return forces, self._splits.add_displacements(deformations)

    def _add_shakedown(
        self, boxes: Sequence[tuple[ColumnBox, Range]], demands: Envelopes, ranges: Sequence[Range]
    ) -> Terms:
        """Melan's theorem, and where the multipliers are bounded the state of least energy.

        Returns what that state leaves at the probes, if it is modelled.
        """
        statics, carried = self._statics, boxes[0][1]
        limits = self._yielding.limits([box.source for box, _ in boxes], carried)
        if limits is None:
            residual = statics.add_balanced_forces(self._no_load)
        else:
            residual, deformations = self._splits.add_forces(self._residual_range(boxes))
            statics.balance(residual, self._no_load)
        totals = [[*demands.upper(box), (statics.bearing_rows, residual)] for box, _ in boxes]
        for total in totals:
            self._check_time()
            statics.limit(total, "shakedown")
        if limits is None:
            return []
        for column, elastic in enumerate(ranges):
            if any(box.high[column] > box.low[column] for box, _ in boxes):
                largest = statics.largest_demand(self._splits.largest(elastic.size))
                demands.make_exact(column, self._yielding.bearings(limits), largest)
        plastic = self._yielding.add_flow(limits, totals, carried)
        return [(self._probe_rows, self._splits.add_displacements(deformations + plastic))]

    def _residual_range(self, boxes: Sequence[tuple[ColumnBox, Range]]) -> Range:
        """Residual forces are orthogonal to elastic ones, so have less energy than the total.
        They are the total where a box includes no load at all.
        """
        energy = min(self._big_m.energy_of(carried) for _, carried in boxes)
        if (bound := self._structure.model.settings.energy_bound) is not None:
            energy = min(energy, max(2 * bound.design_value, MARGIN * energy))
        limits = self._big_m.storing(energy)
        for box, carried in boxes:
            if (box.low <= 0).all() and (box.high >= 0).all():
                limits = limits.within(carried)
        return limits

    def _add_collapse(self, box: LoadBox, load: Floats) -> None:
        """One corner, with its own plastic deformations where they are bounded."""
        self._check_time()
        statics, carried = self._statics, self._big_m.carried("collapse", load)
        limits = self._yielding.limits([box], carried)
        if limits is None:
            statics.add_static_state(load, "collapse")
            return
        forces, deformations = self._splits.add_forces(carried)
        statics.balance(forces, load)
        demand = statics.demand(forces, load)
        statics.limit(demand, "collapse")
        plastic = self._yielding.add_flow(limits, [demand], carried)
        self._splits.add_displacements(deformations + plastic)

    def _add_serviceability(self, displacements: Sequence[Ints], left: Terms) -> None:
        """Both without and with the residual displacements."""
        probes = self._structure.probes
        values = [
            [(self._probe_rows, moved), (self._probe_loads(load), self._statics.selection)]
            for moved, load in zip(displacements, self._columns, strict=True)
        ]
        envelopes = Envelopes(self._builder, values, np.arange(len(probes.labels)))
        for box in self._of("serviceability"):
            self._check_time()
            for sense, limit in ((1.0, probes.upper), (-1.0, -probes.lower)):
                rows, elastic = np.flatnonzero(np.isfinite(limit)), envelopes.upper(box, sense)
                for terms in [elastic, elastic + times(sense, left)] if left else [elastic]:
                    most = limit[rows] * self._statics.allowance
                    self._builder.add_rows(rows_of(terms, rows), upper=most)

    @property
    def _probe_rows(self) -> Sparse:
        return self._structure.probes.nodal[:, self._structure.free]

    def _probe_loads(self, load: Floats) -> Sparse:
        """What loads along an element, its own weight among them, bend it by with each section."""
        probes, candidates = self._structure.probes, self._statics.candidates
        positions, weighs = self._statics.positions, self._structure.patterns.group >= 0
        bent = np.flatnonzero(probes.local.any(axis=1))
        row, slot = np.nonzero(probes.group[bent, None] == candidates.group[positions])
        row, own = bent[row], positions[slot]
        fixed, weight = probes.local @ (load * ~weighs), probes.local @ (load * weighs)
        values = (fixed[row] + weight[row] * candidates.area[own]) / candidates.inertia[own]
        return sparse_from(values, row, slot, (len(probes.labels), len(positions)))
