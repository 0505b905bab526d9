"""Choose one item per group at least cost under a few rows: relaxed, for many boxes at once."""

from dataclasses import dataclass

import numpy as np

from catalog_design.arrays import Bools, Floats
from catalog_design.search.proof.boxes import Batch

_NEVER = 1e30
_PASSES = 2
_STEPS = 6
_CENTRING = 0.15


@dataclass(frozen=True)
class Relaxed:
    """No choice that meets the rows and has an item costs less than the item's `floor`.

    Only `live` items can be part of one below the cutoff. `share` is the relaxed solution and
    `price` (box, row) the cost of a unit of each row.
    """

    live: Bools
    floor: Floats
    share: Floats
    price: Floats


def relax(batch: Batch, cost: Floats, table: Floats, room: Floats, cutoff: float) -> Relaxed:
    """The rows are sum(table[box, row, chosen items]) <= room[box, row]."""
    table = np.concatenate([cost[:, None, :], table], axis=1)
    budget = np.minimum(cutoff, batch.reduce(np.maximum, cost).sum(axis=1) * (1 + 1e-9) + 1e-300)
    room = np.concatenate([budget[:, None], room], axis=1)
    live = batch.live
    for _ in range(_PASSES):
        least = batch.reduce(np.minimum, np.where(live[:, None, :], table, _NEVER))
        table, room = table - least @ batch.member, room - least.sum(axis=2)
        live = live & (table <= room[:, :, None]).all(axis=1) & (room >= 0).all(axis=1)[:, None]
    filled = (batch.reduce(np.maximum, live * 1.0) > 0).all(axis=1)
    live = live & filled[:, None]
    floor, share, price = np.full(cost.shape, np.inf), np.zeros(cost.shape), np.zeros(room.shape)
    if filled.any():
        batch, units = batch.take(filled), np.maximum(room[filled], 1e-300)
        scaled = np.where(live[filled, None, :], table[filled] / units[:, :, None], 0.0)
        weights, share[filled] = _interior_point(batch, live[filled], scaled)
        # Any weights give a valid bound, however rough the iteration was.
        reduced = scaled[:, 0] + (weights[:, None, :] @ scaled[:, 1:])[:, 0]
        reduced[~live[filled]] = _NEVER
        least = batch.reduce(np.minimum, reduced)
        bound = least.sum(axis=1) - weights.sum(axis=1) * (1 + 1e-12)
        above = np.maximum(bound[:, None] + reduced - batch.spread(least), scaled[:, 0])
        floor[filled] = budget[filled, None] + (above - 1) * units[:, :1]
        price[filled, 1:] = weights * units[:, :1] / units[:, 1:]
    return Relaxed(live & (floor < cutoff), floor, share, price[:, 1:])


def _interior_point(batch: Batch, live: Bools, scaled: Floats) -> tuple[Floats, Floats]:
    """A few primal-dual steps on data from 0 to 1, with every row's room at 1."""
    cost, rows = scaled[:, 0], scaled[:, 1:]
    alive, count = live * 1.0, rows.shape[1]
    share = alive / batch.spread(batch.reduce(np.add, alive))
    weights = np.full(rows.shape[:2], 0.3)
    slack = np.maximum(1 - (rows @ share[:, :, None])[..., 0], 0.3)
    reduced = cost + (weights[:, None, :] @ rows)[:, 0]
    reduced += 0.2 - batch.spread(batch.reduce(np.minimum, np.where(live, reduced, _NEVER)))
    reduced[~live] = 1.0
    pairs = alive.sum(axis=1, keepdims=True) + count
    member = batch.member.transpose(0, 2, 1)
    for _ in range(_STEPS if count else 0):
        gap = (share * reduced).sum(axis=1) + (slack * weights).sum(axis=1)
        target = _CENTRING * gap[:, None] / pairs
        ratio, pull = share / reduced, alive * target / reduced - share
        total = batch.reduce(np.add, ratio)
        weighted = rows * ratio[:, None, :]
        sums = weighted @ member
        matrix = weighted @ rows.transpose(0, 2, 1)
        matrix -= (sums / total[:, None, :]) @ sums.transpose(0, 2, 1)
        diagonal = np.einsum("brr->br", matrix)
        diagonal += slack / weights + 1e-9 * np.abs(diagonal) + 1e-12
        level = batch.spread(batch.reduce(np.add, pull) / total)
        right = (
            rows @ (share + pull - ratio * level)[:, :, None] + (target / weights - 1)[..., None]
        )
        step = np.linalg.solve(matrix, right).transpose(0, 2, 1)
        rise = alive * ((step @ rows)[:, 0] - batch.spread((step @ sums)[:, 0] / total) + level)
        step = step[:, 0]
        move, ease = pull - ratio * rise, target / weights - slack - slack / weights * step
        primal = _step_length(move / (share + ~live), ease / slack)
        dual = _step_length(rise / reduced, step / weights)
        share, slack = share + primal * move, slack + primal * ease
        reduced, weights = reduced + dual * rise, weights + dual * step
    return np.clip(np.nan_to_num(weights), 0.0, 1e6), np.nan_to_num(share)


def _step_length(by_item: Floats, by_row: Floats) -> Floats:
    """As far as keeps every variable positive, given their relative changes."""
    fall = -np.minimum(by_item.min(axis=1), by_row.min(axis=1))
    return np.asarray(0.95 / np.maximum(fall, 0.95)[:, None])
