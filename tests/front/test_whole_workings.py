"""Worked checks and tables of design members, of sagging bars and of the structure as a whole."""

import math
from dataclasses import replace
from itertools import product
from pathlib import Path

import pytest

from catalog_design.mechanics.elements.beam.member_checks import IN_PLANE, UNTWISTED
from catalog_design.model import Combination, Member, MemberLoad, NodeLoad, Section
from catalog_design.report.results.loads import displacement_rows, reaction_rows
from catalog_design.report.tables.design import check_table, member_table
from catalog_design.report.tables.frames import frame_tables
from catalog_design.report.workings.bar import worked_bar, worked_duty
from catalog_design.report.workings.beam import worked_beam
from catalog_design.verify.checks.bracing import BRACING_FORCE, STEPPED_CHORD
from catalog_design.workbook import read_model
from tests.builders import case, checked, group, node, three_bar_hanger
from tests.frames.builders import PINNED, ROLLER, beam, cantilever_column, frame, single_span
from tests.front.calculator import recompute, recomputed

UNSAFE = Path(__file__).parents[1] / "unsafe" / "cases"
OWN = Section("own", "custom", 2.85e-3, 1.94e-5, 1.42e-6, 1.94e-4, 2.2e-4)


def unsafe(name):
    return checked(read_model(UNSAFE / f"{name}.xlsx"))


def named(steps, quantity):
    return [step for step in steps if step.quantity.startswith(quantity)]


def worst_checks(verdict, wanted):
    return [verdict.worst_check(f) for f in verdict.findings if f.element.size and wanted(f)]


@pytest.mark.parametrize("path", sorted(UNSAFE.glob("*.xlsx")), ids=lambda path: path.stem)
def test_the_working_of_an_unsafe_case_ends_at_its_verdict(path):
    assert recomputed(unsafe(path.stem))


@pytest.mark.parametrize(
    ("name", "stage"),
    [
        ("on_the_way", "(on the way)"),
        ("residual_then_uplift", "(after yielding)"),
        ("flagpole", "(second order)"),
        ("sway_deflection", "(nonlinear)"),
        ("idle_brace", "(second order)"),
        ("polygon_arch", "(nonlinear)"),
    ],
)
def test_each_check_of_a_stage_is_worked_in_that_stage(name, stage):
    verdict = unsafe(name)
    checks = worst_checks(
        verdict, lambda f: f.combination.endswith(stage) and f.point is not None and f.rule.targeted
    )
    assert checks
    for check in (check for check in checks if "range" not in check.rule.name):
        is_bar = verdict.structure.model.members[check.element].kind == "bar"
        steps = recompute((worked_bar if is_bar else worked_beam)(verdict, check))
        assert steps[-1].result == pytest.approx(check.utilisation)
        assert any(check.combination in step.clause for step in steps)


def test_the_table_of_members_holds_the_force_on_the_way():
    verdict = unsafe("on_the_way")
    lowest = member_table(verdict)["min N [kN]"][verdict.governing.element]
    assert lowest == pytest.approx(-verdict.governing.demand / 1e3)


def test_the_tilt_has_a_line_of_its_own():
    """300 kN on each of two posts, over 200, in a brace at 3 to 4."""
    steps = recomputed(unsafe("idle_brace"))
    assert named(steps, "Added by the tilt")[-1].result == pytest.approx(-600 / 200 * 5 / 4)


def test_second_order_is_shown_beside_the_first_order_moment():
    verdict = checked(cantilever_column(4, 3e5, 2e4))
    (check, *_) = worst_checks(verdict, lambda f: f.rule is IN_PLANE and "second" in f.combination)
    steps = recompute(worked_beam(verdict, check))
    (moment,), (added,) = named(steps, "Design moment"), named(steps, "Added by imperfections")
    assert moment.formula == "M1_Ed = 1 * M1(G) + dM1"
    assert moment.result - added.result == pytest.approx(-20 * 4)
    assert added.result < 0


def test_a_displacement_in_second_order_is_shown_beside_that_of_first_order():
    verdict = unsafe("sway_deflection")
    (first,) = named(recomputed(verdict), "Displacement in first order")
    (row,) = displacement_rows(verdict)
    assert first.result == pytest.approx(row.high.max() * 1e3)


def test_a_snap_through_is_worked_and_listed():
    verdict = unsafe("tied_rafters")
    (limit,), sway = named(recomputed(verdict), "Largest factor"), frame_tables(verdict)["Sway"]
    assert (sway["nonlinear"], sway["limit load factor"]) == (["yes"], [limit.result])
    assert limit.result < 0.6 and sway["alpha_cr"][0] > 3


@pytest.mark.parametrize(
    ("name", "source", "millimetres"),
    [("flagpole", "B is not held", 6000), ("split_rafter", "4 members buckle as one", 8000)],
)
def test_a_buckling_length_says_where_it_comes_from(name, source, millimetres):
    length = named(recomputed(unsafe(name)), "Buckling length")[-1]
    assert source in length.clause and length.result == pytest.approx(millimetres)


def test_a_buckling_length_in_metres():
    model = three_bar_hanger(-100e3, 0, "elastic")
    members = tuple(replace(member, buckling_length_z=7.0) for member in model.members)
    lengths = named(recomputed(checked(replace(model, members=members))), "Buckling length")
    assert {(step.clause, step.result) for step in lengths} == {("given in Members", 7000)}


@pytest.mark.parametrize("reversed_ones", list(product([False, True], repeat=3)))
def test_a_divided_member_of_several_groups_takes_its_end_moments_from_its_ends(reversed_ones):
    """Moments of 30 and 15 kNm at its ends give Cm M = 0.6 x 30 + 0.4 x 15."""
    nodes = [(0, 0, PINNED), (2, 0, ""), (4, 0, ""), (6, 0, ROLLER)]
    members = [beam(*(i, i + 1)[:: 1 - 2 * back], i) for i, back in enumerate(reversed_ones)]
    loads = [NodeLoad(0, 3, "x", -1e5), NodeLoad(0, 0, "rz", -3e4), NodeLoad(0, 3, "rz", 1.5e4)]
    groups = [group(f"SHS 200x200x{wall}", name=str(wall)) for wall in (12.5, 8, 10)]
    verdict = checked(frame(nodes, members, loads, groups))
    recomputed(verdict)
    found = next(found for found in verdict.findings if found.rule is IN_PLANE)
    check = verdict.check(found, found.element.tolist().index(1))
    steps = recompute(worked_beam(verdict, check))
    assert named(steps, "Equivalent moment")[0].result == pytest.approx(24)
    assert steps[-1].result == pytest.approx(check.utilisation)
    places = {step.clause.split()[-1] for step in named(steps, "Design moment")}
    assert places == {members[0].name, members[2].name}


def test_an_unknown_shape_is_never_shown_to_pass_in_twisting():
    loads = [MemberLoad(0, 0, "y", -5e3), NodeLoad(0, 1, "x", -3e4)]
    verdict = checked(single_span(4, PINNED, ROLLER, loads, OWN))
    checks = worst_checks(verdict, lambda found: found.rule in (IN_PLANE, UNTWISTED))
    assert {check.rule for check in checks} == {IN_PLANE, UNTWISTED}
    for check in checks:
        steps = recompute(worked_beam(verdict, check))
        assert steps[-1].result == pytest.approx(check.utilisation)
        assert named(steps, "Twisting")[0].result == "NOT CHECKED"
        assert "chi_LT" not in str(steps) and "6.62)" not in str(steps)
    assert "6.62)" not in str(check_table(verdict))


def level_bar(section, force, **settings):
    nodes, loads = [(0, 0, PINNED), (9, 0, ROLLER)], [NodeLoad(0, 1, "x", force)]
    members = [Member("bar", 0, 1, 0)]
    return frame(nodes, members, loads, [group(section)], self_weight_case=0, **settings)


@pytest.mark.parametrize("target", [1, 0.8])
@pytest.mark.parametrize("force", [-4e4, 4e5, 0])
@pytest.mark.parametrize("section", ["CHS 88.9x4", "RHS 200x100x5", "SHS 250x250x5", OWN])
def test_a_bar_under_its_own_weight(section, force, target):
    verdict = checked(level_bar(section, force, target_utilisation=target))
    steps, weight = recomputed(verdict), verdict.design[0].area * 7850 * 9.81e-3
    assert named(steps, "Moment of its own")[0].result == pytest.approx(weight * 9**2 / 8)
    assert not named(steps, "Governs")
    if section is OWN:
        assert "6.62)" not in f"{steps} {check_table(verdict)}" and "chi_LT" not in str(steps)


def test_a_bar_that_cannot_carry_its_own_weight():
    model = level_bar("CHS 21.3x2.3", 1e3)
    verdict = checked(replace(model, nodes=(model.nodes[0], node(1, 30, 0, held="y"))))
    assert named(recomputed(verdict), "Bending resistance") and not verdict.passed


def propped_chord(sections, **braced):
    """Two bars in line under 400 kN, with a post from a support to the node between them."""
    nodes = [(0, 0, PINNED), (3, 0, ""), (6, 0, ROLLER), (3, -4, PINNED)]
    members = [Member("first", 0, 1, 0), Member("second", 1, 2, 1), Member("post", 1, 3, 2)]
    groups = [group(section, name=str(index)) for index, section in enumerate(sections)]
    model = frame(nodes, members, [NodeLoad(0, 2, "x", -4e5)], groups)
    middle = replace(model.nodes[1], **braced)
    return replace(model, nodes=(model.nodes[0], middle, *model.nodes[2:]))


def test_a_bracing_force_is_a_hundredth_of_the_chords():
    verdict = checked(propped_chord(["CHS 168.3x8"] * 2 + ["CHS 60.3x4"]))
    (check, *_) = worst_checks(verdict, lambda found: found.rule is BRACING_FORCE)
    steps = recompute(worked_duty(verdict, check))
    assert steps[-1].result == check.utilisation
    assert named(steps, "Compression in member")[0].result == pytest.approx(400)
    force = named(steps, "Design force")[-1]
    assert (force.clause, force.result) == ("bracing force", pytest.approx(4))


def test_the_weak_part_of_a_stepped_chord_takes_the_force_of_the_other():
    model = propped_chord(["CHS 219.1x8", "CHS 139.7x5", "CHS 114.3x5"], braced=False)
    verdict = checked(replace(model, loads=(*model.loads, NodeLoad(0, 1, "x", -2e5))))
    forces = [step for step in recomputed(verdict) if step.clause == STEPPED_CHORD.name]
    assert [step.result for step in forces] == pytest.approx([600])


def test_a_space_truss_has_one_row_for_its_four_tilts():
    angles = [2 * math.pi * leg / 3 for leg in range(3)]
    feet = (node(a, math.cos(a), math.sin(a), 0, held="x y z") for a in angles)
    model = replace(
        three_bar_hanger(0, 0),
        nodes=(node("top", 0, 0, 4), *feet),
        cases=(case("G"),),
        loads=(NodeLoad(0, 0, "z", -3e4),),
        combinations=(Combination("ULS", "elastic", (1.5,)), Combination("ALS", "collapse", (1,))),
    )
    verdict = checked(model)
    sway = frame_tables(verdict)["Sway"]
    assert (sway["combination"], sway["nonlinear"]) == (["ULS", "ALS"], ["no", "no"])
    assert set(sway["imperfection"]) == {"tilted to +x, -x, +y, -y"}
    assert [row.name for row in reaction_rows(verdict)] == ["case G", "ULS", "ALS"]
    assert named(recomputed(verdict), "Added by the tilt")
