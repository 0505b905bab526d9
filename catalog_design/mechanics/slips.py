"""Geometry that is almost surely a slip: parts that touch in the drawing and are not joined."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, product
from statistics import median

from catalog_design.model import Fault, Member, Node

# Points are at one place within this share of the usual member's length, but never beyond 25 mm.
_NEAR_SHARE, _NEAR_MOST = 0.01, 0.025
# Nodes that a member joins may be closer, as at a short link.
_JOINED_SHARE = 0.2
_MOST_NAMED = 10
_MOST_COUNTED = 1000
_MOST_COMPARISONS = 5_000_000
_MOST_CELLS_ALONG = 16

_Point = Sequence[float]


def slips(nodes: Sequence[Node], members: Sequence[Member]) -> list[Fault]:
    """Nodes at nearly one place, and nodes that lie on a member without being its end."""
    if not members:
        return []
    drawing = _Drawing(nodes, members)
    found = [
        *_first(drawing.twins(), "pairs of nodes are at nearly one place"),
        *_first(drawing.nodes_on_members(), "nodes lie on members that they are not joined to"),
    ]
    if drawing.comparisons > _MOST_COMPARISONS:
        found.append(Fault("the members are too crowded to check them all for unjoined nodes"))
    return found


def _first(faults: Iterator[Fault], what: str) -> list[Fault]:
    named, rest = list(islice(faults, _MOST_NAMED)), list(islice(faults, _MOST_COUNTED))
    count = f"{'at least ' if len(rest) == _MOST_COUNTED else ''}{len(rest):,}"
    return named + ([Fault(f"{count} more {what}", rest[0].place)] if len(rest) > 1 else rest)


class _Drawing:
    """The nodes in a grid of cubes, so that each part is compared with its neighbours only."""

    def __init__(self, nodes: Sequence[Node], members: Sequence[Member]) -> None:
        self.nodes, self.members = nodes, members
        self.points = [node.position for node in nodes]
        self.lengths = [math.dist(self.points[m.start], self.points[m.end]) for m in members]
        self.usual = median(self.lengths) or 1.0
        self.near = min(_NEAR_SHARE * self.usual, _NEAR_MOST)
        self.comparisons = 0
        self._grids: dict[float, dict[tuple[int, ...], list[int]]] = {}

    def twins(self) -> Iterator[Fault]:
        joined = {frozenset((member.start, member.end)) for member in self.members}
        for number, (node, point) in enumerate(zip(self.nodes, self.points, strict=True)):
            for other in self._around(point, point, self.usual):
                if other >= number or (gap := math.dist(point, self.points[other])) > self.near:
                    continue
                is_joined = frozenset((number, other)) in joined
                if is_joined and gap > _JOINED_SHARE * self.near:
                    continue
                where = f"only {gap * 1000:.3g} mm apart" if gap > 1e-6 else "at one place"
                message = f"nodes '{self.nodes[other].name}' and '{node.name}' are {where}"
                advice = "if they are one joint, use one node for it"
                apart = "" if is_joined else ", but are not joined"
                yield Fault(f"{message}{apart}; {advice}", node.place)
                break

    def nodes_on_members(self) -> Iterator[Fault]:
        for member, length in zip(self.members, self.lengths, strict=True):
            start, end = self.points[member.start], self.points[member.end]
            # A long member is looked up in a coarser grid.
            size = self.usual
            while length > _MOST_CELLS_ALONG * size:
                size *= _MOST_CELLS_ALONG
            for number in self._along(start, end, math.ceil(length / size), size):
                if number not in (member.start, member.end) and self._lies_between(
                    self.points[number], start, end, length
                ):
                    node = self.nodes[number]
                    yield Fault(
                        f"node '{node.name}' lies on member '{member.name}', but is not joined to "
                        "it; if they are meant to meet, divide the member there",
                        node.place,
                    )

    def _lies_between(self, point: _Point, start: _Point, end: _Point, length: float) -> bool:
        a, b = math.dist(point, start), math.dist(point, end)
        if not (self.near < a < length and self.near < b < length):
            return False
        along = (a * a - b * b + length * length) / (2 * length)
        return a * a - along * along <= self.near**2

    def _along(self, start: _Point, end: _Point, steps: int, size: float) -> Iterable[int]:
        stops = [
            [a + (b - a) * step / max(steps, 1) for a, b in zip(start, end, strict=True)]
            for step in range(steps + 1)
        ]
        found: set[int] = set()
        for step in range(steps):
            found.update(self._around(stops[step], stops[step + 1], size))
        return sorted(found)

    def _around(self, first: _Point, last: _Point, size: float) -> list[int]:
        """The nodes in the cubes that come near the box between two points."""
        if self.comparisons > _MOST_COMPARISONS:
            return []
        if size not in self._grids:
            self._grids[size] = defaultdict(list)
            for number, point in enumerate(self.points):
                self._grids[size][tuple(_cube(each, size) for each in point)].append(number)
        ranges = [
            range(_cube(min(pair) - self.near, size), _cube(max(pair) + self.near, size) + 1)
            for pair in zip(first, last, strict=True)
        ]
        grid = self._grids[size]
        found = [number for cube in product(*ranges) for number in grid.get(cube, ())]
        self.comparisons += len(found)
        return found


def _cube(coordinate: float, size: float) -> int:
    """Offset, as nodes tend to stand at multiples of the usual length."""
    return math.floor(coordinate / size + 0.4321)
