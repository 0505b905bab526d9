"""The picture of Koiter's mechanism."""

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from catalog_design.arrays import Floats, Ints
from catalog_design.mechanics.structure import Structure
from catalog_design.report.figures.drawing import FAINT, INK, Drawing, project
from catalog_design.studies.koiter import Mechanism

_RED, _BLUE = "#c0392b", "#2166ac"
# Flows that dissipate less than this share of what the largest does are not marked.
_MARKED = 1e-3
_DRAWN_SIZE = 0.06


def mechanism_figure(structure: Structure, mechanism: Mechanism, static: float) -> Figure:
    summary = (
        f"{mechanism.kind.capitalize()} at {static:.5g} (static) and "
        f"{mechanism.kinematic:.5g} (kinematic)."
    )
    flows = mechanism.flows
    shares = np.bincount(flows.point, flows.share, structure.point_count).astype(float)
    if structure.model.rings:
        return _plate_figure(structure, mechanism, shares, summary)
    drawing = Drawing(structure)
    drawing.members(FAINT, 0.4)
    rest, moved, first = _outline(structure, mechanism)
    size = np.abs(moved).max()
    places = rest + moved * (_DRAWN_SIZE * drawing.size / size if size else 0.0)
    lines = np.split(places, first[1:])
    element = structure.elements.point_element
    is_bar = np.array([member.kind == "bar" for member in structure.model.members])
    marked = shares > _MARKED * shares.max()
    yields = np.isin(np.arange(len(lines)), element[marked]) & is_bar
    colours = [_RED if flag else INK for flag in yields]
    widths = drawing.pen * np.where(yields, 1.1, 0.45)
    drawing.axes.add_collection(
        LineCollection(lines, colors=colours, linewidths=widths, clip_on=False), autolim=False
    )
    hinges = np.flatnonzero(marked & ~is_bar[element])
    earlier = np.array([np.count_nonzero(element[:point] == element[point]) for point in hinges])
    at = places[first[element[hinges]] + 1 + earlier.astype(np.intp)]
    drawing.axes.plot(*at.T, "o", color=_RED, mec="white", ms=8, clip_on=False, zorder=4)
    marks = [name for name, used in (("bars", yields.any()), ("hinges", hinges.size)) if used]
    drawing.note(f"{summary} The red {' and '.join(marks)} yield.")
    return drawing.figure


def _outline(structure: Structure, mechanism: Mechanism) -> tuple[Floats, Floats, Ints]:
    """On paper, each member's start, check points and end; their motion; where each one begins.

    A member stays straight between its hinges.
    """
    dofs, elements = structure.dofs, structure.elements
    nodes = project(dofs.positions)
    motion = project(mechanism.displacements.reshape(dofs.held.shape)[:, : dofs.positions.shape[1]])
    order = np.argsort(elements.point_element, kind="stable")
    counts = np.bincount(elements.point_element)
    rest, moved = [], []
    for member, length, points in zip(
        structure.model.members,
        structure.element_size,
        np.split(order, np.cumsum(counts)[:-1]),
        strict=True,
    ):
        along = np.concatenate([[0.0], elements.point_position[points] / length, [1.0]])
        weights, ends = np.column_stack([1 - along, along]), [member.start, member.end]
        near, far = (pick.outer(along, along[1:-1]) for pick in (np.minimum, np.maximum))
        sag = (near * (1 - far)) @ mechanism.strains[points, 1]
        dx, dy = nodes[member.end] - nodes[member.start]
        rest.append(weights @ nodes[ends])
        moved.append(weights @ motion[ends] + np.outer(sag, [dy, -dx]))
    return np.vstack(rest), np.vstack(moved), np.cumsum(counts + 2) - counts - 2


def _plate_figure(
    structure: Structure, mechanism: Mechanism, shares: Floats, summary: str
) -> Figure:
    figure = Figure(figsize=(9, 5), layout="constrained")
    shape, work = figure.subplots(2, sharex=True)
    dofs = structure.dofs
    sinking = mechanism.displacements.reshape(dofs.held.shape)[:, dofs.directions.index("z")]
    shape.axhline(0, color=FAINT)
    shape.plot(dofs.positions[:, 0], sinking / (np.abs(sinking).max() or 1.0), color=_BLUE)
    shape.set(ylabel="Deflection, to no scale", title=summary)
    order = np.argsort(structure.elements.point_position, kind="stable")
    radii = structure.elements.point_position[order]
    work.plot(np.append(radii[0], radii), np.append(0, 100 * np.cumsum(shares[order])), color=_RED)
    work.set(xlabel="Radius [m]", ylabel="Dissipation within the radius [%]")
    return figure
