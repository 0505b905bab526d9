"""A weak part must not hide behind another, behind another load, or behind tension."""

import math
from dataclasses import replace

import pytest

from catalog_design.model import Combination, Limit, Member, NodeLoad
from catalog_design.verify.checks.bracing import BRACING_FORCE
from catalog_design.verify.checks.nonlinear import LIMIT_LOAD
from tests.builders import case, checked, demand, group
from tests.frames.builders import FIXED, MODULUS, PINNED, beam, frame

SECTION = group("SHS 200x200x10").section
EULER = math.pi**2 * MODULUS * SECTION.iy / 12**2


def two_columns(kind, limit_state):
    """The first is a little softer. The second's load is of this kind, and it takes the wind."""
    nodes = [(0, 0, FIXED), (0, 6, ""), (5, 0, FIXED), (5, 6, "")]
    loads = [
        NodeLoad(0, 1, "y", -EULER / 3.6),
        NodeLoad(1, 3, "y", -EULER / 4),
        NodeLoad(2, 3, "x", 2e4),
    ]
    cases = [case("G"), case("Q", kind), case("W", "variable")]
    model = frame(nodes, [beam(0, 1), beam(2, 3)], loads, cases=cases, limit_state=limit_state)
    return replace(model, limits=(Limit("x", -0.1, 0.1, node=3),))


@pytest.mark.parametrize("limit_state", ["elastic", "shakedown", "collapse", "serviceability"])
def test_a_variable_load_is_as_bad_as_a_permanent_one(limit_state):
    variable, permanent = (
        checked(two_columns(kind, limit_state)) for kind in ("variable", "permanent")
    )
    assert "(" in permanent.governing.combination
    assert variable.utilisation == pytest.approx(permanent.utilisation, rel=1e-3)


def column_and_arch(column, arch, rise=0.06, **settings):
    """Loads are shares of each part's linear buckling load, in a case each."""
    critical = 2 * MODULUS * SECTION.area * (rise / math.hypot(rise, 3)) ** 3
    nodes = [(0, 0, FIXED), (0, 6, ""), (5, 0, PINNED), (8, rise, ""), (11, 0, PINNED)]
    members = [beam(0, 1, buckling_length_z=6.0), Member("left", 2, 3, 0), Member("right", 3, 4, 0)]
    loads = [NodeLoad(0, 1, "y", -column * EULER), NodeLoad(1, 3, "y", -arch * critical)]
    return frame(nodes, members, loads, cases=[case("A"), case("B")], **settings)


@pytest.mark.parametrize("rows", [[(1.0, 1.0)], [(1.0, 0.0), (0.0, 1.0)]])
@pytest.mark.parametrize("rise", [0.06, 0.043, 0.03, 0.015])
def test_an_arch_snaps_beside_a_softer_column(rows, rise):
    """Even a perfect one does at 1 / sqrt 27 of its linear buckling load."""
    combinations = tuple(Combination(str(row), "elastic", row) for row in rows)
    verdict = checked(replace(column_and_arch(1 / 3.2, 1 / 3.5, rise), combinations=combinations))
    assert LIMIT_LOAD in {found.rule for found in verdict.failures}


def test_what_is_too_near_buckling_to_amplify_fails_whatever_the_floor():
    assert not checked(column_and_arch(1 / 1.28, 1 / 1.2, min_alpha_cr=1.0)).passed


def test_a_hanger_in_tension_does_not_hold_the_column_that_it_hangs_from():
    """Its foot is steadied only by a post of a twentieth of the column's stiffness."""
    nodes = [(0, 0, FIXED), (0, 6, ""), (0.1, 6, ""), (0.1, 5, ""), (2, 5, ""), (2, 0, FIXED)]
    members = [
        beam(0, 1),
        beam(1, 2),
        Member("link", 2, 3, 0),
        Member("stay", 3, 4, 1),
        beam(5, 4, 1),
    ]
    groups = [group(SECTION), group("SHS 100x100x5")]
    verdict = checked(frame(nodes, members, [NodeLoad(0, 3, "y", -EULER / 2)], groups))
    assert 2 < verdict.sways[0].alpha < 2.5


def test_a_pull_that_may_be_absent_does_not_excuse_a_brace():
    nodes = [(0, 0, PINNED), (0, 6, ""), (0, 12, "x"), (3, 6, PINNED)]
    members = [Member("lower", 0, 1, 0), Member("upper", 1, 2, 0), Member("brace", 1, 3, 0)]
    loads = [NodeLoad(0, 2, "y", -1e5), NodeLoad(1, 1, "x", -5e3)]
    model = frame(nodes, members, loads, cases=[case("G"), case("W", "variable")])
    assert demand(checked(model), BRACING_FORCE) == pytest.approx(1e3)


@pytest.mark.parametrize("rows", [[(1.0, 0.0), (0.0, 1.0)], [(1.0, 1.0)]])
def test_an_arch_among_more_soft_columns_than_modes_are_sought_fails_or_is_named(rows):
    model = column_and_arch(1 / 3.2, 1 / 3.5)
    foot, top = model.nodes[:2]
    for count in range(45):
        at = len(model.nodes)
        moved = [
            replace(n, name=f"{n.name} {count}", position=(-1.0 - count, n.position[1]))
            for n in (foot, top)
        ]
        column = beam(at, at + 1, buckling_length_z=6.0)
        load = replace(model.loads[0], node=at + 1)
        model = replace(
            model,
            nodes=(*model.nodes, *moved),
            members=(*model.members, column),
            loads=(*model.loads, load),
        )
    combinations = tuple(Combination(str(row), "elastic", row) for row in rows)
    verdict = checked(replace(model, combinations=combinations))
    assert any("very many modes" in sentence for sentence in verdict.unchecked)
    assert len(rows) == 1 or not verdict.passed
