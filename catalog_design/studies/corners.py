"""Corners of load boxes, and cycles through them.

A corner is a box of one load. It is labelled `collapse`, as only then is an earthquake one load.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from catalog_design.arrays import Bools, Floats
from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.domain import Domain
from catalog_design.mechanics.envelope import Envelope, LoadBox
from catalog_design.studies.koiter import Flows

_ALL_CORNERS = 8
_MOST_GOVERNING = 12


def corner_count(box: LoadBox) -> int:
    return 1 << int((box.low < box.high).sum())


def as_loads(box: LoadBox) -> LoadBox:
    return replace(box, combination=replace(box.combination, limit_state="collapse"))


def corner(box: LoadBox, high: Bools) -> LoadBox:
    """Each case is at the top of its range where `high` says so, and else at the bottom."""
    factors = np.where(high, box.high, box.low)
    return replace(as_loads(box), low=factors, high=factors)


def every_side(box: LoadBox) -> list[Bools]:
    """`high` for each corner."""
    choices = [(False, True) if varies else (False,) for varies in box.low < box.high]
    return [np.array(sides) for sides in product(*choices)]


def worst_sides(quantities: Envelope) -> Bools:
    """For each quantity, `high` for the corner at which it is largest."""
    return (quantities.governing_factors() > quantities.low) & (quantities.low < quantities.high)


def critical_sides(envelope: Envelope, rows: Domain, most: int) -> list[Bools]:
    """For the corners that govern the rows which the elastic forces use most."""
    demand, direction = rows.demand(envelope, np.zeros(envelope.values.shape[:2]))
    order = np.argsort(-demand / rows.resistance, kind="stable")[: 20 * most]
    return _distinct(worst_sides(envelope.along(rows.point[order], direction[order])))[:most]


def _distinct(sides: Bools) -> list[Bools]:
    return list({row.tobytes(): row for row in sides}.values())


def chosen_corners(analysis: Analysis, boxes: Sequence[LoadBox], rows: Domain) -> list[LoadBox]:
    """All the corners of small boxes; of large ones, the governing corners and their opposites."""
    corners = []
    for box in map(as_loads, boxes):
        sides = every_side(box) if corner_count(box) <= _ALL_CORNERS else None
        if sides is None:
            governing = np.array(critical_sides(analysis.envelope(box), rows, _MOST_GOVERNING // 2))
            sides = _distinct(np.vstack([governing, ~governing & (box.low < box.high)]))
        corners += [corner(box, high) for high in sides]
    return corners


def driving_corners(analysis: Analysis, boxes: Sequence[LoadBox], flows: Flows) -> list[LoadBox]:
    """For each flow of a mechanism, the corner under which it is worst."""
    along = [analysis.envelope(as_loads(box)).along(flows.point, flows.strain) for box in boxes]
    worst = np.argmax([envelope.upper() for envelope in along], axis=0)
    return [
        corner(box, high)
        for index, (box, envelope) in enumerate(zip(boxes, along, strict=True))
        for high in _distinct(worst_sides(envelope)[worst == index])
    ]


def in_turn(corners: Sequence[LoadBox]) -> list[LoadBox]:
    """An order in which each corner follows its nearest: round the edge, for two cases."""
    factors = np.array([np.append(each.high, each.sway) for each in corners])
    factors /= np.where(np.ptp(factors, axis=0) > 0, np.ptp(factors, axis=0), 1.0)
    order, left = [0], list(range(1, len(corners)))
    while left:
        distance = np.abs(factors[left] - factors[order[-1]]).sum(axis=1)
        order.append(left.pop(int(distance.argmin())))
    return [corners[index] for index in order]


def resultants(analysis: Analysis, load: LoadBox) -> Floats:
    return analysis.envelope(load).middle()
