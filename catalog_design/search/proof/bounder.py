"""Bound a batch of boxes, and split those that remain."""

from dataclasses import dataclass

import numpy as np

from catalog_design.arrays import Bools, Floats, Ints
from catalog_design.search.proof.boxes import Batch
from catalog_design.search.proof.conditions import Conditions
from catalog_design.search.proof.energy import Expansion, Extent, expand, tabulate
from catalog_design.search.proof.knapsack import Relaxed, relax
from catalog_design.search.proof.rows import Rows

TUNE = dict(frac=1.0, eps=0.3, width=0.01, shrink=0.5)


@dataclass(frozen=True)
class Children:
    """Boxes that together hold every design of their parents that may pass below the cutoff.

    `leanings` are the designs (parent, group) that the parents' relaxations come nearest to.
    """

    masks: Bools
    bounds: Floats
    leanings: Ints


def row_tables(conditions: Conditions, batch: Batch) -> tuple[Floats, Floats, Floats]:
    """Rows sum(table[box, row, chosen items]) <= room[box, row] that every passing design meets,
    and the most that each block's second-order part takes off each (box, row, block).
    """
    responder = conditions.responder
    extent = Extent.of(responder, batch)
    trial = responder.analyse(extent.flexibility, extent.areas)
    cheapest = batch.cheapest(responder.capacities.candidates.cost[batch.candidate])
    rows = Rows.join([source.rows(trial, batch, cheapest) for source in conditions.sources])
    terms = expand(responder, trial, extent, rows.terms).summed(rows.owner)
    groups = np.equal.outer(responder.columns.pattern_group, np.arange(batch.first.shape[1]))
    weight = terms.weight + rows.constant @ groups
    whole = Expansion(terms.value, terms.slope, terms.curve, terms.coupled, weight, terms.doubt)
    size = rows.size[:, :, None]
    table = (tabulate(responder, batch, trial, whole) - rows.capacity) / size
    value = terms.value + (rows.constant @ trial.scale[:, :, None])[..., 0]
    room = (rows.limit - value) / rows.size + conditions.margin
    error = (
        terms.curve * extent.curvature[:, None] + np.abs(terms.coupled) * extent.step[:, None] ** 2
    )
    return table, room, error / size


def branch(conditions: Conditions, masks: Bools, bounds: Floats, cutoff: float) -> Children:
    candidates = conditions.responder.capacities.candidates
    batch = Batch.of(candidates, masks)
    cost = candidates.cost[batch.candidate]
    if conditions.sources:
        table, room, error = row_tables(conditions, batch)
    else:
        table, room = np.zeros((len(cost), 0, cost.shape[1])), np.zeros((len(cost), 0))
        error = np.zeros((len(cost), 0, conditions.responder.blocks.count))
    relaxed = relax(batch, cost, table, room, cutoff)
    kept = np.flatnonzero(relaxed.live.any(axis=1))
    if not kept.size:
        return Children(masks[:0], bounds[:0], batch.first[:0])
    batch, relaxed = batch.take(kept), Relaxed(*(part[kept] for part in vars(relaxed).values()))
    slack = room[kept] - (table[kept] @ relaxed.share[:, :, None])[..., 0]
    sides = _halves(conditions, batch, relaxed, error[kept], slack)
    floors = [batch.reduce(np.minimum, np.where(side, relaxed.floor, np.inf)) for side in sides]
    raised = np.maximum(np.concatenate(floors).max(axis=1), np.tile(bounds[kept], 2))
    children = np.concatenate([batch.masks(side, masks.shape[1]) for side in sides])
    leanings = batch.cheapest(np.where(relaxed.live, -relaxed.share, np.inf))
    return Children(children[raised < cutoff], raised[raised < cutoff], leanings)


def _halves(
    conditions: Conditions, batch: Batch, relaxed: Relaxed, error: Floats, slack: Floats
) -> tuple[Bools, Bools]:
    """Split the block that costs the bound most, at the geometric mean of its range."""
    responder, live = conditions.responder, relaxed.live
    boxes, groups = batch.first.shape
    box = np.arange(boxes)
    cost = responder.capacities.candidates.cost[batch.candidate]
    logs = np.log(responder.blocks.flexibility)[:, batch.candidate].transpose(1, 0, 2)
    low = batch.reduce(np.minimum, np.where(live[:, None], logs, np.inf))
    high = batch.reduce(np.maximum, np.where(live[:, None], logs, -np.inf))
    before = batch.reduce(np.maximum, logs) - batch.reduce(np.minimum, logs)
    left = (high - low) / np.maximum(before, 1e-12)
    mean = batch.reduce(np.add, relaxed.share * cost)
    torn = batch.reduce(np.add, relaxed.share * np.abs(cost - batch.spread(mean)))
    hidden = np.clip(1 - slack / np.maximum(error.sum(axis=2), 1e-12), 0, 1)
    price = relaxed.price + TUNE["eps"] * hidden * mean.mean(axis=1, keepdims=True)
    score = (price[:, None, :] @ error).reshape(low.shape) * left**2
    score += (TUNE["frac"] * torn)[:, None, :] * (high - low > 0) * 0.3 + TUNE["width"] * mean[
        :, None, :
    ] * (high - low)
    several = batch.reduce(np.add, live * 1.0) > 1
    kind, group = np.divmod(
        np.where(several[:, None], score, -1.0).reshape(boxes, -1).argmax(axis=1), groups
    )
    own = batch.group == group[:, None]
    lower = logs[box, kind] <= ((low + high)[box, kind, group] / 2)[:, None]
    # Candidates of one stiffness are told apart by their place in the list.
    alike = ~(live & own & ~lower).any(axis=1)
    rank = np.cumsum(live & own, axis=1)
    lower = np.where(alike[:, None], 2 * rank <= rank[:, -1:] + 1, lower)
    whole = (left.min(axis=(1, 2), where=before > 0, initial=1) < 0) | (
        np.sum((high - low) ** 2, axis=(1, 2)) < TUNE["shrink"] * np.sum(before**2, axis=(1, 2))
    )
    lower |= whole[:, None]
    return live & (lower | ~own), live & (~lower | ~own)
