"""EN 1993-1-1 for bars, against published values and hand calculations."""

import math
from dataclasses import replace

import numpy as np
import pytest

from catalog_design.codes.en1993_1_1 import compression, rules_of
from catalog_design.mechanics.elements import bar
from catalog_design.model import Combination, Member, Model, NodeLoad, Section, Settings
from catalog_design.model.catalogs import GRADES, named_section
from tests.builders import case, checked, group, node, three_bar_hanger

# The reduction factors of EN 1993-1-1 figure 6.4, as tabulated to four decimals: a, b, c, d.
CURVES = {
    0.3: (0.9775, 0.9641, 0.9491, 0.9235),
    0.5: (0.9243, 0.8842, 0.8430, 0.7793),
    0.8: (0.7957, 0.7245, 0.6622, 0.5797),
    1.0: (0.6656, 0.5970, 0.5399, 0.4671),
    1.5: (0.3724, 0.3422, 0.3145, 0.2766),
    2.0: (0.2229, 0.2095, 0.1962, 0.1766),
    3.0: (0.1036, 0.0994, 0.0951, 0.0882),
}


def strut(section, length, force=1e3, grade="S355", factors=(1, 1), owner=None, **settings):
    """The verdict on one bar under a compression."""
    return checked(
        Model(
            groups=(group(section, grade=grade, **(owner or {})),),
            nodes=(node("a", 0, 0, held="x y"), node("b", length, 0, held="y")),
            members=(Member("strut", 0, 1, 0, "bar", False, False, *factors),),
            cases=(case("G"),),
            loads=(NodeLoad(0, 1, "x", -force),),
            combinations=(Combination("ULS", "elastic", (1.0,)),),
            settings=Settings(**settings),
        )
    )


def resistance(*arguments, **options):
    return strut(*arguments, **options).governing.resistance


def by_hand(area, inertia, length, fy, alpha):
    """6.47 to 6.50."""
    slenderness = math.sqrt(area * fy / (math.pi**2 * 210e9 * inertia / length**2))
    phi = (1 + alpha * (slenderness - 0.2) + slenderness**2) / 2
    return min(1, 1 / (phi + math.sqrt(phi**2 - slenderness**2))) * area * fy


@pytest.mark.parametrize("slenderness", CURVES)
def test_the_buckling_curves(slenderness):
    found = [compression.reduction_factor(np.array(slenderness), curve) for curve in "abcd"]
    assert found == pytest.approx(CURVES[slenderness], abs=5.1e-5)


@pytest.mark.parametrize(
    ("name", "grade", "length", "kilonewtons", "within"),
    [
        # SCI P374, examples 2, 5 and 7, which round chi to two decimals.
        ("SHS 200x200x6.3", "S355", 6.0, 1151, 0.003),
        ("SHS 150x150x6.3", "S355", 3.5, 1014, 0.01),
        ("SHS 150x150x5", "S355", 3.5, 815, 0.014),
        # Designers' Guide to EN 1993-1-1, example 6.7, by Autodesk Robot and by SDC Verifier.
        ("CHS 244.5x10", "S275", 4.0, 1836.5, 0.001),
        ("CHS 244.5x10", "S355", 4.0, 2297, 0.001),
        # STAAD.Pro's verification example of a pipe section.
        ("CHS 114.3x8", "S275", 6.0, 191.7, 0.002),
    ],
)
def test_published_struts(name, grade, length, kilonewtons, within):
    governing = strut(name, length, grade=grade).governing
    assert governing.rule is bar.BUCKLING
    assert governing.resistance == pytest.approx(kilonewtons * 1e3, rel=within)


def test_sci_p374_example_6_has_a_length_for_each_axis():
    model = three_bar_hanger(0, 0, groups=(group("SHS 150x150x5"),) * 2)
    owner = model.groups[0]
    found = bar.strut_resistance(model, owner, owner.section, np.array([[3.6, 1.8]]))
    assert found.slenderness[0] == pytest.approx([0.8, 0.4], abs=0.005)
    assert found.chi[0] == pytest.approx([0.80, 0.95], abs=0.005)


@pytest.mark.parametrize("name", ["RHS 200x100x8", "RHS 100x200x8"])
@pytest.mark.parametrize(
    ("factors", "axis", "length"), [((1, 1), "iz", 5), ((1, 0.4), "iy", 5), ((0.5, 0.8), "iz", 4)]
)
def test_an_rhs_buckles_about_its_worse_axis_and_y_is_the_major(name, factors, axis, length):
    section = named_section("RHS 200x100x8", "hot")
    expected = by_hand(section.area, getattr(section, axis), length, 355e6, 0.21)
    assert resistance(name, 5, factors=factors) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("name", "grade", "alpha"),
    [
        ("SHS 100x100x6.3 hot", "S235", 0.21),
        ("SHS 100x100x6.3 hot", "S420", 0.21),
        ("SHS 100x100x6.3 hot", "S460", 0.13),
        ("SHS 100x100x6 cold", "S355", 0.49),
        ("SHS 100x100x6 cold", "S460", 0.49),
        ("CHS 114.3x5 cold", "S355", 0.49),
        ("BOX 100x6", "S460", 0.34),
        ("BOX 100x6 cold", "S355", 0.49),
    ],
)
def test_the_curve_follows_process_and_grade(name, grade, alpha):
    section = named_section(name, "hot")
    expected = by_hand(section.area, section.iy, 3, int(grade[1:]) * 1e6, alpha)
    assert resistance(section, 3, grade=grade) == pytest.approx(expected)


@pytest.mark.parametrize(("curve", "alpha"), [(None, 0.49), ("d", 0.76)])
def test_a_section_of_your_own_takes_curve_c_unless_told(curve, alpha):
    section = Section("own", "custom", 2e-3, 4e-6, 1e-6, curve=curve)
    assert resistance(section, 2) == pytest.approx(by_hand(2e-3, 1e-6, 2, 355e6, alpha))


def test_a_strut_without_a_second_moment_never_passes():
    assert not strut(Section("own", "custom", 2e-3), 1).passed
    assert strut(Section("own", "custom", 2e-3), 1, member_checks=False).passed


@pytest.mark.parametrize(
    ("grade", "thin", "thick"),
    [
        ("S235", 235, 215),
        ("S275", 275, 255),
        ("S355", 355, 335),
        ("S420", 420, 390),
        ("S460", 460, 430),
    ],
)
def test_table_3_1_steps_down_above_40_mm(grade, thin, thick):
    for wall, fy in ((40, thin), (50, thick)):
        area = math.pi * (508 - wall) * wall
        for force in (1e3, -1e3):
            found = resistance(f"CHS 508x{wall}", 0.5, force, grade)
            assert found == pytest.approx(area * fy)


@pytest.mark.parametrize(
    ("name", "grade", "expected"),
    [
        # d/t against 50, 70 and 90 times 235/fy, which are 33.1, 46.3 and 59.6 in S355.
        *((f"CHS {d}x4", "S235", c) for d, c in ((200, 1), (201, 2), (280, 2), (281, 3))),
        *((f"CHS {d}x4", "S235", c) for d, c in ((360, 3), (361, 4))),
        *((f"CHS {d}x4", "S355", c) for d, c in ((132, 1), (133, 2), (186, 3), (239, 4))),
        # (h - 3t)/t against 33, 38 and 42 times its root: 26.8, 30.9 and 34.2 in S355.
        *((f"SHS {h}x5", "S235", c) for h, c in ((180, 1), (181, 2), (205, 2), (206, 3))),
        *((f"SHS {h}x5", "S235", c) for h, c in ((225, 3), (226, 4))),
        *((f"SHS {h}x5", "S355", c) for h, c in ((149, 1), (150, 2), (170, 3), (186, 4))),
        ("RHS 200x100x5", "S355", 4),
    ],
)
def test_table_5_2_on_both_sides_of_each_limit(name, grade, expected):
    assert rules_of(named_section(name, "hot")).compression_class(GRADES[grade].fy) == expected


@pytest.mark.parametrize(("name", "walls"), [("SHS 200x200x5", 4), ("RHS 200x100x5", 2)])
def test_a_class_4_box_buckles_on_its_effective_area(name, walls):
    """c = 185 mm, so lambda_p = 37/(56.8 * 0.8136) = 0.8006 and rho = 0.5806/0.6410 = 0.9058."""
    section = named_section(name, "hot")
    area = section.area - walls * (1 - 0.9058) * 185 * 5e-6
    assert resistance(name, 0.3) == pytest.approx(area * 355e6, rel=1e-4)
    assert resistance(name, 5) == pytest.approx(by_hand(area, section.iz, 5, 355e6, 0.21), rel=1e-4)
    assert resistance(name, 5, -1e3) == pytest.approx(section.area * 355e6)


def test_a_class_4_tube_carries_tension_only():
    squeezed = strut("CHS 323.9x5", 1, 100.0)
    assert not squeezed.passed
    assert squeezed.governing.rule is bar.SLENDER_TUBE
    assert strut("CHS 323.9x5", 1, -1700e3).passed


def test_partial_factors_and_the_strength_factor():
    name, options = "CHS 114.3x5", {"gamma_m0": 1.05, "gamma_m1": 1.1}
    section, weak = named_section(name, "hot"), {"strength_factor": 0.8}
    squash, buckling = section.area * 355e6, by_hand(section.area, section.iy, 4, 355e6, 0.21)
    assert resistance(name, 4, -1e3, owner=weak, **options) == pytest.approx(0.8 * squash / 1.05)
    assert resistance(name, 4, owner=weak, **options) == pytest.approx(0.8 * buckling / 1.1)
    assert resistance(name, 0.7, gamma_m0=1.2) == pytest.approx(squash / 1.2)
    assert resistance(name, 4, member_checks=False, **options) == pytest.approx(squash / 1.05)


@pytest.mark.parametrize(
    ("name", "length", "options", "ductile"),
    [
        ("CHS 114.3x5", 0.58, {}, True),
        ("CHS 114.3x5", 0.60, {}, False),
        ("CHS 114.3x3.2", 0.3, {}, False),
        ("CHS 114.3x5", 4.0, {"buckled_bars_yield": True}, True),
        ("CHS 114.3x5", 4.0, {"member_checks": False}, True),
        ("CHS 323.9x5", 0.3, {"buckled_bars_yield": True}, False),
    ],
)
def test_a_strut_yields_only_if_stocky_and_of_class_1(name, length, options, ductile):
    """CHS 114.3x5 has i = 38.7 mm, so a slenderness of 0.2 at 0.2 * 76.4 * 38.7 = 591 mm."""
    domain = strut(name, length, **options).states[0].domain
    assert domain.ductile.tolist() == [True, ductile]


@pytest.mark.parametrize(("most", "passes"), [(124, True), (123, False)])
def test_the_slenderness_limit_takes_the_worse_axis(most, passes):
    """RHS 200x100x8 has iz = 40.6 mm."""
    assert strut("RHS 200x100x8", 5, -1e3, owner={"max_slenderness": most}).passed == passes


@pytest.mark.parametrize("target", [1.0, 0.8])
def test_a_check_passes_up_to_one_millionth_above_its_target(target):
    section = replace(named_section("CHS 114.3x5", "hot"), area=1e-3)
    for excess, passes in ((0.9e-6, True), (1.1e-6, False)):
        force = -target * 355e3 * (1 + excess)
        assert strut(section, 2, force, target_utilisation=target).passed == passes
