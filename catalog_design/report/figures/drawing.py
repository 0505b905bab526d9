"""A truss or frame on paper. A space truss is seen from above, to one side."""

import math
from functools import cached_property
from typing import Any

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure

from catalog_design.arrays import Floats
from catalog_design.mechanics.structure import Structure

_WIDTH_IN, _LEAST_HEIGHT_IN, _MOST_HEIGHT_IN, _FOOT_IN = 9.0, 1.2, 4.8, 0.75
_TURN, _TILT = math.radians(27), math.radians(24)
# Rows: to the right, up the page, and towards the viewer.
_VIEW = np.array(
    [
        [math.cos(_TURN), math.sin(_TURN), 0.0],
        [-math.sin(_TURN) * math.sin(_TILT), math.cos(_TURN) * math.sin(_TILT), math.cos(_TILT)],
        [math.sin(_TURN) * math.cos(_TILT), -math.cos(_TURN) * math.cos(_TILT), math.sin(_TILT)],
    ]
)
_MOST_LABELS, _SMALLEST_LABEL_PT, _LARGEST_LABEL_PT = 130, 5.0, 8.5
INK, FAINT, RED = "#30343b", "#c4c8ce", "#c81e1e"
# Red is kept for what fails.
UTILISATION_COLOURS = LinearSegmentedColormap.from_list(
    "utilisation", ["#3b4cc0", "#2f9bd6", "#3fb68b", "#d8c52a", "#f59a23"]
).with_extremes(over=RED)


class Drawing:
    """One figure of a structure, to scale, with its supports and axes."""

    def __init__(self, structure: Structure) -> None:
        self._structure = structure
        self._ends = np.array([(member.start, member.end) for member in structure.model.members])
        self.nodes = project(structure.dofs.positions)
        self.size = float(np.ptp(self.nodes, axis=0).max())
        self.pen = float(np.clip(28 / math.sqrt(len(self._ends)), 0.45, 3.0))
        margin = 0.05 * self.size
        low, high = self.nodes.min(axis=0) - margin, self.nodes.max(axis=0) + margin
        wide, tall = high - low
        height = float(np.clip(_WIDTH_IN * tall / wide, _LEAST_HEIGHT_IN, _MOST_HEIGHT_IN))
        self._points_per_metre = 72 * min(_WIDTH_IN / wide, height / tall)
        self.figure = Figure(figsize=(_WIDTH_IN, height + _FOOT_IN))
        self._foot = _FOOT_IN / (height + _FOOT_IN)
        self.axes = self.figure.add_axes((0, self._foot, 1, 1 - self._foot), aspect="equal")
        self.axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
        self.axes.set_axis_off()
        self._draw_supports()
        self._draw_axes()

    def members(self, colours: Any, widths: Any = 1.0, moved: Floats | None = None) -> None:
        """Colours and widths are one for all or one each. `moved` is by node, on paper."""
        positions, count = self._structure.dofs.positions, len(self._ends)
        depth = positions @ _VIEW[2] if positions.shape[1] == 3 else np.zeros(len(positions))
        order = np.argsort(depth[self._ends].sum(axis=1), kind="stable")
        nodes = self.nodes if moved is None else self.nodes + moved
        lines = LineCollection(
            list(nodes[self._ends[order]]),
            colors=colours if isinstance(colours, str) else np.asarray(colours)[order],
            linewidths=self.pen * np.broadcast_to(widths, count)[order],
            capstyle="round",
            clip_on=False,
        )
        self.axes.add_collection(lines, autolim=False)

    def label_members(self, labels: dict[int, str]) -> None:
        """Along each member and off its middle, where crossed braces would cover each other."""
        backing = {"facecolor": "white", "edgecolor": "none", "pad": 0.3}
        for member, label in labels.items() if len(labels) <= _MOST_LABELS else ():
            start, end = self.nodes[self._ends[member]]
            angle = (math.degrees(math.atan2(*(end - start)[::-1])) + 89) % 180 - 89
            style = {"rotation": angle, "ha": "center", "va": "center", "bbox": backing}
            self._label(0.58 * start + 0.42 * end, label, color=INK, **style)

    def label_nodes(self, labels: dict[int, str]) -> None:
        """Above a node of the upper half, and below one of the lower."""
        middle, clear = self.nodes[:, 1].mean(), (self.pen + 1) / self._points_per_metre
        for node, label in labels.items() if len(labels) <= _MOST_LABELS else ():
            up = self.nodes[node, 1] >= middle or self._structure.dofs.held[node].any()
            at = self.nodes[node] + clear * np.array([0.6, 1 if up else -1])
            self._label(at, label, color="#a3261c", va="bottom" if up else "top", style="italic")

    def _label(self, at: Floats, label: str, **style: Any) -> None:
        x, y = at
        self.axes.text(x, y, label[:24], fontsize=self._label_size, parse_math=False, **style)

    @cached_property
    def _label_size(self) -> float:
        lengths = np.linalg.norm(np.diff(self.nodes[self._ends], axis=1), axis=2)
        size = float(np.median(lengths)) * self._points_per_metre / 7
        crowded = len(self._ends) > _MOST_LABELS / 3
        return min(max(size, _SMALLEST_LABEL_PT), _LARGEST_LABEL_PT - 2 * crowded)

    def colour_bar(self, scale: ScalarMappable, label: str, **options: Any) -> None:
        place = self.figure.add_axes((0.3, 0.62 * self._foot, 0.4, 0.16 * self._foot))
        bar = self.figure.colorbar(scale, place, orientation="horizontal", **options)
        bar.set_label(label, fontsize=9, labelpad=2)
        place.tick_params(labelsize=8)

    def note(self, text: str) -> None:
        self.figure.text(0.5, self._foot / 2, text, ha="center", fontsize=9, parse_math=False)

    def _draw_supports(self) -> None:
        """A square holds rotation, a full triangle every translation, an open one only some."""
        dofs = self._structure.dofs
        translations = dofs.held[:, : dofs.positions.shape[1]]
        clamped = dofs.held[:, translations.shape[1] :].any(axis=1)
        pinned = translations.all(axis=1) & ~clamped
        rolling = translations.any(axis=1) & ~pinned & ~clamped
        triangle, size = [(0, 0), (-0.6, -1), (0.6, -1), (0, 0)], 6 + 4.5 * self.pen
        kinds = ((clamped, "s", INK, 0.5), (pinned, triangle, INK, 1), (rolling, triangle, "w", 1))
        for nodes, marker, fill, share in kinds:
            x, y = self.nodes[nodes].T
            (marks,) = self.axes.plot(x, y, linestyle="none", clip_on=False, zorder=3)
            marks.set(marker=marker, ms=share * size, mfc=fill, mec=INK, mew=0.7)

    def _draw_axes(self) -> None:
        inches, origin = self.figure.dpi_scale_trans, np.array([0.3, 0.22])
        tips = project(np.eye(self._structure.dofs.positions.shape[1]))
        lines = [np.array([origin, origin + 0.3 * tip]) for tip in tips]
        self.figure.add_artist(LineCollection(lines, colors=INK, linewidths=0.7, transform=inches))
        for name, tip in zip("xyz", tips, strict=False):
            x, y = origin + 0.3 * tip + 0.08 * tip / np.linalg.norm(tip)
            self.figure.text(x, y, name, transform=inches, fontsize=8, ha="center", va="center")


def project(vectors: Floats) -> Floats:
    return vectors @ _VIEW[:2].T if vectors.shape[1] == 3 else vectors
