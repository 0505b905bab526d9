"""How far plastic strains can depart from those of a middling design, within a narrow box.

For a bearing that yields in that reference, the departure is how far it is unloaded, and its
partner is the strain. For any other, the departure is the strain, and its partner the room left.
One of each pair is zero. docs/bounds.md shows why the bounds hold.
"""

import numpy as np

from catalog_design.arrays import Bools, Floats
from catalog_design.search.proof.enclosure import Demands, Enclosure
from catalog_design.search.proof.responder import applied
from catalog_design.solvers.pivoting import LEAST_PIVOT, exchanged

# The verifier's residual forces are exact to far less than this share of a resistance.
DOUBT = 1e-4
_MOST_NEAR = 16
_ROUNDS = 12
_PADDING = 1.05
_RUNAWAY = 1e30


class Reference:
    """The bearings (box, near) that are nearest to yield, and their `strains` in a middling design.

    Forces and strains are scaled so that each of these has a normal of length one. `table` gives
    the partners from the departures. `reach` and `rigid` are by box, near bearing and option.
    """

    def __init__(self, known: Enclosure, elastic: Demands, reach: Floats, rigid: Bools) -> None:
        room = np.where(rigid, np.inf, reach).min(axis=1) - elastic.value - elastic.above
        room /= np.maximum(known.lengths, 1e-100)
        count = min(_MOST_NEAR, room.shape[1])
        self.near = np.argpartition(room, count - 1, axis=1)[:, :count]
        self.own = own = np.arange(len(room))[:, None], self.near
        self.lengths = np.where(known.lengths[own] > 0, known.lengths[own], 1.0)
        self.normals = known.normals[own] / self.lengths[:, :, None]
        self.adjoint = known.adjoint[own] / self.lengths[:, :, None]
        self.reach = reach[own[0], :, self.near] / self.lengths[:, :, None]
        self.rigid = rigid[own[0], :, self.near]
        middling = (self.reach.min(axis=2) + self.reach.max(axis=2)) / 2
        self.table, partners, self.yields = exchanged(
            self.normals @ self.normals.transpose(0, 2, 1),
            middling - elastic.value[own] / self.lengths,
            np.asarray(~self.rigid.any(axis=2)),
        )
        self.strains = np.maximum(partners, 0) * self.yields


class Departures:
    """Where `closed`, the near bearings depart by at most `most`. `settled` are the demands under
    the reference's strains.

    What the design does to the effect of any further strain on a bearing is at most
    |adjoint| @ `drift` + sway * `spill`.
    """

    def __init__(self, known: Enclosure, reference: Reference, settled: Demands) -> None:
        table, yields, strains = reference.table, reference.yields, reference.strains
        # How the partners follow the near bearings' excess over their reach.
        weights = np.where(yields[:, None], table, -np.eye(yields.shape[1]))
        least, most = _combined(known, reference, settled, weights)
        adjoint = weights @ reference.adjoint
        sway = np.sqrt(applied(adjoint**2, known.curvature))
        stepped = reference.adjoint * known.step[:, None, known.responder.block_of]
        by_block = adjoint[:, :, None] * known.responder.in_block.T
        first = by_block.reshape(len(table), -1, stepped.shape[2]) @ stepped.transpose(0, 2, 1)
        first = np.abs(first).reshape(*yields.shape, -1, yields.shape[1]).sum(axis=2)
        bent = reference.adjoint * known.curvature[:, None]
        overlap = np.abs(bent @ reference.adjoint.transpose(0, 2, 1))
        pivots = np.einsum("bii->bi", table)
        give = (pivots > LEAST_PIVOT) / np.maximum(pivots, LEAST_PIVOT)
        lowering, raising = np.maximum(-table, 0), np.maximum(table, 0)

        def spill(change: Floats) -> Floats:
            return np.asarray(np.sqrt((change * applied(overlap, change)).sum(1, keepdims=True)))

        def implied(departure: Floats, change: Floats) -> tuple[Floats, Floats]:
            """How far each partner may fall below zero, and how far each strain may change."""
            drift = applied(first, change) + sway * spill(change)
            fall = drift - least + applied(lowering, departure)
            moved = np.maximum(
                np.minimum(fall, strains), most + drift + applied(raising, departure)
            )
            return np.maximum(fall - strains, 0), np.where(yields, np.maximum(moved, 0), departure)

        departure, change = np.zeros((2, *strains.shape))
        for _ in range(_ROUNDS):
            short, change = implied(departure, change)
            departure = np.minimum(_PADDING * short * give, _RUNAWAY)
            change = np.where(yields, np.minimum(_PADDING * change, _RUNAWAY), departure)
        short, moved = implied(departure, change)
        self.closed: Bools = ((short <= departure * pivots) & (moved <= change)).all(axis=1)
        self.most, self.spill = departure, spill(change)
        self.drift: Floats = (change[:, None] @ np.abs(stepped))[:, 0]


def _combined(
    known: Enclosure, reference: Reference, settled: Demands, weights: Floats
) -> tuple[Floats, Floats]:
    """The least and the most of weights (box, near, near) @ the excesses of the near bearings.

    With a candidate that never yields, a bearing has all the room that it needs.
    """
    own, groups = reference.own, np.arange(known.change.shape[2])
    member = np.equal.outer(known.responder.capacities.group[reference.near], groups)[:, :, None]
    scaled = weights / reference.lengths[:, None]
    table = (scaled @ settled.slope[own[0], :, own[1]])[:, :, None] * known.change[:, None]
    reach = (reference.reach[..., None] * member).reshape(*reference.near.shape, -1)
    table -= (weights @ reach).reshape(table.shape)
    table[reference.rigid[..., None] & member] = _RUNAWAY**3
    below, above = settled.below[own], settled.above[own]
    middle = applied(scaled, settled.value[own] + (above - below) / 2)
    half = applied(np.abs(scaled), (above + below) / 2)
    half += DOUBT * applied(np.abs(weights), reference.reach.max(axis=2))
    return middle + table.min(axis=2).sum(2) - half, middle + table.max(axis=2).sum(2) + half
