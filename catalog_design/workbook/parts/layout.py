"""Nodes, members and rings."""

import math
import re
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import cast

from catalog_design.model import Direction, Member, Node, Place, Ring
from catalog_design.workbook.names import Index, used_first
from catalog_design.workbook.records import Record
from catalog_design.workbook.schema import GROUPS, MEMBERS, NODES, RINGS
from catalog_design.workbook.source import Source
from catalog_design.workbook.text import key

_SAME_POINT = 1e-6
_IMPLAUSIBLE_LENGTH = 500.0
_DIRECTION = re.compile(r"[ud]?(rz|[xyz])")


@dataclass(frozen=True)
class Layout:
    """Parts by position. Nodes and groups that nothing uses come last in their index."""

    node_names: Index
    member_names: Index
    ring_names: Index
    group_names: Index
    node_count: int
    group_count: int
    axes: tuple[Direction, ...]
    nodes: dict[int, Node]
    members: dict[int, Member]
    rings: dict[int, Ring]

    @property
    def is_plate(self) -> bool:
        return bool(self.ring_names.names) and not self.member_names.names

    @property
    def is_solid_plate(self) -> bool:
        return 0 in self.rings and self.rings[0].inner == 0

    def length(self, member: int) -> float:
        ends = self.members[member].start, self.members[member].end
        return math.dist(*(self.nodes[end].position for end in ends))

    def node(self, record: Record, column: str) -> int | None:
        node = self.node_names.find(record, column)
        if node is not None and node >= self.node_count:
            if self.members:
                record.fault(column, f"node '{record.text(column)}' is joined to no member")
            return None
        return node

    def groups(self, record: Record, column: str) -> list[int]:
        found = self.group_names.find_all(record, column)
        for group in found:
            if group >= self.group_count > 0:
                record.fault(column, f"group '{self.group_names.names[group]}' has no members")
        return [group for group in found if group < self.group_count]


def directions(record: Record, column: str, allowed: tuple[Direction, ...]) -> list[Direction]:
    """The directions in a cell such as `x y`, `x, y` or `xy`."""
    written = record.text(column)
    text = re.sub(r"[\s,;+&/]|\band\b", "", written.casefold())
    found = cast(list[Direction], _DIRECTION.findall(text))
    if {"x", "y", "z"} <= set(found):
        # Whoever names every axis means all that this model has.
        found = [
            each for each in found if each in allowed or (each == "rz" and column != "support")
        ]
    if not set(found) <= set(allowed) or _DIRECTION.sub("", text) or (written and not found):
        words = ", or pinned, fixed or roller" if column == "support" else ""
        plane = " (a model without z is plane)" if "z" in found and "z" not in allowed else ""
        wanted = f"{', '.join(allowed)}{words}{plane}"
        record.fault(column, f"{column} is '{written}', but must be from {wanted}")
        return []
    return list(dict.fromkeys(found))


def read_layout(source: Source) -> Layout:
    _require_one_structure(source)
    member_rows = source.rows(MEMBERS)
    ring_rows = sorted(source.rows(RINGS), key=lambda record: record.number("inner"))
    ends = {record.text(end) for record in member_rows for end in ("start", "end")}
    node_names, node_count = used_first(
        "node", _records(source, NODES.name, bool(member_rows)), ends
    )
    used_groups = {record.text("group") for record in (*member_rows, *ring_rows)}
    group_names, group_count = used_first("group", _records(source, GROUPS.name, True), used_groups)
    is_space = any(record.has("z") for record in node_names.records)
    axes: tuple[Direction, ...] = ("x", "y", "z") if is_space else ("x", "y")
    layout = Layout(
        node_names,
        Index("member", _records(source, MEMBERS.name, not ring_rows)),
        Index("ring", None if source.records[RINGS.name] is None else ring_rows),
        group_names,
        node_count,
        group_count,
        axes,
        nodes={number: _node(record, axes) for number, record in enumerate(node_names.records)},
        members={},
        rings={},
    )
    layout.member_names.report_repeats()
    layout.ring_names.report_repeats()
    has_beams = any(record.text("type") == "beam" for record in member_rows)
    is_flat = is_space and _refuse_flat_space(node_names.records[:node_count], has_beams)
    _add_members(layout, is_flat)
    _add_rings(layout)
    for index, count in ((node_names, node_count), (group_names, group_count)):
        for record in index.records[count:]:
            record.warn("", f"{index.noun} '{record.text(index.noun)}' is not used and is left out")
    return layout


def _records(source: Source, sheet: str, needed: bool) -> list[Record] | None:
    """A missing sheet is one fault, not one for each reference to it."""
    return source.records[sheet] or (None if needed else source.records[sheet])


def _require_one_structure(source: Source) -> None:
    if source.rows(RINGS):
        for sheet in (MEMBERS, NODES):
            if source.rows(sheet):
                message = f"a model has either Rings or {sheet.name}, and this one has both"
                source.rows(RINGS)[0].fault("", message)
                return
    elif source.lacks(RINGS):
        for sheet in (NODES, MEMBERS):
            if source.lacks(sheet):
                message = (
                    f"the sheet {sheet.name} is missing or empty (a plate needs Rings instead)"
                )
                source.log.fault(message, Place(sheet.name))


def _node(record: Record, axes: tuple[Direction, ...]) -> Node:
    name = record.text("node")
    if "z" in axes and not record.has("z"):
        record.fault("z", f"z of node '{name}' is empty, though other nodes have one")
    position = tuple(record.number(axis) for axis in axes)
    braced = {"yes": True, "no": False}.get(record.text("braced"))
    if "z" in axes and braced is not None:
        record.fault("braced", f"braced of node '{name}' is for a plane model; use support instead")
    return Node(name, position, frozenset(_held(record, axes)), record.place(), braced=braced)


def _held(record: Record, axes: tuple[Direction, ...]) -> tuple[Direction, ...]:
    every: tuple[Direction, ...] = axes if "z" in axes else (*axes, "rz")
    word = key(record.text("support"))
    if word in ("", "free", "none"):
        return ()
    if word in ("pinned", "pin", "hinged"):
        return axes
    if word in ("fixed", "clamped"):
        return every
    return axes[-1:] if word == "roller" else tuple(directions(record, "support", every))


def _refuse_flat_space(records: list[Record], has_beams: bool) -> bool:
    """A plane structure with three coordinates is the commonest way to a mechanism."""
    for axis in ("z", "y", "x") if all(record.has("z") for record in records) else ():
        values = [record.number(axis) if record.values.get(axis) else 0.0 for record in records]
        if not values or not all(abs(value - values[0]) < _SAME_POINT for value in values):
            continue
        loose = [record for record in records if axis not in _held(record, ("x", "y", "z"))]
        if not loose and not has_beams:
            continue
        record = (loose or records)[0]
        cause = f"the structure is a mechanism: node '{record.text('node')}' can move in {axis}, as"
        plane = " and ".join(each for each in "xyz" if each != axis)
        moves = "z to y" if axis == "y" else "y to x and z to y"
        advice = (
            "for a plane model, with gravity along -y, leave z empty"
            if axis == "z"
            else f"it is drawn in {plane}, but a plane model lies in x and y, with y up: move "
            f"{moves}, leave z empty, and do the same in the supports, Loads and Limits"
        )
        start = cause if loose else "beams need a plane model, and"
        record.fault("z", f"{start} all nodes have the same {axis}; {advice}")
        return True
    return False


def _add_members(layout: Layout, is_flat: bool) -> None:
    between: dict[frozenset[int], str] = {}
    for number, record in enumerate(layout.member_names.records):
        name = record.text("member")
        start, end = (layout.node_names.find(record, column) for column in ("start", "end"))
        group = layout.group_names.find(record, "group")
        is_beam = record.text("type") == "beam"
        if is_beam and "z" in layout.axes and not is_flat:
            record.fault(
                "type", f"member '{name}' is a beam, but a space model (with z) takes bars only"
            )
        if start is None or end is None:
            continue
        hinges = record.text("hinges") if is_beam else ""
        factor = record.number("buckling factor")
        layout.members[number] = Member(
            name,
            start,
            end,
            -1 if group is None else group,
            "beam" if is_beam else "bar",
            hinges in ("start", "both"),
            hinges in ("end", "both"),
            record.number("buckling factor y", factor),
            record.number("buckling factor z", factor),
            record.place(),
            buckling_length_y=_buckling_length(record, "y"),
            buckling_length_z=_buckling_length(record, "z"),
        )
        _check_length(record, layout.length(number))
        if (twin := between.setdefault(frozenset((start, end)), name)) != name:
            record.warn("", f"members '{twin}' and '{name}' join the same two nodes")


def _buckling_length(record: Record, axis: str) -> float | None:
    """A length for one axis replaces a factor for both. Any other pair leaves a doubt."""
    own, both = f"buckling length {axis}", "buckling length"
    length = own if record.has(own) else both
    factors = [f"buckling factor {axis}", *(["buckling factor"] if length == both else [])]
    for factor in filter(record.has, factors if record.has(length) else ()):
        name = record.text("member")
        record.fault(length, f"member '{name}' has both a {factor} and a {length}; give only one")
    return record.optional(length)


def _check_length(record: Record, length: float) -> None:
    name = record.text("member")
    if length < _SAME_POINT:
        ends = f"'{record.text('start')}' and '{record.text('end')}'"
        record.fault("end", f"member '{name}' has zero length: its ends {ends} are at one point")
    elif length > _IMPLAUSIBLE_LENGTH:
        record.warn("", f"member '{name}' is {length:,.0f} m long; check the unit in Nodes")


def _add_rings(layout: Layout) -> None:
    records = layout.ring_names.records
    for number, record in enumerate(records):
        name, inner, outer = record.text("ring"), record.number("inner"), record.number("outer")
        group = layout.group_names.find(record, "group")
        if outer - inner < _SAME_POINT:
            record.fault("outer", f"ring '{name}' must have an outer radius above its inner one")
        layout.rings[number] = Ring(
            name, inner, outer, -1 if group is None else group, record.place()
        )
    if any(math.isnan(ring.inner) for ring in layout.rings.values()):
        return
    for (_, inside), (number, ring) in pairwise(list(layout.rings.items())):
        gap = ring.inner - inside.outer
        if abs(gap) >= _SAME_POINT / 2:
            fault = "leaves a gap to" if gap > 0 else "overlaps"
            records[number].fault(
                "inner",
                f"ring '{ring.name}' starts at {ring.inner:g} m and so {fault} "
                f"ring '{inside.name}', which ends at {inside.outer:g} m",
            )
        layout.rings[number] = replace(ring, inner=inside.outer)
