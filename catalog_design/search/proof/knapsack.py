"""Choose one item per group at least cost under a few rows: relaxed, for many boxes at once.

The rows are sum(table[box, row, chosen items]) <= room[box, row].
"""

import numpy as np

from catalog_design.arrays import Bools, Floats
from catalog_design.search.proof.boxes import Batch
from catalog_design.search.proof.responder import applied

_NEVER = 1e30
_PASSES = 2
_STEPS = 8
_CENTRING = 0.15


def possible_items(batch: Batch, live: Bools, table: Floats, room: Floats) -> Bools:
    """Those that each row allows when all other groups choose what is best for that row."""
    for _ in range(_PASSES):
        least = batch.reduce(np.minimum, table + np.where(live, 0.0, _NEVER)[:, None, :])
        most = least + (room - least.sum(axis=2))[:, :, None]
        # Written so that a row which is not a number strikes nothing out.
        live = live & ~(table > np.minimum(most, _NEVER) @ batch.member).any(axis=1)
    return live & batch.filled(live)[:, None]


def least_totals(batch: Batch, live: Bools, values: Floats) -> Floats:
    """For each item, the least sum of the values (box, item) over choices that include it."""
    values = np.where(live, values, _NEVER)
    least = batch.reduce(np.minimum, values)
    return np.asarray(least.sum(axis=1, keepdims=True) + (values - batch.spread(least)))


def relaxed_solution(
    batch: Batch, live: Bools, table: Floats, room: Floats
) -> tuple[Floats, Floats]:
    """Each item's share and each row's price, where the first row is the cost and its cutoff.

    They are rough, but any prices that are not negative give a valid bound.
    """
    least = batch.reduce(np.minimum, table + np.where(live, 0.0, _NEVER)[:, None, :])
    table = (table - least @ batch.member) * live[:, None, :]
    spans = batch.reduce(np.maximum, table).sum(axis=2)
    room = np.minimum(room - least.sum(axis=2), 2 * spans)
    units = np.maximum(np.abs(room), np.maximum(0.1 * spans, 1e-9))
    scaled = (table / units[:, :, None]).astype(np.float32)
    with np.errstate(all="ignore"):
        share, weights = _interior_point(batch, live, scaled, (room / units)[:, 1:])
    weights = np.clip(np.nan_to_num(weights.astype(float)), 0.0, 1e4)
    share = np.clip(np.nan_to_num(share.astype(float)), 0.0, 1.0)
    return share, weights * units[:, :1] / units[:, 1:]


def _interior_point(
    batch: Batch, live: Bools, table: Floats, room: Floats
) -> tuple[Floats, Floats]:
    """A few primal-dual steps in single precision, on data of order one."""
    cost, rows, room = table[:, 0], table[:, 1:], room.astype(table.dtype)
    alive, dead = live.astype(table.dtype), (~live).astype(table.dtype)
    member = batch.member.astype(table.dtype)
    gather = member.transpose(0, 2, 1)

    def summed(values: Floats) -> Floats:
        return (values[:, None, :] @ gather)[:, 0]

    def spread(values: Floats) -> Floats:
        return (values[:, None, :] @ member)[:, 0]

    share = alive / spread(summed(alive))
    weights = np.full_like(room, 0.3)
    slack = np.maximum(room - applied(rows, share), 0.3)
    reduced = cost + (weights[:, None, :] @ rows)[:, 0] + 1e3 * dead
    reduced += 0.2 - spread(batch.reduce(np.minimum, reduced))
    pairs = alive.sum(axis=1, keepdims=True) + room.shape[1]
    for _ in range(_STEPS if room.shape[1] else 0):
        gap = (share * reduced).sum(axis=1) + (slack * weights).sum(axis=1)
        target = _CENTRING * gap[:, None] / pairs
        ratio, aim = share / reduced, alive * target / reduced
        total, weighted = summed(ratio), rows * ratio[:, None, :]
        sums = weighted @ gather
        matrix = weighted @ rows.transpose(0, 2, 1)
        diagonal = np.einsum("brr->br", matrix)
        diagonal += slack / weights + 1e-5 * diagonal + 1e-9
        matrix -= (sums / total[:, None, :]) @ sums.transpose(0, 2, 1)
        level = (summed(aim) - 1) / total
        right = rows @ aim[:, :, None] - sums @ level[:, :, None]
        right += (target / weights - room)[:, :, None]
        try:
            step = np.linalg.solve(matrix, right).transpose(0, 2, 1)
        except np.linalg.LinAlgError:
            break
        rise = alive * ((step @ rows)[:, 0] + spread(level - (step @ sums)[:, 0] / total))
        move = aim - share - ratio * rise
        ease = target / weights - slack - slack / weights * step[:, 0]
        primal = _step_length(move / (share + dead), ease / slack)
        dual = _step_length(rise / reduced, step[:, 0] / weights)
        share, slack = share + primal * move, slack + primal * ease
        reduced, weights = reduced + dual * rise, weights + dual * step[:, 0]
    return share, weights


def _step_length(by_item: Floats, by_row: Floats) -> Floats:
    """As far as keeps every variable positive, given their relative changes."""
    fall = -np.minimum(by_item.min(axis=1), by_row.min(axis=1))
    return np.asarray(0.95 / np.maximum(fall, 0.95)[:, None])
