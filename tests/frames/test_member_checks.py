"""EN 1993-1-1 for beam-columns, against SCI P374 and hand calculations."""

import math
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from catalog_design.codes.en1993_1_1 import rules_of
from catalog_design.mechanics.elements.beam import member_checks as rules
from catalog_design.mechanics.elements.beam.family import PLASTIC_SECTION
from catalog_design.model import Case, MemberLoad, NodeLoad
from catalog_design.verify.first_loading import FIRST_LOADING
from catalog_design.verify.verifier import verify
from tests.builders import analysed, case, checked, group, three_bar_hanger
from tests.frames.builders import (
    FIXED,
    PINNED,
    ROLLER,
    beam,
    frame,
    multiplier,
    portal,
    single_span,
    worst,
)

FY, EPSILON = 355e6, math.sqrt(235 / 355)


def strut(name, length, force, moment, psi, loads=(), **options):
    ends = [NodeLoad(0, 0, "rz", -moment), NodeLoad(0, 1, "rz", psi * moment)]
    loads = [NodeLoad(0, 1, "x", -force), *ends, *loads]
    nodes = [(0, 0, PINNED), (length, 0, ROLLER)]
    return frame(nodes, [beam(0, 1, **options)], loads, [group(name)])


def terms_of(verdict):
    return verdict.structure.families[0].resistance(0, verdict.design[0])


def test_sci_p374_example_6():
    verdict = checked(strut("SHS 150x150x5", 3.6, 525e3, 10.1e3, 0.5, buckling_factor_z=0.5))
    resistance = terms_of(verdict)
    assert resistance.classes(np.array([525e3])) + 1 == 2
    assert resistance.stability.chi[0] == pytest.approx([0.80, 0.95], abs=0.005)
    assert np.interp(-525e3, *resistance.outline(1)) == pytest.approx(35e3, abs=500)
    assert worst(verdict, rules.IN_PLANE) == pytest.approx(0.85, abs=0.005)
    assert worst(verdict, rules.OUT_OF_PLANE) == pytest.approx(0.67, abs=0.01)


def test_sci_p374_example_5_with_its_minor_axis_terms_added():
    verdict = checked(strut("SHS 150x150x6.3", 3.5, 600e3, 20e3, 0.0))
    resistance = terms_of(verdict)
    assert resistance.classes(np.array([600e3])) + 1 == 1
    assert np.interp(-600e3, *resistance.outline(0)) == pytest.approx(47e3, abs=500)
    assert worst(verdict, rules.IN_PLANE) + 0.49 * 5 / 68 == pytest.approx(0.86, abs=0.005)
    assert worst(verdict, rules.OUT_OF_PLANE) + 0.81 * 5 / 68 == pytest.approx(0.79, abs=0.005)


def table_b3(first, last, span):
    """Cm under a uniform load."""
    larger, smaller = sorted((first, last), key=abs, reverse=True)
    psi = smaller / larger
    if abs(span) <= abs(larger):
        ratio = span / larger
        return max(0.4, 0.2 + 0.8 * ratio if ratio >= 0 else 0.1 * (1 - min(psi, 0)) - 0.8 * ratio)
    ratio = larger / span
    return 0.95 + 0.05 * ratio * (1 + 2 * psi if ratio < 0 and psi < 0 else 1)


def test_the_equivalent_moment_is_never_below_table_b3():
    rng = np.random.default_rng(2)
    model = strut("SHS 150x150x6.3", 4, 1e3, 1.0, 1.0, [MemberLoad(0, 0, "y", -1.0)])
    rows = analysed(model).structure.families[0].beams[0].moment_rows.matrix
    x = np.linspace(0, 1, 33)
    for first, last, sag in rng.normal(size=(500, 3)):
        moment = first * (1 - x) + last * x + 4 * sag * x * (1 - x)
        expected = table_b3(first, last, moment[16]) * max(abs(first), abs(last), abs(moment[16]))
        assert expected - 1e-12 <= np.abs(rows @ moment).max() <= np.abs(moment).max() + 1e-12


def test_a_member_that_can_sway_takes_a_cm_of_at_least_0_9():
    family = analysed(portal(10e3, 5e3)).structure.families[0]
    assert (family.beams[0].least_cm.tolist(), family.beams[1].least_cm.tolist()) == (
        [0.9] * 2,
        [0.4],
    )


def test_the_class_follows_the_axial_force():
    section = group("RHS 300x100x6.3").section
    web = (300 - 3 * 6.3) / 6.3
    limits = rules_of(section).class_limits(FY)
    alpha = 0.5 + limits[:2] / (4 * web * 0.0063**2 * FY)
    assert np.array([396, 456]) * EPSILON / (13 * alpha - 1) == pytest.approx([web, web])
    psi = 2 * limits[2] / section.area / FY - 1
    assert 42 * EPSILON / (0.67 + 0.33 * psi) == pytest.approx(web)


@pytest.mark.parametrize(
    ("name", "expected", "modulus"),
    [("SHS 150x150x6.3", 16, "wpl"), ("SHS 150x150x5", 12, "wpl"), ("SHS 180x180x5", 12, "wel")],
)
def test_only_class_1_forms_hinges(name, expected, modulus):
    load = getattr(group(name).section, modulus) * FY / 36
    loads = [MemberLoad(0, 0, "y", -load)]
    model = single_span(6, FIXED, FIXED, loads, name, hinge_rotation_limit=1.0)
    assert multiplier(model, "collapse", 32) == pytest.approx(expected, rel=1e-5)


def test_a_class_4_box_loses_the_middle_of_its_flange():
    section = group("SHS 300x300x6.3").section
    c = 300 - 3 * 6.3
    slenderness = c / 6.3 / (56.8 * EPSILON)
    hole, arm = (1 - (slenderness - 0.22) / slenderness**2) * c * 6.3, (300 - 6.3) / 2
    area = section.area * 1e6
    shift = hole * arm / (area - hole)
    inertia = section.iy * 1e12 + area * shift**2 - hole * (arm + shift) ** 2
    model = single_span(6, PINNED, ROLLER, [MemberLoad(0, 0, "y", -1e4)], "SHS 300x300x6.3")
    assert multiplier(model, "collapse") == pytest.approx(
        inertia / (150 + shift) * 0.355 / 45e3, rel=1e-4
    )


def test_a_class_4_tube_carries_no_bending():
    model = single_span(6, PINNED, ROLLER, [MemberLoad(0, 0, "y", -1e3)], "CHS 508x6.3")
    assert not checked(model).passed


def test_shear_and_its_effect_on_bending():
    section = group("SHS 200x200x10").section
    plastic_shear = section.area / 2 * FY / math.sqrt(3)
    verdict = checked(single_span(0.25, FIXED, "", [NodeLoad(0, 1, "y", 0.9 * plastic_shear)]))
    assert worst(verdict, rules.SHEAR) == pytest.approx(0.9)
    reduced = (section.wpl - 0.8**2 * section.area / 2 * 0.2 / 4) * FY
    assert worst(verdict, rules.HIGH_SHEAR) == pytest.approx(0.9 * plastic_shear * 0.25 / reduced)


@pytest.mark.parametrize("points", [None, 3])
def test_shear_sees_a_load_near_a_support_and_the_self_weight(points):
    loads = [MemberLoad(0, 0, "y", -60e3, 0.1)]
    verdict = checked(
        single_span(6, PINNED, ROLLER, loads, self_weight_case=0, check_points=points)
    )
    found = next(found for found in verdict.findings if found.rule is rules.SHEAR)
    assert found.demand == pytest.approx(59e3 + verdict.design[0].area * 7850 * 9.81 * 3)


def test_a_long_narrow_rhs_buckles_laterally():
    section = group("RHS 300x100x8").section
    critical = math.pi / 15 * math.sqrt(210e9 * section.iz * 210e9 / 2.6 * section.torsion_constant)
    slenderness = math.sqrt(section.wpl * FY / critical)
    phi = 0.5 * (1 + 0.76 * (slenderness - 0.2) + slenderness**2)
    chi = 1 / (phi + math.sqrt(phi**2 - slenderness**2))
    verdict = checked(strut("RHS 300x100x8", 15, 0.0, 100e3, 1.0))
    assert worst(verdict, rules.LATERAL) == pytest.approx(100e3 / (chi * section.wpl * FY))
    braced = strut("RHS 300x100x8", 15, 0.0, 100e3, 1.0, buckling_factor_z=0.2)
    assert worst(checked(braced), rules.LATERAL) is None


def test_the_outer_fibres_must_not_alternate():
    section = group("SHS 200x200x10").section
    loads = [NodeLoad(0, 1, "y", section.wel * FY / 3)]
    model = single_span(3, FIXED, "", loads, cases=[case("W", "reversing")])
    assert multiplier(model, "shakedown") == pytest.approx(1, rel=1e-5)
    assert multiplier(model, "collapse") == pytest.approx(section.wpl / section.wel, rel=1e-5)


def test_a_hinge_must_stay_class_1_under_residual_compression():
    name = "RHS 300x100x6.3"
    verdict = checked(strut(name, 2, 1e3, 1e3, 1.0))
    family, limit = verdict.structure.families[0], terms_of(verdict).class_limits[0]
    residual = np.tile([-limit, 0.0], (verdict.structure.point_count, 1))
    envelopes = verdict.states[0].envelopes
    (found,) = family.yield_checks(verdict.design, envelopes, residual, np.array([0]))
    assert found.utilisation == pytest.approx(1 + 1e3 / limit)


def test_a_box_is_no_safer_than_any_load_in_it():
    cases = [Case("G", 0.7, 1.0), case("W", "reversing")]
    model = portal(30e3, 40e3, 400e3, cases=cases, self_weight_case=0)
    whole = checked(model)
    for box, share in product(whole.boxes, product((0, 0.5, 1), repeat=2)):
        load = box.low + np.array(share) * (box.high - box.low)
        single = verify(whole.structure, whole.design, [replace(box, low=load, high=load)])
        for rule in (PLASTIC_SECTION, rules.SHEAR, rules.IN_PLANE, rules.OUT_OF_PLANE):
            assert worst(single, rule) <= worst(whole, rule) + 1e-12


@pytest.mark.parametrize("name", ["SHS 150x150x6.3", "RHS 300x100x6.3", "CHS 168.3x8"])
def test_a_pin_ended_beam_buckles_as_a_bar_does(name):
    model = strut(name, 5, 1e5, 0.0, 0.0)
    as_bar = replace(model, members=(replace(model.members[0], kind="bar"),))
    assert checked(model).utilisation == pytest.approx(checked(as_bar).utilisation)


def test_residual_compression_can_lower_the_class():
    verdict = checked(strut("RHS 300x100x6.3", 1, 1e3, 50e3, 1.0))
    section, squeeze = verdict.design[0], terms_of(verdict).class_limits[1]
    residual = np.tile([-squeeze, 0.0], (verdict.structure.point_count, 1))
    family, envelopes = verdict.structure.families[0], verdict.states[0].envelopes
    checks = family.member_checks(0, section, "collapse", envelopes, residual)
    (found,) = (found for found in checks if found.rule is rules.ELASTIC_SECTION)
    stress = (squeeze + 1e3) / section.area + 50e3 / section.wel
    assert found.utilisation == pytest.approx(stress / FY)


def test_a_beam_column_must_pass_on_first_loading():
    """The hanger of the truss tests, whose strut is at 1.58 if the side load comes first."""
    model = three_bar_hanger(550e3, 80e3, whole_structure_checks=False)
    members = tuple(beam(m.start, m.end, m.group, "both") for m in model.members)
    verdict = checked(replace(model, members=members))
    assert {found.combination for found in verdict.failures} == {"ULS" + FIRST_LOADING}
    assert verdict.utilisation == pytest.approx(1.58, abs=0.005)


@pytest.mark.parametrize("psi", [1.0, 0.5, 0.0, -0.4])
@pytest.mark.parametrize("at", [0.2, 1.2, 2.0, 2.9, 3.8])
def test_a_small_point_load_never_lowers_cm(psi, at):
    plain, loaded = (
        worst(checked(strut("SHS 150x150x6.3", 4, 500e3, 30e3, psi, loads)), rules.IN_PLANE)
        for loads in ([], [MemberLoad(0, 0, "y", -1.0, at)])
    )
    assert loaded >= plain


def beam_column_by_hand(section, lengths, force, moment, psi, alpha, gamma):
    """6.61 and 6.62 with Annex B, for a section that is of class 3 or better in compression."""
    wall = section.thickness
    if section.shape == "CHS":
        plastic = section.height / wall <= 70 * EPSILON**2
    else:
        web, flange = (side / wall - 3 for side in (section.height, section.width))
        share = min(1, 0.5 + force / (4 * web * wall**2 * FY))
        plastic = flange <= 38 * EPSILON and web <= 456 * EPSILON / (13 * share - 1)
    lam = lengths / np.sqrt(np.array([section.iy, section.iz]) / section.area)
    lam /= math.pi * math.sqrt(210e9 / FY)
    phi = (1 + alpha * (lam - 0.2) + lam**2) / 2
    n = force * gamma / (section.area * FY) * np.maximum(1, phi + np.sqrt(phi**2 - lam**2))
    growth = min(lam[0] - 0.2, 0.8) if plastic else 0.6 * min(lam[0], 1)
    kyy = max(0.4, 0.6 + 0.4 * psi) * (1 + growth * n[0])
    m = moment * gamma / ((section.wpl if plastic else section.wel) * FY)
    return n + kyy * m * np.array([1, 0.6 if plastic else 0.8])


@pytest.mark.parametrize(
    "name",
    ["SHS 150x8", "SHS 150x5", "SHS 180x5", "RHS 180x100x5", "CHS 168.3x4", "CHS 273x5"],
)
@pytest.mark.parametrize(("process", "alpha"), [("hot", 0.21), ("cold", 0.49)])
def test_beam_columns_against_annex_b_written_out(name, process, alpha):
    rng, section = np.random.default_rng(0), group(f"{name} {process}").section
    for _ in range(4):
        length, factors, psi = rng.uniform(3, 6), rng.uniform(0.6, 1.5, 2), rng.uniform(-1, 1)
        force, moment = rng.uniform(0.05, 0.8) * section.area * FY, 0.3 * section.wel * FY
        options = {"buckling_factor_y": factors[0], "buckling_factor_z": factors[1]}
        model = strut(section, length, force, moment, psi, **options)
        verdict = checked(replace(model, settings=replace(model.settings, gamma_m1=1.1)))
        found = [worst(verdict, rule) for rule in (rules.IN_PLANE, rules.OUT_OF_PLANE)]
        expected = beam_column_by_hand(section, length * factors, force, moment, psi, alpha, 1.1)
        assert found == pytest.approx(expected)
