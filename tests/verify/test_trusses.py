"""The verifier on a node hung from three bars, whose every state has a closed form."""

import math
from dataclasses import replace

import pytest

from catalog_design.mechanics.assembly import assemble
from catalog_design.mechanics.elements.bar import BUCKLING, PLASTIC_STRAIN
from catalog_design.model import Case, Combination, EnergyBound, InputError, Limit, Member, NodeLoad
from catalog_design.verify.displacement import DISPLACEMENT
from catalog_design.verify.first_loading import FIRST_LOADING
from catalog_design.verify.plasticity import DISSIPATION, RESIDUAL_ENERGY
from catalog_design.verify.states import COLLAPSE, NO_SHAKEDOWN
from tests.builders import checked, demand, group, node, three_bar_hanger
from tests.frames.builders import multiplier

AREA = group("CHS 60.3x5").section.area
YIELD, EA, ROOT = AREA * 355e6, AREA * 210e9, math.sqrt(2)
ELASTIC_LIMIT = 1 + 1 / ROOT
# At twice its yield force the middle bar has shed this share of it, and stretched by this much.
SHED = 2 / ELASTIC_LIMIT - 1
STRETCH = (6 / ROOT - 3) * YIELD / EA


def hanger(load, limit_state="shakedown", kind="variable", **settings):
    groups = (group("CHS 60.3x5"),) * 2
    return three_bar_hanger(
        load * YIELD, 0, limit_state, groups, kind, member_checks=False, **settings
    )


@pytest.mark.parametrize(
    ("kind", "limit_state", "expected"),
    [
        ("variable", "elastic", ELASTIC_LIMIT),
        ("variable", "shakedown", 1 + ROOT),
        ("variable", "collapse", 1 + ROOT),
        ("reversing", "shakedown", ELASTIC_LIMIT),
        ("reversing", "collapse", 1 + ROOT),
    ],
)
def test_limit_loads(kind, limit_state, expected):
    assert multiplier(hanger(1, kind=kind), limit_state) == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    ("limit_state", "rule"), [("shakedown", NO_SHAKEDOWN), ("collapse", COLLAPSE)]
)
def test_a_failure_says_how_far_off_it_is(limit_state, rule):
    verdict = checked(hanger(3, limit_state))
    assert not verdict.passed
    assert demand(verdict, rule) == pytest.approx(3 / (1 + ROOT), rel=1e-5)


def test_residual_energy_against_a_random_bound():
    energy = (SHED * YIELD) ** 2 * 3 * (1 + ROOT) / 2 / EA
    for mean, passes in ((1.32 * energy, True), (1.30 * energy, False)):
        verdict = checked(hanger(2, energy_bound=EnergyBound(mean, 0.1 * energy, 0.001)))
        assert demand(verdict, RESIDUAL_ENERGY) == pytest.approx(energy)
        assert verdict.passed == passes


def test_plastic_strain_is_limited():
    verdict = checked(hanger(2, plastic_strain_limit=0.4))
    assert verdict.governing.rule is PLASTIC_STRAIN
    assert verdict.governing.demand == pytest.approx(STRETCH)


@pytest.mark.parametrize(
    ("limit_state", "kind", "senses"),
    [("shakedown", "variable", 1), ("collapse", "variable", 1), ("collapse", "reversing", 2)],
)
def test_dissipation(limit_state, kind, senses):
    row = Combination("ULS", limit_state, (1.0, 0.0), dissipation_limit=1.0)
    verdict = checked(replace(hanger(2, kind=kind), combinations=(row,)))
    assert demand(verdict, DISSIPATION) == pytest.approx(senses * YIELD * STRETCH)


def test_residual_displacement_adds_but_never_relieves():
    model = hanger(2)
    elastic = 3 * YIELD / ELASTIC_LIMIT / EA
    residual = 6 / ROOT * YIELD / EA - 2 * elastic
    for factor, limit, expected in (
        (0.5, Limit("y", -1.0, math.inf, 0), elastic + residual),
        (-0.5, Limit("y", -math.inf, 1.0, 0), elastic),
    ):
        rows = (*model.combinations, Combination("SLS", "serviceability", (factor, 0.0)))
        verdict = checked(replace(model, combinations=rows, limits=(limit,)))
        assert demand(verdict, DISPLACEMENT) == pytest.approx(expected)


def test_a_strut_buckles_if_the_side_load_comes_first():
    verdict = checked(three_bar_hanger(550e3, 80e3, whole_structure_checks=False))
    used = {
        found.combination: found.utilisation.max()
        for found in verdict.findings
        if found.rule is BUCKLING
    }
    assert used == pytest.approx({"ULS": 0.81, "ULS" + FIRST_LOADING: 1.58}, abs=0.005)
    assert not verdict.passed


@pytest.mark.parametrize("degrees", [0, 30, 77])
@pytest.mark.parametrize(
    ("places", "ends"),
    [
        ([(0, 0), (4, 0), (2, 0)], [(0, 2), (2, 1)]),
        ([(0, 0), (4, 0), (4, 3), (0, 3)], [(1, 2), (2, 3), (3, 0)]),
    ],
)
def test_a_mechanism_is_refused_however_it_is_turned(places, ends, degrees):
    cosine, sine = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    nodes = tuple(
        node(
            index,
            round(x * cosine - y * sine, 6),
            round(x * sine + y * cosine, 6),
            held="x y" * (index < 2),
        )
        for index, (x, y) in enumerate(places)
    )
    members = tuple(Member(str(pair), *pair, 0) for pair in ends)
    with pytest.raises(InputError, match="mechanism"):
        assemble(
            replace(hanger(1), nodes=nodes, members=members, loads=(NodeLoad(0, 2, "y", 1.0),))
        )


def test_dissipation_is_summed_over_unequal_senses():
    row = Combination("ULS", "collapse", (1.0, 0.0), dissipation_limit=1.0)
    model = replace(
        hanger(2), cases=(Case("down", -0.9, 1), Case("side", 0, 1)), combinations=(row,)
    )
    upward = (0.8 * 6 / ROOT - 3) * YIELD / EA
    assert demand(checked(model), DISSIPATION) == pytest.approx(YIELD * (STRETCH + upward))


def test_a_negative_factor_turns_a_range_round():
    cases = (Case("down", 0.2, 1), Case("side", 0, 1))
    rows = (Combination("ULS", "elastic", (-1.0, 0.0)),)
    verdict = checked(replace(hanger(1), cases=cases, combinations=rows))
    (envelope,) = verdict.states[0].envelopes
    found = envelope.lower()[1, 0], envelope.upper()[1, 0]
    assert found == pytest.approx((-YIELD / ELASTIC_LIMIT, -0.2 * YIELD / ELASTIC_LIMIT))


@pytest.mark.parametrize("limit_state", ["elastic", "shakedown", "collapse"])
def test_under_a_target_nothing_may_yield(limit_state):
    for share, passes in ((0.79, True), (0.81, False), (1.05, False)):
        model = hanger(share * ELASTIC_LIMIT, limit_state, target_utilisation=0.8)
        assert checked(model).passed == passes


@pytest.mark.parametrize("limit_state", ["elastic", "shakedown", "collapse"])
@pytest.mark.parametrize(("load", "held"), [(0.0, ""), (1e9, "x y")])
def test_bars_that_carry_nothing_pass(limit_state, load, held):
    model = three_bar_hanger(load, load, limit_state)
    verdict = checked(replace(model, nodes=(node("tip", 0, 0, held=held), *model.nodes[1:])))
    assert (verdict.passed, verdict.utilisation, verdict.warnings) == (True, 0, ())
