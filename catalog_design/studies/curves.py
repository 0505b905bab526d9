"""Limit curves in the plane of two cases (Movahedi Rad 2018, figure 1)."""

from dataclasses import dataclass

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.envelope import LoadBox
from catalog_design.solvers.deadline import Deadline
from catalog_design.studies.loading import scaled, strength_boxes
from catalog_design.studies.plane import Boundaries, Plane, trace


@dataclass(frozen=True)
class LimitCurves:
    """Each axis scales the range of one case in the named rows. Other cases keep theirs."""

    cases: tuple[str, str]
    rows: tuple[str, ...]
    boundaries: Boundaries


def curve_cases(analysis: Analysis) -> tuple[int, int] | None:
    """The user's two, or else the two that count most in the most used row, varying ones first."""
    structure = analysis.structure
    if structure.model.settings.curve_cases is not None:
        return structure.model.settings.curve_cases
    boxes = [box for box in strength_boxes(structure) if _acting(box).sum() > 1]
    if not boxes:
        return None
    box = max(boxes, key=lambda each: elastic_use(analysis, each))
    use = np.array([elastic_use(analysis, scaled(box, alone)) for alone in np.eye(len(box.low))])
    order = np.lexsort((-use, box.low == box.high, use == 0))
    first, second = sorted(order[:2].tolist())
    return (first, second) if use[order[1]] > 0 else None


def limit_curves(
    analysis: Analysis, cases: tuple[int, int], deadline: Deadline
) -> LimitCurves | None:
    """Rows in which a varying case of the two acts count, and rows that hold no other case."""
    structure = analysis.structure
    first, second = np.eye(len(structure.model.cases))[list(cases)]
    others = 1 - first - second
    varies = np.array([case.low < case.high for case in structure.model.cases]) * (1 - others)
    telling = varies if varies.any() else 1 - others
    boxes = [
        b for b in strength_boxes(structure) if _acting(b) @ telling or not _acting(b) @ others
    ]
    if not boxes:
        return None
    plane = Plane(*(tuple(scaled(box, part) for box in boxes) for part in (others, first, second)))
    if (boundaries := trace(structure, analysis.design, plane, deadline)) is None:
        return None
    names = structure.model.cases[cases[0]].name, structure.model.cases[cases[1]].name
    return LimitCurves(names, tuple(dict.fromkeys(b.combination.name for b in boxes)), boundaries)


def _acting(box: LoadBox) -> Floats:
    return np.where((box.low != 0) | (box.high != 0), 1.0, 0.0)


def elastic_use(analysis: Analysis, box: LoadBox) -> float:
    envelope = analysis.envelope(box)
    rows = analysis.structure.domain(analysis.design, [envelope])
    demand, _ = rows.demand(envelope, np.zeros((analysis.structure.point_count, 2)))
    return float((demand / rows.resistance).max())
