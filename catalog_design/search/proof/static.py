"""A bound from equilibrium alone that does not blend candidates, for trusses of any size.

A small MILP finds the cheapest design that resists all the mechanisms known so far, and linear
matching looks for one that this design does not resist.
"""

import numpy as np

from catalog_design.arrays import Bools, Floats, largest_per_label
from catalog_design.search.capacities import Capacities
from catalog_design.search.ledger import Ledger
from catalog_design.search.proof.matching import Matching, suits_matching
from catalog_design.search.proof.sparse import FORCES_A_WORK
from catalog_design.search.relaxation import whole_number_bound
from catalog_design.search.selection import add_selection, cost_scale, read_choice
from catalog_design.solvers.milp import MilpOptions, solve_program
from catalog_design.solvers.program import ProgramBuilder

_OPTIONS = MilpOptions(gap=0.01, node_limit=500, presolve=False)
_MARGIN = 1e-5
_WORK_A_ROW = 100
# Beyond this, one mechanism at a time gains less than the linear program of equilibrium does.
_MOST_GROUPS = 16


def suits_static_search(capacities: Capacities) -> bool:
    candidates = capacities.candidates
    return candidates.group_count <= _MOST_GROUPS and suits_matching(candidates.structure)


class StaticSearch:
    """It is `finished` once no further mechanism turns up."""

    def __init__(self, ledger: Ledger, capacities: Capacities) -> None:
        self._ledger, self._candidates = ledger, capacities.candidates
        self._matching = Matching(capacities)
        self._rows = np.zeros((0, len(self._candidates.sections)))
        self._choice = largest_per_label(-self._candidates.cost, self._candidates.group)
        self.finished, self.bound = False, float(self._candidates.least_cost.sum())

    @property
    def _work(self) -> float:
        analysis = len(self._candidates.structure.force_group) / FORCES_A_WORK
        # Each program has one row more than the last.
        return self._matching.analyses * analysis + _WORK_A_ROW * len(self._rows) ** 2 / 2

    def run(self, work: float) -> None:
        """Go on for about this much more work, or until the ledger is done."""
        end = self._work + work
        while not (self.finished or self._ledger.done) and self._work < end:
            row = self._matching.broken_row(self._choice)
            self.finished = row is None
            if row is not None:
                self._rows = np.vstack([self._rows, row])
                self._choose()

    def _choose(self) -> None:
        candidates, cutoff = self._candidates, self._ledger.worthwhile
        extra = candidates.cost - candidates.least_cost[candidates.group]
        allowed = (extra + candidates.least_cost.sum() < cutoff) | (extra == 0)
        builder = ProgramBuilder()
        selection = add_selection(builder, candidates, allowed)
        builder.add_rows([(self._clipped(allowed)[:, allowed], selection)], upper=_MARGIN)
        found = solve_program(builder.build(), self._ledger.deadline, _OPTIONS)
        bound = whole_number_bound(min(found.bound * cost_scale(candidates, allowed), cutoff))
        self.bound = max(self.bound, bound)
        self._ledger.raise_bound(self.bound)
        self.finished = found.values is None
        if found.values is not None:
            self._choice = np.array(read_choice(candidates, allowed, found.values[selection]))

    def _clipped(self, allowed: Bools) -> Floats:
        """No candidate need give a row more than makes up for all other groups at their worst."""
        candidates, rows = self._candidates, self._rows
        worst = np.maximum.reduceat(np.where(allowed, rows, -np.inf), candidates.start[:-1], axis=1)
        enough = worst - np.maximum(worst.sum(axis=1, keepdims=True), 0)
        return np.asarray(np.maximum(rows, enough[:, candidates.group]))
