"""The worked checks of a beam's stability."""

import math
from collections.abc import Iterator

import numpy as np

from catalog_design.codes.en1993_1_1 import compression, rules_of
from catalog_design.codes.en1993_1_1.box import Box
from catalog_design.mechanics.elements.beam import member_checks as rules
from catalog_design.mechanics.elements.beam.resistance import MINOR_SHARE, Resistance
from catalog_design.mechanics.structure import Structure
from catalog_design.report.workings.beam_steps import compression_steps, moment_steps, scaled
from catalog_design.report.workings.located import Located
from catalog_design.report.workings.steps import CODE, Step, buckling_length_step, number


def growth_formula(section_class: int) -> str:
    """Of c in kyy = Cm (1 + c n), with {} for the slenderness. The class counts from 0."""
    return "min(max({} - 0.2, 0), 0.8)" if section_class < 2 else "0.6 * min({}, 1)"


def _buckling(found: Located, axis: int) -> Iterator[Step]:
    return buckling_steps(found.structure, found.element, found.resistance, found.beam, axis)


def buckling_steps(
    structure: Structure, element: int, resistance: Resistance, beam: int, axis: int
) -> Iterator[Step]:
    """`beam` is the element's number among those of the resistance."""
    yield buckling_length_step(structure, element, axis)
    terms, material, name = resistance.stability, resistance.group.material, "yz"[axis]
    modulus, inertia = material.modulus / 1e6, compression.inertias(resistance.section)[axis] * 1e12
    length = resistance.buckling_lengths[beam, axis] * 1e3
    critical = float(math.pi**2 * modulus * inertia / length**2 / 1e3)
    numbers = f"pi^2 * {number(modulus)} * {number(inertia)} / {number(length)}^2 / 1000"
    formula = f"N_cr,{name} = pi^2 * E * I_{name} / L_cr^2"
    yield Step(f"Critical force about {name}", "Euler", formula, numbers, critical, "kN")
    squash = f"{number(resistance.areas[3] * 1e6)} * {number(resistance.fy / 1e6)} / 1000"
    area, slenderness = (
        "A_eff" if resistance.areas[3] < resistance.section.area else "A",
        float(terms.slenderness[beam, axis]),
    )
    formula = f"lambda_{name} = sqrt({area} * fy / N_cr,{name})"
    numbers = f"sqrt({squash} / {number(critical)})"
    yield Step(f"Slenderness about {name}", f"{CODE} 6.3.1.3", formula, numbers, slenderness)
    chi, curve = (
        float(terms.chi[beam, axis]),
        resistance.rules.buckling_curve(material),
    )
    yield from _reduction(name, slenderness, curve, chi, "(6.49)")
    formula = f"N_b,{name} = chi_{name} * {area} * fy / gamma_M1"
    numbers = f"{number(chi)} * {squash} / {number(resistance.settings.gamma_m1)}"
    force = float(terms.buckling[beam, axis]) / 1e3
    yield scaled(
        resistance.group,
        Step(f"Buckling resistance about {name}", f"{CODE} (6.47)", formula, numbers, force, "kN"),
    )


def _reduction(
    name: str, slenderness: float, curve: str, chi: float, equation: str
) -> Iterator[Step]:
    alpha, lam = compression.IMPERFECTION[curve], number(slenderness)
    phi = 0.5 * (1 + alpha * (slenderness - 0.2) + slenderness**2)
    formula = "Phi = 0.5 * (1 + alpha * (lambda - 0.2) + lambda^2)"
    numbers = f"0.5 * (1 + {alpha} * ({lam} - 0.2) + {lam}^2)"
    yield Step(f"Auxiliary value, curve {curve}", f"{CODE} table 6.1", formula, numbers, phi)
    formula = f"chi_{name} = min(1, 1 / (Phi + sqrt(Phi^2 - lambda^2)))"
    numbers = f"min(1, 1 / ({number(phi)} + sqrt({number(phi)}^2 - {lam}^2)))"
    yield Step("Reduction factor", f"{CODE} {equation}", formula, numbers, chi)


def buckling_moment_steps(resistance: Resistance, beam: int, own: int) -> Iterator[Step]:
    """In the class `own`, counted from 0."""
    section, material = resistance.section, resistance.group.material
    chi, moment = (
        float(resistance.stability.chi_lateral[beam, own]),
        resistance.moduli[own] * resistance.fy,
    )
    shape = rules_of(section)
    if chi < 1:
        if not isinstance(shape, Box):
            raise NotImplementedError(f"no worked critical moment for '{section.name}'")
        length = resistance.buckling_lengths[[beam], 1]
        critical = float(shape.critical_moment(material, length)[0]) / 1e3
        modulus = material.modulus / 1e6
        values = (
            modulus,
            section.iz * 1e12,
            modulus / 2 / (1 + material.poisson),
            section.torsion_constant * 1e12,
        )
        numbers = (
            f"pi / {number(length[0] * 1e3)} * sqrt({' * '.join(map(number, values))}) / 1000000"
        )
        formula = "M_cr = pi / L_cr,z * sqrt(E * I_z * G * I_t)"
        yield Step("Critical moment", "uniform moment", formula, numbers, critical, "kNm")
        slenderness = math.sqrt(moment / 1e3 / critical)
        numbers, formula = (
            f"sqrt({number(moment / 1e3)} / {number(critical)})",
            "lambda_LT = sqrt(W * fy / M_cr)",
        )
        yield Step("Lateral slenderness", f"{CODE} 6.3.2.2", formula, numbers, slenderness)
        yield from _reduction("LT", slenderness, "d", chi, "(6.56)")
    sizes = f"{number(resistance.moduli[own] * 1e6)} * {number(resistance.fy / 1e6)}"
    numbers = f"{sizes} / {number(resistance.settings.gamma_m1)} / 1000"
    limit, formula = float(resistance.stability.bending[beam, own]) / 1e3, "W * fy / gamma_M1"
    if not shape.is_known:
        yield Step("Twisting", "the section's shape is not known", "", "", "NOT CHECKED")
        name, clause = "Moment, if held from twisting", f"{CODE} 6.3.3(4)"
    else:
        name, clause = "Buckling moment", f"{CODE} (6.55)"
        formula, numbers = f"chi_LT * {formula}", f"{number(chi)} * {numbers}"
    yield scaled(resistance.group, Step(name, clause, f"M_b = {formula}", numbers, limit, "kNm"))


def _equivalent_moment(found: Located) -> Iterator[Step]:
    state, rows = found.state, found.state.beams.moment_rows
    weights = rows.matrix[np.flatnonzero(rows.beam == found.beam)].toarray()
    moments = state.line_moment @ found.corner.factors
    row = weights[np.abs(weights @ moments).argmax()]
    points = np.flatnonzero(row)
    for count, point in enumerate(points.tolist(), 1):
        yield from moment_steps(found, point, f"M{count}")
    formula = " + ".join(f"{number(row[p])} * M{count}_Ed" for count, p in enumerate(points, 1))
    numbers = " + ".join(f"{number(row[p])} * {number(moments[p] / 1e3)}" for p in points)
    moment, clause = abs(float(row @ moments)) / 1e3, f"{CODE} table B.3"
    yield Step(
        "Equivalent moment", clause, f"Cm M = abs({formula})", f"abs({numbers})", moment, "kNm"
    )


def beam_column_steps(found: Located) -> Iterator[Step]:
    state, own, beam, terms = (
        found.state,
        found.section_class,
        found.beam,
        found.resistance.stability,
    )
    axis = int(found.rule is not rules.IN_PLANE)
    yield from compression_steps(found)
    yield from (steps := list(_equivalent_moment(found)))
    for about in range(axis + 1):
        yield from _buckling(found, about)
    yield from buckling_moment_steps(found.resistance, beam, own)
    lam, buckling = number(terms.slenderness[beam, 0]), terms.buckling[beam] / 1e3
    growth = growth_formula(own)
    formula = f"k = k_yy / Cm = 1 + {growth.format('lambda_y')} * N_max / N_b,y"
    largest = number(state.line_squeeze[beam] / 1e3)
    numbers = f"1 + {growth.format(lam)} * {largest} / {number(buckling[0])}"
    clause = f"{CODE} table B.1; N_max of the whole design member"
    yield Step("Interaction factor", clause, formula, numbers, float(state.growth[beam]))
    share = f"{number(MINOR_SHARE[own])} * " if axis else ""
    squeeze = f"{number(found.at_corner(state.compression[beam]) / 1e3)} / {number(buckling[axis])}"
    bent = f"{number(float(steps[-1].result))} / {number(terms.bending[beam, own] / 1e3)}"
    formula = f"N_Ed / N_b,{'yz'[axis]} + {share}k * Cm M / M_b"
    yield found.ratio(formula, f"{squeeze} + {share}{number(state.growth[beam])} * {bent}")


def lateral_steps(found: Located) -> Iterator[Step]:
    state, own, beam, terms = (
        found.state,
        found.section_class,
        found.beam,
        found.resistance.stability,
    )
    yield from compression_steps(found)
    yield from moment_steps(found, found.point)
    yield from _buckling(found, 1)
    yield from buckling_moment_steps(found.resistance, beam, own)
    squeeze, moment = (
        found.at_corner(v) / 1e3 for v in (state.compression[beam], state.moment[found.point])
    )
    numbers = f"max(0, {number(squeeze)}) / {number(terms.buckling[beam, 1] / 1e3)}"
    numbers += f" + {number(abs(moment))} / {number(terms.bending[beam, own] / 1e3)}"
    yield found.ratio("max(0, N_Ed) / N_b,z + |M_Ed| / M_b", numbers)
