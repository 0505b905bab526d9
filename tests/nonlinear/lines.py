"""Members in line, and their flexural buckling out of the plane of a plane model."""

import math
from collections import defaultdict
from itertools import combinations
from typing import NamedTuple

import numpy as np

from tests.nonlinear.fibres import SEGMENTS, reduction

_IN_LINE = math.cos(math.radians(1.0))


class Line(NamedTuple):
    """Members in order, and the nodes that bound them."""

    members: list
    nodes: list


def members_at(model):
    meeting = defaultdict(list)
    for index, member in enumerate(model.members):
        meeting[member.start].append(index)
        meeting[member.end].append(index)
    return meeting


def lines(model, passes_through):
    """Every member in one line. A line goes straight on at the nodes that `passes_through`."""

    def far_end(member, node):
        return model.members[member].start + model.members[member].end - node

    def heading(member, node):
        span = np.subtract(model.nodes[far_end(member, node)].position, model.nodes[node].position)
        return span / np.linalg.norm(span)

    onward = {}
    for node, members in members_at(model).items():
        for one, other in combinations(members if passes_through(node, members) else (), 2):
            if heading(one, node) @ heading(other, node) < -_IN_LINE:
                onward[one, node], onward[other, node] = other, one
    found, seen = [], set()
    for index, member in enumerate(model.members):
        outer = [node for node in (member.start, member.end) if (index, node) not in onward]
        if index in seen or not outer:
            continue
        line = Line([index], [outer[0], far_end(index, outer[0])])
        while (following := onward.get((line.members[-1], line.nodes[-1]))) is not None:
            line.members.append(following)
            line.nodes.append(far_end(following, line.nodes[-1]))
        seen.update(line.members)
        found.append(line)
    return found


class OutOfPlane:
    """6.3.1 about z, under axial force alone. A line is pin-ended, or else a cantilever.

    A bar that is as stiff about z as about y is left to buckle in the plane.
    """

    def __init__(self, mesh):
        model, meeting = mesh.model, members_at(mesh.model)

        def unbraced(node, members, most=2):
            if model.nodes[node].braced is not None:
                return not model.nodes[node].braced
            return len(members) <= most and not model.nodes[node].held

        self._fibres, self._lines = mesh.fibres, []
        self._resistance = np.full(len(model.members), np.inf)
        for line in lines(model, unbraced):
            ends = line.nodes[0], line.nodes[-1]
            free = [len(meeting[end]) == 1 and unbraced(end, meeting[end]) for end in ends]
            index = line.members[0]
            member, fibres = model.members[index], mesh.fibres[index]
            if len(line.members) > 1 or any(free):
                members = line.members[:: -1 if free[0] else 1]
                self._lines.append((members, _flexibility(mesh, members, any(free))))
            elif member.kind == "beam" or fibres.iz < 0.999 * fibres.iy:
                length = member.buckling_length_z or member.buckling_factor_z * mesh.lengths[index]
                self._resistance[index] = fibres.buckling_load(length, fibres.iz)

    def utilisations(self, compression):
        """By member. In a line, lambda^2 = alpha_ult / alpha_cr as in 6.3.4."""
        used = compression / self._resistance
        for members, root in self._lines:
            worst = max(members, key=lambda m: compression[m] / self._fibres[m].squash_load)
            squashed = compression[worst] / self._fibres[worst].squash_load
            forces = np.repeat(compression[members], SEGMENTS)
            buckled = np.linalg.eigvalsh(root.T @ (forces[:, None] * root))[-1]
            if squashed > 0 and buckled > 0:
                chi = reduction(math.sqrt(buckled / squashed), self._fibres[worst].alpha)
                used[worst] = squashed / chi
        return used


def _flexibility(mesh, members, cantilever):
    """R such that 1 / alpha_cr is the largest eigenvalue of R' N R, with N the compressions.

    A column of R holds the segments' slopes, times the roots of their lengths, that one kink of
    unit strain energy causes.
    """
    steps = np.repeat([mesh.lengths[m] / SEGMENTS for m in members], SEGMENTS)
    rigidity = np.repeat([mesh.fibres[m].modulus * mesh.fibres[m].iz for m in members], SEGMENTS)
    compliance = np.convolve(steps / rigidity, [0.5, 0.5])[:-1]
    slopes = np.tri(len(steps)) * np.sqrt(compliance)
    if not cantilever:
        slopes -= steps @ slopes / steps.sum()
    return np.sqrt(steps)[:, None] * slopes
