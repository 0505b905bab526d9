"""Where each beam lies in the design member that it is part of."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse.csgraph import connected_components

from catalog_design.arrays import Bools, Floats, Ints, sparse_from
from catalog_design.mechanics.dofs import Dofs
from catalog_design.mechanics.elements.beam.span import Span
from catalog_design.mechanics.kinematics import swaying_members
from catalog_design.model import Model, NodeLoad
from catalog_design.model.design_members import DesignMember, DesignMembers


@dataclass(frozen=True)
class Placing:
    """A beam in the member that buckles about y. Points are the structure's.

    `shares` is how far along that member each of the beam's check points lies, and `loaded` marks
    those under a point load. `senses` turn the moments at the member's two `end_points` into this
    beam's sign. `partners` are the points of all beams that buckle with it, about either axis.
    """

    shares: Floats
    loaded: Bools
    end_points: tuple[int, int]
    senses: tuple[float, float]
    is_bent: bool
    sways: bool
    buckling_lengths: Floats
    partners: Ints


def placings(
    model: Model, dofs: Dofs, members: DesignMembers, spans: Sequence[Span], points: Sequence[Ints]
) -> list[Placing]:
    """One for each of the spans, whose check points are `points`."""
    beam_of = {span.index: beam for beam, span in enumerate(spans)}
    partners = _partners(members, beam_of, points)
    sways = swaying_members(dofs, np.array([line.ends for line in members.in_plane]))
    loaded = {load.node for load in model.loads if isinstance(load, NodeLoad) and load.value}
    loaded |= {mass.node for mass in model.masses}
    loaded |= {node for node, met in members.meeting.items() if len(met) > 2}
    loaded |= {index for index, node in enumerate(model.nodes) if node.held}
    found = {}
    for line, swaying in zip(members.in_plane, sways.tolist(), strict=True):
        if line.elements[0] not in beam_of:
            continue
        beams = [beam_of[element] for element in line.elements]
        forward = [spans[b].member.start == n for b, n in zip(beams, line.nodes, strict=False)]
        ends = (
            points[beams[0]][0 if forward[0] else -1],
            points[beams[-1]][-1 if forward[-1] else 0],
        )
        inner = loaded.intersection(line.nodes[1:-1])
        kinked = len(beams) > 1 and members.offset(line) > 1e-6 * line.length
        is_bent = bool(inner) or kinked or any(spans[beam].is_bent for beam in beams)
        for order, (beam, ahead) in enumerate(zip(beams, forward, strict=True)):
            span = spans[beam]
            places = span.points[0]
            stops = [*span.stops[1:-1]]
            stops += [0.0] * (span.member.start in inner) + [span.length] * (
                span.member.end in inner
            )
            found[beam] = Placing(
                shares=_shares(line, order, places if ahead else span.length - places),
                loaded=np.isin(places, stops),
                end_points=(int(ends[0]), int(ends[1])),
                senses=(1.0 - 2 * (ahead != forward[0]), 1.0 - 2 * (ahead != forward[-1])),
                is_bent=is_bent,
                sways=swaying,
                buckling_lengths=members.buckling_lengths[span.index],
                partners=partners[beam],
            )
    return [found[beam] for beam in range(len(spans))]


def _shares(line: DesignMember, order: int, places: Floats) -> Floats:
    return (line.stations[order] + places) / line.length


def _partners(
    members: DesignMembers, beam_of: dict[int, int], points: Sequence[Ints]
) -> list[Ints]:
    pairs = []
    for line in (*members.in_plane, *members.out_of_plane):
        beams = [beam_of[element] for element in line.elements if element in beam_of]
        pairs += [(beams[0], beam) for beam in beams[1:]]
    if not pairs:
        return list(points)
    one, other = np.array(pairs).T
    links = sparse_from(np.ones(len(one)), one, other, (len(points), len(points)))
    count, labels = connected_components(links, directed=False)
    shared = [
        np.concatenate([points[beam] for beam in np.flatnonzero(labels == label).tolist()])
        for label in range(count)
    ]
    return [shared[label] for label in labels]
