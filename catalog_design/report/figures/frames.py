"""A frame's moment envelope, and its deformed shapes with their hinges."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from catalog_design.arrays import Floats
from catalog_design.mechanics.elements.beam.matrices import end_dofs
from catalog_design.mechanics.elements.beam.span import Span
from catalog_design.report.figures.drawing import FAINT, INK, Drawing
from catalog_design.report.results.members import strength_states
from catalog_design.report.tables.frames import (
    beams_of,
    hinge_points,
    resultant_range,
)
from catalog_design.report.units import digits
from catalog_design.verify.states import State
from catalog_design.verify.verdict import Verdict

_SAGGING, _HOGGING = "#2b6cb0", "#c0392b"
_SHARES = np.linspace(0.0, 1.0, 17)
_MOST_LABELLED_BEAMS = 20


def frame_figures(verdict: Verdict) -> dict[str, Figure]:
    """By caption."""
    figures, states = {}, strength_states(verdict)
    if states:
        figures["Bending moment envelope"] = _moments(verdict, states)
    if verdict.boxes:
        figures["Deformed shape"] = _elastic_shape(verdict)
    if yielded := [state for state in states if state.residual.flow is not None]:
        state = max(yielded, key=lambda own: (own.limit_state == "shakedown", own.residual.energy))
        figures["Plastic hinges and residual shape"] = _residual_shape(verdict, state)
    return figures


def _moments(verdict: Verdict, states: Sequence[State]) -> Figure:
    drawing, family = Drawing(verdict.structure), beams_of(verdict)
    lowest, highest = (values[:, 1] for values in resultant_range(states))
    largest = max(np.abs(lowest).max(), np.abs(highest).max())
    scale = _depth(drawing, family.spans) / max(largest, 1e-3)
    for moments, colour in ((np.maximum(highest, 0), _SAGGING), (np.minimum(lowest, 0), _HOGGING)):
        shapes = []
        for span, points in zip(family.spans, family.span_points, strict=True):
            line = _along(drawing, span, span.points[0])
            curve = line - scale * moments[points, None] * span.normal
            shapes.append(np.vstack([line[0], curve, line[-1]]))
            peak = int(np.abs(moments[points]).argmax())
            moment = abs(moments[points[peak]])
            if len(family.spans) <= _MOST_LABELLED_BEAMS and moment > 0.1 * largest:
                x, y = 0.85 * curve[peak] + 0.15 * curve.mean(axis=0)
                drawing.axes.text(
                    x, y, digits(moment / 1e3, 3), fontsize=7, ha="center", va="center"
                )
        drawing.axes.add_collection(
            PolyCollection(shapes, color=colour, alpha=0.35, linewidths=0.5)
        )
        _make_room(drawing, shapes)
    drawing.members(INK, 0.5)
    text = "All strength rows with their residual moments, on the tension side"
    drawing.note(f"{text}: at most {digits(largest / 1e3, 3)} kNm")
    return drawing.figure


def _elastic_shape(verdict: Verdict) -> Figure:
    """At the corner that moves some point of a beam most."""
    analysis, structure, spans = verdict.analysis, verdict.structure, beams_of(verdict).spans
    service = [box for box in verdict.boxes if box.combination.limit_state == "serviceability"]
    shapes = []
    for box in service or verdict.boxes:
        moved, forces = (analysis.envelope(box, q) for q in ("displacements", "forces"))
        mix = structure.patterns.mix(verdict.design, box.sway)
        lines = []
        for span in spans:
            x = span.length * _SHARES
            own = np.flatnonzero(structure.elements.force_element == span.index)[1:]
            bow = span.mode_deflections(x) @ (forces.values[own] / analysis.stiffness[own, None])
            group = span.member.group
            stiffness = structure.model.groups[group].material.modulus * verdict.design[group].iy
            bow[:, : mix.shape[1]] += span.held_deflection(x) @ mix / stiffness
            lines.append(_displaced(span, _SHARES, moved.values, bow))
        field = np.reshape(lines, (-1, len(moved.low)))
        field = np.vstack([field, -field])
        peaks = moved.upper_of(field)
        factors = replace(moved, values=field[peaks.argmax()]).governing_factors()
        shapes.append((peaks.max(), box, moved.values @ factors, np.array(lines) @ factors))
    _, box, nodes, bent = max(shapes, key=lambda shape: shape[0])
    text = f"Elastic, at the worst corner of '{box.combination.name}'"
    return _shape(verdict, nodes, [(_SHARES, line) for line in bent], text, [])


def _residual_shape(verdict: Verdict, state: State) -> Figure:
    family, structure, flow = beams_of(verdict), verdict.structure, state.residual.flow
    assert flow is not None
    nodes, rotations, hinges = flow.displacements, flow.strains[:, 1], hinge_points(state)
    elastic = state.residual.forces / verdict.analysis.stiffness
    lines, marks = [], []
    for beam, (span, points) in enumerate(zip(family.spans, family.span_points, strict=True)):
        places = span.points[0]
        x = np.union1d(span.length * _SHARES, places)
        own = np.flatnonzero(structure.elements.force_element == span.index)[1:]
        bow = span.mode_deflections(x) @ elastic[own]
        bow += span.kink_deflections(x, places) @ rotations[points]
        shares = x / span.length
        lines.append((shares, _displaced(span, shares, nodes[:, None], bow[:, None])[..., 0]))
        marks += [(beam, place / span.length) for place in places[np.isin(points, hinges)]]
    return _shape(verdict, nodes, lines, f"Left by '{state.name[:60]}'", marks)


def _displaced(span: Span, shares: Floats, displacements: Floats, bow: Floats) -> Floats:
    """(place, x y, column), from the nodes' displacements and the deflection from the chord."""
    start, end = displacements[end_dofs(span)].reshape(2, 3, -1)[:, :2]
    chord = start + shares[:, None, None] * (end - start)
    return np.asarray(chord + span.normal[:, None] * bow[:, None, :])


def _shape(
    verdict: Verdict,
    displacements: Floats,
    lines: Sequence[tuple[Floats, Floats]],
    text: str,
    hinges: Sequence[tuple[int, float]],
) -> Figure:
    """`lines` has each beam's displacements at shares of its length; a hinge is (beam, share)."""
    drawing, spans = Drawing(verdict.structure), beams_of(verdict).spans
    nodes = displacements.reshape(-1, 3)[:, :2]
    largest = np.linalg.norm(np.vstack([nodes, *(line for _, line in lines)]), axis=1).max()
    scale = float(f"{_depth(drawing, spans) / largest:.1g}") if largest > 1e-9 else 1.0
    curves = [
        _along(drawing, span, span.length * shares) + scale * line
        for span, (shares, line) in zip(spans, lines, strict=True)
    ]
    bars = [[m.start, m.end] for m in verdict.structure.model.members if m.kind == "bar"]
    drawn = [*curves, *((drawing.nodes + scale * nodes)[ends] for ends in bars)]
    drawing.members(FAINT, 0.5)
    drawing.axes.add_collection(
        LineCollection(drawn, colors=_SAGGING, linewidths=0.6 * drawing.pen)
    )
    for beam, share in hinges:
        # A hinge at an end is drawn just inside, to show which member has it.
        inside = min(max(share, 0.04), 0.96)
        x, y = (np.interp(inside, lines[beam][0], values) for values in curves[beam].T)
        drawing.axes.plot(x, y, "o", color=_HOGGING, markersize=5, zorder=4)
    _make_room(drawing, drawn)
    drawing.note(f"{text}: at most {digits(largest * 1e3, 3)} mm, drawn {scale:g} times as large")
    return drawing.figure


def _along(drawing: Drawing, span: Span, places: Floats) -> Floats:
    return np.asarray(drawing.nodes[span.member.start] + places[:, None] * span.axis)


def _depth(drawing: Drawing, spans: Sequence[Span]) -> float:
    """How far from its member the largest value is drawn."""
    return min(0.1 * drawing.size, 0.35 * float(np.median([span.length for span in spans])))


def _make_room(drawing: Drawing, curves: Sequence[Floats]) -> None:
    axes, margin = drawing.axes, 0.02 * drawing.size
    corners = np.array([axes.get_xlim(), axes.get_ylim()]).T
    low = np.minimum(corners[0], np.vstack(curves).min(axis=0) - margin)
    high = np.maximum(corners[1], np.vstack(curves).max(axis=0) + margin)
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
