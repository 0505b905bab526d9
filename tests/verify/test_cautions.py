"""Designs that meet every check and may fail all the same never pass in silence."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest
from scipy.linalg import eigh

from catalog_design.mechanics.truss_buckling import TrussBuckling
from catalog_design.model import Combination, EnergyBound, Member, Model, NodeLoad, Settings
from catalog_design.verify.plasticity import dissipation
from tests.builders import case, checked, group, node, scaled, three_bar_hanger
from tests.frames.builders import PINNED, beam, frame, multiplier, portal

AREA = group("CHS 60.3x5").section.area
YIELD, ROOT = AREA * 355e6, math.sqrt(2)


def figure(warning, before):
    return float(re.search(rf"{before} ([\d.]+\d)", warning)[1])


def star(supports, loads, strength, kind, limit_state="shakedown"):
    """Equal bars from one node. The first never yields, and has `strength` times their resistance.

    Loads are (x, y) in yield forces, a case each.
    """
    checked_only = group("CHS 60.3x5", plastic=False, strength_factor=strength)
    return Model(
        groups=(checked_only, group("CHS 60.3x5")),
        nodes=(node("hub", 0, 0), *(node(place, *place, held="x y") for place in supports)),
        members=tuple(Member(f"bar {i}", 0, i + 1, min(i, 1)) for i in range(len(supports))),
        cases=tuple(case(str(index), kind) for index in range(len(loads))),
        loads=tuple(
            NodeLoad(index, 0, axis, value * YIELD)
            for index, load in enumerate(loads)
            for axis, value in zip("xy", load, strict=True)
        ),
        combinations=(Combination("ULS", limit_state, (1.0,) * len(loads)),),
        settings=Settings(member_checks=False),
    )


@pytest.mark.parametrize("limit_state", ["shakedown", "collapse"])
def test_a_strut_that_is_relieved_only_late(limit_state):
    """The strut carries (side - down + the vertical's force)/sqrt 2, and the vertical yields."""
    groups = group("CHS 60.3x5"), group("CHS 76.1x3.2", strength_factor=0.3)
    verdict = checked(three_bar_hanger(217e3, 180e3, limit_state, groups, "permanent"))
    assert verdict.passed
    (warning,) = verdict.warnings
    assert "Member 'right'" in warning
    share = float(re.search(r"At ([\d.]+)%", warning)[1]) / 100
    area = groups[1].section.area

    def force(share):
        vertical = min(share * 217e3 * area / (area + AREA / ROOT), 0.3 * area * 355e6)
        return (share * (180e3 - 217e3) + vertical) / ROOT

    at_full_load = verdict.element_checks[2].utilisation
    expected = at_full_load * force(share) / force(1)
    # Both the share and the utilisation are printed to three digits.
    assert figure(warning, "check is at") == pytest.approx(expected, abs=1.5e-3)
    assert expected > 1


@pytest.mark.parametrize("idle_cases", [0, 5])
def test_a_bar_that_passes_elastic_and_shaken_down_but_not_under_one_load_alone(idle_cases):
    loads = np.array([(-2.0, -4.0), (0.0, 6.0)]) * 0.506
    supports = [(0, 3), (-3, 3), (0, -3), (-3, -3)]
    model = star(supports, [*loads, *[(1e-6, 0)] * idle_cases], 1.16, "variable")
    verdict = checked(model)
    assert verdict.passed
    # Under the upward load alone the bar below yields. The diagonals and the bar above share the
    # rest as 1/sqrt 2 to 1.
    expected = (loads[1, 1] - 1) / (1 + 1 / ROOT) / 1.16
    assert expected > 1.02
    (warning,) = verdict.warnings
    assert "Member 'bar 0'" in warning
    # Both the share and the utilisation are printed to three digits.
    assert figure(warning, "check is at") == pytest.approx(expected, abs=1.5e-3)
    assert not checked(star(supports, loads, 1.2, "variable")).warnings


def test_a_design_that_fails_is_not_said_to_pass():
    verdict = checked(three_bar_hanger(550e3, 80e3))
    assert not verdict.passed
    assert not verdict.warnings


def shallow_truss(load, limit_state="elastic", kind="permanent", **settings):
    return Model(
        groups=(group("CHS 114.3x5"),),
        nodes=(node("a", -2, 0, held="x y"), node("b", 2, 0, held="x y"), node("apex", 0, 0.05)),
        members=(Member("left", 0, 2, 0), Member("right", 1, 2, 0)),
        cases=(case("G", kind),),
        loads=(NodeLoad(0, 2, "y", load),),
        combinations=(Combination("ULS", limit_state, (1.0,)),),
        settings=Settings(**settings),
    )


@pytest.mark.parametrize("limit_state", ["elastic", "shakedown", "collapse"])
@pytest.mark.parametrize(("sense", "kind"), [(-1, "permanent"), (1, "reversing")])
def test_a_shallow_truss_snaps_through(limit_state, sense, kind):
    """The apex has the stiffness 2 EA sin^2 / L, and loses 2 N cos^2 / L with N = P / (2 sin)."""
    angle = math.atan(0.05 / 2)
    critical = (
        2 * 210e9 * group("CHS 114.3x5").section.area * math.sin(angle) * math.tan(angle) ** 2
    )
    verdict = checked(shallow_truss(sense * critical / 2, limit_state, kind))
    assert verdict.passed
    (warning,) = verdict.warnings
    assert "as a whole at 2 times" in warning
    assert "node 'apex' in y" in warning
    assert not checked(shallow_truss(-critical / 10.1)).warnings
    assert not checked(shallow_truss(critical / 2)).warnings
    assert not checked(shallow_truss(-critical / 2, member_checks=False)).warnings


def test_a_mast_buckles_as_a_dense_eigenproblem_says():
    bays, section = 30, group("CHS 114.3x5").section
    places = np.array([(x, y) for y in range(bays + 1) for x in (0, 0.5)])
    ends = [
        (2 * y + a, 2 * y + b) for y in range(bays) for a, b in ((0, 2), (1, 3), (0, 3), (2, 3))
    ]
    top = len(places) - 1
    model = Model(
        groups=(group(section),),
        nodes=tuple(node(i, *place, held="x y" * (i < 2)) for i, place in enumerate(places)),
        members=tuple(Member(str(pair), *pair, 0) for pair in ends),
        cases=(case("G"), case("Q", "variable")),
        loads=(NodeLoad(0, top, "y", -20e3), NodeLoad(1, top - 1, "y", -20e3)),
        combinations=(Combination("ULS", "elastic", (1.0, 1.0)),),
    )
    elastic, geometric = np.zeros((2, places.size, places.size))
    for a, b in ends:
        chord, both = places[b] - places[a], np.ix_(*[[2 * a, 2 * a + 1, 2 * b, 2 * b + 1]] * 2)
        length, signs = np.linalg.norm(chord), [[1, -1], [-1, 1]]
        along = np.outer(chord, chord) / length**2
        elastic[both] += np.kron(signs, along) * 210e9 * section.area / length
        # Each leg carries its own load, and the bracing nothing.
        geometric[both] += np.kron(signs, np.eye(2) - along) * 20e3 * (b - a == 2) / length
    expected = 1 / eigh(geometric[4:, 4:], elastic[4:, 4:], eigvals_only=True)[-1]
    verdict = checked(model)
    found = TrussBuckling(verdict.analysis).below(10, verdict.states[0].envelopes)
    assert found.alpha == pytest.approx(expected)
    assert any("buckles as a whole" in warning for warning in verdict.warnings)


def column_in_two(force, middle="", **options):
    nodes = [(0, 0, PINNED), (0, 1.2, middle), (0, 2.4, "x")]
    members = [beam(0, 1, **options), beam(2, 1, **options)]
    return checked(frame(nodes, members, [NodeLoad(0, 2, "y", -force)], [group("SHS 150x8 cold")]))


def test_a_node_that_only_divides_a_strut_does_not_hold_it():
    """Over its whole 2.4 m this column has lambda = 0.55 and chi = 0.81: it buckles at 1250 kN."""
    verdict = column_in_two(1300e3)
    assert verdict.passed
    assert "one of 2 in a line of 2.4 m" in verdict.warnings[0]
    assert not column_in_two(1300e3, "x").warnings
    assert not column_in_two(100e3).warnings
    assert not column_in_two(900e3, buckling_factor_y=2.0, buckling_factor_z=2.0).warnings


@pytest.mark.parametrize("limit_state", ["shakedown", "collapse"])
def test_second_order_work_beyond_a_limit(limit_state):
    groups = [group("SHS 200x200x10"), group("RHS 200x120x8")]
    model = portal(30e3, 60e3, 300e3, groups=groups, limit_state=limit_state)
    model = scaled(model, 0.98 * multiplier(model, limit_state, precision=1e-2))
    free = checked(model)
    first, second = (max(map(dissipation, states)) for states in (free.states, free.second_order))
    assert second > 1.1 * first

    def limited(work, **settings):
        row = replace(model.combinations[0], dissipation_limit=work)
        return checked(replace(model, combinations=(row,), settings=Settings(**settings)))

    assert "dissipation of 'ULS (second order)'" in limited(1.05 * first + 1).warnings[0]
    assert not limited(1.01 * second).warnings
    if limit_state == "shakedown":
        bound = EnergyBound(1.01 * free.shakedown.residual.energy)
        assert "residual energy" in limited(None, energy_bound=bound).warnings[0]
