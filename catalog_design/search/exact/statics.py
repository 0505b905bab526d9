"""The rows that need no stiffness: the selection, equilibrium and the reach of the sections."""

from functools import cached_property

import numpy as np
from scipy import sparse

from catalog_design.arrays import Bools, Floats, Ints, Sparse, sparse_from
from catalog_design.model import LimitState
from catalog_design.search.capacities import Capacities
from catalog_design.search.exact.scaled import ScaledBuilder, Terms, each
from catalog_design.search.selection import add_selection

# Limits are widened by this share beyond the verifier's tolerance, so that the solver's own
# tolerances cut off no passing design. The verifier turns down what slips through.
MARGIN = 1e-5


class Statics:
    """A load is a vector of shares of the load patterns.

    A table has, for each group, a value by bearing and allowed candidate. `slots` holds each
    group's places in `selection`.
    """

    def __init__(self, capacities: Capacities, allowed: Bools, integer: bool = True) -> None:
        self.capacities, self.allowed = capacities, allowed
        self.candidates = candidates = capacities.candidates
        self.structure = structure = candidates.structure
        self.allowance = capacities.allowance * (1 + MARGIN)
        self.builder = ScaledBuilder()
        self.selection = add_selection(self.builder, candidates, allowed, integer)
        self.positions = np.flatnonzero(allowed)
        owner = candidates.group[self.positions]
        self.slots = [np.flatnonzero(owner == group) for group in range(candidates.group_count)]
        picked = structure.strains_along(capacities.point, capacities.direction)
        self.bearing_rows: Sparse = picked @ structure.elements.resultants
        local = structure.elements.local.reshape(picked.shape[1], -1)
        self.bearing_loads: Floats = np.asarray(picked @ local)
        # The load and the forces of each elastic analysis in the program.
        self.elastic_states: list[tuple[Floats, Ints]] = []
        self.amounts = self._add_amounts()
        self._reach: dict[LimitState, list[Floats]] = {}
        self._capacity: dict[LimitState, Ints] = {}

    def _add_amounts(self) -> Ints:
        """How much of each pattern there is: one, or the area that a self weight grows with."""
        group = self.structure.patterns.group
        owner, area = self.candidates.group[self.positions], self.candidates.area[self.positions]
        areas = (group[:, None] == owner) * area
        fixed = group < 0
        largest = np.where(fixed, 1.0, areas.max(axis=1))
        amounts = self.builder.add_quantities(largest, fixed.astype(float), largest)
        self.builder.add_rows([(areas[~fixed], self.selection), *each(amounts[~fixed], -1)], 0, 0)
        return amounts

    def narrowed(self, tables: list[Floats]) -> list[Floats]:
        """From tables for all candidates."""
        own = self.candidates.of_group
        return [table[:, self.allowed[own(group)]] for group, table in enumerate(tables)]

    def reach(self, limit_state: LimitState) -> list[Floats]:
        """Widened, and never so small beside another candidate's as to upset the solver."""
        if limit_state not in self._reach:
            self._reach[limit_state] = [
                np.maximum(table, MARGIN * table.max(axis=1, keepdims=True)) * self.allowance
                for table in self.narrowed(self.capacities.reach(limit_state))
            ]
        return self._reach[limit_state]

    def chosen(self, tables: list[Floats]) -> Ints:
        """For each bearing, a variable with the value of the chosen candidate."""
        variables = []
        for table, slots in zip(tables, self.slots, strict=True):
            distinct, which = np.unique(table, axis=0, return_inverse=True)
            named = self.builder.name([(sparse.csr_array(distinct), self.selection[slots])])
            variables.append(named[which.ravel()])
        return np.concatenate(variables)

    def limit(self, demand: Terms, limit_state: LimitState) -> None:
        """demand <= reach of the chosen section, at every bearing."""
        if limit_state not in self._capacity:
            self._capacity[limit_state] = self.chosen(self.reach(limit_state))
        self.builder.add_rows([*demand, *each(self._capacity[limit_state], -1.0)], upper=0.0)

    def demand(self, forces: Ints, load: Floats) -> Terms:
        local = sparse.csr_array(self.bearing_loads * load)
        return [(self.bearing_rows, forces), (local, self.amounts)]

    def largest_demand(self, sizes: Floats) -> Floats:
        """At each bearing, from forces or deformations of at most these sizes."""
        return np.asarray(abs(self.bearing_rows) @ sizes)

    def balance(self, forces: Ints, load: Floats) -> None:
        """B Q = F."""
        structure = self.structure
        nodal = sparse.csr_array(structure.elements.loads[structure.free] * load)
        terms = [(structure.equilibrium, forces), (-nodal, self.amounts)]
        self.builder.add_rows(terms, 0.0, 0.0)

    def add_balanced_forces(self, load: Floats) -> Ints:
        """Any forces in equilibrium with a load."""
        forces = self.builder.add_quantities(self._force_units)
        self.balance(forces, load)
        return forces

    def add_static_state(self, load: Floats, limit_state: LimitState) -> None:
        """The static theorem: some forces within reach carry the load."""
        self.limit(self.demand(self.add_balanced_forces(load), load), limit_state)

    @cached_property
    def strongest(self) -> Floats:
        """Each bearing's largest reach, as a scale; any limit state of strength will do."""
        states = (combination.limit_state for combination in self.structure.model.combinations)
        limit_state = next((state for state in states if state != "serviceability"), None)
        return row_maxima(self.reach(limit_state or "elastic"))

    @cached_property
    def _force_units(self) -> Floats:
        """The size at which a force alone would use up the strongest candidate."""
        rows = sparse.coo_array(self.bearing_rows)
        use = np.zeros(rows.shape[1])
        np.maximum.at(use, rows.coords[1], np.abs(rows.data) / self.strongest[rows.coords[0]])
        # A force that no bearing feels, such as N where only moments are checked.
        unfelt = float(np.abs(self.structure.elements.loads).max()) or 1.0
        return reciprocal(use, unfelt)


def row_maxima(tables: list[Floats]) -> Floats:
    return np.concatenate([table.max(axis=1) for table in tables])


def reciprocal(values: Floats, at_zero: float) -> Floats:
    return np.asarray(np.divide(1.0, values, out=np.full(len(values), at_zero), where=values > 0))


def summing(labels: Ints, count: int, factors: Floats | float = 1.0) -> Sparse:
    """The matrix that adds up entries, each times its factor, by label."""
    return sparse_from(np.asarray(factors), labels, np.arange(len(labels)), (count, len(labels)))
