"""Limits on displacement."""

import math
from collections.abc import Iterator

from catalog_design.model import Limit
from catalog_design.workbook.bounds import MAX_LIMITS
from catalog_design.workbook.parts.layout import Layout, directions
from catalog_design.workbook.records import Record, SpanRatio
from catalog_design.workbook.text import number_and_unit
from catalog_design.workbook.units import unit_size

_ON_THE_EDGE = 1e-6


def read_limits(records: list[Record], layout: Layout) -> tuple[Limit, ...]:
    limits: list[Limit] = []
    for record in records:
        if _is_complete(record):
            on_member = record.has("member")
            read = _on_member if on_member else _on_plate if layout.is_plate else _on_node
            limits += read(record, layout)
        if len(limits) > MAX_LIMITS:
            record.fault("node", f"these rows make more than {MAX_LIMITS:,} limits, the most")
            break
    return tuple(limits)


def _is_complete(record: Record) -> bool:
    if record.has("limit") == (record.has("min") or record.has("max")):
        record.fault("limit", "give either a limit, for both senses, or a min, a max or both")
    if isinstance(record.values.get("limit"), SpanRatio) and not record.has("member"):
        record.fault("limit", "a limit like L/250 needs a member, whose length is L; give it in mm")
    if record.has("node") == record.has("member"):
        record.fault("node", "a limit belongs to either a node or a member; name one of them")
        return False
    return True


def _bounds(record: Record, length: float = math.nan) -> tuple[float, float]:
    ratio = record.values.get("limit")
    limit = (
        length / ratio.divisor if isinstance(ratio, SpanRatio) else record.number("limit", math.inf)
    )
    return record.number("min", -limit), record.number("max", limit)


def _on_node(record: Record, layout: Layout) -> Iterator[Limit]:
    base, bounds, place = layout.node(record, "relative to"), _bounds(record), record.place()
    axes = directions(record, "direction", layout.axes)
    if layout.node_names.means_all(record.text("node")):
        nodes = [node for node in range(layout.node_count) if node != base]
    else:
        nodes = [node] if (node := layout.node(record, "node")) is not None else []
    if base in nodes:
        record.fault("relative to", f"node '{record.text('node')}' cannot drift relative to itself")
    for node in nodes:
        yield from (Limit(axis, *bounds, node=node, relative_to=base, place=place) for axis in axes)


def _on_member(record: Record, layout: Layout) -> Iterator[Limit]:
    name, axes = record.text("member"), directions(record, "direction", layout.axes)
    if record.has("relative to"):
        record.fault(
            "relative to", "a member deflects from the line between its ends, not from a node"
        )
    if layout.member_names.means_all(name):
        members = [number for number, member in layout.members.items() if member.kind == "beam"]
        if not members:
            record.fault("member", "there is no beam to deflect; limit the nodes instead")
    else:
        found = layout.member_names.find(record, "member")
        members = [found] if found is not None and found in layout.members else []
    for member in members:
        if layout.member_names.records[member].text("type") == "bar":
            record.fault(
                "member",
                f"member '{name}' is a bar and stays straight; make it a beam or limit its nodes",
            )
        bounds, place = _bounds(record, layout.length(member)), record.place("member")
        given = record.values.get("limit")
        ratio = given.divisor if isinstance(given, SpanRatio) else None
        yield from (
            Limit(axis, *bounds, member=member, place=place, span_ratio=ratio) for axis in axes
        )


def _on_plate(record: Record, layout: Layout) -> Iterator[Limit]:
    if record.has("relative to"):
        record.fault("relative to", "a plate's deflection is measured from its supports only")
    where, axes = record.text("node"), directions(record, "direction", ("z",))
    radius = None if where.casefold() in ("all", "") else _radius(record, layout)
    yield from (Limit(axis, *_bounds(record), radius=radius, place=record.place()) for axis in axes)


def _radius(record: Record, layout: Layout) -> float:
    where = record.text("node")
    column = record.table.columns[record.table.position("node") or 0]
    typed = record.table.rows[record.row][record.table.position("node") or 0]
    try:
        if where.casefold() in ("centre", "center"):
            number, unit = 0.0, None
        else:
            number, unit = (
                (typed, None)
                if isinstance(typed, float)
                else number_and_unit(where, record.table.marks)
            )
    except ValueError as error:
        record.fault("node", f"a plate's limit is at centre, all or a radius, and {error}")
        return math.nan
    radius = number * (unit_size(unit or column.unit or "m", "m") or math.inf)
    inner, outer = layout.rings[0].inner, layout.rings[len(layout.rings) - 1].outer
    if radius < inner - _ON_THE_EDGE or radius > outer + _ON_THE_EDGE or math.isnan(radius):
        record.fault(
            "node", f"'{where}' is not on the plate, whose radii run from {inner:g} to {outer:g} m"
        )
    return min(max(radius, inner), outer)
