"""The sway imperfection, alpha_cr, and second-order effects, against closed forms."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq

from catalog_design.mechanics.elements.beam.family import HINGE_ROTATION
from catalog_design.model import Case, Mass, Member, NodeLoad, Spectrum
from catalog_design.verify.second_order import CRITICAL_LOAD, DRIFT_SENSITIVITY
from tests.builders import case, checked, first_order, group
from tests.frames.builders import (
    FIXED,
    MODULUS,
    PINNED,
    beam,
    cantilever_column,
    frame,
    multiplier,
    portal,
    worst,
)

SECTION = group("SHS 200x200x10").section
EI = MODULUS * SECTION.iy
EULER = math.pi**2 * EI / 8**2


def largest_moment(states):
    return max(
        np.abs(e.middle() + s.residual.resultants)[:, 1].max() for s in states for e in s.envelopes
    )


@pytest.mark.parametrize(("height", "tilt"), [(3, 1 / 200), (6.25, 0.8 / 200), (16, 1 / 300)])
def test_the_tilt_acts_both_ways(height, tilt):
    for side in (1e3, -1e3):
        verdict = checked(cantilever_column(height, 5e3, side))
        assert largest_moment(verdict.states) == pytest.approx((1e3 + tilt * 5e3) * height)


def test_no_sway_without_member_checks():
    verdict = checked(cantilever_column(4, EULER, 1e3, member_checks=False))
    assert verdict.passed
    assert largest_moment(verdict.states) == pytest.approx(4e3)


def test_alpha_cr_of_a_cantilever():
    assert checked(cantilever_column(4, 1e5, 0)).sways[0].alpha == pytest.approx(
        EULER / 1e5, rel=1e-3
    )


@pytest.mark.parametrize("feet", [PINNED, FIXED])
def test_alpha_cr_of_a_portal(feet):
    """Timoshenko's equations, which leave out the columns' shortening."""
    verdict = checked(portal(0.0, 0.0, 1e5, feet))
    spring = 6 * verdict.design[1].iy / 6 * 4 / SECTION.iy
    if feet == PINNED:
        root = brentq(lambda u: u * math.tan(u) - spring, 0.1, 1.57)
    else:
        root = brentq(lambda u: u / math.tan(u) + spring, 1.58, 3.14)
    assert verdict.sways[0].alpha == pytest.approx(root**2 * EI / 16 / 1e5, rel=4e-3)


def test_a_leaning_bar_and_the_worst_corner_count():
    nodes = [(0, 0, FIXED), (0, 4, ""), (5, 4, ""), (5, 0, PINNED)]
    members = [beam(0, 1), Member("link", 1, 2, 0), Member("post", 3, 2, 0)]
    loads = [NodeLoad(0, 2, "y", 1e5), NodeLoad(1, 2, "y", 4e4)]
    verdict = checked(frame(nodes, members, loads, cases=[case("Q", "reversing"), case("G")]))
    stiffness = 1 / (4**3 / 3 / EI + 5 / MODULUS / SECTION.area)
    assert verdict.sways[0].alpha == pytest.approx(stiffness * 4 / 6e4)


def test_buckling_between_held_nodes_is_no_sway():
    nodes = [(0, 0, PINNED), (0, 8, ""), (4, 8, PINNED)]
    members = [beam(0, 1), Member("brace", 1, 2, 0)]
    verdict = checked(frame(nodes, members, [NodeLoad(0, 1, "y", -EULER / 2)]))
    assert verdict.sways[0].alpha > 1000
    assert verdict.passed


@pytest.mark.parametrize(("alpha", "factor"), [(10.5, None), (8, 8 / 7), (4, 4 / 3)])
def test_sway_effects_are_amplified_below_10(alpha, factor):
    verdict = checked(first_order(cantilever_column(4, EULER / alpha, 5e3)))
    if factor is None:
        assert not verdict.second_order
    else:
        ratio = largest_moment(verdict.second_order) / largest_moment(verdict.states)
        assert ratio == pytest.approx(factor, rel=1e-3)


@pytest.mark.parametrize(("alpha", "is_counted"), [(10.5, True), (30, True), (200, False)])
def test_above_10_second_order_counts_where_it_adds_more_than_one_and_a_half_percent(
    alpha, is_counted
):
    """Beams keep 0.8 EI in it. The side load uses about 0.8 of the section."""
    verdict = checked(cantilever_column(4, EULER / alpha, 38e3))
    assert bool(verdict.second_order) == is_counted
    if is_counted:
        ratio = largest_moment(verdict.second_order) / largest_moment(verdict.states)
        assert ratio == pytest.approx(1 / (1 - 1 / (0.8 * alpha)), rel=5e-3)


def test_a_frame_fails_below_3():
    assert checked(cantilever_column(4, EULER / 3.05, 0)).passed
    assert checked(cantilever_column(4, EULER / 2.95, 0)).governing.rule is CRITICAL_LOAD


def leaning_portal(side, lean):
    """A portal without axial force in its columns, which holds up a loaded post."""
    nodes = [(0, 0, FIXED), (0, 4, ""), (6, 4, ""), (6, 0, FIXED), (9, 4, ""), (9, 0, PINNED)]
    members = [beam(0, 1), beam(1, 2), beam(3, 2), Member("link", 2, 4, 1), Member("post", 5, 4, 1)]
    loads = [NodeLoad(0, 1, "x", side), NodeLoad(0, 4, "y", -lean)]
    groups = [group("SHS 200x200x10"), group("SHS 400x400x20")]
    return first_order(frame(nodes, members, loads, groups, limit_state="collapse"))


def test_a_frame_with_hinges_is_in_equilibrium_on_its_deformed_shape():
    """The storey's end moments balance H h + P (tilt h + sway), and a little P-delta."""
    side, lean = 0.85 * SECTION.wpl * 355e6, 650e3
    verdict = checked(leaning_portal(side, lean))
    assert 10 < verdict.sways[0].alpha < 15
    assert verdict.passed
    assert worst(verdict, HINGE_ROTATION, second_order=True) > worst(verdict, HINGE_ROTATION)
    state = verdict.second_order[0]
    element = verdict.structure.elements.point_element
    moments = (state.envelopes[0].middle() + state.residual.resultants)[:, 1]
    columns = [moments[element == member] for member in (0, 2)]
    rotations = [state.residual.flow.strains[element == member, 1] for member in (0, 2)]
    sways = [
        -(2 * m[0] + m[1]) * 16 / 6 / EI - r[0] * 4 for m, r in zip(columns, rotations, strict=True)
    ]
    resisted = sum(m[1] - m[0] for m in columns)
    assert 1 <= (resisted - side * 4) / (lean * (4 / 200 + sways[1])) <= 1.02


def test_second_order_lowers_the_collapse_load_unless_alpha_cr_is_15():
    plastic = SECTION.wpl * 355e6
    stiff, soft = (leaning_portal(0.96 * plastic, lean) for lean in (400e3, 650e3))
    assert checked(stiff).sways[0].alpha > 15
    assert checked(stiff).passed
    failed = checked(soft)
    assert not failed.passed
    assert all("second order" in found.combination for found in failed.failures)
    assert 0.9 < multiplier(soft, "collapse") < 1


@pytest.mark.parametrize(("behaviour", "passes"), [(1.0, True), (3.0, True), (5.0, False)])
def test_theta_grows_with_the_behaviour_factor(behaviour, passes):
    spectrum = Spectrum("EC8 type 1", ground_acceleration=1.0, behaviour_factor=behaviour)
    model = cantilever_column(4, EULER / 20, 0, cases=[case("G"), Case("E", -1, 1, spectrum)])
    verdict = checked(replace(model, masses=(Mass(1, "x", 5e3),)))
    assert worst(verdict, DRIFT_SENSITIVITY) == pytest.approx(behaviour / 20 / 0.2, rel=1e-3)
    assert (verdict.passed, bool(verdict.second_order)) == (passes, behaviour > 2)
