"""Optima that follow by hand.

In the hanger with one area A, the middle bar takes a share s = 2 - sqrt(2) of a load P elastically,
and all three carry (1 + sqrt(2)) A fy at collapse. Between the two the middle bar yields, and is
left with a residual force A fy - s P.
"""

import math
from dataclasses import replace

import pytest
from scipy.optimize import brentq

from catalog_design.model import (
    Combination,
    EnergyBound,
    Limit,
    MemberLoad,
    NodeLoad,
    SizeRange,
    SizeRule,
    SizeTerm,
)
from tests.builders import case
from tests.continuous import builders
from tests.continuous.builders import DENSITY, FY, MODULUS, WALL, areas, boxes, sized, tubes
from tests.frames.builders import beam, frame
from tests.plates.builders import plate

LOAD, HEIGHT, ROOT = 900e3, 3.0, math.sqrt(2)
SHARE = 2 - ROOT
ELASTIC, PLASTIC = SHARE * LOAD / FY, LOAD / FY / (1 + ROOT)
CLOSE = 1e-4


def hanger(*loads, **settings):
    """Without buckling, which the residual force would cause once the load is gone."""
    return builders.hanger(*loads, **{"member_checks": False, **settings})


def area(model):
    return areas(sized(model))[0]


def plastic_elongation(size):
    """The residual force, over the stiffness of the middle bar in series with the two others."""
    return (SHARE * LOAD - size * FY) * HEIGHT * (1 + ROOT) / (MODULUS * size)


def area_at(function, value):
    return brentq(lambda size: function(size) - value, PLASTIC, ELASTIC, xtol=1e-14)


def energy(size):
    return (SHARE * LOAD - size * FY) * plastic_elongation(size) / 2


@pytest.mark.parametrize(
    ("limit_state", "expected"),
    [("elastic", ELASTIC), ("shakedown", PLASTIC), ("collapse", PLASTIC)],
)
def test_the_hanger_in_each_limit_state(limit_state, expected):
    assert area(hanger(limit_state=limit_state)) == pytest.approx(expected, rel=CLOSE)


def test_the_mass_falls_from_the_elastic_to_the_shakedown_design_as_the_energy_bound_grows():
    most = energy(PLASTIC)
    bounds = [0.0, 1e-4 * most, 0.1 * most, 0.6 * most, 2 * most]
    found = [area(hanger(energy_bound=EnergyBound(bound))) for bound in bounds]
    between = [area_at(energy, bound) for bound in bounds[1:-1]]
    assert found == pytest.approx([ELASTIC, *between, PLASTIC], rel=CLOSE)
    assert found == sorted(set(found), reverse=True)


def test_a_plastic_strain_limit():
    expected = area_at(plastic_elongation, 0.4 * FY / MODULUS * HEIGHT)
    assert area(hanger(plastic_strain_limit=0.4)) == pytest.approx(expected, rel=CLOSE)


@pytest.mark.parametrize("limit_state", ["shakedown", "collapse"])
def test_a_dissipation_limit(limit_state):
    model = replace(hanger(), combinations=(Combination("ULS", limit_state, (1.0, 1.0), 800.0),))
    expected = area_at(lambda size: size * FY * plastic_elongation(size), 800.0)
    assert area(model) == pytest.approx(expected, rel=CLOSE)


def test_a_limit_on_elastic_plus_residual_displacement():
    def sag(size):
        """The diagonals stay elastic, and carry what the middle bar does not."""
        return (LOAD - size * FY) * HEIGHT * ROOT / (MODULUS * size)

    model = hanger()
    rows = (*model.combinations, Combination("SLS", "serviceability", (1.0, 1.0)))
    model = replace(model, combinations=rows, limits=(Limit("y", -0.007, 0.007, node=0),))
    assert area(model) == pytest.approx(area_at(sag, 0.007), rel=CLOSE)


def test_a_target_utilisation_leaves_the_design_elastic():
    assert area(hanger(target_utilisation=0.8)) == pytest.approx(ELASTIC / 0.8, rel=CLOSE)


def test_a_collapse_row_of_many_cases_is_governed_by_its_worst_corner():
    shares = (0.3, -0.1, 0.2, 0.5, -0.2)
    model = replace(
        hanger(),
        cases=tuple(case(f"Q{index}", "variable") for index in range(len(shares))),
        loads=tuple(NodeLoad(index, 0, "y", -LOAD * share) for index, share in enumerate(shares)),
        combinations=(Combination("ULS", "collapse", (1.0,) * len(shares)),),
    )
    assert area(model) == pytest.approx(PLASTIC, rel=CLOSE)


def two_groups(diagonal_price=1.0, **settings):
    """Per unit of load carried, the diagonals weigh twice as much as the middle bar."""
    owners = [tubes("diagonals"), tubes("middle")]
    priced = [
        replace(owner, material=replace(owner.material, price_per_kg=price))
        for owner, price in zip(owners, (diagonal_price, 1.0), strict=True)
    ]
    return builders.hanger(
        limit_state="collapse", groups=tuple(priced), whole_structure_checks=False, **settings
    )


LEAST = math.pi * WALL * (0.015 - WALL)
MOSTLY_MIDDLE = [LEAST, LOAD / FY - ROOT * LEAST]
MOSTLY_DIAGONALS = [(LOAD / FY - LEAST) / ROOT, LEAST]


@pytest.mark.parametrize(
    ("objective", "expected", "per_area"),
    [
        ("mass", MOSTLY_MIDDLE, (DENSITY, DENSITY)),
        ("resistance", MOSTLY_MIDDLE, (FY, FY)),
        ("cost", MOSTLY_DIAGONALS, (0.4 * DENSITY, DENSITY)),
    ],
)
def test_each_objective(objective, expected, per_area):
    outcome = sized(two_groups(0.4, objective=objective))
    value = HEIGHT * (2 * ROOT * expected[0] * per_area[0] + expected[1] * per_area[1])
    assert areas(outcome) == pytest.approx(expected, rel=CLOSE)
    assert outcome.objective == pytest.approx(value, rel=CLOSE)


def test_rules_that_make_two_diameters_equal():
    rules = tuple(
        SizeRule("alike", (SizeTerm(sign, 0, "height"), SizeTerm(-sign, 1, "height")))
        for sign in (1.0, -1.0)
    )
    found = areas(sized(replace(two_groups(), size_rules=rules)))
    assert found == pytest.approx([PLASTIC, PLASTIC], rel=CLOSE)


def test_a_limit_on_the_number_of_sections():
    assert areas(sized(two_groups(max_sections=1))) == pytest.approx([PLASTIC] * 2, rel=CLOSE)


def test_a_tie_may_be_too_wide_to_carry_compression():
    """At this load the tube is class 4."""
    model = builders.hanger(5 * LOAD, limit_state="collapse", whole_structure_checks=False)
    assert area(model) == pytest.approx(5 * PLASTIC, rel=CLOSE)


@pytest.mark.parametrize(("limit_state", "divisor"), [("elastic", 12), ("collapse", 16)])
def test_the_wall_of_a_box_beam_fixed_at_both_ends(limit_state, divisor):
    nodes, loads = [(0, 0, "x y rz"), (6, 0, "x y rz")], [MemberLoad(0, 0, "y", -60e3)]
    model = frame(nodes, [beam(0, 1)], loads, [boxes()], None, limit_state, member_checks=False)
    modulus = 60e3 * 6**2 / divisor / FY
    hole = (0.2**3 - 4 * modulus) ** (1 / 3)
    assert sized(model).verdict.design[0].thickness == pytest.approx((0.2 - hole) / 2, rel=CLOSE)


def test_the_thickness_of_a_hinged_plate_at_collapse():
    """Under von Mises' condition it collapses at q R^2 = 6.5164 M0."""
    model = plate(pressure=100e3)
    owner = replace(model.groups[0], size_range=SizeRange("PL", 0.003, 0.04))
    expected = math.sqrt(4 * 100e3 / 6.5164 / owner.material.fy)
    assert area(replace(model, groups=(owner,))) == pytest.approx(expected, rel=2e-3)
