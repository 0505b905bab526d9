"""The lines that all worked checks of beams share."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from catalog_design.codes.en1993_1_1 import compression, rules_of
from catalog_design.model import Group
from catalog_design.report.workings.located import Located
from catalog_design.report.workings.steps import CODE, Step, formula_step, number


def scaled(group: Group, step: Step) -> Step:
    """With the group's strength factor shown, if it has one."""
    if (factor := group.strength_factor) == 1:
        return step
    formula, numbers = f"{step.formula} * strength factor", f"{step.numbers} * {factor:g}"
    return replace(step, formula=formula, numbers=numbers)


def section_steps(found: Located) -> Iterator[Step]:
    resistance = found.resistance
    section, material, fy = resistance.section, resistance.group.material, resistance.fy / 1e6
    yield Step("Area", section.name, "A", "", section.area * 1e6, "mm2")
    source = f"{CODE} table 3.1" if material.fy_steps else "Materials"
    yield Step(f"Yield strength of {material.name}", source, "fy", "", fy, "MPa")
    numbers, stress = f"{number(fy)} / {number(resistance.settings.gamma_m0)}", resistance.strength
    yield scaled(
        resistance.group,
        Step("Design stress", "", "f_d = fy / gamma_M0", numbers, stress / 1e6, "MPa"),
    )


def class_steps(found: Located) -> Iterator[Step]:
    resistance, own, clause = found.resistance, found.section_class, f"{CODE} table 5.2"
    if resistance.settings.member_checks:
        yield from _wall_steps(found)
        squeeze = max(0.0, float(found.state.squeeze[found.beam])) / 1e3
        yield Step("Largest compression", found.findings.combination, "N_max", "", squeeze, "kN")
        limits = [
            f"class {index} up to {number(limit / 1e3)} kN"
            for index, limit in enumerate(resistance.class_limits, 1)
            if np.isfinite(limit)
        ]
        yield Step("Class", clause, ", ".join(limits), "", own + 1)
    name = ("W_pl", "W_pl", "W_el", "W_eff")[own]
    source = "EN 1993-1-5 4.4" if own == 3 else resistance.section.name
    yield Step(
        "Section modulus", source, f"W = {name}", "", float(resistance.moduli[own]) * 1e6, "cm3"
    )
    if (area := float(resistance.areas[3])) < resistance.section.area:
        yield Step(
            "Effective area in compression", "EN 1993-1-5 4.4", "A_eff", "", area * 1e6, "mm2"
        )


def _wall_steps(found: Located) -> Iterator[Step]:
    section, fy, clause = found.resistance.section, found.resistance.fy, f"{CODE} table 5.2"
    if section.section_class is not None or not rules_of(section).is_known:
        return
    eps = compression.epsilon(fy)
    numbers = f"sqrt(235 / {number(fy / 1e6)})"
    yield Step("Strain factor", clause, "epsilon = sqrt(235 / fy)", numbers, eps)
    yield from (formula_step(wall, clause) for wall, _ in rules_of(section).walls(fy))


def resistance_steps(found: Located, squeezed: bool | None) -> Iterator[Step]:
    """To bending; and to compression or tension, unless `squeezed` is None."""
    stress = found.resistance.strength
    axial, moment = found.section_resistances(bool(squeezed))
    limits = [("Bending", "6.2.5", "M_Rd = W", moment, "kNm")]
    if squeezed is not None:
        area = "A_eff" if squeezed and found.section_class == 3 else "A"
        limits.append(("Axial", "6.2.4" if squeezed else "6.2.3", f"N_Rd = {area}", axial, "kN"))
    for name, clause, formula, limit, unit in limits:
        numbers = f"{number(limit / stress * 1e6)} * {number(stress / 1e6)} / 1000"
        quantity = f"{name} resistance"
        yield Step(quantity, f"{CODE} {clause}", f"{formula} * f_d", numbers, limit / 1e3, unit)


def axial_steps(found: Located) -> Iterator[Step]:
    point = found.point
    plain = found.corner.plain[found.state.beams.points[point], 0]
    values, where = found.state.axial[point], found.where(point)
    return found.corner.force_steps("axial force", where, "N", values, plain)


def moment_steps(found: Located, point: int, symbol: str = "M") -> Iterator[Step]:
    """At one of the group's `line_points`."""
    plain = found.corner.plain[found.state.beams.line_points[point], 1]
    values, where = found.state.line_moment[point], found.where(point)
    return found.corner.force_steps("moment", where, symbol, values, plain)


def shear_steps(found: Located) -> Iterator[Step]:
    state, point = found.state, found.point
    plain = state.beams.shear(found.corner.plain[state.beams.points], state.resistances.area)[point]
    return found.corner.force_steps("shear", found.where(point), "V", state.shear[point], plain)


def compression_steps(found: Located) -> Iterator[Step]:
    """Where it is largest in the design member. The last term covers its other points too."""
    beams, corner, values = found.state.beams, found.corner, found.state.compression[found.beam]
    line = beams.lines.point[beams.lines.line == beams.lines.of_beam[found.beam]]
    axial = corner.envelope.values[beams.line_points[line], 0]
    point = int(line[np.abs(axial + values[:-1]).sum(axis=1).argmin()])
    plain, last = -corner.plain[beams.line_points[point], 0], "residual, or more at other points"
    return corner.force_steps("compression", found.where(point), "N", values, plain, last)
