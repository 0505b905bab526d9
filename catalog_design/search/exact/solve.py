"""Solve the exact program until its optimum passes the verifier."""

import heapq
import math
import re
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from catalog_design.arrays import Bools, Floats
from catalog_design.mechanics.structure import Structure
from catalog_design.model import Fault, InputError
from catalog_design.search.candidates import Candidates, Choice
from catalog_design.search.capacities import Capacities
from catalog_design.search.exact.cuts import add_force_limits
from catalog_design.search.exact.formulation import NotBuiltError, formulate
from catalog_design.search.exact.statics import Statics
from catalog_design.search.ledger import Ledger
from catalog_design.search.selection import cost_scale, exclude_choice, read_choice
from catalog_design.solvers.deadline import Deadline, enforced
from catalog_design.solvers.milp import MilpOptions, solve_program, write_program
from catalog_design.solvers.program import Solution

_OFFERS_PER_ROUND = 40
# Shares of a necessary condition: one that the best design nearly uses up will matter, and one
# that a design barely breaks may not cut it off.
_NEARLY_USED, _BROKEN = 0.7, 1.001
# A solver may hand in its best point only at the time limit.
_LATE_OFFER_SECONDS = 0.4


def solve_exactly(ledger: Ledger, capacities: Capacities, allowed: Bools | None = None) -> float:
    """Offer the ledger the cheapest passing design of the allowed candidates.

    Returns a cost that no other passing design of them is below. The ledger hears of that bound
    only where all candidates are allowed.
    """
    candidates = ledger.candidates
    if allowed is None:
        allowed = np.ones(len(candidates.sections), bool)
    if len(np.unique(candidates.group[allowed])) < candidates.group_count:
        bound = math.inf
    elif ledger.done:
        bound = 0.0
    else:
        try:
            bound = _Rounds(ledger, formulate(capacities, allowed, ledger.deadline)).run()
        except (NotBuiltError, MemoryError):
            bound = 0.0
    if allowed.all():
        ledger.raise_bound(bound)
    return bound


def write_exact_model(structure: Structure, path: str | Path) -> None:
    """As an LP or MPS file, whose objective is the model's own and whose binaries have names."""
    candidates = Candidates.of(structure)
    groups = structure.model.groups
    if empty := [groups[group] for group in np.flatnonzero(np.diff(candidates.start) == 0)]:
        raise InputError(Fault(f"no section suits group '{g.name}'", g.place) for g in empty)
    allowed = np.ones(len(candidates.sections), bool)
    try:
        statics = formulate(Capacities.of(candidates), allowed, Deadline())
    except NotBuiltError as error:
        raise InputError([Fault(f"cannot write the exact model: {error}")]) from error
    names = {}
    for position, section in enumerate(candidates.sections):
        label = f"pick{position} {groups[candidates.group[position]].name} {section.name}"
        names[int(statics.selection[position])] = re.sub(r"[^A-Za-z0-9]+", "_", label)[:80]
    program = statics.builder.build()
    write_program(
        replace(program, cost=program.cost * cost_scale(candidates, allowed)), path, names
    )


class _Rounds:
    """Each round cuts off the designs that were offered, and those too dear to matter."""

    def __init__(self, ledger: Ledger, statics: Statics) -> None:
        self._ledger, self._statics = ledger, statics
        self._scale = cost_scale(ledger.candidates, statics.allowed)
        self._uncut: list[Choice] = [] if ledger.best is None else [ledger.best]
        self._offered = set(self._uncut)
        self._cutoff = math.inf
        self._verifying = ledger.deadline.afresh(ledger.deadline.remaining + _LATE_OFFER_SECONDS)

    def run(self) -> float:
        ledger, bound = self._ledger, 0.0
        if ledger.best is not None:
            add_force_limits(self._statics, ledger.best, _NEARLY_USED)
        while not ledger.done and bound < ledger.worthwhile:
            self._add_cuts()
            found = self._solve()
            bound = max(bound, min(found.bound * self._scale, self._cutoff, ledger.cost))
            if self._statics.allowed.all():
                ledger.raise_bound(bound)
            optimum = found.values if found.status == "optimal" else None
            if optimum is None or not self._uncut:
                break
            if not add_force_limits(self._statics, choice := self._choice(optimum), _BROKEN):
                self._climb(choice)
        return bound

    def _add_cuts(self) -> None:
        ledger, statics = self._ledger, self._statics
        while self._uncut:
            exclude_choice(statics.builder, statics.allowed, statics.selection, self._uncut.pop())
        if ledger.worthwhile < self._cutoff:
            self._cutoff, cost = ledger.worthwhile, ledger.candidates.cost[statics.allowed]
            statics.builder.add_rows([(cost[None], statics.selection)], upper=self._cutoff)

    def _solve(self) -> Solution:
        ledger = self._ledger
        options = MilpOptions(
            solver=ledger.options.solver,
            gap=ledger.options.gap / 2,
            # Presolve has called a worse point of a big-M program optimal, so no bound rests on it.
            presolve=False,
            on_solution=lambda values: self._offer(self._choice(values)),
            enough=lambda: ledger.done and not ledger.deadline.expired,
        )
        return solve_program(self._statics.builder.build(), ledger.deadline, options)

    def _choice(self, values: Floats) -> Choice:
        statics = self._statics
        return read_choice(statics.candidates, statics.allowed, values[statics.selection])

    def _offer(self, choice: Choice) -> None:
        """A design that there is no time to verify is not cut off, so the bound covers it."""
        if choice in self._offered:
            return
        with enforced(self._verifying):
            self._ledger.offer(choice)
            self._offered.add(choice)
            self._uncut.append(choice)

    def _climb(self, start: Choice) -> None:
        """Offer the designs just dearer than an optimum that failed, the cheapest first.

        They would be the next rounds' optima, and the verifier costs far less than a round.
        """
        ledger, candidates = self._ledger, self._ledger.candidates
        dearer: dict[int, int] = {}
        for slots in self._statics.slots:
            by_cost = sorted(self._statics.positions[slots].tolist(), key=candidates.cost.item)
            dearer.update(pairwise(by_cost))
        waiting, seen = [(candidates.cost_of(start), start)], {start}
        while waiting and len(self._uncut) < _OFFERS_PER_ROUND and not ledger.done:
            cost, choice = heapq.heappop(waiting)
            if cost >= ledger.worthwhile:
                return
            self._offer(choice)
            for group, position in enumerate(choice):
                step = (*choice[:group], dearer.get(position, position), *choice[group + 1 :])
                if step not in seen:
                    seen.add(step)
                    heapq.heappush(waiting, (candidates.cost_of(step), step))
