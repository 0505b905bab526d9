"""Bound a batch of boxes: from rows to the least cost of a passing design with each candidate."""

from dataclasses import dataclass

import numpy as np

from catalog_design.arrays import Bools, Floats
from catalog_design.search.proof.boxes import Batch, Boxes
from catalog_design.search.proof.conditions import Conditions
from catalog_design.search.proof.energy import Expansion, Extent
from catalog_design.search.proof.knapsack import least_totals, possible_items, relaxed_solution
from catalog_design.search.proof.relief import Struts
from catalog_design.search.proof.responder import applied
from catalog_design.search.proof.rows import Rows

# Rows lose less to their second-order parts together than apart, so prices are sought for this
# share of them. The bound itself takes the full loss of the priced sum.
_EXPECTED_LOSS = 0.6


@dataclass(frozen=True)
class Bounds:
    """No passing design with an item costs less than its `floor`, or has one that is not `live`.

    `share` is the relaxed solution. `price`, `slack` (box, row) and `loss` (box, row, block), the
    most that a block's second-order part takes off a row, tell where a split would help. So does
    `blur` (box, block), which is that of `Struts`.
    """

    live: Bools
    floor: Floats
    share: Floats
    price: Floats
    slack: Floats
    loss: Floats
    of_displacement: Bools
    blur: Floats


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


class _Relaxation:
    """The boxes under their rows. The first row of `_table` and `_room` is the cost."""

    def __init__(self, rows: RowTables, batch: Batch, cost: Floats, cutoff: float) -> None:
        self._rows, self._batch, self._cost, self._cutoff = rows, batch, cost, cutoff
        self._table = np.hstack([cost[:, None], rows.linear - rows.bowing])
        self._room = np.column_stack([np.full(len(cost), cutoff), rows.room])
        self._floor, self._share = np.zeros((2, *cost.shape))
        self._price, self._blur = np.zeros(rows.room.shape), np.zeros(rows.loss[:, 0].shape)
        self.live = batch.live
        self._solve(np.ones(len(cost), bool))

    def add(self, struts: Struts) -> None:
        changed = (self.live != struts.live).any(axis=1) | struts.table.any(axis=(1, 2))
        self.live, self._blur = struts.live, self._blur + struts.blur
        self._table = np.hstack([self._table, struts.table])
        self._room = np.hstack([self._room, struts.room])
        self._price = np.hstack([self._price, np.zeros(struts.room.shape)])
        if changed.any():
            self._solve(changed)

    def _solve(self, changed: Bools) -> None:
        rows, batch, table, room = self._rows, self._batch, self._table, self._room
        live, own = possible_items(batch, self.live, table, room), rows.room.shape[1]
        if (left := np.flatnonzero(live.any(axis=1) & changed)).size:
            hoped = table[left]
            hoped[:, 1 : 1 + own] += (1 - _EXPECTED_LOSS) * rows.bowing[left]
            found = relaxed_solution(batch.take(left), live[left], hoped, room[left])
            self._share[left], self._price[left] = found
        price = self._price
        priced = rows.priced(price[:, :own]) + (price[:, None, own:] @ table[:, 1 + own :])[:, 0]
        paid = (price * room[:, 1:]).sum(axis=1, keepdims=True)
        # A bound that is not a number must not close a box.
        self._floor = np.fmax(self._floor, least_totals(batch, live, self._cost + priced) - paid)
        self._floor = np.fmax(self._floor, least_totals(batch, live, self._cost))
        self.live = live & (self._floor < self._cutoff)

    def bounds(self) -> Bounds:
        rows, share, own = self._rows, self._share, self._rows.room.shape[1]
        slack = rows.room - applied(self._table[:, 1 : 1 + own], share)
        guides = self._price[:, :own], slack, rows.loss, rows.of_displacement, self._blur
        return Bounds(self.live, self._floor, share, *guides)


def bound_boxes(conditions: Conditions, batch: Batch, boxes: Boxes, cutoff: float) -> Bounds:
    cost = conditions.responder.capacities.candidates.cost[batch.candidate]
    if not conditions.sources:
        floor, none = least_totals(batch, batch.live, cost), np.zeros((len(cost), 0))
        loss = np.zeros((len(cost), 0, boxes.hints.shape[1]))
        guides = none, none, loss, none > 0, np.zeros(boxes.hints.shape)
        return Bounds(batch.live & (floor < cutoff), floor, np.zeros(cost.shape), *guides)
    relaxation = _Relaxation(RowTables(conditions, batch, boxes), batch, cost, cutoff)
    for relief in conditions.reliefs:
        if (struts := relief.examine(batch, relaxation.live)) is not None:
            relaxation.add(struts)
    return relaxation.bounds()
