"""Whether the structure is drawn in the right unit, and with its parts joined."""

import math
from statistics import median

from catalog_design.mechanics.slips import slips
from catalog_design.workbook.parts.layout import Layout
from catalog_design.workbook.records import Record

_SHORTEST_USUAL_MEMBER = 0.1
_PLATE_RADII = (0.02, 100.0)


def check_drawing(layout: Layout) -> tuple[str, ...]:
    """The warnings, of a layout without faults. They name nodes, so none is merged with another."""
    _check_scale(layout)
    nodes = list(layout.nodes.values())
    # A support that no member names may still be meant to hold one.
    nodes[layout.node_count :] = [node for node in nodes[layout.node_count :] if node.held]
    return tuple(map(str, slips(nodes, list(layout.members.values()))))


def _check_scale(layout: Layout) -> None:
    if layout.is_plate:
        radius = max(ring.outer for ring in layout.rings.values())
        if not _PLATE_RADII[0] <= radius <= _PLATE_RADII[1]:
            what = f"the plate's radius is {_length(radius)}"
            _query_unit(layout.ring_names.records[-1], "outer", what)
    elif (usual := median(map(layout.length, layout.members))) < _SHORTEST_USUAL_MEMBER:
        nodes = [layout.nodes[number] for number in range(layout.node_count)]
        farthest = max(nodes, key=lambda node: math.dist(node.position, nodes[0].position))
        extent = math.dist(farthest.position, nodes[0].position)
        what = (
            f"the usual member is only {_length(usual)} long, and it is {_length(extent)} from "
            f"node '{nodes[0].name}' to the farthest, '{farthest.name}'"
        )
        _query_unit(layout.node_names.records[0], "x", what)


def _query_unit(record: Record, column: str, what: str) -> None:
    table, at = record.table, record.table.position(column) or 0
    message = f"{what}; {column} is read in {table.columns[at].unit or 'm'}, so check that unit"
    record.log.warn(message, table.place(table.header_row, at))


def _length(metres: float) -> str:
    return f"{metres * 1000:.3g} mm" if metres < 1 else f"{metres:,.4g} m"
