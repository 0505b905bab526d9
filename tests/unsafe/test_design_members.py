"""Dividing a member, or drawing its pieces either way, changes nothing."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from catalog_design.mechanics.elements.beam.member_checks import IN_PLANE, OUT_OF_PLANE, UNTWISTED
from catalog_design.model import Limit, Member, MemberLoad, NodeLoad
from catalog_design.model.design_members import DesignMembers
from catalog_design.verify.displacement import DISPLACEMENT
from tests.builders import checked, demand, group
from tests.frames.builders import FIXED, MODULUS, PINNED, ROLLER, beam, frame, worst

RHS = "RHS 200x120x8"
RIGIDITY = MODULUS * group(RHS).section.iy


def divided(
    stations, ends=(PINNED, ROLLER), turned=(), line_load=0.0, loads=(), angle=0.0, **options
):
    """A straight beam with nodes at these stations, of which the pieces `turned` run backward."""
    held = [ends[0], *[""] * (len(stations) - 2), ends[1]]
    nodes = [
        (s * math.cos(angle), s * math.sin(angle), h) for s, h in zip(stations, held, strict=True)
    ]
    pairs = list(pairwise(range(len(nodes))))
    members = [beam(*(pair[::-1] if i in turned else pair)) for i, pair in enumerate(pairs)]
    spread = [MemberLoad(0, i, "y", line_load) for i in range(len(members))]
    at_ends = [replace(load, node=load.node % len(nodes)) for load in loads]
    return frame(nodes, members, [*spread, *at_ends], [group(RHS)], **options)


LOADINGS = {
    "line load": (-4e3, [NodeLoad(0, -1, "x", -2e5)]),
    "double curvature": (
        0.0,
        [NodeLoad(0, -1, "x", -2e5), NodeLoad(0, 0, "rz", 2e4), NodeLoad(0, -1, "rz", 1e4)],
    ),
    "both": (-6e3, [NodeLoad(0, -1, "x", -2e5), NodeLoad(0, 0, "rz", 4e4)]),
}


@pytest.mark.parametrize("loading", LOADINGS)
@pytest.mark.parametrize(
    ("stations", "turned"), [((0, 4, 8), ()), ((0, 2, 3, 6, 8), (0, 2)), ((0, 1, 8), (1,))]
)
def test_a_divided_beam_column_is_checked_as_one(loading, stations, turned):
    line_load, loads = LOADINGS[loading]
    whole = checked(divided((0, 8), line_load=line_load, loads=loads))
    pieces = checked(divided(stations, turned=turned, line_load=line_load, loads=loads))
    for rule in (IN_PLANE, OUT_OF_PLANE):
        assert worst(pieces, rule) == pytest.approx(worst(whole, rule), rel=2e-3)
    assert pieces.utilisation == pytest.approx(whole.utilisation, rel=2e-3)


def test_a_divided_cantilever_sways_as_one():
    loads = [NodeLoad(0, -1, "y", -6e4), NodeLoad(0, -1, "x", 4e3)]
    whole, pieces = (
        checked(divided(stations, (FIXED, ""), turned, loads=loads, angle=math.pi / 2))
        for stations, turned in (((0, 5), ()), ((0, 1, 3, 5), (1,)))
    )
    assert pieces.sways[0].alpha == pytest.approx(math.pi**2 * RIGIDITY / 100 / 6e4, rel=1e-3)
    assert pieces.utilisation == pytest.approx(whole.utilisation, rel=0.01)


def test_the_slender_piece_of_a_stepped_column_takes_the_force_of_the_other():
    model = divided((0, 3, 6), loads=[NodeLoad(0, 1, "x", -2e5)])
    members = model.members[0], replace(model.members[1], group=1)
    verdict = checked(replace(model, members=members, groups=(group(RHS), group("SHS 50x50x4"))))
    assert (verdict.passed, verdict.governing.subject) == (False, "member 1-2")


def lengths(model, node=None, member=None, **changes):
    nodes = [replace(n, **changes) if i == node else n for i, n in enumerate(model.nodes)]
    members = [replace(m, **changes) if i == member else m for i, m in enumerate(model.members)]
    return DesignMembers(
        replace(model, nodes=tuple(nodes), members=tuple(members))
    ).buckling_lengths


def test_what_sets_the_buckling_lengths():
    model = divided((0, 2, 6))
    assert lengths(model).tolist() == [[6, 6], [6, 6]]
    assert lengths(model, node=1, braced=True).tolist() == [[6, 2], [6, 4]]
    assert lengths(model, node=1, held=frozenset("y")).tolist() == [[2, 2], [4, 4]]
    assert lengths(model, node=1, held=frozenset("x")).tolist() == [[6, 6], [6, 6]]
    assert lengths(model, member=0, buckling_length_z=1.5)[0].tolist() == [6, 1.5]
    assert lengths(model, member=0, buckling_factor_y=0.5)[0].tolist() == [3, 6]
    assert lengths(model, member=0, buckling_factor_y=2.0)[0].tolist() == [6, 6]
    assert lengths(model, member=0, buckling_factor_y=4.0)[0].tolist() == [8, 6]


def test_a_free_end_doubles_the_length_out_of_the_plane():
    model = divided((0, 2, 6), (FIXED, ""))
    assert lengths(model).tolist() == [[6, 12], [6, 12]]
    assert lengths(model, member=0, buckling_factor_z=0.7)[0, 1] == 12
    assert lengths(model, node=2, braced=True).tolist() == [[6, 6], [6, 6]]


def test_a_bracket_does_not_hold_a_column_in_its_plane():
    nodes = [(0, 0, PINNED), (0, 3, ""), (0, 8, "x"), (0.5, 3, "")]
    model = frame(nodes, [beam(0, 1), beam(1, 2), beam(1, 3)], [])
    assert lengths(model)[:, 0].tolist() == [8, 8, 0.5]
    propped = frame(
        [*nodes[:3], (4, 3, PINNED)], [beam(0, 1), beam(1, 2), Member("prop", 1, 3, 0)], []
    )
    assert lengths(propped)[:, 0].tolist() == [3, 5, 4]


def limited(model, member=0):
    limit = Limit("y", -1.0, 1.0, member=member, span_ratio=250)
    return checked(replace(model, limits=(limit,)))


@pytest.mark.parametrize("angle", [0.0, 0.5, 1.2])
@pytest.mark.parametrize(("stations", "turned"), [((0, 8), ()), ((0, 1, 5, 8), (1,))])
@pytest.mark.parametrize(
    ("ends", "factor"), [((PINNED, PINNED), 5 / 384), ((FIXED, ""), 1 / 8), (("", FIXED), 1 / 8)]
)
def test_a_span_limit_holds_the_whole_span_square_to_it(angle, stations, turned, ends, factor):
    model = divided(
        stations,
        ends,
        turned,
        -100.0,
        angle=angle,
        limit_state="serviceability",
        whole_structure_checks=False,
    )
    verdict = limited(model)
    expected = factor * 100 * math.cos(angle) * 8**4 / RIGIDITY
    assert demand(verdict, DISPLACEMENT) == pytest.approx(expected, rel=1e-3)
    assert verdict.governing.resistance == pytest.approx(8 / 250)


def test_the_tip_of_an_overhang_drops_with_the_turn_of_its_root():
    """P a^2 (L + a) / 3 EI."""
    nodes = [(0, 0, PINNED), (6, 0, ROLLER), (8, 0, "")]
    loads = [NodeLoad(0, 2, "y", -1e3)]
    verdict = limited(
        frame(nodes, [beam(0, 1), beam(1, 2)], loads, [group(RHS)], limit_state="serviceability"), 1
    )
    assert demand(verdict, DISPLACEMENT) == pytest.approx(1e3 * 4 * 8 / 3 / RIGIDITY)
    assert verdict.governing.resistance == pytest.approx(2 / 250)


def test_6_62_is_not_shown_for_a_shape_that_is_not_known():
    line_load, loads = LOADINGS["line load"]
    model = divided((0, 8), line_load=line_load, loads=loads)
    own = replace(model.groups[0].section, shape="custom", height=np.nan, width=np.nan)
    verdict = checked(replace(model, groups=(group(own),)))
    assert worst(verdict, OUT_OF_PLANE) is None
    assert worst(verdict, UNTWISTED) > 0
    assert any("Lateral-torsional" in sentence for sentence in verdict.unchecked)


@pytest.mark.parametrize("above", ["ridge", "post"])
def test_a_span_runs_through_a_node_that_only_its_bending_carries(above):
    nodes, members = (
        [(0, 0, PINNED), (6, 0.15 * (above == "ridge"), ""), (12, 0, ROLLER)],
        [beam(0, 1), beam(1, 2)],
    )
    if above == "post":
        nodes += [(6, 2, ""), (9, 2, PINNED)]
        members += [Member("post", 1, 3, 0), Member("stay", 3, 4, 0)]
    loads = [NodeLoad(0, 1, "y", -1e3)]
    verdict = limited(frame(nodes, members, loads, [group(RHS)], limit_state="serviceability"))
    assert verdict.utilisation == pytest.approx(1e3 * 12**3 / 48 / RIGIDITY / (12 / 250), rel=2e-3)


def test_a_factor_above_1_on_a_piece_gets_a_warning():
    model = divided((0, 3, 6), loads=[NodeLoad(0, -1, "x", -1e4)])
    assert not checked(model).warnings
    members = tuple(replace(member, buckling_factor_z=2.0) for member in model.members)
    (warning,) = checked(replace(model, members=members)).warnings
    assert "checked over 6 m about z" in warning


def test_each_bay_of_a_hung_rail_keeps_its_own_limit():
    """Its middle hangs from a girder far stiffer than itself."""
    nodes = [(0, 0, PINNED), (6, 0, ""), (12, 0, ROLLER), (5, 2, FIXED), (6, 2, "")]
    members = [beam(0, 1), beam(1, 2), beam(3, 4, 1), Member("rod", 1, 4, 1)]
    loads = [MemberLoad(0, bay, "y", -1e3) for bay in (0, 1)]
    groups = [group(RHS), group("SHS 400x400x20")]
    verdict = limited(frame(nodes, members, loads, groups, limit_state="serviceability"))
    assert verdict.utilisation == pytest.approx(1e3 * 6**4 / 185 / RIGIDITY / (6 / 250), rel=0.02)


def test_a_span_that_ends_at_an_apex_leaves_that_unchecked_until_it_has_a_limit():
    nodes = [(0, 0, PINNED), (6, 2, ""), (12, 0, ROLLER)]
    model = frame(nodes, [beam(0, 1), beam(1, 2)], [], limit_state="serviceability")
    assert any("deflection of node 1" in sentence for sentence in limited(model).unchecked)
    limits = Limit("y", -1.0, 1.0, member=0, span_ratio=250), Limit("y", -0.05, 0.05, node=1)
    assert not any(
        "deflection" in each for each in checked(replace(model, limits=limits)).unchecked
    )
