"""What a local program can do without. Its rows are dense, and the solver slow to see this."""

import numpy as np

from catalog_design.arrays import Bools, Floats, Ints
from catalog_design.search.local.rows import Rows
from catalog_design.solvers.deadline import checkpoint

_MOST_PASSES = 4
# A row is left out if it can never be passed by this much more than another one.
_ALIKE = 1e-4


def usable_columns(rows: Rows, group: Ints, allowance: float) -> Bools:
    """Leaves out candidates that pass a row by more than the allowance whatever else is chosen.

    Where that would leave a group with none, it stops short and the solver finds that out.
    """
    usable, starts = np.ones(len(group), bool), _starts(group)
    room = rows.room + allowance - np.minimum(rows.effects, 0) @ rows.most
    for _ in range(_MOST_PASSES):
        least = np.minimum.reduceat(np.where(usable, rows.table, np.inf), starts, axis=1)
        spare = room - least.sum(axis=1)
        left = usable & (rows.table - least[:, group] <= spare[:, None] + 1e-9).all(axis=0)
        if (left == usable).all() or not np.logical_or.reduceat(left, starts).all():
            break
        usable = left
    return usable


def binding_rows(rows: Rows, group: Ints, usable: Bools, allowance: float, thin: bool) -> Ints:
    """The rows that could be passed. To be `thin`, without those that another row implies."""
    table, starts = rows.table[:, usable], _starts(group[usable])

    def highest(table: Floats, effects: Floats, room: Floats) -> Floats:
        chosen = np.maximum.reduceat(table, starts, axis=1).sum(axis=1)
        return np.asarray(chosen + np.maximum(effects, 0) @ rows.most - room)

    excess = highest(table, rows.effects, rows.room)
    waiting = np.flatnonzero(excess > allowance)
    if not thin:
        return waiting
    waiting, kept = waiting[np.argsort(-excess[waiting], kind="stable")], []
    while waiting.size:
        checkpoint()
        first, rest = waiting[0], waiting[1:]
        kept.append(first)
        beyond = highest(*(part[rest] - part[first] for part in (table, rows.effects, rows.room)))
        waiting = rest[beyond > _ALIKE]
    return np.sort(np.array(kept, np.intp))


def _starts(group: Ints) -> Ints:
    return np.flatnonzero(np.diff(group, prepend=-1))
