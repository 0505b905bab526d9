"""Members as an engineer checks them: elements in line, with nothing to hold the nodes between.

A row of Members is an element. Dividing a beam into several must not shorten its buckling lengths
or its span.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, combinations, pairwise
from typing import TypeAlias

import numpy as np

from catalog_design.arrays import Floats, Ints
from catalog_design.model.model import Model

# Elements that meet within two degrees are in line. Across a node that is said not to be braced,
# a chord that turns by up to thirty degrees still buckles as one.
IN_LINE = math.cos(math.radians(2))
_ONE_CHORD = math.cos(math.radians(30))
# A line that strays further from its chord, as a share of its length, is a finely divided arch.
_STRAIGHT = 1 / 50

# From an element's end, as (node, element), to the element that goes on from there.
_Links: TypeAlias = Mapping[tuple[int, int], int]


@dataclass(frozen=True)
class DesignMember:
    """`elements` in order, and their `nodes` with the distance of each along the member."""

    elements: tuple[int, ...]
    nodes: tuple[int, ...]
    stations: tuple[float, ...]

    @property
    def length(self) -> float:
        return self.stations[-1]

    @property
    def ends(self) -> tuple[int, int]:
        return self.nodes[0], self.nodes[-1]


class DesignMembers:
    """Every element belongs to one of `in_plane`, one of `out_of_plane` and one of `spans`."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._positions = np.array([node.position for node in model.nodes], float)
        self.meeting: dict[int, list[int]] = defaultdict(list)
        for index, member in enumerate(model.members):
            self.meeting[member.start].append(index)
            self.meeting[member.end].append(index)

    @cached_property
    def spans(self) -> tuple[DesignMember, ...]:
        """What deflects as one beam, through hinges too."""
        return self.straight_lines(self.in_line, _STRAIGHT)

    @cached_property
    def in_plane(self) -> tuple[DesignMember, ...]:
        """What buckles as one about y. A hinge ends it, and the sway checks see to that node."""
        hinged = {node for node, element in self.in_line if not self._is_rigid(node, element)}
        links = {end: on for end, on in self.in_line.items() if end[0] not in hinged}
        return self.straight_lines(links, _STRAIGHT)

    @cached_property
    def out_of_plane(self) -> tuple[DesignMember, ...]:
        """What buckles as one about z: from one braced node to the next."""
        return tuple(self._chains(self._unbraced_links))

    @cached_property
    def in_plane_of(self) -> Ints:
        """By element, its position in `in_plane`."""
        return _owners(self.in_plane)

    @cached_property
    def unbraced(self) -> frozenset[int]:
        """The nodes of a plane model that are not held out of its plane."""
        if self._model.is_space:
            return frozenset()
        return frozenset(node for node in self.meeting if not self._is_braced(node))

    @cached_property
    def buckling_lengths(self) -> Floats:
        """By element and axis (y, z).

        A factor above 1 belongs to the element's own length and cannot undercut the design
        member's. One below 1 shortens the design member's, unless that has a free end.
        """
        members = self._model.members
        factors = np.array([(m.buckling_factor_y, m.buckling_factor_z) for m in members])
        own = np.array([self._length(index) for index in range(len(members))])
        whole = np.column_stack(
            [
                np.array([line.length for line in lines])[_owners(lines)]
                for lines in (self.in_plane, self.out_of_plane)
            ]
        )
        lengths = np.maximum(factors * own[:, None], np.minimum(factors, 1) * whole)
        for line in self.out_of_plane:
            if any(map(self.is_free_out_of_plane, line.ends)):
                elements = list(line.elements)
                lengths[elements, 1] = np.maximum(lengths[elements, 1], 2 * line.length)
        given = np.array([(m.buckling_length_y, m.buckling_length_z) for m in members], float)
        return np.where(np.isnan(given), lengths, given)

    def is_free_out_of_plane(self, node: int) -> bool:
        """Not braced, and not on a chord that runs through from other nodes."""
        links = self._unbraced_links
        return node in self.unbraced and not any((node, e) in links for e in self.meeting[node])

    def is_plain(self, node: int) -> bool:
        """Whether it is the end of one element, or only divides a line."""
        met = self.meeting[node]
        return len(met) == 1 or (len(met) == 2 and self.straightness(node, *met) > IN_LINE)

    def root(self, span: DesignMember) -> int | None:
        """The held end of a cantilever. None for a span that is held at both ends."""
        first, last = span.ends
        if self._is_tip(first, span.elements[0]):
            return last
        return first if self._is_tip(last, span.elements[-1]) else None

    def _is_tip(self, node: int, element: int) -> bool:
        if node in self._hanging:
            return self._hanging[node] == element
        members = self._model.members
        others = [e for e in self._bearing(node) if e != element]
        props = all(
            members[e].kind == "bar" and self.straightness(node, e, element) > IN_LINE
            for e in others
        )
        is_root = self._hanging.get(self._far(node, element)) == element
        return props and not is_root and not self._is_supported_across(node, element)

    @cached_property
    def _hanging(self) -> dict[int, int]:
        """The nodes of cantilevers and brackets, each with the element from which it hangs."""
        nodes, hanging = self._model.nodes, {}
        left = {node: set(met) for node, met in self.meeting.items()}
        tips = [node for node, met in left.items() if len(met) == 1]
        while tips:
            if len(left[node := tips.pop()]) == 1 and not nodes[node].held:
                hanging[node] = element = left[node].pop()
                left[root := self._far(node, element)].discard(element)
                tips.append(root)
        return hanging

    def _bearing(self, node: int) -> list[int]:
        """The elements at a node, without those that only hang from it."""
        return [e for e in self.meeting[node] if self._hanging.get(self._far(node, e)) != e]

    @cached_property
    def in_line(self) -> _Links:
        """Beams that go on into each other where nothing holds them in the plane."""
        members, links = self._model.members, dict[tuple[int, int], int]()
        if not any(member.kind == "beam" for member in members):
            return {}
        for node, met in self.meeting.items():
            bearing = self._bearing(node)
            pairs = [bearing] if len(bearing) == 2 else []
            if node in self._hanging:
                pairs = [[bearing[0], other] for other in met if other != bearing[0]]
            for one, other in pairs:
                if (
                    members[one].kind == members[other].kind == "beam"
                    and self.straightness(node, one, other) > IN_LINE
                    and not self._is_supported_across(node, one)
                ):
                    links |= {(node, one): other, (node, other): one}
                    break
        return links

    @cached_property
    def _unbraced_links(self) -> _Links:
        links: dict[tuple[int, int], int] = {}
        for node in sorted(self.unbraced):
            pairs = combinations(self.meeting[node], 2)
            rated = sorted(((self.straightness(node, *p), *p) for p in pairs), reverse=True)
            for straightness, one, other in rated:
                if straightness > _ONE_CHORD and not {(node, one), (node, other)} & links.keys():
                    links |= {(node, one): other, (node, other): one}
        return links

    def _is_braced(self, node: int) -> bool:
        if (said := self._model.nodes[node].braced) is not None:
            return said
        return not self.is_plain(node) or self._is_supported_across(node, self.meeting[node][0])

    def _is_supported_across(self, node: int, element: int) -> bool:
        axis, held = np.abs(self._away(node, element)), self._model.nodes[node].held
        return any(name in held and share < IN_LINE for name, share in zip("xy", axis, strict=True))

    def _is_rigid(self, node: int, element: int) -> bool:
        member = self._model.members[element]
        return not (member.hinged_start if node == member.start else member.hinged_end)

    def _far(self, node: int, element: int) -> int:
        member = self._model.members[element]
        return member.end if node == member.start else member.start

    def _length(self, element: int) -> float:
        member, nodes = self._model.members[element], self._model.nodes
        return math.dist(nodes[member.start].position, nodes[member.end].position)

    def _away(self, node: int, element: int) -> Floats:
        chord = self._positions[self._far(node, element)] - self._positions[node]
        return np.asarray(chord / self._length(element))

    def straightness(self, node: int, one: int, other: int) -> float:
        """The cosine of the turn from one element into the other."""
        return float(-self._away(node, one) @ self._away(node, other))

    def _chains(self, links: _Links) -> Iterator[DesignMember]:
        taken: set[int] = set()
        for index, member in enumerate(self._model.members):
            if index in taken:
                continue
            taken.add(index)
            elements, nodes = [index], [member.start, member.end]
            for _ in range(2):
                while (on := links.get((nodes[-1], elements[-1]), index)) not in taken:
                    taken.add(on)
                    nodes.append(self._far(nodes[-1], on))
                    elements.append(on)
                elements, nodes = elements[::-1], nodes[::-1]
            yield self._line(elements, nodes)

    def _line(self, elements: Sequence[int], nodes: Sequence[int]) -> DesignMember:
        stations = accumulate(map(self._length, elements), initial=0.0)
        return DesignMember(tuple(elements), tuple(nodes), tuple(stations))

    def straight_lines(self, links: _Links, most: float) -> tuple[DesignMember, ...]:
        """Those that stray from their chord by more than this share of their length fall apart."""
        lines = []
        for line in self._chains(links):
            if len(line.elements) == 1 or self.offset(line) <= most * line.length:
                lines.append(line)
            else:
                pieces = zip(line.elements, pairwise(line.nodes), strict=True)
                lines += [self._line([element], ends) for element, ends in pieces]
        return tuple(lines)

    def offset(self, line: DesignMember) -> float:
        """How far its nodes lie from the straight line between its ends."""
        points, shares = self._positions[list(line.nodes)], np.array(line.stations) / line.length
        chord = points[0] + np.outer(shares, points[-1] - points[0])
        return float(np.linalg.norm(points - chord, axis=1).max())


def _owners(lines: Sequence[DesignMember]) -> Ints:
    elements = np.array([element for line in lines for element in line.elements], np.intp)
    owners = np.repeat(np.arange(len(lines)), [len(line.elements) for line in lines])
    return np.asarray(owners[np.argsort(elements)])
