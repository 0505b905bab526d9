"""The bearings that are nearest to their reach in one state, as rows in the sections."""

from dataclasses import dataclass

import numpy as np

from catalog_design.arrays import Bools, Floats, Ints, largest_per_label
from catalog_design.search.capacities import Capacities
from catalog_design.search.local.base import Base
from catalog_design.search.local.context import Context
from catalog_design.search.local.influence import Influence, Sensitivity, pattern_factors
from catalog_design.search.local.stress import Stress, bearing_demands
from catalog_design.search.local.sway import amplification_flexibility, period_flexibility
from catalog_design.solvers.deadline import checkpoint

# Along a beam or a ring, a row stands for each of this many stretches in each sense.
_ZONES = 4
# Rows used more than this may yield in the next design.
_NEAR_YIELD = 0.8
# Scales a row whose section carries next to nothing, as a share of the largest reach.
_LEAST_REACH = 1e-3


@dataclass(frozen=True)
class Strengths:
    """Row by row: the demand on a bearing, `elastic` and in `total` with what yielding adds, and
    the base's `reach` there, which is the row's `scale` unless it is next to nothing.
    """

    stress: Stress
    bearing: Ints
    elastic: Floats
    total: Floats
    reach: Floats
    scale: Floats
    may_yield: Bools
    influence: Influence
    sensitivity: Sensitivity


def critical_strengths(
    context: Context, base: Base, stress: Stress, nearby: Bools, most: int, most_flows: int
) -> Strengths:
    """About `most` rows, shared among the groups, and up to `most_flows` that may yield."""
    analysis, capacities = base.analysis, context.capacities
    tables, reach = (
        capacities.reach(stress.limit_state),
        base_reach(capacities, base.shares, stress),
    )
    scale = np.maximum(reach, _LEAST_REACH * np.median(reach))
    elastic, residual = bearing_demands(capacities, stress)
    used = (elastic + residual) / reach
    flowing = np.zeros(0, np.intp)
    # A section that yields is fully used, which a target below one does not allow.
    if stress.limit_state != "elastic" and capacities.allowance >= 1:
        flowing = _flow_rows(context, np.where(context.may_yield(nearby), used, 0.0), most_flows)
    pairs = np.union1d(flowing, _governing(capacities, tables, elastic + residual, nearby))
    pairs = np.union1d(pairs, _most_used(context, used, most))
    if stress.residual.flow is not None:
        pairs = np.union1d(pairs, _most_used(context, elastic / reach, most // 3))
    box, bearing = np.divmod(pairs, len(reach))

    influence = Influence.of_resultants(
        analysis, capacities.point[bearing], capacities.direction[bearing]
    )
    sensitivity, lean = _sensitivity(context, base, stress, box, bearing, influence)
    total = elastic[box, bearing] + residual[bearing]
    demand, may_yield = elastic[box, bearing] - lean, np.isin(pairs, flowing)
    return Strengths(
        stress,
        bearing,
        demand,
        total,
        reach[bearing],
        scale[bearing],
        may_yield,
        influence,
        sensitivity,
    )


def base_reach(capacities: Capacities, shares: Floats, stress: Stress) -> Floats:
    tables, candidates = capacities.reach(stress.limit_state), capacities.candidates
    return np.concatenate([t @ shares[candidates.of_group(g)] for g, t in enumerate(tables)])


def _sensitivity(
    context: Context, base: Base, stress: Stress, boxes: Ints, bearing: Ints, influence: Influence
) -> tuple[Sensitivity, Floats]:
    """Of each row under its governing load; and the part of it that comes from a frame's lean."""
    analysis, capacities = base.analysis, context.capacities
    forces = np.tile(stress.residual.forces, (len(bearing), 1))
    shares = np.zeros((len(bearing), context.structure.patterns.count))
    further, lean = np.zeros((len(bearing), len(analysis.design), 2)), np.zeros(len(bearing))
    for index in np.unique(boxes).tolist():
        own, box = boxes == index, stress.boxes[index]
        point, direction = capacities.point[bearing[own]], capacities.direction[bearing[own]]
        rows = stress.envelopes[index].along(point, direction)
        by_column = analysis.envelope(box, "forces").values
        factors, count = rows.governing_factors(), by_column.shape[1]
        parts, factors = factors * rows.values, factors[:, :count]
        lean[own] = parts[:, count:].sum(axis=1)
        forces[own] += factors @ by_column.T
        shares[own] = pattern_factors(analysis, box, factors)
        further[own] = period_flexibility(analysis, box, parts[:, :count])
        if stress.amplified:
            first = analysis.envelope(box).along(point, direction).values
            added = (parts[:, :count] - factors * first).sum(axis=1)
            further[own] += amplification_flexibility(analysis, stress.sways[index], added)
    sensitivity = Sensitivity.of(analysis, influence, forces, shares)
    sensitivity.flexibility[:] += further
    return sensitivity, lean


def _representatives(context: Context, used: Floats) -> Ints:
    """Of the pairs of box and bearing, numbered box after box, the worst of each neighbourhood."""
    if context.bearings_suffice:
        return np.arange(used.size)
    capacities = context.capacities
    elements, direction = capacities.candidates.structure.elements, capacities.direction
    element = elements.point_element[capacities.point]
    position = elements.point_position[capacities.point]
    first, last = np.full((2, element.max() + 1), [[np.inf], [-np.inf]])
    np.minimum.at(first, element, position)
    np.maximum.at(last, element, position)
    along = (position - first[element]) / np.maximum(last - first, 1e-12)[element]
    zone = np.rint(along * (_ZONES - 1)).astype(np.intp)
    sense = np.where(direction[:, 1] == 0, direction[:, 0], direction[:, 1]) > 0
    bearing = largest_per_label(used.max(axis=0), (element * _ZONES + zone) * 2 + sense)
    return np.asarray(used.argmax(axis=0)[bearing] * used.shape[1] + bearing)


def _most_used(context: Context, used: Floats, most: int) -> Ints:
    """Each group's worst, then each one's second worst, and so on. Twins by symmetry count once."""
    checkpoint()
    pairs = _representatives(context, used)
    value, group = np.round(used.ravel()[pairs], 9), context.capacities.group[pairs % used.shape[1]]
    checkpoint()
    order = np.lexsort((-value, group))
    pairs, value, group = pairs[order], value[order], group[order]
    fresh = (np.diff(value, prepend=np.inf) != 0) | (np.diff(group, prepend=-1) != 0)
    pairs, value, group = pairs[fresh], value[fresh], group[fresh]
    first = np.searchsorted(group, group)
    rank = np.arange(len(pairs)) - first
    behind = 1 - value / np.maximum(value[first], 1e-9)
    return np.asarray(pairs[np.argsort(np.log1p(rank) * (0.2 + behind), kind="stable")[:most]])


def _governing(capacities: Capacities, tables: list[Floats], demand: Floats, nearby: Bools) -> Ints:
    """The worst row of each nearby candidate, which for struts depends on their lengths."""
    candidates, peak, found = capacities.candidates, demand.max(axis=0), []
    for group, table in enumerate(tables):
        own = capacities.of_group(group)
        if len(table):
            used = peak[own, None] / table[:, nearby[candidates.of_group(group)]]
            found.append(own.start + used.argmax(axis=0))
    bearing = np.unique(np.concatenate(found))
    return np.asarray(demand.argmax(axis=0)[bearing] * demand.shape[1] + bearing)


def _flow_rows(context: Context, used: Floats, most: int) -> Ints:
    """Those nearest to yield, each under its worst box."""
    pairs = _representatives(context, used)
    box, bearing = np.divmod(pairs, used.shape[1])
    value = used[box, bearing]
    near = (box == used.argmax(axis=0)[bearing]) & (value > _NEAR_YIELD)
    return np.asarray(pairs[near][np.argsort(-np.round(value[near], 9), kind="stable")[:most]])
