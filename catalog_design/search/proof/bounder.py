"""Bound a batch of boxes: from rows to the least cost of a passing design with each candidate."""

from dataclasses import dataclass

import numpy as np

from catalog_design.arrays import Bools, Floats
from catalog_design.search.proof.boxes import Batch, Boxes
from catalog_design.search.proof.conditions import Conditions
from catalog_design.search.proof.energy import Expansion, Extent
from catalog_design.search.proof.knapsack import least_totals, possible_items, relaxed_solution
from catalog_design.search.proof.rows import Rows

# Rows lose less to their second-order parts together than apart, so prices are sought for this
# share of them. The bound itself takes the full loss of the priced sum.
_EXPECTED_LOSS = 0.6


@dataclass(frozen=True)
class Bounds:
    """No passing design with an item costs less than its `floor`, or has one that is not `live`.

    `share` is the relaxed solution. `price`, `slack` (box, row) and `loss` (box, row, block), the
    most that a block's second-order part takes off a row, tell where a split would help.
    """

    live: Bools
    floor: Floats
    share: Floats
    price: Floats
    slack: Floats
    loss: Floats
    of_displacement: Bools


class RowTables:
    """Every passing design in a box has sum(linear - bowing over its items) <= room in each row."""

    def __init__(self, conditions: Conditions, batch: Batch, boxes: Boxes) -> None:
        responder = conditions.responder
        candidates = responder.capacities.candidates
        extent = Extent.of(responder, batch, boxes)
        trial = responder.analyse(extent.flexibility, extent.areas)
        cheapest = batch.cheapest(candidates.cost[batch.candidate])
        rows = Rows.join([source.rows(trial, batch, cheapest) for source in conditions.sources])
        self._terms = terms = Expansion(responder, trial, extent, rows.terms)
        size = rows.size[:, :, None]
        self._owner = owner = rows.owner / size

        flexibility = responder.blocks.of_items(batch.candidate)
        change = flexibility - trial.flexibility.reshape(*flexibility.shape[:2], -1) @ batch.member
        moved = (change[:, :, None] * batch.member[:, None]).reshape(
            len(boxes), -1, change.shape[-1]
        )
        self._bowed = ((change**2 / flexibility)[:, :, None] * batch.member[:, None]).reshape(
            moved.shape
        )
        self.linear: Floats = owner @ terms.slope @ moved - rows.capacity / size
        if responder.columns.weighs.any():
            weight = owner @ terms.weight + rows.constant @ responder.columns.weighs / size
            growth = candidates.area[batch.candidate] - batch.spread(trial.areas)
            placed = growth[:, None] * batch.member
            self.linear += weight @ placed - owner @ terms.doubt @ np.abs(placed)
        curve = owner @ terms.curve
        self.bowing = curve @ self._bowed
        self.of_displacement = rows.limit > 0
        self.loss = curve * extent.curvature[:, None]
        value = (rows.constant @ trial.scale[:, :, None]) / size + owner @ terms.value[:, :, None]
        self.room: Floats = rows.limit / rows.size - value[..., 0] + conditions.margin

    def priced(self, price: Floats) -> Floats:
        """By item, a lower bound on the rows summed at these prices (box, row)."""
        curve = self._terms.joint_curve((price[:, None, :] @ self._owner)[:, 0])
        return (price[:, None, :] @ self.linear - curve[:, None, :] @ self._bowed)[:, 0]


def bound_boxes(conditions: Conditions, batch: Batch, boxes: Boxes, cutoff: float) -> Bounds:
    cost = conditions.responder.capacities.candidates.cost[batch.candidate]
    share = np.zeros(cost.shape)
    if not conditions.sources:
        floor, none = least_totals(batch, batch.live, cost), np.zeros((len(cost), 0))
        loss = np.zeros((len(cost), 0, boxes.hints.shape[1]))
        return Bounds(batch.live & (floor < cutoff), floor, share, none, none, loss, none > 0)
    rows = RowTables(conditions, batch, boxes)
    table = np.concatenate([cost[:, None], rows.linear - rows.bowing], axis=1)
    room = np.column_stack([np.full(len(cost), cutoff), rows.room])
    live, price = possible_items(batch, table, room), np.zeros(rows.room.shape)
    if (left := np.flatnonzero(live.any(axis=1))).size:
        hoped = table[left]
        hoped[:, 1:] += (1 - _EXPECTED_LOSS) * rows.bowing[left]
        share[left], price[left] = relaxed_solution(batch.take(left), live[left], hoped, room[left])
    paid = (price * rows.room).sum(axis=1, keepdims=True)
    floor = least_totals(batch, live, cost + rows.priced(price)) - paid
    # A bound that is not a number must not close a box.
    floor = np.fmax(floor, least_totals(batch, live, cost))
    slack = rows.room - (table[:, 1:] @ share[:, :, None])[..., 0]
    return Bounds(
        live & (floor < cutoff), floor, share, price, slack, rows.loss, rows.of_displacement
    )
