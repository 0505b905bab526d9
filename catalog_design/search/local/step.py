"""One local MILP: the cheapest designs that the conditions near a base expect to pass."""

import math
from dataclasses import dataclass

import numpy as np

from catalog_design.arrays import Floats, Ints
from catalog_design.search.candidates import Choice
from catalog_design.search.local.base import Base
from catalog_design.search.local.beam_search import cheapest_fits
from catalog_design.search.local.condensing import condensed
from catalog_design.search.local.context import Context
from catalog_design.search.local.influence import restraints
from catalog_design.search.local.nearby import kernel, nearby_candidates
from catalog_design.search.local.neighbourhood import Neighbourhood
from catalog_design.search.local.program import add_complementarity, local_program
from catalog_design.search.local.rows import Rows
from catalog_design.search.selection import cost_scale, exclude_choice, read_choice
from catalog_design.solvers.milp import MilpOptions, solve_program
from catalog_design.solvers.program import Program, ProgramBuilder

# A frame's condensed rows are corrected at the design they lead to, up to this many times.
_MOST_CORRECTIONS = 6
_NEARLY_MET = 3e-3
# Up to this many groups, a MILP with free multipliers is solved in good time.
_MOST_MELAN_GROUPS = 12
_BREADTH = 10
_ANY_EXCESS, _SLIGHT = 1e6, 1e-4
# Rows that approximate the domain are not worth solving finely.
_GAP, _ROUGH_GAP = 1e-4, 5e-3


@dataclass(frozen=True)
class Stride:
    """How far a step goes: `width` candidates a group, with areas within a factor `span` of the
    base's. It may pass the rows by `optimism`, since they are not exact. A `hasty` step
    does without the MILP solver where it can.
    """

    width: int
    span: float
    optimism: float
    nodes: int
    hasty: bool = False


class Step:
    """Proposes designs near one base, again and again if need be."""

    def __init__(self, context: Context, base: Base, stride: Stride) -> None:
        self._context, self._base, self._stride = context, base, stride
        candidates = context.candidates
        nearby = nearby_candidates(context, base, stride.span)
        neighbourhood = Neighbourhood(context, base, nearby)
        # Binaries for yielding make a truss's program slow, so it gets fewer for the sections.
        slow = context.bearings_suffice and neighbourhood.may_yield
        width = (stride.width + 1) // 2 if slow else stride.width
        self._allowed = kernel(context, base, neighbourhood, nearby, width)
        self._positions = np.flatnonzero(self._allowed)
        free = np.flatnonzero(np.bincount(candidates.group[self._allowed]) > 1)
        self._parts = neighbourhood.rows(self._positions, restraints(base.analysis, free), True)
        large = not context.bearings_suffice and candidates.group_count > _MOST_MELAN_GROUPS
        beyond_milp = large or (context.structure.checks_sway and context.structure.has_beams)
        self._condenses = beyond_milp and any(part.most.size for part in self._parts)
        leading = base.leading(candidates)
        self._rows = self._condensed(leading) if self._condenses else Rows.join(self._parts)
        hasty = stride.hasty or beyond_milp
        self._searches = hasty and context.is_plain and not self._rows.most.size

    def propose(
        self, below: float, insist: bool, caution: float, reluctance: float = 0.0
    ) -> list[Choice]:
        """Unvisited designs that cost less than `below`, the most promising last.

        Where the rows allow none, a caller may `insist` on those that pass them least. With
        `caution` they keep that much in hand. The rows are exact only at the base, so with
        `reluctance` a change of section counts as that share of its cost, times its size.
        """
        candidates = self._context.candidates
        self._surcharge = (
            reluctance * candidates.distances(self._base.leading(candidates))[self._positions]
        )
        allowances: list[float | None] = [-caution]
        # A try at designs that are expected just to fail is worth a MILP only if there is time.
        if (
            self._base.passed
            and self._stride.optimism
            and (self._searches or not self._stride.hasty)
        ):
            allowances.append(self._stride.optimism)
        for optimism in [*allowances, None] if insist else allowances:
            if not self._context.ledger.done and (found := self._corrected(below, optimism)):
                return found
        return []

    def least_overloaded(self) -> Choice | None:
        """The unvisited design whose worst row is passed least, whatever it costs."""
        builder, selection = self._program(math.inf, _ANY_EXCESS)
        program = builder.build()
        program.cost[selection] *= _SLIGHT
        return next(reversed(self._solutions(program, selection)), None)

    def _corrected(self, below: float, optimism: float | None) -> list[Choice]:
        found = self._solve(below, optimism)
        for _ in range(_MOST_CORRECTIONS if self._condenses else 0):
            if not found or self._context.ledger.done:
                break
            there = self._condensed(found[-1])
            excess = there.table[:, self._columns(found[-1])].sum(axis=1) - there.room
            if not (missed := excess > max(optimism or 0.0, 0.0) + _NEARLY_MET).any():
                break
            cuts = Rows.elastic(there.table[missed], there.room[missed])
            self._rows = Rows.join([self._rows, cuts])
            found = self._solve(below, optimism)
        return found

    def _condensed(self, centre: Choice) -> Rows:
        candidates = self._context.candidates
        anchor = self._columns(self._base.leading(candidates))
        group, columns = candidates.group[self._positions], self._columns(centre)
        return Rows.join([condensed(part, group, columns, anchor) for part in self._parts])

    def _columns(self, choice: Choice) -> Ints:
        return np.searchsorted(self._positions, choice)

    def _solve(self, below: float, optimism: float | None) -> list[Choice]:
        if self._searches and optimism is not None:
            return self._searched(below, optimism)
        builder, selection = self._program(below, optimism)
        program = builder.build()
        program.cost[selection] += self._surcharge / cost_scale(
            self._context.candidates, self._allowed
        )
        return self._solutions(program, selection)

    def _searched(self, below: float, optimism: float) -> list[Choice]:
        context, candidates, positions = self._context, self._context.candidates, self._positions
        group, cost = candidates.group[positions], candidates.cost[positions]
        centre = self._columns(self._base.leading(candidates))
        breadth = _BREADTH * self._stride.nodes
        fits = cheapest_fits(
            self._rows, group, cost, centre, below, optimism, breadth, self._surcharge
        )
        choices = (tuple(positions[columns].tolist()) for columns in fits)
        if not (fresh := [choice for choice in choices if choice not in context.visited]):
            return []
        # The best, and ever fewer of those behind it.
        ranks = np.geomspace(1, min(len(fresh), 8 * context.trials), context.trials).round()
        return [fresh[int(rank) - 1] for rank in np.unique(ranks)[::-1]]

    def _program(self, below: float, optimism: float | None) -> tuple[ProgramBuilder, Ints]:
        context, candidates, allowed = self._context, self._context.candidates, self._allowed
        rows = self._rows
        builder, selection, multipliers = local_program(candidates, allowed, rows, optimism, True)
        if context.bearings_suffice:
            add_complementarity(builder, rows, candidates.group[allowed], selection, multipliers)
        if math.isfinite(below):
            scale = cost_scale(candidates, allowed)
            cost = candidates.cost[allowed] / scale
            builder.add_rows([(cost[None], selection)], upper=below / scale)
        for choice in context.visited:
            if allowed[list(choice)].all():
                exclude_choice(builder, allowed, selection, choice)
        return builder, selection

    def _solutions(self, program: Program, selection: Ints) -> list[Choice]:
        context, candidates, allowed = self._context, self._context.candidates, self._allowed
        points: list[Floats] = []
        solver, nodes = context.ledger.options.solver, self._stride.nodes
        gap = _GAP if context.bearings_suffice else _ROUGH_GAP
        options = MilpOptions(solver, gap, nodes, presolve=False, on_solution=points.append)
        values = solve_program(program, context.ledger.deadline, options).values
        points += [] if values is None else [values]
        found = dict.fromkeys(read_choice(candidates, allowed, p[selection]) for p in points[::-1])
        return [choice for choice in found if choice not in context.visited][::-1]
