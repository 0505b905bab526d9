"""The figures of a truss or frame, and of a search."""

import numpy as np
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, Normalize, to_rgba_array
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from catalog_design.arrays import Floats
from catalog_design.mechanics.checks import TOLERANCE
from catalog_design.mechanics.structure import Structure
from catalog_design.report.figures.drawing import (
    FAINT,
    INK,
    RED,
    UTILISATION_COLOURS,
    Drawing,
    project,
)
from catalog_design.report.results.members import axial_results, yielded_bars
from catalog_design.report.tables.response import residual_displacements
from catalog_design.report.units import digits
from catalog_design.verify.verdict import Verdict

_BLUE = "#1f5fa8"
_FORCE = LinearSegmentedColormap.from_list("force", [_BLUE, FAINT, RED])
_MOST_IN_LEGEND, _FAILED_PT = 18, 2.5


def utilisation_figure(verdict: Verdict) -> Figure:
    structure = verdict.structure
    target = structure.model.settings.target_utilisation
    scale = ScalarMappable(Normalize(0, target), UTILISATION_COLOURS)
    drawing = Drawing(structure)
    used = np.minimum(verdict.element_utilisation / (1 + TOLERANCE), 2.0)
    # However fine the drawing, a member that fails must catch the eye.
    widths = np.maximum(_widths(verdict), (used > target) * _FAILED_PT / drawing.pen)
    drawing.members(scale.to_rgba(used), widths)
    drawing.colour_bar(scale, "Utilisation of the member (red fails)", extend="max")
    return drawing.figure


def layout_figure(structure: Structure) -> Figure:
    groups = structure.model.groups
    palette = colormaps["tab10" if len(groups) <= 10 else "tab20"]
    colours = palette(np.arange(len(groups)) % palette.N)
    drawing = Drawing(structure)
    drawing.members(colours[structure.element_group], 0.7)
    drawing.label_members(dict(enumerate(structure.element_names)))
    drawing.label_nodes(dict(enumerate(structure.dofs.nodes)))
    if len(groups) <= _MOST_IN_LEGEND:
        legend = drawing.figure.legend(
            [Line2D([], [], color=colour, linewidth=3) for colour in colours],
            [f" {group.name[:18]}" for group in groups],
            loc="lower center",
            ncols=min(len(groups), 4 if len(groups) <= 12 else 6),
            fontsize=8,
            frameon=False,
        )
        for text in legend.get_texts():
            text.set_parse_math(False)
    return drawing.figure


def axial_force_figure(verdict: Verdict) -> Figure:
    axial = axial_results(verdict)
    force = np.nan_to_num(np.where(axial.highest >= -axial.lowest, axial.highest, axial.lowest))
    force /= 1e3
    largest = float(np.abs(force).max()) or 1.0
    scale = ScalarMappable(Normalize(-largest, largest), _FORCE)
    drawing = Drawing(verdict.structure)
    drawing.members(scale.to_rgba(force), 0.5 + np.abs(force) / largest)
    decimals = 0 if largest >= 100 else 1 if largest >= 10 else 2
    drawing.label_members({i: f"{value:z.{decimals}f}" for i, value in enumerate(force)})
    drawing.colour_bar(scale, "Axial force of the greatest size [kN], tension positive")
    return drawing.figure


def deformed_figure(verdict: Verdict) -> Figure:
    """At the load that moves a node furthest, of the serviceability rows if there are any."""
    dofs = verdict.structure.dofs
    boxes = [box for box in verdict.boxes if box.combination.limit_state == "serviceability"]
    left, shapes = residual_displacements(verdict), []
    for box in boxes or verdict.boxes:
        envelope = verdict.analysis.envelope(box, "displacements")
        for sense in (envelope, envelope.map(np.negative)):
            factors = sense.governing_factors()[sense.upper().argmax()]
            moved = envelope.values @ factors
            shapes += [(moved, box.combination.name)]
            if left is not None:
                shapes += [(moved + left, f"{box.combination.name}, with what yielding left")]
    moved, load = max(shapes, key=lambda shape: np.abs(shape[0]).max())
    node, direction = dofs.locate(int(np.abs(moved).argmax()))
    largest = moved[dofs.index(node, direction)]
    drawing = Drawing(verdict.structure)
    times = float(f"{0.04 * drawing.size / abs(largest):.1g}") if largest else 1.0
    drawing.members(FAINT, 0.4)
    drawing.members(_BLUE, 0.55, times * project(moved.reshape(dofs.held.shape)))
    drawing.note(
        f"Under {load}: node {dofs.nodes[node]} moves {digits(largest * 1e3)} mm in {direction}. "
        f"Drawn {digits(times)} times as large."
    )
    return drawing.figure


def yielding_figure(verdict: Verdict) -> Figure:
    structure, yielded = verdict.structure, yielded_bars(verdict)
    yields = np.isin(np.arange(len(structure.element_names)), yielded)
    drawing = Drawing(structure)
    drawing.members(to_rgba_array([FAINT, RED])[yields.astype(int)], np.where(yields, 1.2, 0.5))
    drawing.label_members({i: structure.element_names[i] for i in yielded.tolist()})
    drawing.note("The red bars yield in the shakedown rows.")
    return drawing.figure


def convergence_figure(objectives: list[float], label: str) -> Figure:
    figure = Figure(figsize=(9, 3.5))
    axes = figure.add_axes((0.11, 0.15, 0.86, 0.8), xlabel="Iteration", ylabel=label)
    axes.plot(range(1, len(objectives) + 1), objectives, marker="o", markersize=4, color=INK)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.grid(color=FAINT, linewidth=0.5)
    return figure


def _widths(verdict: Verdict) -> Floats:
    area = np.array([section.area for section in verdict.design])[verdict.structure.element_group]
    return np.asarray(0.45 + 0.75 * np.sqrt(area / area.max()))
