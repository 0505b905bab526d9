"""The local program: a variable for each nearby candidate and each plastic multiplier."""

import numpy as np
from scipy import sparse

from catalog_design.arrays import Bools, Floats, Ints, Sparse
from catalog_design.search.candidates import Candidates
from catalog_design.search.local.pruning import binding_rows, usable_columns
from catalog_design.search.local.rows import Rows
from catalog_design.search.selection import add_selection
from catalog_design.solvers.deadline import Deadline
from catalog_design.solvers.highs import WarmLp
from catalog_design.solvers.milp import MilpOptions, solve_program
from catalog_design.solvers.program import Program, ProgramBuilder, Solution

# Entries this small, in units of a row's resistance, only slow the solver down.
_NEGLIGIBLE = 1e-5
_SMALL_ENTRIES = 200_000
# Yielding costs a little, so that the program uses no more than it needs.
_COST_OF_YIELD = 1e-4
# In the relative cost, per unit by which one row is passed, or all rows together.
_PRICE_OF_FAILURE = 5.0
PRICE_OF_OPTIMISM = 2.0


def local_program(
    candidates: Candidates, allowed: Bools, rows: Rows, optimism: float | None, integer: bool
) -> tuple[ProgramBuilder, Ints, Ints]:
    """The builder, its selection variables and its multipliers.

    Rows may be passed by the `optimism`, at a price; with None, by as much as they have to be.
    A multiplier may be positive in a row that is not at yield, as in Melan's theorem.
    """
    builder, group = ProgramBuilder(), candidates.group[allowed]
    selection = add_selection(builder, candidates, allowed, integer)
    multipliers = builder.add_variables(len(rows.most), 0.0, rows.most, _COST_OF_YIELD)
    usable = np.ones(len(group), bool)
    if optimism is not None:
        usable = usable_columns(rows, group, optimism)
        builder.add_rows([((~usable)[None].astype(float), selection)], upper=0.0)
    kept = binding_rows(rows, group, usable, min(optimism or 0.0, 0.0), thin=integer)
    if optimism is None:
        each = builder.add_variables(len(kept), 0.0, cost=_PRICE_OF_FAILURE)
        excess = sparse.csr_array(-sparse.eye_array(len(kept))), each
    else:
        shared = builder.add_variables(1, min(optimism, 0.0), optimism, PRICE_OF_OPTIMISM)
        excess = sparse.csr_array(-np.ones((len(kept), 1))), shared
    terms = [
        (_sparse(rows.table[kept] * usable), selection),
        (_sparse(rows.effects[kept]), multipliers),
    ]
    builder.add_rows([*terms, excess], upper=rows.room[kept])
    _bar_brittle(builder, rows, group, selection, multipliers)
    return builder, selection, multipliers


def add_complementarity(
    builder: ProgramBuilder, rows: Rows, group: Ints, selection: Ints, multipliers: Ints
) -> None:
    """multiplier <= most z, and its row's slack <= (1 - z) times the most that it can be."""
    table, effects, room = (part[rows.flow_row] for part in (rows.table, rows.effects, rows.room))
    starts = np.flatnonzero(np.diff(group, prepend=-1))
    lowest = np.minimum.reduceat(table, starts, axis=1).sum(axis=1)
    slack = np.maximum(room - lowest - np.minimum(effects, 0) @ rows.most, 0)
    yields = builder.add_variables(len(room), 0.0, 1.0, integer=True)
    builder.add_rows([(np.eye(len(room)), multipliers), (-np.diag(rows.most), yields)], upper=0.0)
    terms = [(_sparse(table), selection), (_sparse(effects), multipliers)]
    builder.add_rows([*terms, (-np.diag(slack), yields)], lower=room - slack)


def solve_relaxed(program: Program, deadline: Deadline) -> Solution:
    """Always by HiGHS, for its duals. A small program is not worth guarding against overruns."""
    if program.matrix.nnz <= _SMALL_ENTRIES:
        return WarmLp(program).solve()
    return solve_program(program, deadline, MilpOptions(presolve=False))


def _sparse(matrix: Floats) -> Sparse:
    return sparse.csr_array(np.where(np.abs(matrix) < _NEGLIGIBLE, 0.0, matrix))


def _bar_brittle(
    builder: ProgramBuilder, rows: Rows, group: Ints, selection: Ints, multipliers: Ints
) -> None:
    """multiplier / most + the selection of one group's barred candidates <= 1."""
    flow, column = np.nonzero(rows.barred)
    flow, owner = np.unique(np.array([flow, group[column]]), axis=1)
    marked = rows.barred[flow] & (group == owner[:, None])
    terms = [(marked.astype(float), selection), (np.diag(1 / rows.most)[flow], multipliers)]
    builder.add_rows(terms, upper=1.0)
