"""What the struts of a truss that yields elsewhere rule out, in narrow boxes.

Melan's program lets a buckled bar shed load; the verifier does not. Its residual forces come from
yielding alone, so they are zero where nothing can yield and small far from what does. This strikes
out the candidates whose struts fail even with the most relief that they can get, and writes rows
for the worst struts.
"""

from dataclasses import dataclass

import numpy as np

from catalog_design.arrays import Bools, Floats, Ints
from catalog_design.model import LimitState
from catalog_design.search.proof.boxes import Batch
from catalog_design.search.proof.dense import ForceMethod
from catalog_design.search.proof.departures import DOUBT
from catalog_design.search.proof.enclosure import Demands, Enclosure
from catalog_design.search.proof.energy import Extent
from catalog_design.search.proof.responder import applied
from catalog_design.search.proof.rows import Reach, worst_of_groups
from catalog_design.search.proof.strains import SettledForces
from catalog_design.solvers.deadline import checkpoint

# Beyond these the enclosure hardly ever closes: a box's width, as the log of the ratio of areas;
# and the doubt about the forces that may yield, summed as shares of their reaches.
_NARROW = 0.35
_DOUBT_AT_A_CORNER, _DOUBT_AT_SHAKEDOWN = 2.0, 0.4
# Bearings count as near to yield from this utilisation on.
_NEAR = 0.8
_ROWS_A_STATE = 2


@dataclass(frozen=True)
class Struts:
    """A passing design has only `live` items, and sum(table[box, row, its items]) <= room.

    `blur` (box, group) is how much a group's range hides the forces that decide, as a share.
    """

    live: Bools
    table: Floats
    room: Floats
    blur: Floats


@dataclass(frozen=True)
class _Loading:
    """`checked` (box, bearing) are the struts that the verifier judges under it: always, or at
    first loading only if they fail on elastic forces.
    """

    demands: Demands
    checked: Bools
    is_first: bool
    most_doubt: float


class ReliefFilter:
    def __init__(self, responder: ForceMethod, state: LimitState, brittle: Bools) -> None:
        self._responder, self._reach, self._brittle = responder, Reach(responder, state), brittle
        self._ranges = responder.columns.ranges[state]
        # A collapse row checks every corner on its own; shakedown only a failing strut's worst.
        self._every_corner = state == "collapse"

    def examine(self, batch: Batch, live: Bools) -> Struts | None:
        """None if no box is narrow enough."""
        responder, capacities = self._responder, self._responder.capacities
        if not (boxes := self._narrow(batch, live)).size:
            return None
        masks = batch.masks(live, len(capacities.candidates.sections))
        inner = Batch.of(capacities.candidates, masks[boxes])
        options = inner.by_group().transpose(0, 2, 1)
        known = Enclosure(responder, Extent.of(responder, inner), options)
        index = self._reach.offset + options[:, :, self._reach.group]
        reach, brittle = self._reach.values[index], self._brittle[index]
        yielding = np.where(brittle, np.inf, reach).min(axis=1)
        buckling = np.where(brittle, reach, np.inf).min(axis=1)
        loadings = self._loadings(known, np.where(brittle.any(axis=1), reach.max(axis=1), np.inf))

        blur = _placed(_blur(known, loadings[0], yielding, buckling), boxes, live, 0.0)
        tables, rooms = [np.zeros((len(live), 0, live.shape[1]))], [np.zeros((len(live), 0))]
        for loading in loadings:
            checkpoint()
            sharp = _is_sharp(known, loading, yielding) & batch.filled(live)[boxes]
            if not (some := np.flatnonzero(sharp)).size:
                continue
            part, elastic = known.take(some), loading.demands.take(some)
            forces = SettledForces(part, elastic, reach[some], brittle[some])
            checked = loading.checked[some] & forces.closed[:, None]
            fails = (forces.least_excess > 0) & brittle[some] & checked[:, None]
            excused = np.zeros(checked.shape)
            # A strut that passes on elastic forces may carry all that yielding adds to them.
            if loading.is_first:
                fails &= part.ranges(elastic)[0] > reach[some] * (1 + DOUBT)
                excused = np.maximum(-forces.least_relief, 0)
            fails = np.logical_or.reduceat(fails, capacities.start[:-1], axis=2)
            masks[boxes[some][np.nonzero(fails)[0]], options[some][fails]] = False
            live = live & np.take_along_axis(masks, batch.candidate, axis=1)

            struts = self._worst(np.where(checked, forces.middling.value / buckling[some], -np.inf))
            table, room = self._rows(part, forces, struts, excused, batch.take(boxes[some]))
            valid = np.take_along_axis(checked, struts, axis=1)
            tables.append(_placed(np.where(valid[..., None], table, 0.0), boxes[some], live, 0.0))
            rooms.append(_placed(np.where(valid, room, 1.0), boxes[some], live, 1.0))
        return Struts(live, np.hstack(tables), np.hstack(rooms), blur)

    def _narrow(self, batch: Batch, live: Bools) -> Ints:
        candidates = self._responder.capacities.candidates
        logs, cost = np.log(candidates.area[batch.candidate]), candidates.cost[batch.candidate]
        width = batch.reduce(np.maximum, np.where(live, logs, logs.min()))
        width -= batch.reduce(np.minimum, np.where(live, logs, logs.max()))
        weight = batch.reduce(np.minimum, np.where(live, cost, cost.max()))
        narrow = (width**2 * weight).sum(axis=1) <= _NARROW**2 * weight.sum(axis=1)
        return np.flatnonzero(narrow & batch.filled(live))

    def _loadings(self, known: Enclosure, buckling: Floats) -> list[_Loading]:
        """The worst strut's worst corner. Then shakedown or, for collapse, the next such corner."""
        ranges = self._ranges
        governing = [known.governing(*ends) for ends in zip(ranges.low, ranges.high, strict=True)]
        corners, certain = (np.array(part) for part in zip(*governing, strict=True))
        usage = ranges.upper(known.values).transpose(1, 0, 2) / buckling
        if not self._every_corner:
            demands, shared = _worst_corner(known, corners, np.where(certain, usage, -np.inf))
            return [
                _Loading(demands, (shared & certain).any(axis=0), True, _DOUBT_AT_A_CORNER),
                _Loading(
                    known.over(ranges), np.ones(buckling.shape, bool), False, _DOUBT_AT_SHAKEDOWN
                ),
            ]
        worst, shared = _worst_corner(known, corners, usage)
        both = worst, _worst_corner(known, corners, np.where(shared, -np.inf, usage))[0]
        return [
            _Loading(at, np.ones(buckling.shape, bool), False, _DOUBT_AT_A_CORNER) for at in both
        ]

    def _worst(self, usage: Floats) -> Ints:
        return worst_of_groups(usage, self._responder.capacities.start, _ROWS_A_STATE)

    def _rows(
        self, known: Enclosure, forces: SettledForces, struts: Ints, excused: Floats, batch: Batch
    ) -> tuple[Floats, Floats]:
        """A strut may pass its reach by what is `excused`."""
        slope, constant, shares = forces.rows(struts)
        flexibility = self._responder.blocks.flexibility[0][batch.candidate]
        table = slope @ batch.member * (flexibility - batch.spread(known.flexibility))[:, None]
        table += (shares - DOUBT * np.abs(shares)) @ self._reach.of_items(forces.near, batch)
        reach = self._reach.of_items(struts, batch)
        size = reach.max(axis=2)
        room = np.take_along_axis(excused, struts, axis=1) - constant
        return (table - (1 + DOUBT) * reach) / size[..., None], room / size


def _placed(values: Floats, boxes: Ints, live: Bools, otherwise: float) -> Floats:
    """From some of a batch's boxes to all of them."""
    spread = np.full((len(live), *values.shape[1:]), otherwise)
    spread[boxes] = values
    return spread


def _worst_corner(known: Enclosure, corners: Floats, usage: Floats) -> tuple[Demands, Bools]:
    """The demands at the corner of the largest usage (load box, box, bearing), and where else in
    that load box it is the corner. `corners` has an axis of columns before the last.
    """
    box, loading = np.arange(usage.shape[1]), usage.max(axis=2).argmax(axis=0)
    corner = corners[loading, box, :, usage[loading, box].argmax(axis=1)][:, :, None]
    shared = np.zeros(usage.shape, bool)
    shared[loading, box] = (corners[loading, box] == corner).all(axis=1)
    return known.at(np.broadcast_to(corner, corners.shape[1:])), shared


def _is_sharp(known: Enclosure, loading: _Loading, yielding: Floats) -> Bools:
    demands = loading.demands
    doubt = known.swing(demands.slope) + demands.above
    total = (doubt / yielding * (demands.value + doubt > yielding)).sum(axis=1)
    return np.asarray(total <= loading.most_doubt)


def _blur(known: Enclosure, loading: _Loading, yielding: Floats, buckling: Floats) -> Floats:
    """The worst strut counts as much as all the bars near yield together."""
    demands, box = loading.demands, np.arange(len(yielding))
    nearness = np.clip((demands.value / yielding - _NEAR) / (1 - _NEAR), 0, 1)
    weights = nearness / np.maximum(nearness.sum(axis=1, keepdims=True), 1) / yielding
    strut = box, (demands.value / buckling * loading.checked).argmax(axis=1)
    weights[strut] += 1 / buckling[strut]
    return np.asarray(applied(np.abs(demands.slope), weights) * known.step)
