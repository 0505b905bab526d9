"""A plate along its radius: thickness, moments and deflection."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from catalog_design.mechanics.checks import TOLERANCE
from catalog_design.report.figures.drawing import FAINT, INK, UTILISATION_COLOURS
from catalog_design.report.results.plates import plate_deflections, plate_moments
from catalog_design.verify.verdict import Verdict

_MOST_LABELS = 16
_MOST_COMBINATIONS_NAMED = 8


def plate_figures(verdict: Verdict) -> dict[str, Figure]:
    """By caption. The first is the one for the summary."""
    figures = {"Thickness and utilisation": _profile_figure(verdict)}
    if verdict.states:
        figures["Envelopes of the moments"] = _moment_figure(verdict)
    figures["Deflection"] = _deflection_figure(verdict)
    return figures


def _profile_figure(verdict: Verdict) -> Figure:
    model = verdict.structure.model
    rings, settings = model.rings, model.settings
    inner, outer = np.array([(ring.inner, ring.outer) for ring in rings]).T
    thickness = np.array([verdict.design[ring.group].thickness for ring in rings]) * 1e3
    scale = ScalarMappable(Normalize(0, settings.target_utilisation), UTILISATION_COLOURS)
    colours = scale.to_rgba(np.minimum(verdict.element_utilisation / (1 + TOLERANCE), 2.0))
    figure = Figure(figsize=(9, 4), layout="constrained")
    axes = figure.add_subplot()
    few = len(rings) <= _MOST_LABELS
    bars = axes.bar(inner, thickness, outer - inner, -thickness / 2, align="edge", color=colours)
    if few:
        for bar in bars:
            bar.set(edgecolor=INK, linewidth=0.8)
        labels = [f"{ring.name[:12]}\n{t:.4g} mm" for ring, t in zip(rings, thickness, strict=True)]
        axes.bar_label(bars, labels, padding=3, fontsize=8, parse_math=False)
    edges = [(outer[-1], settings.outer_edge, thickness[-1])]
    edges += [(inner[0], settings.inner_edge, thickness[0])] if inner[0] else []
    for radius, support, depth in edges:
        if support != "free":
            marker = 6 if support == "hinged" else "s"
            axes.plot(radius, -depth / 2, marker=marker, color=INK, markersize=11)
        axes.annotate(
            support, (radius, -depth / 2), (0, -24), textcoords="offset points", ha="center"
        )
    axes.axvline(0, color=INK, linewidth=0.8, linestyle="-.")
    axes.set(xlim=(-0.04 * outer[-1], 1.06 * outer[-1]), ylim=(-thickness.max(), thickness.max()))
    _label(axes, "From the mid-plane [mm]")
    label = "Utilisation of the ring (red fails)"
    figure.colorbar(scale, ax=axes, label=label, extend="max", location="bottom", aspect=50)
    return figure


def _moment_figure(verdict: Verdict) -> Figure:
    moments = plate_moments(verdict)
    radius, figure = moments.radius, Figure(figsize=(9, 4.5), layout="constrained")
    for index, name in enumerate(("Radial moment Mr", "Hoop moment Mt")):
        axes = figure.add_subplot(1, 2, index + 1, sharey=figure.axes[0] if index else None)
        low, high = moments.lowest[:, index] / 1e3, moments.highest[:, index] / 1e3
        axes.fill_between(radius, low, high, color="C0", alpha=0.25, label="range, with residual")
        axes.plot(radius, low, radius, high, color="C0")
        if moments.residual.any():
            axes.plot(radius, moments.residual[:, index] / 1e3, color="C1", label="residual")
        senses = [sense for sense, end in ((1, high), (-1, low)) if (sense * end).max() > 1e-6]
        for sense in senses:
            label = "M0 (the ellipse reaches 1.15 M0)" if sense == senses[0] else None
            axes.plot(radius, sense * moments.limit / 1e3, "--", color=INK, lw=0.9, label=label)
        axes.axhline(0, color=FAINT, linewidth=0.8, zorder=0)
        _label(axes, f"{name} [kNm/m], sagging positive")
    handles, labels = figure.axes[0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=3, frameon=False)
    return figure


def _deflection_figure(verdict: Verdict) -> Figure:
    deflections = plate_deflections(verdict)
    radius, left = deflections.radius, deflections.residual * 1e3
    figure = Figure(figsize=(9, 4.5), layout="constrained")
    axes = figure.add_subplot()
    for index, (name, (low, high)) in enumerate(deflections.ranges.items()):
        colour = f"C{index % 10}"
        label = f"elastic, {name[:24]}" if index < _MOST_COMBINATIONS_NAMED else None
        axes.fill_between(radius, low * 1e3, high * 1e3, color=colour, alpha=0.25, label=label)
        axes.plot(radius, low * 1e3, radius, high * 1e3, color=colour)
    if left.any():
        ends = np.array(list(deflections.ranges.values())) * 1e3
        furthest = np.where(left < 0, ends.min(axis=(0, 1)), ends.max(axis=(0, 1))) + left
        axes.plot(radius, left, ":", color=INK, label="residual")
        axes.plot(radius, furthest, "--", color=INK, label="elastic plus residual")
    axes.axhline(0, color=FAINT, linewidth=0.8, zorder=0)
    _label(axes, "Deflection z [mm], upward positive")
    for text in figure.legend(loc="outside lower center", ncols=4, frameon=False).get_texts():
        text.set_parse_math(False)
    return figure


def _label(axes: Axes, quantity: str) -> None:
    axes.set(xlabel="Radius [m]", ylabel=quantity)
    axes.spines[["top", "right"]].set_visible(False)
