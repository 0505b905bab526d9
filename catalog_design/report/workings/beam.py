"""A beam's check, line by line, so that it can be recomputed by hand."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from catalog_design.codes.en1993_1_1 import rules_of
from catalog_design.codes.en1993_1_1.box import Box
from catalog_design.mechanics.checks import Rule
from catalog_design.mechanics.elements.beam import member_checks as rules
from catalog_design.mechanics.elements.beam.family import BENDING, PLASTIC_SECTION
from catalog_design.report.workings.beam_buckling import beam_column_steps, lateral_steps
from catalog_design.report.workings.beam_steps import (
    axial_steps,
    class_steps,
    moment_steps,
    resistance_steps,
    section_steps,
    shear_steps,
)
from catalog_design.report.workings.located import Located, locate
from catalog_design.report.workings.steps import CODE, Step, formula_step, number
from catalog_design.verify.verdict import Check, Verdict


def worked_beam(verdict: Verdict, check: Check) -> list[Step]:
    """Where the check is not one of forces (a deflection, a rotation), the beam's most used check
    of forces is worked instead. Empty for a bar, and where no row is checked for strength.
    """
    found = locate(verdict, check, tuple(_WORKINGS))
    if found is None:
        return []
    return [*section_steps(found), *class_steps(found), *_WORKINGS[found.rule](found)]


def _cross_section(found: Located) -> Iterator[Step]:
    """The side of the polygon that governs, as a line through two of its corners."""
    resistance, forces = found.resistance, found.state.box.values[found.point]
    axial, moment = (found.at_corner(values) / 1e3 for values in forces)
    yield from moment_steps(found, found.point)
    if not resistance.settings.axial_interaction:
        limit = found.findings.resistance[0] / 1e3
        yield from resistance_steps(found, squeezed=None)
        yield found.ratio("|M_Ed| / M_Rd", f"{number(abs(moment))} / {number(limit)}")
        return
    yield from axial_steps(found)
    assert found.findings.direction is not None
    (lever, sense), limit = found.findings.direction[0].tolist(), found.findings.resistance[0] / 1e3
    yield from resistance_steps(found, squeezed=lever < 0)
    yield from _side_steps(found, abs(lever), limit, lever < 0)
    formula = f"({'-' * (sense < 0)}M_Ed {'-' if lever < 0 else '+'} e * N_Ed) / M_0"
    signed = f"{'-' * (sense < 0)}{number(moment)} {'-' if lever < 0 else '+'} {number(abs(lever))}"
    yield found.ratio(formula, f"({signed} * {number(axial)}) / {number(limit)}")


def _side_steps(found: Located, lever: float, limit: float, squeezed: bool) -> Iterator[Step]:
    section, own = found.resistance.section, found.section_class
    squash, moment = (value / 1e3 for value in found.section_resistances(squeezed))
    n, m = np.array([0.0, 1.0]), np.array([1.0, 0.0])
    if own < 2:
        n, m = rules_of(section).interaction_corners()
    if own < 2 and isinstance(box := rules_of(section), Box):
        sizes = (section.width * 1e3, section.thickness * 1e3, section.area * 1e6)
        numbers = "min(0.5, 1 - 2 * {} * {} / {})".format(*map(number, sizes))
        formula = "a_w = min(0.5, 1 - 2 * b * t / A)"
        yield Step("Web share", f"{CODE} (6.39)", formula, numbers, box.web_share())
    slopes = -np.diff(m) / np.diff(n) * moment / squash
    side = int(np.abs(slopes - lever).argmin())
    n1, n2, m1, m2 = map(number, (*n[side : side + 2], *m[side : side + 2]))
    where = f"N/N_Rd from {n1} to {n2}, M/M_Rd from {m1} to {m2}"
    numbers = f"({m1} - {m2}) * {number(moment)} / (({n2} - {n1}) * {number(squash)})"
    formula = "e = (m1 - m2) * M_Rd / ((n2 - n1) * N_Rd)"
    yield Step("Slope of the governing side", where, formula, numbers, float(lever), "m")
    numbers = f"{m1} * {number(moment)} + {number(lever)} * {n1} * {number(squash)}"
    formula = "M_0 = m1 * M_Rd + e * n1 * N_Rd"
    yield Step("That side at N = 0", "", formula, numbers, float(limit), "kNm")


def _axial(found: Located) -> Iterator[Step]:
    force = found.state.axial[found.point]
    yield from axial_steps(found)
    yield from resistance_steps(found, squeezed=found.at_corner(force) < 0)
    demand, limit = found.findings.demand[0] / 1e3, found.findings.resistance[0] / 1e3
    yield found.ratio("|N_Ed| / N_Rd", f"{number(demand)} / {number(limit)}")


def _shear_resistance(found: Located) -> Iterator[Step]:
    resistance = found.resistance
    shear_area = resistance.rules.shear_area()
    yield formula_step(shear_area, f"{CODE} 6.2.6(3)", "mm2", 1e6)
    area = shear_area.result
    share = resistance.shear * math.sqrt(3) / area / resistance.strength
    formula = "A_v * f_d / sqrt(3)"
    numbers = f"{number(area * 1e6)} * {number(resistance.strength / 1e6)} / sqrt(3) / 1000"
    if share < 1 - 1e-9:
        yield Step("Left by shear buckling", "EN 1993-1-5 5.3", "chi_w", "", share)
        formula, numbers = f"chi_w * {formula}", f"{number(share)} * {numbers}"
    clause = f"{CODE} (6.18)"
    yield Step(
        "Shear resistance", clause, f"V_Rd = {formula}", numbers, resistance.shear / 1e3, "kN"
    )


def _shear(found: Located) -> Iterator[Step]:
    yield from shear_steps(found)
    yield from _shear_resistance(found)
    demand, limit = found.findings.demand[0] / 1e3, found.resistance.shear / 1e3
    yield found.ratio("|V_Ed| / V_Rd", f"{number(demand)} / {number(limit)}")


def _high_shear(found: Located) -> Iterator[Step]:
    resistance, state, point = found.resistance, found.state, found.point
    yield from _shear_resistance(found)
    shear, loss = state.largest_shear()[point] / 1e3, float(state.shear_loss()[point])
    yield Step("Largest shear at this point", found.where(point), "V_Ed", "", float(shear), "kN")
    numbers = f"(2 * min(1, {number(shear)} / {number(resistance.shear / 1e3)}) - 1)^2"
    yield Step("Loss", f"{CODE} (6.29)", "rho = (2 * min(1, V_Ed / V_Rd) - 1)^2", numbers, loss)
    kept = []
    for name, share in zip("NM", resistance.rules.shear_area_shares(), strict=True):
        kept.append(max(1 - loss * share, 1e-9))
        formula = f"r_{name} = 1 - rho * the shear area's share of {name}_Rd"
        numbers = f"1 - {number(loss)} * {number(share)}"
        yield Step(f"Left of {name}_Rd", f"{CODE} 6.2.10(3)", formula, numbers, kept[-1])
    assert found.findings.direction is not None
    direction = found.findings.direction * [kept[0] / kept[1], 1.0]
    whole = replace(
        found.findings, direction=direction, resistance=found.findings.resistance / kept[1]
    )
    yield from list(_cross_section(replace(found, findings=whole)))[:-1]
    axial, moment = (found.at_corner(values) / 1e3 for values in state.box.values[point])
    (lever, sense), limit = direction[0], number(whole.resistance[0] / 1e3)
    terms = f"{number(sense * moment)} / {number(kept[1])} + {number(abs(lever))}"
    numbers = f"({terms} * {number(np.sign(lever) * axial)} / {number(kept[0])}) / {limit}"
    yield found.ratio("(|M_Ed| / r_M + e * |N_Ed| / r_N) / M_0", numbers)


_WORKINGS: dict[Rule, Callable[[Located], Iterator[Step]]] = {
    BENDING: _cross_section,
    PLASTIC_SECTION: _cross_section,
    rules.ELASTIC_SECTION: _cross_section,
    rules.AXIAL_FORCE: _axial,
    rules.SHEAR: _shear,
    rules.HIGH_SHEAR: _high_shear,
    rules.IN_PLANE: beam_column_steps,
    rules.OUT_OF_PLANE: beam_column_steps,
    rules.UNTWISTED: beam_column_steps,
    rules.LATERAL: lateral_steps,
}
