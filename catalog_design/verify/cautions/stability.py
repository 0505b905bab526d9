"""Warnings about buckling over more than one member, which no member check sees."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from scipy.sparse.csgraph import connected_components

from catalog_design.arrays import Ints, sparse_from
from catalog_design.codes.compression import NEGLIGIBLE_SHARE_OF_EULER
from catalog_design.codes.sway import FIRST_ORDER_ELASTIC
from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.structure import Structure
from catalog_design.mechanics.truss_buckling import TrussBuckling
from catalog_design.verify.states import State, largest_compression

# Two members that meet within about two degrees are in line.
_IN_LINE = 0.9994


def truss_buckling(analysis: Analysis, states: Sequence[State]) -> Iterator[str]:
    """A tall truss sways and a shallow one snaps through, with every bar straight."""
    structure = analysis.structure
    model = structure.model
    if model.rings or structure.checks_sway or not model.settings.member_checks:
        return
    envelopes = [envelope for state in states for envelope in state.envelopes]
    if found := TrussBuckling(analysis).below(FIRST_ORDER_ELASTIC, envelopes):
        node, direction = structure.dofs.locate(found.dof)
        yield (
            f"The truss buckles as a whole at {found.alpha:.3g} times '{found.combination}', most "
            f"at node '{structure.dofs.nodes[node]}' in {direction}. Below {FIRST_ORDER_ELASTIC:g} "
            "times, EN 1993-1-1 5.2.1 asks for second-order effects, which are not checked in a "
            "truss. Stiffen it, or check them by other means."
        )


def divided_struts(analysis: Analysis, states: Sequence[State]) -> Iterator[str]:
    """A node that only divides a beam halves its buckling length, though nothing holds it."""
    structure = analysis.structure
    if not structure.checks_sway:
        return
    model, run = structure.model, _straight_runs(structure)
    lengths, pieces = np.bincount(run, structure.element_size)[run], np.bincount(run)[run]
    squeeze = largest_compression(structure, states)
    for index in np.argsort(-squeeze).tolist():
        member = model.members[index]
        stiffness = model.groups[member.group].material.modulus * analysis.design[member.group].iy
        matters = squeeze[index] > (
            NEGLIGIBLE_SHARE_OF_EULER * math.pi**2 * stiffness / lengths[index] ** 2
        )
        if pieces[index] > 1 and member.buckling_factor_y == 1 and matters:
            yield (
                f"Member '{member.name}' is one of {pieces[index]} in a line of "
                f"{lengths[index]:.3g} m with nothing to hold the nodes between them, but is "
                "checked for buckling over its own length. Make them one member, or give them "
                "buckling factors."
            )
            return


def _straight_runs(structure: Structure) -> Ints:
    """A label by member, shared by those in line through nodes that nothing else meets."""
    dofs, members = structure.dofs, structure.model.members
    meeting: dict[int, list[tuple[int, int]]] = {}
    for index, member in enumerate(members):
        meeting.setdefault(member.start, []).append((index, member.end))
        meeting.setdefault(member.end, []).append((index, member.start))
    pairs = []
    for node, met in meeting.items():
        if len(met) == 2 and not dofs.held[node, :2].any():
            both, far = np.array(met).T
            away = (dofs.positions[far] - dofs.positions[node]) / structure.element_size[both, None]
            if away[0] @ away[1] < -_IN_LINE:
                pairs.append(both)
    one, other = np.array(pairs, np.intp).reshape(-1, 2).T
    links = sparse_from(np.ones(len(one)), one, other, (len(members), len(members)))
    return np.asarray(connected_components(links, directed=False)[1], np.intp)
