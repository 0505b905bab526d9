"""A bar's axial check, line by line, so that it can be recomputed by hand."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from catalog_design.codes import compression
from catalog_design.codes.joints import JointClasses
from catalog_design.mechanics.elements.bar import StrutResistance, strut_resistance
from catalog_design.mechanics.envelope import Envelope
from catalog_design.model import Group, Model, Section
from catalog_design.report.member_results import strength_states
from catalog_design.report.steps import Step
from catalog_design.report.units import digits
from catalog_design.verify.verdict import Check, Verdict

_CODE = "EN 1993-1-1"


@dataclass(frozen=True)
class _BarForce:
    """A bar at its worst. `elastic` is the envelope of sense * N, and `sense` is +1 in tension."""

    sense: float
    elastic: Envelope
    residual: float
    resistance: float
    utilisation: float


def _worst_force(verdict: Verdict, element: int) -> _BarForce:
    point_element, found = verdict.structure.elements.point_element, []
    for state in strength_states(verdict):
        rows, left = state.domain.take(point_element[state.domain.point] == element), state.residual
        for envelope in state.envelopes:
            ratio = rows.demand(envelope, left.resultants)[0] / rows.resistance
            row = int(ratio.argmax())
            point, direction = rows.point[[row]], rows.direction[[row]]
            found.append(
                _BarForce(
                    float(direction[0, 0]),
                    envelope.along(point, direction),
                    float(left.resultants[point[0], 0]),
                    float(rows.resistance[row]),
                    max(float(ratio[row]), 0.0),
                )
            )
    return max(found, key=lambda force: force.utilisation)


def worked_bar(verdict: Verdict, check: Check) -> list[Step]:
    """The axial check of the check's bar, whatever the check's own rule."""
    model, force = verdict.structure.model, _worst_force(verdict, check.element)
    member = model.members[check.element]
    group, section = model.groups[member.group], verdict.design[member.group]
    fy = group.material.yield_strength(section.thickness)
    source = f"{_CODE} table 3.1" if group.material.fy_steps else "Materials"
    steps = [
        Step("Area", section.name, "A", "", section.area * 1e6, "mm2"),
        Step(f"Yield strength of {group.material.name}", source, "fy", "", fy / 1e6, "MPa"),
        *_force_steps(model, force),
    ]
    if force.sense < 0 and JointClasses(model).forbid_compression(member.group, section):
        none = f"none in class {compression.compression_class(section, fy)}"
        steps.append(Step("Resistance at its joints", "EN 1993-1-8 7.1.2", "N_Rd", "", none))
    elif force.sense > 0 or not model.settings.member_checks:
        clause = f"{_CODE} (6.6)" if force.sense > 0 else f"{_CODE} (6.10)"
        steps.append(_section_resistance(model, group, section.area, fy, "N_Rd", clause))
    else:
        factors = np.array([member.buckling_factor_y, member.buckling_factor_z])
        length = float(verdict.structure.element_size[check.element])
        steps += _strut_steps(model, group, section, length, factors.tolist())
    demand = max(force.utilisation * force.resistance, 0.0)
    numbers = f"{_n(demand / 1e3)} / {_n(force.resistance / 1e3)}"
    equation = "(6.5)" if force.sense > 0 else "(6.46)" if model.settings.member_checks else "(6.9)"
    clause = f"{_CODE} {equation}"
    return [*steps, Step("Utilisation", clause, "|N_Ed| / N_Rd", numbers, force.utilisation)]


def _force_steps(model: Model, force: _BarForce) -> Iterator[Step]:
    envelope, count = force.elastic, len(model.cases)
    factors, by_case = envelope.governing_factors()[0, :count], envelope.values[0, :count]
    acting = np.flatnonzero(factors * by_case)
    terms = [(f"{_n(factors[c])} * ", f"N({model.cases[c].name})", by_case[c]) for c in acting]
    if envelope.quakes:
        terms.append(("", "N(earthquake, CQC)", envelope.seismic_swing()[0]))
    formula = " + ".join(factor + name for factor, name, _ in terms) or "0"
    numbers = " + ".join(factor + _n(force.sense * value / 1e3) for factor, _, value in terms)
    elastic = force.sense * float(envelope.upper()[0]) / 1e3
    where, left = f"{envelope.combination.name}, worst corner", force.residual / 1e3
    if not left:
        yield Step("Design force", where, f"N_Ed = {formula}", numbers, elastic, "kN")
        return
    yield Step("Elastic force", where, f"N_el = {formula}", numbers, elastic, "kN")
    yield Step("Residual force", "least complementary energy", "N_r", "", left, "kN")
    numbers = f"{_n(elastic)} + {_n(left)}"
    yield Step("Design force", "", "N_Ed = N_el + N_r", numbers, elastic + left, "kN")


def _section_resistance(
    model: Model, group: Group, area: float, fy: float, name: str, clause: str, symbol: str = "A"
) -> Step:
    gamma, factor = model.settings.gamma_m0, _strength_factor(group)
    return Step(
        "Section resistance",
        clause,
        f"{name} = {factor}{symbol} * fy / gamma_M0",
        f"{factor}{_n(area * 1e6)} * {_n(fy / 1e6)} / {_n(gamma)} / 1000",
        group.strength_factor * area * fy / gamma / 1e3,
        "kN",
    )


def _strut_steps(
    model: Model, group: Group, section: Section, length: float, factors: list[float]
) -> Iterator[Step]:
    strut = strut_resistance(model, group, section, length * np.array([factors]))
    fy, area = group.material.yield_strength(section.thickness), strut.effective_area
    yield from _class_steps(section, fy, strut)
    if compression.effective_area(section, fy) == 0:
        yield Step("Resistance", "EN 1993-1-6 is not applied", "N_Rd", "", "none in class 4")
        return
    symbol, axis = "A_eff" if strut.section_class == 4 else "A", int(strut.slenderness.argmax())
    yield from _buckling_steps(group, section, strut, axis, length, factors[axis], symbol)
    chi, gamma, factor = float(strut.chi[0, axis]), model.settings.gamma_m1, _strength_factor(group)
    buckling = group.strength_factor * chi * area * fy / gamma / 1e3
    crushing = _section_resistance(model, group, area, fy, "N_c,Rd", f"{_CODE} 6.2.4", symbol)
    crushes = float(crushing.result) < buckling
    yield Step(
        "Buckling resistance",
        f"{_CODE} {'(6.48)' if strut.section_class == 4 else '(6.47)'}",
        f"{'N_b,Rd' if crushes else 'N_Rd'} = {factor}chi * {symbol} * fy / gamma_M1",
        f"{factor}{_n(chi)} * {_n(area * 1e6)} * {_n(fy / 1e6)} / {_n(gamma)} / 1000",
        buckling,
        "kN",
    )
    if crushes:
        yield crushing
        numbers = f"min({_n(float(crushing.result))}, {_n(buckling)})"
        yield Step("Resistance", "", "N_Rd = min(N_c,Rd, N_b,Rd)", numbers, crushing.result, "kN")


def _class_steps(section: Section, fy: float, strut: StrutResistance) -> Iterator[Step]:
    clause = f"{_CODE} table 5.2"
    if section.section_class is not None or section.shape == "custom":
        yield Step("Class", "Catalog, or 3 if it gives none", "", "", strut.section_class)
        return
    eps, t = compression.epsilon(fy), section.thickness * 1e3
    widest = max(section.height, section.width) * 1e3
    yield Step(
        "Strain factor", clause, "epsilon = sqrt(235 / fy)", f"sqrt(235 / {_n(fy / 1e6)})", eps
    )
    if section.shape == "CHS":
        limits, ratio = compression.TUBE_LIMITS, widest / t / eps**2
        formula, numbers = "d / (t * epsilon^2)", f"{_n(widest)} / ({_n(t)} * {_n(eps)}^2)"
    else:
        limits, ratio = compression.FLAT_WALL_LIMITS, compression.flat_width(widest, t) / t / eps
        formula = "(h - 3 * t) / (t * epsilon)"
        numbers = f"({_n(widest)} - 3 * {_n(t)}) / ({_n(t)} * {_n(eps)})"
    yield Step("Wall slenderness", clause, formula, numbers, ratio)
    bounds = f"classes 1, 2, 3 up to {', '.join(map(_n, limits))}"
    yield Step("Class", clause, bounds, "", strut.section_class)
    if strut.section_class == 4 and section.shape != "CHS":
        yield from _effective_area_steps(section, eps, strut.effective_area)


def _effective_area_steps(section: Section, eps: float, area: float) -> Iterator[Step]:
    clause, t, losses = "EN 1993-1-5 4.4", section.thickness * 1e3, []
    for side in dict.fromkeys((section.height, section.width)):
        c = compression.flat_width(side * 1e3, t)
        slenderness, wall = c / t / (56.8 * eps), f"{_n(side * 1e3)} mm wall"
        numbers = f"{_n(c)} / {_n(t)} / (28.4 * {_n(eps)} * sqrt(4))"
        formula = "lambda_p = c / t / (28.4 * epsilon * sqrt(k))"
        yield Step(f"Slenderness of the {wall}", clause, formula, numbers, slenderness)
        if slenderness > 0.673:
            rho = min(1.0, (slenderness - 0.22) / slenderness**2)
            numbers = f"min(1, ({_n(slenderness)} - 0.22) / {_n(slenderness)}^2)"
            formula = "rho = min(1, (lambda_p - 0.22) / lambda_p^2)"
            yield Step(f"Reduction of the {wall}", clause, formula, numbers, rho)
            walls = 4 if section.height == section.width else 2
            losses.append(f" - {walls} * (1 - {_n(rho)}) * {_n(c)} * {_n(t)}")
    formula, numbers = "A_eff = A - sum of (1 - rho) * c * t", _n(section.area * 1e6)
    yield Step("Effective area", clause, formula, numbers + "".join(losses), area * 1e6, "mm2")


def _buckling_steps(
    group: Group,
    section: Section,
    strut: StrutResistance,
    axis: int,
    length: float,
    factor: float,
    area_symbol: str,
) -> Iterator[Step]:
    modulus, inertia = group.material.modulus / 1e6, compression.inertias(section)[axis] * 1e12
    fy, buckling_length = group.material.yield_strength(section.thickness), factor * length * 1e3
    numbers = f"{_n(factor)} * {_n(length * 1e3)}"
    about = f"about {'yz'[axis]}, which governs"
    yield Step("Buckling length", about, "L_cr = factor * L", numbers, buckling_length, "mm")
    critical = math.pi**2 * modulus * inertia / buckling_length**2 / 1e3
    numbers = f"pi^2 * {_n(modulus)} * {_n(inertia)} / {_n(buckling_length)}^2 / 1000"
    yield Step("Critical force", "Euler", "N_cr = pi^2 * E * I / L_cr^2", numbers, critical, "kN")
    slenderness, alpha = float(strut.slenderness[0, axis]), compression.IMPERFECTION[strut.curve]
    lam, formula = _n(slenderness), f"lambda = sqrt({area_symbol} * fy / N_cr)"
    numbers = f"sqrt({_n(strut.effective_area * 1e6)} * {_n(fy / 1e6)} / 1000 / {_n(critical)})"
    yield Step("Slenderness", f"{_CODE} 6.3.1.3", formula, numbers, slenderness)
    yield Step(f"Imperfection, curve {strut.curve}", f"{_CODE} tables 6.1, 6.2", "alpha", "", alpha)
    phi = 0.5 * (1 + alpha * (slenderness - 0.2) + slenderness**2)
    formula = "Phi = 0.5 * (1 + alpha * (lambda - 0.2) + lambda^2)"
    numbers = f"0.5 * (1 + {alpha} * ({lam} - 0.2) + {lam}^2)"
    yield Step("Auxiliary value", f"{_CODE} 6.3.1.2", formula, numbers, phi)
    formula = "chi = min(1, 1 / (Phi + sqrt(Phi^2 - lambda^2)))"
    numbers = f"min(1, 1 / ({_n(phi)} + sqrt({_n(phi)}^2 - {lam}^2)))"
    yield Step("Reduction factor", f"{_CODE} (6.49)", formula, numbers, float(strut.chi[0, axis]))


def _strength_factor(group: Group) -> str:
    return "" if group.strength_factor == 1 else f"{_n(group.strength_factor)} * "


def _n(value: float) -> str:
    text = digits(float(value), 5)
    return f"({text})" if text.startswith("-") else text
