"""What is limited inside beams: deflection from the chord, and plastic deformation."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from catalog_design.arrays import Bools, Floats, Ints, Sparse, sparse_from
from catalog_design.mechanics.dofs import Dofs
from catalog_design.mechanics.elements.beam.matrices import end_forces, on_all_dofs
from catalog_design.mechanics.elements.beam.real_spans import SpanLimit
from catalog_design.mechanics.elements.beam.span import INTERVALS, Span
from catalog_design.mechanics.elements.family import Probes
from catalog_design.model import Model, NodeLoad

# Rotations this near each other, as a share of the member's length, are one hinge.
_HINGE_REACH = 0.1
# A limit like L/250 holds square to a member, unless that runs within five degrees of the limit's
# direction, as a column does of y.
_ALONG = 0.087


def deflection_probes(
    model: Model, dofs: Dofs, span: Span, points: Ints, measure: SpanLimit, point_count: int
) -> Probes:
    """In one element. A double curve is sharper than a parabola, so its grid is twice as fine."""
    limit, kinks = measure.limit, span.points[0]
    places = kinks
    if span.point_count is None:
        grid = np.concatenate([np.linspace(0, span.length, 2 * INTERVALS + 1), span.stops])
        places = np.asarray(np.unique(np.round(grid / span.length, 12)) * span.length, float)
    share = span.normal[dofs.directions.index(limit.direction)]
    if limit.span_ratio is not None and abs(share) > _ALONG:
        share = np.sign(share)
    if is_whole := len(measure.span.elements) == 1 and measure.root is None:
        places = places[1:-1] if len(places) > 2 else np.array([span.length / 2])
    bent = span.mode_deflections(places)
    # The nodes' motion bends the beam only as far as its hinges do not take it up.
    plastic = span.kink_deflections(places, kinks) - bent @ span.shapes(kinks).T
    nodal = on_all_dofs(span, share * bent @ end_forces(span)[:, 1:].T, dofs)
    count, group = len(places), span.member.group
    rows = np.arange(count)[:, None]
    return Probes(
        labels=(f"member {span.member.name}, {limit.direction}",) * count,
        element=np.full(count, span.index),
        group=np.full(count, group),
        lower=np.full(count, limit.lower),
        upper=np.full(count, limit.upper),
        nodal=nodal if is_whole else nodal + share * _chord_offsets(dofs, span, places, measure),
        local=share * span.held_deflection(places) / model.groups[group].material.modulus,
        plastic=sparse_from(share * plastic, rows, 2 * points + 1, (count, 2 * point_count)),
        bubble=share * span.bubble(places),
    )


def _chord_offsets(dofs: Dofs, span: Span, places: Floats, measure: SpanLimit) -> Sparse:
    """From displacements to how far the element's chord moves across the line of the span."""
    line, own = measure.span, places / span.length
    order = line.elements.index(span.index)
    ahead = span.member.start == line.nodes[order]
    along = (line.stations[order] + (places if ahead else span.length - places)) / line.length
    ends = line.ends if measure.root is None else (measure.root, measure.root)
    nodes = np.array([span.member.start, span.member.end, *ends])
    weights = np.column_stack([1 - own, own, along - 1, -along])[:, :, None] * span.normal
    columns = nodes[:, None] * len(dofs.directions) + np.arange(2)
    rows = np.arange(len(places))[:, None, None]
    return sparse_from(weights, rows, columns, (len(places), dofs.count))


def hinge_rotations(
    model: Model, spans: Sequence[Span], points: Sequence[Ints], point_count: int
) -> tuple[Ints, Sparse]:
    """Rows that give the rotation of the hinge around each check point, and their members.

    A hinge in a span spreads over neighbouring points, and where just two beams are rigidly
    joined their ends are one hinge. Under a point load close to an end or to another load, two
    hinges can turn against each other; further rows keep those apart, or they would cancel.
    """
    first = int(points[0][0])
    together = [_windows(span) for span in spans]
    apart = [window * _share_a_stop(span) for window, span in zip(together, spans, strict=True)]
    crowded = np.flatnonzero(np.concatenate([_crowded_stops(span) for span in spans]))
    count = sum(len(own) for own in points)
    joined = sparse.lil_array(sparse.eye_array(count))
    for (one, one_sense), (other, other_sense) in _joined_ends(model, spans, points):
        joined[one - first, other - first] = -one_sense * other_sense
        joined[other - first, one - first] = -one_sense * other_sense
    own = np.arange(count)
    rotation = sparse_from(np.ones(count), own, 2 * (first + own) + 1, (count, 2 * point_count))
    members = np.repeat([span.index for span in spans], [len(own) for own in points])
    whole, parted = (
        sparse.csr_array(
            joined.tocsr() @ sparse.block_diag([sparse.csr_array(w) for w in windows]) @ rotation
        )
        for windows in (together, apart)
    )
    return np.append(members, members[crowded]), sparse.vstack([whole, parted[crowded]], "csr")


def _share_a_stop(span: Span) -> Bools:
    """(point, point): whether the same end or point load is the nearest to both."""
    nearest = np.abs(np.subtract.outer(span.points[0], span.stops)).argmin(axis=1)
    return np.asarray(np.equal.outer(nearest, nearest))


def _crowded_stops(span: Span) -> Bools:
    """Which points are an end or a point load with another of them within a hinge's reach."""
    gaps = np.abs(np.subtract.outer(span.points[0], span.stops))
    crowded = (gaps <= _HINGE_REACH * span.length).sum(axis=1) > 1
    return np.asarray(crowded & (gaps.min(axis=1) == 0))


def _windows(span: Span) -> Floats:
    """A couple parts two hinges that turn against each other. A pin is no plastic hinge."""
    places, past = span.points
    side = np.zeros(len(places))
    for load in span.loads:
        if load.order == 0:
            side += (places > load.start) | ((places == load.start) & past)
    near = np.abs(np.subtract.outer(places, places)) <= _HINGE_REACH * span.length
    rigid = np.ones(len(places))
    rigid[[0, -1]] = not span.member.hinged_start, not span.member.hinged_end
    return np.asarray(near * np.equal.outer(side, side) * rigid)


def _joined_ends(
    model: Model, spans: Sequence[Span], points: Sequence[Ints]
) -> list[list[tuple[int, int]]]:
    """Pairs of (point, sense): -1 at a member's start and 1 at its end."""
    ends: dict[int, list[tuple[int, int]]] = {}
    for span, own in zip(spans, points, strict=True):
        if not span.member.hinged_start:
            ends.setdefault(span.member.start, []).append((int(own[0]), -1))
        if not span.member.hinged_end:
            ends.setdefault(span.member.end, []).append((int(own[-1]), 1))
    turned = {
        load.node
        for load in model.loads
        if isinstance(load, NodeLoad) and load.direction == "rz" and load.value
    }
    return [
        pair
        for node, pair in ends.items()
        if len(pair) == 2 and node not in turned and "rz" not in model.nodes[node].held
    ]
