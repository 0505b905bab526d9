"""Hinges: load multipliers, rotations, residual deflection and dissipation."""

from dataclasses import replace

import numpy as np
import pytest

from catalog_design.codes.en1993_1_1 import rules_of
from catalog_design.mechanics.elements.beam.family import HINGE_ROTATION
from catalog_design.model import Combination, Limit, MemberLoad, NodeLoad
from catalog_design.verify.displacement import DISPLACEMENT
from catalog_design.verify.plasticity import DISSIPATION
from tests.builders import case, checked, demand, example, group
from tests.frames.builders import (
    FIXED,
    MODULUS,
    PINNED,
    ROLLER,
    beam,
    cantilever_column,
    frame,
    multiplier,
    single_span,
)

SECTION = group("SHS 200x200x10").section
EI, MP = MODULUS * SECTION.iy, SECTION.wpl * 355e6
LIMIT_STATES = ("elastic", "shakedown", "collapse")


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("two_span_beam", (64 / 13, 96 / 19, 6)),
        ("two_span_beam_energy", (64 / 13, 4.98988, 6)),
        ("portal", (2.42424, 20 / 7, 3)),
        ("regular_frame_3x4", (1.28617, 2.0115, 2.4615)),
    ],
)
def test_reference_multipliers(name, expected):
    model = example(name)
    assert [multiplier(model, state) for state in LIMIT_STATES] == pytest.approx(expected, rel=3e-5)


def test_automatic_points_find_the_hinges_off_midspan():
    """An independent program with 21 points per beam gives 1.9358 and 2.4441."""
    model = example("regular_frame_3x4")
    model = replace(model, settings=replace(model.settings, check_points=None))
    found = [multiplier(model, state) for state in LIMIT_STATES[1:]]
    assert found == pytest.approx((1.9358, 2.4441), rel=2e-3)


def test_a_propped_cantilever_collapses_at_its_closed_form():
    model = single_span(6, FIXED, ROLLER, [MemberLoad(0, 0, "y", -MP / 36)])
    assert multiplier(model, "collapse") == pytest.approx(6 + 4 * 2**0.5, rel=2e-3)


def test_a_tubes_facets_lie_inside_the_curve_and_within_one_percent():
    n = np.linspace(0, 1, 2001)[:-1]
    ratio = np.interp(n, *rules_of(group("CHS 168.3x8").section).interaction_corners()) / (
        1 - n**1.7
    )
    assert 0.99 <= ratio.min() <= ratio.max() <= 1 + 1e-12


@pytest.mark.parametrize("n", [-0.9, -0.5, 0.1, 0.6])
@pytest.mark.parametrize("name", ["SHS 200x200x10", "RHS 300x100x10", "CHS 168.3x8"])
def test_a_hinge_follows_the_codes_interaction(name, n):
    section = group(name).section
    web = min(0.5, 1 - 2 * section.width * section.thickness / section.area)
    m = 1 - abs(n) ** 1.7 if name.startswith("CHS") else min(1, (1 - abs(n)) / (1 - web / 2))
    forces = n * section.area * 355e6, m * section.wpl * 355e6
    model = cantilever_column(1.0, *forces, name, member_checks=False)
    assert 0.99 <= multiplier(model, "elastic") <= 1 + 2e-6


def clamped(share, **options):
    """The ends yield at q = 12 Mp/L^2, and the beam collapses at 16."""
    loads = [MemberLoad(0, 0, "y", -share * MP / 36)]
    return single_span(6, FIXED, FIXED, loads, limit_state="shakedown", **options)


def test_end_hinges_turn_and_leave_a_deflection():
    model = clamped(15)
    rows = (*model.combinations, Combination("SLS", "serviceability", (1.0,)))
    verdict = checked(replace(model, combinations=rows, limits=(Limit("y", -1, 1, member=0),)))
    excess = 3 * MP / 36
    assert demand(verdict, HINGE_ROTATION) == pytest.approx(excess * 6**3 / 24 / EI)
    sag = (12 * MP / 36 + 5 * excess) * 6**4 / 384 / EI
    assert demand(verdict, DISPLACEMENT) == pytest.approx(sag)
    assert not checked(clamped(15, hinge_rotation_limit=0.01)).passed


def test_a_span_hinge_kinks_the_residual_deflection():
    """Two spans, one loaded at its middle: that section yields first, at P = 64 Mp/(13 L)."""
    nodes = [(0, 0, PINNED), (6, 0, ROLLER), (12, 0, ROLLER)]
    load = 5.5 * MP / 6
    model = frame(
        nodes,
        [beam(0, 1), beam(1, 2)],
        [MemberLoad(0, 0, "y", -load, 3.0)],
        limit_state="shakedown",
    )
    rows = (*model.combinations, Combination("SLS", "serviceability", (0.0,)))
    verdict = checked(replace(model, combinations=rows, limits=(Limit("y", -1, 1, member=0),)))
    support = 2 * (13 * load * 6 / 64 - MP)
    rotation = 2 * support * 2 * 6 / 3 / EI
    assert demand(verdict, HINGE_ROTATION) == pytest.approx(rotation)
    assert demand(verdict, DISPLACEMENT) == pytest.approx(rotation * 1.5 - support * 36 / 16 / EI)


@pytest.mark.parametrize("second", [(1, 2), (2, 1)])
def test_two_ends_that_meet_are_one_hinge(second):
    nodes = [(0, 0, PINNED), (6, 0, ROLLER), (12, 0, ROLLER)]
    loads = [MemberLoad(0, member, "y", -10 * MP / 36) for member in (0, 1)]
    verdict = checked(frame(nodes, [beam(0, 1), beam(*second)], loads, limit_state="shakedown"))
    assert demand(verdict, HINGE_ROTATION) == pytest.approx(2 * (2 * MP / 36) * 6**3 / 24 / EI)


def test_dissipation_is_summed_over_both_senses():
    model = clamped(15, cases=[case("W", "reversing")], member_checks=False)
    row = Combination("ULS", "collapse", (1.0,), dissipation_limit=1e3)
    verdict = checked(replace(model, combinations=(row,)))
    assert demand(verdict, DISSIPATION) == pytest.approx(4 * MP * 3 * MP / 36 * 6**3 / 24 / EI)
    assert verdict.governing.rule is DISSIPATION


def test_groups_that_may_not_yield_and_the_strength_factor():
    model = clamped(1)
    for options, expected in (({}, 16), ({"plastic": False}, 12), ({"strength_factor": 0.5}, 8)):
        changed = replace(model, groups=(group("SHS 200x200x10", **options),))
        changed = replace(changed, settings=replace(model.settings, hinge_rotation_limit=1.0))
        assert multiplier(changed, "collapse", 32) == pytest.approx(expected, rel=1e-5)


def test_without_axial_interaction_only_the_moment_counts():
    loads = [NodeLoad(0, 1, "x", 1e8), NodeLoad(0, 1, "y", MP / 4)]
    model = single_span(2, FIXED, "", loads, member_checks=False, axial_interaction=False)
    assert multiplier(model, "elastic") == pytest.approx(2, rel=1e-5)


@pytest.mark.parametrize("at", [0.6, 0.9, 1.1, 9.1])
def test_two_hinges_close_together_do_not_cancel(at):
    """With hinges at the near end and under the load, the long part is a cantilever under known
    forces. The near hinge turns by its tip's deflection over the short part, less that part's bend.
    """
    section, near = group("SHS 150x150x6.3").section, min(at, 10 - at)
    plastic, stiffness, far = section.wpl * 355e6, 210e9 * section.iy, 10 - near
    shear = 1.9 * plastic / far
    loads = [MemberLoad(0, 0, "y", -2 * plastic / near - shear, at)]
    model = single_span(10, FIXED, FIXED, loads, section, limit_state="collapse")
    sag = (shear * far**3 / 3 - plastic * far**2 / 2) / stiffness
    verdict = checked(model)
    assert demand(verdict, HINGE_ROTATION) == pytest.approx(
        sag / near - plastic * near / 6 / stiffness
    )
    assert not verdict.passed
