"""Load boxes in terms of the load patterns, which do not depend on the design.

A seismic case has no patterns, so it drops out. As it acts in both senses, that only relaxes.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.envelope import Envelope, LoadBox
from catalog_design.mechanics.structure import Structure
from catalog_design.search.exact.statics import Statics


@dataclass(frozen=True)
class ColumnBox:
    """A load box as a range of factors on each column."""

    source: LoadBox
    low: Floats
    high: Floats


def case_shares(structure: Structure, sway: int) -> Floats:
    """The share of each pattern (rows) in each case, zero where the pattern loads nothing."""
    patterns, elements = structure.patterns, structure.elements
    acts = elements.loads[structure.free].any(axis=0) | elements.local.any(axis=(0, 1))
    acts |= structure.probes.local.any(axis=0)
    shares = np.zeros((patterns.count, patterns.case_count))
    shares[np.arange(patterns.count), patterns.case] = acts * patterns.acting(sway)
    return shares


def load_columns(
    structure: Structure, boxes: Sequence[LoadBox]
) -> tuple[list[Floats], list[ColumnBox]]:
    """The distinct loads that need an elastic analysis, and the boxes in terms of them.

    A box is its load nearest to zero plus the cases that vary. Permanent cases are thus one
    column, which the resistances bound even where the cases cancel each other.
    """
    columns: dict[bytes, Floats] = {}
    entries = []
    for index, box in enumerate(boxes):
        shares, base = case_shares(structure, box.sway), np.clip(0.0, box.low, box.high)
        varying = zip(shares.T, box.low - base, box.high - base, strict=True)
        for load, low, high in [(shares @ base, 1.0, 1.0), *varying]:
            if load.any() and (low or high):
                size = load[np.flatnonzero(load)[0]]
                key = ((load / size).round(12) + 0.0).tobytes()
                columns.setdefault(key, load / size)
                entries.append((index, list(columns).index(key), sorted((low * size, high * size))))
    ranges = np.zeros((len(boxes), len(columns), 2))
    for index, column, ends in entries:
        ranges[index, column] += ends
    pairs = zip(boxes, ranges, strict=True)
    return list(columns.values()), [ColumnBox(box, own[:, 0], own[:, 1]) for box, own in pairs]


def governing_corners(
    statics: Statics, boxes: Sequence[LoadBox], most: int
) -> list[tuple[LoadBox, Floats]]:
    """Every corner's load if there are few, or else those that govern the costliest groups."""
    structure = statics.structure
    shares = {box.sway: case_shares(structure, box.sway) for box in boxes}
    varying = [(box.high > box.low) & shares[box.sway].any(axis=0) for box in boxes]
    corners = []
    if sum(2 ** int(varies.sum()) for varies in varying) <= most:
        for box, varies in zip(boxes, varying, strict=True):
            ends = [
                (a, b) if v else (a,) for a, b, v in zip(box.low, box.high, varies, strict=True)
            ]
            corners += [(box, np.array(factors)) for factors in product(*ends)]
    else:
        corners = _ranked_corners(statics, boxes)
    loads = [(box, shares[box.sway] @ factors + 0.0) for box, factors in corners]
    distinct = {(b.combination.limit_state, load.tobytes()): (b, load) for b, load in loads}
    return [(box, load) for box, load in distinct.values() if load.any()][:most]


def _ranked_corners(statics: Statics, boxes: Sequence[LoadBox]) -> list[tuple[LoadBox, Floats]]:
    """Each bearing votes for the corner at which it is most used in a middling design. A group
    has as many votes as it would cost if fully used, and its most used bearings cast most of them.
    """
    capacities, candidates = statics.capacities, statics.candidates
    choice = [int(statics.positions[slots[len(slots) // 2]]) for slots in statics.slots]
    analysis = Analysis(statics.structure, candidates.design(tuple(choice)))
    uses, factors = [], []
    for box in boxes:
        whole = Envelope(box.combination, analysis.response(box.sway).resultants, box.low, box.high)
        envelope = whole.along(capacities.point, capacities.direction)
        tables = statics.reach(box.combination.limit_state)
        uses.append(envelope.upper() / np.concatenate([t[:, t.shape[1] // 2] for t in tables]))
        factors.append(envelope.governing_factors())
    worst, use = np.argmax(uses, axis=0), np.maximum(np.max(uses, axis=0), 0.0)
    peak = np.zeros(candidates.group_count)
    np.maximum.at(peak, capacities.group, use)
    weight = use**4
    total = np.maximum(np.bincount(capacities.group, weight, len(peak)), np.finfo(float).tiny)
    votes = weight / total[capacities.group] * (peak * candidates.cost[choice])[capacities.group]
    ballots = np.column_stack([worst, np.array(factors)[worst, np.arange(len(worst))]])
    corners, which = np.unique(ballots, axis=0, return_inverse=True)
    order = np.argsort(-np.bincount(which.ravel(), votes), kind="stable")
    return [(boxes[int(corner[0])], corner[1:]) for corner in corners[order]]
