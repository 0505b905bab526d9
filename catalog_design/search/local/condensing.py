"""Rows without multipliers, for frames, whose many hinges would each need a binary.

Each candidate is tried alone in a central design, with the hinges that then form, and the effects
of several are taken to add up.
"""

import numpy as np

from catalog_design.arrays import Bools, Floats, Ints
from catalog_design.search.local.rows import Rows

# A little hardening turns a mechanism into large multipliers, which their limits then reject.
_HARDENING = 2e-3
_MOST_PIVOTS = 12
# Passing a multiplier's limit by a factor e counts as this share of overload.
_WEIGHT_OF_YIELD = 0.05


def condensed(rows: Rows, group: Ints, centre: Ints, anchor: Ints) -> Rows:
    """`group` is by column, and `centre` has a column for each group. Rows that hold the real
    plastic strain of the `anchor`, their base, are made to agree with it there.
    """
    own = rows.flow_row >= 0
    if not own.any():
        return Rows.elastic(rows.table, rows.room)
    excess = _after_each_change(rows.table, group, centre) - rows.room[:, None]
    barred = _after_each_change(rows.barred[own].astype(float), group, centre) > 0
    effects, flow_row = rows.effects[:, own], rows.flow_row[own]
    multipliers = _multipliers(effects[flow_row], excess[flow_row], barred)
    excess += effects @ multipliers
    if not own.all():
        excess += _misfit(rows, anchor)[:, None]
    beyond = _WEIGHT_OF_YIELD * np.log((1 + multipliers) / (1 + rows.most[own, None]))
    excess = np.vstack([excess, beyond])
    now = excess[:, centre[0]].copy()
    table = excess - now[:, None]

    # A row that yields looks after itself, so it binds only the sections that are barred from it.
    marks = rows.barred[own]
    yields = (group == group[marks.argmax(axis=1)][:, None]) & ~marks
    table[flow_row] -= yields
    kept = np.setdiff1d(np.arange(len(now)), flow_row[~marks.any(axis=1)])
    return Rows.elastic(table[kept], -now[kept])


def _after_each_change(table: Floats, group: Ints, centre: Ints) -> Floats:
    """(row, column): the sum over a design that is the centre but for that column."""
    return np.asarray(table[:, centre].sum(axis=1)[:, None] + table - table[:, centre[group]])


def _misfit(rows: Rows, anchor: Ints) -> Floats:
    """The verifier's residual demand less the one that the rows would find."""
    own = rows.flow_row >= 0
    effects, flow_row = rows.effects[:, own], rows.flow_row[own]
    excess = rows.table[:, anchor].sum(axis=1) - rows.room
    barred = rows.barred[own][:, anchor].sum(axis=1)[:, None] > 0
    found = _multipliers(effects[flow_row], excess[flow_row, None], barred)[:, 0]
    return np.asarray(rows.effects[:, ~own].sum(axis=1) - effects @ found)


def _multipliers(effects: Floats, excess: Floats, barred: Bools) -> Floats:
    """For each column of `excess`: multipliers >= 0 with excess + effects @ multipliers <= 0, and
    equality where one is positive. All are solved at once, by exchanging active sets.
    """
    count = len(effects)
    matrix, overload, able = _HARDENING * np.eye(count) - effects, excess.T, ~barred.T
    found, active = np.zeros(overload.shape), (overload > 0) & able
    waiting = np.flatnonzero(active.any(axis=1))
    for _ in range(_MOST_PIVOTS):
        if not waiting.size:
            break
        on = active[waiting]
        systems = np.where(on[:, :, None] & on[:, None, :], matrix, np.eye(count))
        found[waiting] = np.linalg.solve(systems, (overload[waiting] * on)[:, :, None])[:, :, 0]
        left = overload[waiting] - found[waiting] @ matrix.T
        active[waiting] = np.where(on, found[waiting] > 0, left > 1e-9) & able[waiting]
        waiting = waiting[(active[waiting] != on).any(axis=1)]
    # Sets that never settle belong to a frame that its lean pushes over.
    found[waiting] = np.abs(found[waiting])
    return np.asarray(found.T)
