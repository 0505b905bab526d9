"""A bar's axial check, line by line, so that it can be recomputed by hand."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from catalog_design.codes.en1993_1_1 import compression, rules_of
from catalog_design.codes.en1993_1_1.box import Box, flat_width
from catalog_design.codes.joints import JointClasses
from catalog_design.mechanics.elements.bar import OWN_WEIGHT, StrutResistance, strut_resistance
from catalog_design.mechanics.structure import Structure
from catalog_design.model import Group, Model, Section
from catalog_design.report.workings.sagging_bar import SaggingBar
from catalog_design.report.workings.stages import Corner, nearest_check, states_under
from catalog_design.report.workings.steps import (
    CODE,
    Step,
    buckling_length_step,
    formula_step,
    number,
)
from catalog_design.verify.checks.bracing import Bracing
from catalog_design.verify.states import State, largest_compression
from catalog_design.verify.verdict import Check, Verdict


@dataclass(frozen=True)
class _BarForce:
    """A bar at its worst in a state of one envelope. `sense` is +1 in tension."""

    state: State
    point: int
    sense: float
    utilisation: float


def _forces(verdict: Verdict, check: Check) -> Iterator[_BarForce]:
    point_element = verdict.structure.elements.point_element
    for state in states_under(verdict, check.combination):
        rows = state.domain.take(point_element[state.domain.point] == check.element)
        demands = rows.demand(state.envelopes[0], state.residual.resultants)[0]
        for row, ratio in enumerate((demands / rows.resistance).tolist()):
            if rows.rules[rows.rule[row]] is check.rule:
                yield _BarForce(state, int(rows.point[row]), float(rows.direction[row, 0]), ratio)


def worked_bar(verdict: Verdict, check: Check) -> list[Step]:
    """Where the check is not one of forces, the bar's most used axial check is worked instead."""
    structure, sagging = verdict.structure, SaggingBar.of(verdict, check.element)
    model, owner = structure.model, structure.model.members[check.element].group
    group, section = model.groups[owner], verdict.design[owner]
    fy, steps = group.material.yield_strength(section.thickness), _section_steps(group, section)
    if check.rule is OWN_WEIGHT and sagging:
        return [*steps, *sagging.bending_steps()]
    rules = {rule for state in verdict.states for rule in state.domain.rules}
    if (axial := nearest_check(verdict, check, rules)) is None:
        return []
    force = min(_forces(verdict, axial), key=lambda own: abs(own.utilisation - axial.utilisation))
    steps += _force_steps(verdict, force)
    if force.sense < 0 and JointClasses(model).forbid_compression(owner, section):
        none = f"none in class {rules_of(section).compression_class(fy)}"
        steps.append(Step("Resistance at its joints", "EN 1993-1-8 7.1.2", "N_Rd", "", none))
    elif force.sense > 0 or not model.settings.member_checks:
        clause = f"{CODE} (6.6)" if force.sense > 0 else f"{CODE} (6.10)"
        name = "N_pl,Rd" if sagging else "N_Rd"
        steps.append(_section_resistance(model, group, section.area, fy, name, clause))
        steps += sagging.tension_steps(axial.resistance) if sagging else ()
    elif sagging and rules_of(section).effective_area(fy) > 0:
        steps += _class_steps(section, fy, _strut(structure, check.element, section))
        steps += sagging.compression_steps(axial.resistance)
    else:
        steps += _strut_steps(structure, check.element, section)
    equation = "(6.5)" if force.sense > 0 else "(6.46)" if model.settings.member_checks else "(6.9)"
    return [*steps, _ratio_step(axial, f"{CODE} {equation}")]


def worked_duty(verdict: Verdict, check: Check) -> list[Step]:
    """A member as a strut, under its share of the compression in another."""
    structure, model = verdict.structure, verdict.structure.model
    owner = model.members[check.element].group
    (duties,) = (own for own in Bracing().duties(structure) if own.rule is check.rule)
    own = np.flatnonzero(duties.member == check.element)
    # Residual forces are not counted on to lessen a compression.
    states = [
        replace(s, residual=replace(s.residual, resultants=np.minimum(s.residual.resultants, 0.0)))
        for s in states_under(verdict, check.combination)
    ]
    squeeze = largest_compression(structure, states)[duties.other] / 1e3
    row = own[(duties.share * squeeze)[own].argmax()]
    other, section = model.members[duties.other[row]].name, verdict.design[owner]
    where, force = f"{check.combination}, worst corner", max(check.demand, 0.0) / 1e3
    numbers = f"{number(duties.share[row])} * {number(squeeze[row])}"
    return [
        *_section_steps(model.groups[owner], section),
        Step(f"Compression in member {other}", where, "N", "", float(squeeze[row]), "kN"),
        Step("Design force", check.rule.name, "N_Ed = share * N", numbers, force, "kN"),
        *_strut_steps(structure, check.element, section),
        _ratio_step(check, check.rule.clause),
    ]


def _section_steps(group: Group, section: Section) -> list[Step]:
    fy = group.material.yield_strength(section.thickness)
    source = f"{CODE} table 3.1" if group.material.fy_steps else "Materials"
    return [
        Step("Area", section.name, "A", "", section.area * 1e6, "mm2"),
        Step(f"Yield strength of {group.material.name}", source, "fy", "", fy / 1e6, "MPa"),
    ]


def _ratio_step(check: Check, clause: str) -> Step:
    numbers = f"{number(max(check.demand, 0.0) / 1e3)} / {number(check.resistance / 1e3)}"
    return Step("Utilisation", clause, "|N_Ed| / N_Rd", numbers, check.utilisation)


def _force_steps(verdict: Verdict, force: _BarForce) -> Iterator[Step]:
    (envelope,), left = force.state.envelopes, force.state.residual.resultants[force.point, 0]
    worst = envelope.map(lambda values: force.sense * values[[force.point], 0]).governing_factors()
    corner = Corner(verdict, envelope, np.append(worst[0], 1.0))
    if left:
        is_settled = force.state.residual.flow is not None
        source = "least complementary energy" if is_settled else "left by what went before"
        yield Step("Residual force", source, "N(residual)", "", float(left) / 1e3, "kN")
    values, plain = np.append(envelope.values[force.point, 0], left), corner.plain[force.point, 0]
    where = f"{envelope.combination.name}, worst corner"
    yield from corner.force_steps("force", where, "N", values, plain)


def _strut(structure: Structure, element: int, section: Section) -> StrutResistance:
    model, lengths = structure.model, structure.members.buckling_lengths[[element]]
    return strut_resistance(model, model.groups[model.members[element].group], section, lengths)


def _section_resistance(
    model: Model, group: Group, area: float, fy: float, name: str, clause: str, symbol: str = "A"
) -> Step:
    gamma, factor = model.settings.gamma_m0, _strength_factor(group)
    return Step(
        "Section resistance",
        clause,
        f"{name} = {factor}{symbol} * fy / gamma_M0",
        f"{factor}{number(area * 1e6)} * {number(fy / 1e6)} / {number(gamma)} / 1000",
        group.strength_factor * area * fy / gamma / 1e3,
        "kN",
    )


def _strut_steps(structure: Structure, element: int, section: Section) -> Iterator[Step]:
    model, strut = structure.model, _strut(structure, element, section)
    group = model.groups[model.members[element].group]
    fy, area = group.material.yield_strength(section.thickness), strut.effective_area
    yield from _class_steps(section, fy, strut)
    if rules_of(section).effective_area(fy) == 0:
        yield Step("Resistance", "EN 1993-1-6 is not applied", "N_Rd", "", "none in class 4")
        return
    symbol, axis = "A_eff" if strut.section_class == 4 else "A", int(strut.slenderness.argmax())
    yield (length := buckling_length_step(structure, element, axis))
    yield from _buckling_steps(group, section, strut, axis, float(length.result), symbol)
    chi, gamma, factor = float(strut.chi[0, axis]), model.settings.gamma_m1, _strength_factor(group)
    buckling = group.strength_factor * chi * area * fy / gamma / 1e3
    crushing = _section_resistance(model, group, area, fy, "N_c,Rd", f"{CODE} 6.2.4", symbol)
    crushes = float(crushing.result) < buckling
    yield Step(
        "Buckling resistance",
        f"{CODE} {'(6.48)' if strut.section_class == 4 else '(6.47)'}",
        f"{'N_b,Rd' if crushes else 'N_Rd'} = {factor}chi * {symbol} * fy / gamma_M1",
        f"{factor}{' * '.join(map(number, (chi, area * 1e6, fy / 1e6)))} / {number(gamma)} / 1000",
        buckling,
        "kN",
    )
    if crushes:
        yield crushing
        numbers = f"min({number(float(crushing.result))}, {number(buckling)})"
        yield Step("Resistance", "", "N_Rd = min(N_c,Rd, N_b,Rd)", numbers, crushing.result, "kN")


def _class_steps(section: Section, fy: float, strut: StrutResistance) -> Iterator[Step]:
    rules, clause = rules_of(section), f"{CODE} table 5.2"
    if section.section_class is not None or not rules.is_known:
        yield Step("Class", "Catalog, or 3 if it gives none", "", "", strut.section_class)
        return
    eps = compression.epsilon(fy)
    yield Step(
        "Strain factor", clause, "epsilon = sqrt(235 / fy)", f"sqrt(235 / {number(fy / 1e6)})", eps
    )
    wall, limits = max(reversed(rules.walls(fy)), key=lambda each: each[0].result / each[1][2])
    yield replace(formula_step(wall, clause), quantity="Wall slenderness")
    bounds = f"classes 1, 2, 3 up to {', '.join(map(number, limits))}"
    yield Step("Class", clause, bounds, "", strut.section_class)
    if strut.section_class == 4 and isinstance(rules, Box):
        yield from _effective_area_steps(section, eps, strut.effective_area)


def _effective_area_steps(section: Section, eps: float, area: float) -> Iterator[Step]:
    clause, t, losses = "EN 1993-1-5 4.4", section.thickness * 1e3, []
    for side in dict.fromkeys((section.height, section.width)):
        c = flat_width(side * 1e3, t)
        slenderness, wall = c / t / (56.8 * eps), f"{number(side * 1e3)} mm wall"
        numbers = f"{number(c)} / {number(t)} / (28.4 * {number(eps)} * sqrt(4))"
        formula = "lambda_p = c / t / (28.4 * epsilon * sqrt(k))"
        yield Step(f"Slenderness of the {wall}", clause, formula, numbers, slenderness)
        if slenderness > 0.673:
            rho = min(1.0, (slenderness - 0.22) / slenderness**2)
            numbers = f"min(1, ({number(slenderness)} - 0.22) / {number(slenderness)}^2)"
            formula = "rho = min(1, (lambda_p - 0.22) / lambda_p^2)"
            yield Step(f"Reduction of the {wall}", clause, formula, numbers, rho)
            walls = 4 if section.height == section.width else 2
            losses.append(f" - {walls} * (1 - {number(rho)}) * {number(c)} * {number(t)}")
    formula, numbers = "A_eff = A - sum of (1 - rho) * c * t", number(section.area * 1e6)
    yield Step("Effective area", clause, formula, numbers + "".join(losses), area * 1e6, "mm2")


def _buckling_steps(
    group: Group,
    section: Section,
    strut: StrutResistance,
    axis: int,
    buckling_length: float,
    area_symbol: str,
) -> Iterator[Step]:
    modulus, inertia = group.material.modulus / 1e6, compression.inertias(section)[axis] * 1e12
    fy = group.material.yield_strength(section.thickness)
    critical = math.pi**2 * modulus * inertia / buckling_length**2 / 1e3
    numbers = f"pi^2 * {number(modulus)} * {number(inertia)} / {number(buckling_length)}^2 / 1000"
    yield Step(
        "Critical force",
        f"Euler, about {'yz'[axis]}, which governs",
        "N_cr = pi^2 * E * I / L_cr^2",
        numbers,
        critical,
        "kN",
    )
    slenderness, alpha = float(strut.slenderness[0, axis]), compression.IMPERFECTION[strut.curve]
    lam, formula = number(slenderness), f"lambda = sqrt({area_symbol} * fy / N_cr)"
    squash = f"{number(strut.effective_area * 1e6)} * {number(fy / 1e6)} / 1000"
    numbers = f"sqrt({squash} / {number(critical)})"
    yield Step("Slenderness", f"{CODE} 6.3.1.3", formula, numbers, slenderness)
    yield Step(f"Imperfection, curve {strut.curve}", f"{CODE} tables 6.1, 6.2", "alpha", "", alpha)
    phi = 0.5 * (1 + alpha * (slenderness - 0.2) + slenderness**2)
    formula = "Phi = 0.5 * (1 + alpha * (lambda - 0.2) + lambda^2)"
    numbers = f"0.5 * (1 + {alpha} * ({lam} - 0.2) + {lam}^2)"
    yield Step("Auxiliary value", f"{CODE} 6.3.1.2", formula, numbers, phi)
    formula = "chi = min(1, 1 / (Phi + sqrt(Phi^2 - lambda^2)))"
    numbers = f"min(1, 1 / ({number(phi)} + sqrt({number(phi)}^2 - {lam}^2)))"
    yield Step("Reduction factor", f"{CODE} (6.49)", formula, numbers, float(strut.chi[0, axis]))


def _strength_factor(group: Group) -> str:
    return "" if group.strength_factor == 1 else f"{number(group.strength_factor)} * "
