"""Loads on nodes, beams, rings and edges."""

from collections.abc import Iterator
from typing import Literal

from catalog_design.model import Direction, EdgeLoad, Load, MemberLoad, NodeLoad, RingLoad
from catalog_design.workbook.names import Index
from catalog_design.workbook.parts.layout import Layout
from catalog_design.workbook.records import Record

_FORCES: dict[str, Direction] = {"Fx": "x", "Fy": "y", "Fz": "z", "Mz": "rz"}
_LINE_LOADS: dict[str, Direction] = {"qx": "x", "qy": "y"}
_TAKES = {
    "node": (*_FORCES,),
    "member": (*_LINE_LOADS, *_FORCES, "at"),
    "ring": ("pressure",),
    "edge": ("moment", "line load"),
}
_VALUES = tuple(dict.fromkeys(column for columns in _TAKES.values() for column in columns))
_AT_THE_END = 1e-6


def read_loads(records: list[Record], cases: Index, layout: Layout) -> tuple[Load, ...]:
    readers = {"node": _on_node, "member": _on_member, "ring": _on_ring, "edge": _on_edge}
    has_beams = any(record.text("type") != "bar" for record in layout.member_names.records)
    loads: list[Load] = []
    for record in records:
        case = cases.find(record, "case")
        if case is not None and cases.records[case].text("kind") == "seismic":
            record.fault(
                "case",
                f"the seismic case '{cases.names[case]}' takes no loads: its spectrum makes them",
            )
        if layout.members and record.optional("Fz") and "z" not in layout.axes:
            record.fault(
                "Fz", "a plane model (without z in Nodes) cannot carry Fz; its vertical is y"
            )
        if layout.members and record.optional("Mz") and not has_beams:
            record.fault("Mz", "a truss cannot carry the moment Mz; make the members there beams")
        if target := _target(record):
            loads += readers[target](record, case or 0, layout)
    return tuple(loads)


def _target(record: Record) -> str | None:
    targets = [column for column in _TAKES if record.has(column)]
    given = [column for column in _VALUES if record.has(column)]
    if len(targets) != 1:
        if targets or given:
            named = " and ".join(targets) or "none"
            message = f"a load acts on one node, member, ring or edge, but this row names {named}"
            record.fault(targets[-1] if targets else "node", message)
        return None
    if not given:
        record.warn(targets[0], "this row has no load")
    takes = _TAKES[targets[0]]
    for column in given:
        if column not in takes and record.optional(column):
            message = f"{column} cannot act on this {targets[0]}, which takes {', '.join(takes)}"
            record.fault(column, message)
    return targets[0]


def _given(record: Record, columns: dict[str, Direction]) -> list[tuple[str, Direction, float]]:
    return [
        (column, columns[column], value) for column in columns if (value := record.optional(column))
    ]


def _on_node(record: Record, case: int, layout: Layout) -> Iterator[Load]:
    if (node := layout.node(record, "node")) is not None:
        for column, direction, value in _given(record, _FORCES):
            yield NodeLoad(case, node, direction, value, record.place(column))


def _on_member(record: Record, case: int, layout: Layout) -> Iterator[Load]:
    member = layout.member_names.find(record, "member")
    if member is None or member not in layout.members:
        return
    name, length = layout.members[member].name, layout.length(member)
    if layout.member_names.records[member].text("type") == "bar":
        message = f"member '{name}' is a bar, which takes no load along it"
        record.fault("member", f"{message}; make it a beam or load its nodes")
    for column, direction, value in _given(record, _LINE_LOADS):
        yield MemberLoad(case, member, direction, value, None, record.place(column))
    forces, at = _given(record, _FORCES), record.number("at")
    if forces and not record.has("at"):
        record.fault(
            forces[0][0],
            f"{forces[0][0]} on member '{name}' needs 'at', its distance from the start",
        )
    elif at > length + _AT_THE_END:
        record.fault("at", f"at is {at:g} m, but member '{name}' is only {length:g} m long")
    elif at > 0 and not any(map(record.has, _FORCES)):
        record.fault("at", "at places a force; qx and qy act along the whole member")
    for column, direction, value in forces:
        yield MemberLoad(case, member, direction, value, min(at, length), record.place(column))


def _on_ring(record: Record, case: int, layout: Layout) -> Iterator[Load]:
    every = layout.ring_names.means_all(record.text("ring")) and layout.rings
    for ring in list(layout.rings) if every else layout.ring_names.find_all(record, "ring"):
        if pressure := record.optional("pressure"):
            yield RingLoad(case, ring, pressure, record.place("pressure"))


def _on_edge(record: Record, case: int, layout: Layout) -> Iterator[Load]:
    edge: Literal["inner", "outer"] = "inner" if record.text("edge") == "inner" else "outer"
    if layout.members:
        record.fault("edge", "only a plate has edges; load a node or a member")
    elif edge == "inner" and layout.is_solid_plate:
        record.fault("edge", "a solid plate has no inner edge")
    moment, line_load = record.number("moment", 0.0), record.number("line load", 0.0)
    if moment or line_load:
        yield EdgeLoad(case, edge, moment, line_load, record.place("edge"))
