"""The local program: a variable for each nearby candidate and each plastic multiplier."""

import numpy as np
from scipy import sparse

from catalog_design.arrays import Bools, Floats, Ints
from catalog_design.search.candidates import Candidates
from catalog_design.search.local.rows import Rows
from catalog_design.search.selection import add_selection
from catalog_design.solvers.program import ProgramBuilder

# Entries this small, in units of a row's resistance, only slow the solver down.
_NEGLIGIBLE = 1e-5
# Yielding costs a little, so that the program uses no more than it needs.
_COST_OF_YIELD = 1e-4
# In the relative cost, per unit by which one row is passed, or all rows together.
_PRICE_OF_FAILURE = 5.0
_PRICE_OF_OPTIMISM = 2.0


def local_program(
    candidates: Candidates,
    allowed: Bools,
    rows: Rows,
    optimism: float | None,
    *,
    integer: bool,
    complementary: bool,
) -> tuple[ProgramBuilder, Ints]:
    """The builder, and its selection variables. Without `complementary`, a multiplier may be
    positive in a row that is not at yield, as in Melan's theorem.

    Rows may be passed by the `optimism`, at a price; with None, by as much as they have to be.
    """
    builder = ProgramBuilder()
    selection = add_selection(builder, candidates, allowed, integer)
    multipliers = builder.add_variables(len(rows.most), 0.0, rows.most, _COST_OF_YIELD)
    table, effects = (
        np.where(np.abs(part) < _NEGLIGIBLE, 0.0, part) for part in (rows.table, rows.effects)
    )
    group = candidates.group[allowed]
    starts = np.searchsorted(group, np.arange(candidates.group_count))
    highest = np.maximum.reduceat(table, starts, axis=1).sum(axis=1)
    binding = highest + np.maximum(effects, 0) @ rows.most > rows.room + min(optimism or 0.0, 0.0)
    terms = [(table[binding], selection), (effects[binding], multipliers)]
    count = int(binding.sum())
    if optimism is None:
        excess = (
            -sparse.eye_array(count, format="csr"),
            builder.add_variables(count, 0.0, cost=_PRICE_OF_FAILURE),
        )
        builder.add_rows([*terms, excess], upper=rows.room[binding])
    else:
        shared = (
            -np.ones((count, 1)),
            builder.add_variables(1, min(optimism, 0.0), optimism, _PRICE_OF_OPTIMISM),
        )
        builder.add_rows([*terms, shared], upper=rows.room[binding])
    _bar_brittle(builder, rows, group, selection, multipliers)
    if complementary:
        lowest = np.minimum.reduceat(table, starts, axis=1).sum(axis=1)
        slack = rows.room - lowest - np.minimum(effects, 0) @ rows.most
        own = rows.flow_row
        terms = [(table[own], selection), (effects[own], multipliers)]
        _add_complementarity(builder, rows, terms, np.maximum(slack[own], 0))
    return builder, selection


def _bar_brittle(
    builder: ProgramBuilder, rows: Rows, group: Ints, selection: Ints, multipliers: Ints
) -> None:
    """multiplier / most + the selection of one group's barred candidates <= 1."""
    flow, column = np.nonzero(rows.barred)
    flow, owner = np.unique(np.array([flow, group[column]]), axis=1)
    marked = rows.barred[flow] & (group == owner[:, None])
    terms = [(marked.astype(float), selection), (np.diag(1 / rows.most)[flow], multipliers)]
    builder.add_rows(terms, upper=1.0)


def _add_complementarity(
    builder: ProgramBuilder, rows: Rows, terms: list[tuple[Floats, Ints]], slack: Floats
) -> None:
    """multiplier <= most z, and the row's slack <= (1 - z) times the most that it can be."""
    count, multipliers = len(slack), terms[1][1]
    yields = builder.add_variables(count, 0.0, 1.0, integer=True)
    builder.add_rows([(np.eye(count), multipliers), (-np.diag(rows.most), yields)], upper=0.0)
    builder.add_rows([*terms, (-np.diag(slack), yields)], lower=rows.room[rows.flow_row] - slack)
