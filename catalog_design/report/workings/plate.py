"""A ring's bending check, line by line, so that it can be recomputed by hand."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.mechanics.elements.ring import PLATE_BENDING, limit_moment
from catalog_design.report.units import digits
from catalog_design.report.workings.steps import Step
from catalog_design.verify.verdict import Check, Verdict


@dataclass(frozen=True)
class _WorstPoint:
    """`by_case` is (radial or hoop, case), and `factors` the corner of the box that governs."""

    utilisation: float
    point: int
    combination: str
    by_case: Floats
    factors: Floats
    residual: Floats


def worked_ring(verdict: Verdict, check: Check) -> list[Step]:
    """Bending at the most used point of the check's ring, or of the plate if it names none."""
    worst = max(_worst_points(verdict, check.element), key=lambda w: w.utilisation, default=None)
    if worst is None:
        return []
    structure = verdict.structure
    group = int(structure.element_group[structure.elements.point_element[worst.point]])
    radius = float(structure.elements.point_position[worst.point])
    resistance = limit_moment(structure.model, group, verdict.design[group]) / 1e3
    radial, hoop = ((worst.by_case @ worst.factors + worst.residual) / 1e3).tolist()
    demand = math.sqrt(radial**2 - radial * hoop + hoop**2)
    mr, mt = _signed(radial), _signed(hoop)
    return [
        *_resistance_steps(verdict, group, resistance),
        Step("Most used at radius", worst.combination, "r", "", radius, "m"),
        _moment_step(verdict, worst, 0, radial),
        _moment_step(verdict, worst, 1, hoop),
        Step(
            "Equivalent moment",
            PLATE_BENDING.clause,
            "M_eq = sqrt(Mr^2 - Mr * Mt + Mt^2)",
            f"sqrt({mr}^2 - {mr} * {mt} + {mt}^2)",
            demand,
            "kNm/m",
        ),
        Step(
            "Utilisation in bending",
            PLATE_BENDING.clause,
            "M_eq / M0",
            f"{digits(demand, 5)} / {digits(resistance, 5)}",
            demand / resistance,
        ),
    ]


def _worst_points(verdict: Verdict, ring: int) -> Iterator[_WorstPoint]:
    """One for each box of each state."""
    point_ring = verdict.structure.elements.point_element
    for state in verdict.states:
        rows = state.domain.take((point_ring[state.domain.point] == ring) | (ring < 0))
        left = state.residual.resultants
        for envelope in state.envelopes:
            demand, normals = rows.demand(envelope, left)
            row = int(np.argmax(demand / rows.resistance))
            point = int(rows.point[row])
            yield _WorstPoint(
                float(demand[row] / rows.resistance[row]),
                point,
                envelope.combination.name,
                envelope.values[point],
                envelope.along(rows.point[[row]], normals[[row]]).governing_factors()[0],
                left[point],
            )


def _resistance_steps(verdict: Verdict, group: int, resistance: float) -> list[Step]:
    model, section = verdict.structure.model, verdict.design[group]
    owner, thickness = model.groups[group], section.thickness * 1e3
    fy = owner.material.yield_strength(section.thickness) / 1e6
    source = "EN 1993-1-1 table 3.1" if owner.material.fy_steps else "Materials"
    formula = "fy * t^2 / 4 / gamma_M0"
    numbers = f"{digits(fy, 5)} * {digits(thickness, 6)}^2 / 4 / {model.settings.gamma_m0:g} / 1000"
    if owner.strength_factor != 1:
        formula, numbers = f"strength factor * {formula}", f"{owner.strength_factor:g} * {numbers}"
    return [
        Step("Thickness", section.name, "t", "", thickness, "mm"),
        Step(f"Yield strength of {owner.material.name}", source, "fy", "", fy, "MPa"),
        Step("Limit moment", "plastic section", f"M0 = {formula}", numbers, resistance, "kNm/m"),
    ]


def _moment_step(verdict: Verdict, worst: _WorstPoint, component: int, total: float) -> Step:
    quantity, symbol = (("Radial moment", "Mr"), ("Hoop moment", "Mt"))[component]
    cases, values = verdict.structure.model.cases, worst.by_case[component] / 1e3
    acting = np.flatnonzero(worst.factors)
    names = [f"factor * case {cases[case].name}" for case in acting]
    terms = [f"{_signed(worst.factors[case])} * {_signed(values[case])}" for case in acting]
    if worst.residual.any():
        names.append("residual")
        terms.append(_signed(worst.residual[component] / 1e3))
    formula = f"{symbol} = {' + '.join(names) or 0}"
    return Step(quantity, worst.combination, formula, " + ".join(terms), total, "kNm/m")


def _signed(value: float) -> str:
    text = digits(float(value), 6)
    return f"({text})" if text.startswith("-") else text
