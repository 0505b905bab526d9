"""The local program: a variable for each nearby candidate and each plastic multiplier."""

import math
from dataclasses import dataclass

import numpy as np

from catalog_design.arrays import Bools, Floats, Ints
from catalog_design.search.candidates import Candidates
from catalog_design.search.local.neighbourhood import Conditions
from catalog_design.search.selection import add_selection
from catalog_design.solvers.program import ProgramBuilder

# Entries this small, in units of a row's resistance, only slow the solver down.
_NEGLIGIBLE = 1e-5
# Yielding costs a little, so that the program uses no more than it needs.
_COST_OF_YIELD = 1e-4


@dataclass(frozen=True)
class Leniency:
    """All rows may be passed together by up to `most`, at this `price` in the relative cost."""

    most: float = math.inf
    price: float = 10.0


def local_program(
    candidates: Candidates,
    allowed: Bools,
    conditions: Conditions,
    leniency: Leniency,
    *,
    integer: bool,
    complementary: bool,
) -> tuple[ProgramBuilder, Ints]:
    """The builder, and its selection variables. Without `complementary`, a multiplier may be
    positive in a row that is not at yield, as in Melan's theorem.
    """
    builder = ProgramBuilder()
    selection = add_selection(builder, candidates, allowed, integer)
    multipliers = builder.add_variables(len(conditions.most), 0.0, conditions.most, _COST_OF_YIELD)
    excess = builder.add_variables(1, 0.0, leniency.most, leniency.price)
    table, effects = (
        np.where(np.abs(part) < _NEGLIGIBLE, 0.0, part)
        for part in (conditions.table, conditions.effects)
    )
    group = candidates.group[allowed]
    starts = np.searchsorted(group, np.arange(candidates.group_count))
    highest = np.maximum.reduceat(table, starts, axis=1).sum(axis=1)
    binding = highest + np.maximum(effects, 0) @ conditions.most > conditions.room
    terms = [(table[binding], selection), (effects[binding], multipliers)]
    builder.add_rows(
        [*terms, (-np.ones((binding.sum(), 1)), excess)], upper=conditions.room[binding]
    )
    _bar_brittle(builder, conditions, group, selection, multipliers)
    if complementary:
        lowest = np.minimum.reduceat(table, starts, axis=1).sum(axis=1)
        slack = conditions.room - lowest - np.minimum(effects, 0) @ conditions.most
        rows = conditions.flow_row
        terms = [(table[rows], selection), (effects[rows], multipliers)]
        _add_complementarity(builder, conditions, terms, np.maximum(slack[rows], 0))
    return builder, selection


def _bar_brittle(
    builder: ProgramBuilder, conditions: Conditions, group: Ints, selection: Ints, multipliers: Ints
) -> None:
    """multiplier / most + the selection of one group's barred candidates <= 1."""
    flow, column = np.nonzero(conditions.barred)
    flow, owner = np.unique(np.array([flow, group[column]]), axis=1)
    marked = conditions.barred[flow] & (group == owner[:, None])
    terms = [(marked.astype(float), selection), (np.diag(1 / conditions.most)[flow], multipliers)]
    builder.add_rows(terms, upper=1.0)


def _add_complementarity(
    builder: ProgramBuilder, conditions: Conditions, terms: list[tuple[Floats, Ints]], slack: Floats
) -> None:
    """multiplier <= most z, and the row's slack <= (1 - z) times the most that it can be."""
    count, multipliers = len(slack), terms[1][1]
    yields = builder.add_variables(count, 0.0, 1.0, integer=True)
    builder.add_rows([(np.eye(count), multipliers), (-np.diag(conditions.most), yields)], upper=0.0)
    room = conditions.room[conditions.flow_row]
    builder.add_rows([*terms, (-np.diag(slack), yields)], lower=room - slack)
