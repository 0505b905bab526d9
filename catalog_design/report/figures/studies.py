"""The figures of a study, by caption."""

import math
from dataclasses import replace

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Polygon
from matplotlib.ticker import MaxNLocator

from catalog_design.arrays import Floats
from catalog_design.report.figures.drawing import INK
from catalog_design.report.figures.mechanism import mechanism_figure
from catalog_design.studies import Study
from catalog_design.studies.bree import Bree
from catalog_design.studies.curves import LimitCurves
from catalog_design.studies.plane import BOUNDARIES

_REGIONS = {
    "elastic": "#cfe8cf",
    "shakedown": "#a9cdea",
    "alternating plasticity": "#fbe7a1",
    "ratcheting": "#f3b184",
    "collapse or buckling": "#e3e3e6",
}
_LINES = (("#2e7d32", "-"), ("#2166ac", "--"), ("#c0392b", ":"))
_DASHES = ("-", "--", "-.", ":")
_ROOM = 1.08
_MOST_IN_LEGEND = 10


def study_figures(study: Study) -> dict[str, Figure]:
    figures = {}
    for name in ("shakedown", "shakedown_without_energy_bound", "collapse"):
        found = study.multipliers.get(name)
        if found is not None and found.mechanism is not None:
            caption = f"Mechanism at the {name.split('_')[0]} limit"
            figures[caption] = mechanism_figure(
                study.verdict.structure, found.mechanism, found.value
            )
    if study.curves is not None:
        figures["Limit curves"] = _curves_figure(study.curves)
    for bree in study.bree:
        figures[f"Bree diagram of {bree.row}"] = _bree_figure(bree)
    if any(traced.cycles.last.dissipation > 0 for traced in study.histories):
        figures["Load histories"] = _histories_figure(study)
    if len(study.energy_curve):
        caption = "Residual energy and reliability" if study.reliability else "Residual energy"
        figures[caption] = _energy_figure(study)
    return figures


def draw_bree(axes: Axes, bree: Bree) -> list[Artist]:
    """Return the entries for a legend: the five regions, then the design point."""
    axes.set_facecolor(_REGIONS["collapse or buckling"])
    elastic, shakedown, collapse = bree.boundaries.points
    outer = _fill(axes, collapse, "ratcheting")
    if len(bree.ratchet):
        left = [[0.0, collapse[:, 1].max()], [0.0, bree.ratchet[0, 1]]]
        _fill(axes, np.vstack([bree.ratchet, left]), "alternating plasticity").set_clip_path(outer)
    _fill(axes, shakedown, "shakedown")
    _fill(axes, elastic, "elastic")
    point = _design_point(axes, bree.boundaries.points, f"design point: {bree.region(1.0, 1.0)}")
    axes.set(xlabel="Multiplier on the constant load", ylabel="Multiplier on the cyclic load")
    patches = [Patch(fc=colour, ec=INK, lw=0.5, label=name) for name, colour in _REGIONS.items()]
    return [*patches, point]


def _bree_figure(bree: Bree) -> Figure:
    figure = _figure()
    entries = draw_bree(figure.add_subplot(), bree)
    figure.legend(handles=entries, loc="outside right upper", frameon=False)
    return figure


def _figure() -> Figure:
    return Figure(figsize=(9, 5), layout="constrained")


def _fill(axes: Axes, line: Floats, region: str) -> Polygon:
    corners = line if region == "alternating plasticity" else np.vstack([line, [0.0, 0.0]])
    polygon = Polygon(corners, fc=_REGIONS[region], ec=INK, lw=0.7)
    axes.add_patch(polygon)
    return polygon


def _design_point(axes: Axes, points: Floats, label: str) -> Line2D:
    """And limits that show it together with the boundaries."""
    wide, tall = _ROOM * np.maximum(np.nanmax(points, axis=(0, 1)), 1.0)
    axes.set(xlim=(0, wide), ylim=(0, tall))
    return axes.plot(1, 1, "o", color=INK, mec="white", ms=9, label=label)[0]


def _curves_figure(curves: LimitCurves) -> Figure:
    figure = _figure()
    axes = figure.add_subplot()
    points = curves.boundaries.points
    for name, line, (colour, dashes) in zip(BOUNDARIES, points, _LINES, strict=True):
        if np.isfinite(line).all() and line.any():
            axes.plot(*line.T, dashes, color=colour, lw=2, label=name)
    _design_point(axes, points, "design point")
    axes.set_xlabel(f"Multiplier on {curves.cases[0]}", parse_math=False)
    axes.set_ylabel(f"Multiplier on {curves.cases[1]}", parse_math=False)
    axes.grid(alpha=0.3)
    figure.legend(loc="outside right upper", frameon=False)
    return figure


def _histories_figure(study: Study) -> Figure:
    figure = _figure()
    work, motion = figure.subplots(1, 2)
    yielding = [traced for traced in study.histories if traced.cycles.last.dissipation > 0]
    names = []
    for index, traced in enumerate(yielding):
        label, moved = traced.watched, traced.motion
        style = {"color": f"C{index % 10}", "linestyle": _DASHES[index % len(_DASHES)]}
        dissipation = traced.cycles.dissipation
        work.plot(np.arange(1, len(dissipation) + 1), dissipation, marker="o", ms=4, **style)
        motion.plot(np.arange(len(moved)) / len(traced.path.loads), 1e3 * moved, **style)
        names.append(f"{traced.path.name[:40]}: {traced.outcome.split(';')[0]} ({label})")
    most = max(traced.cycles.last.dissipation for traced in yielding)
    work.set_yscale("symlog", linthresh=10.0 ** math.floor(math.log10(most) - 3))
    work.set(xlabel="Cycle", ylabel="Dissipation in the cycle [J]", ylim=(0, 2 * most))
    motion.set(xlabel="Cycles", ylabel="Residual displacement, first order [mm]")
    for axes in (work, motion):
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        axes.grid(alpha=0.3)
    shown = min(len(names), _MOST_IN_LEGEND)
    legend = figure.legend(
        motion.lines[:shown], names[:shown], loc="outside lower center", frameon=False, fontsize=8
    )
    for text in legend.get_texts():
        text.set_parse_math(False)
    return figure


def _energy_figure(study: Study) -> Figure:
    """The multiplier that each bound would allow and, if the bound scatters, each index."""
    figure = _figure()
    multiplier, energy = study.energy_curve.T
    limit = study.reliability.get("shakedown_limit")
    scatters = limit is not None and limit.bound.deviation > 0
    axes = figure.add_subplot(1, 1 + scatters, 1)
    axes.plot(energy, multiplier, color=_LINES[1][0], lw=2, label="shakedown multiplier")
    axes.set(xlabel="Bound on the residual energy [J]", ylabel="Multiplier")
    if limit is not None:
        reached = study.multipliers["shakedown"].value
        axes.plot(limit.energy, reached, "o", color=INK, label=f"reached: {reached:.5g}")
        if scatters:
            second = figure.add_subplot(1, 2, 2, sharey=axes)
            indices = [replace(limit, energy=each).index for each in energy]
            second.plot(indices, multiplier, color=_LINES[1][0], lw=2)
            second.plot(limit.index, reached, "o", color=INK, label=f"reached: {limit.index:.3f}")
            if math.isfinite(limit.target_index):
                second.axvline(limit.target_index, color=_LINES[2][0], ls=":", label="target")
            second.set(xlabel="Reliability index")
    for each in figure.axes:
        each.grid(alpha=0.3)
        each.legend(frameon=False)
    return figure
