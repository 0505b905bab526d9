"""Forces, deflections and reactions, against closed forms and the PyNite frame program."""

import math
from dataclasses import replace

import numpy as np
import pytest
from Pynite import FEModel3D

from catalog_design.mechanics.assembly import assemble
from catalog_design.model import (
    GRAVITY,
    InputError,
    Limit,
    Mass,
    Member,
    MemberLoad,
    NodeLoad,
    Place,
)
from tests.builders import analysed, case, group, node
from tests.frames.builders import FIXED, MODULUS, PINNED, ROLLER, beam, frame, portal, single_span

EI = MODULUS * group("SHS 200x200x10").section.iy


def resultants(analysis, member, load_case=0):
    own = analysis.structure.elements.point_element == member
    return analysis.response().resultants[own, :, load_case].T


def deflections(model, member=0, direction="y"):
    limited = replace(model, limits=(Limit(direction, -1.0, 1.0, member=member),))
    return analysed(limited).response().probes[:, 0]


def hinged_truss(*loads):
    nodes = [(0, 0, PINNED), (2.5, 0, ""), (5, 0, ROLLER), (2.5, 2, "")]
    ends = [(0, 3), (3, 2), (0, 1), (1, 2), (1, 3)]
    return frame(nodes, [beam(*pair, hinges="both") for pair in ends], loads)


def test_beams_hinged_at_every_end_form_a_truss():
    analysis = analysed(hinged_truss(NodeLoad(0, 3, "y", -20e3)))
    forces = [resultants(analysis, member)[0, 0] for member in range(5)]
    assert forces == pytest.approx([-16.008e3, -16.008e3, 12.5e3, 12.5e3, 0], abs=1.0)


def test_a_moment_on_a_pin_is_an_error():
    with pytest.raises(InputError, match=r"Loads!C2.*no beam is rigidly joined"):
        assemble(hinged_truss(NodeLoad(0, 3, "rz", 1e3, Place("Loads", "C2"))))


def test_a_member_with_nothing_free():
    model = single_span(6, FIXED, FIXED, [MemberLoad(0, 0, "y", -10e3)])
    moment = resultants(analysed(model), 0)[1]
    assert (moment[0], moment[-1], moment.max()) == pytest.approx((-30e3, -30e3, 15e3))
    assert deflections(model).min() == pytest.approx(-10e3 * 6**4 / 384 / EI)


@pytest.mark.parametrize("hinges", [("end", ""), ("", "start"), ("end", "start")])
def test_fixed_hinge_fixed_whichever_member_has_the_hinge(hinges):
    members = [beam(0, 1, hinges=hinges[0]), beam(1, 2, hinges=hinges[1])]
    loads = [MemberLoad(0, member, "y", -9e3) for member in (0, 1)]
    analysis = analysed(frame([(0, 0, FIXED), (5, 0, ""), (10, 0, FIXED)], members, loads))
    assert resultants(analysis, 0)[1, 0] == pytest.approx(-112.5e3)
    assert resultants(analysis, 1)[1, -1] == pytest.approx(-112.5e3)
    assert analysis.response().displacements[4, 0] == pytest.approx(-703.125e3 / EI)


def test_swapping_a_sloping_members_ends_changes_nothing():
    nodes = [(0, 0, FIXED), (4, 3, ""), (9, 3, PINNED)]
    found = []
    for rafter, at in ((beam(0, 1, hinges="start"), 2.0), (beam(1, 0, hinges="end"), 3.0)):
        loads = [MemberLoad(0, 0, "y", -4e3), MemberLoad(0, 0, "x", 7e3, at)]
        found.append(analysed(frame(nodes, [rafter, beam(1, 2)], loads, self_weight_case=0)))
    one, other = (analysis.response() for analysis in found)
    assert one.displacements == pytest.approx(other.displacements, abs=1e-13)
    assert one.reactions == pytest.approx(other.reactions, abs=1e-6)
    turned = resultants(found[1], 0)[:, ::-1] * [[1], [-1]]
    assert resultants(found[0], 0) == pytest.approx(turned, abs=1e-6)


def test_reactions_balance_loads_along_members_and_on_supports():
    model = portal(10e3, 5e3, self_weight_case=0, cases=[case("G"), case("W", "reversing")])
    extra = [
        NodeLoad(0, 0, "y", -7e3),
        MemberLoad(0, 1, "x", 2e3),
        MemberLoad(0, 0, "y", -3e3, 0.0),
        MemberLoad(1, 2, "y", -1e3, 4.0),
    ]
    analysis = analysed(replace(model, loads=(*model.loads, *extra)))
    weight = GRAVITY * analysis.structure.mass(analysis.design)
    applied = np.array([[12e3, 5e3], [-70e3 - weight, -1e3]])
    for sway in (0, 1, -1):
        reactions = analysis.response(sway).reactions.reshape(4, 3, 2)
        assert reactions[:, :2].sum(axis=0) == pytest.approx(-applied)


@pytest.mark.parametrize("degrees", [0, 30])
def test_pin_hinge_roller_is_a_mechanism(degrees):
    cosine, sine = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    nodes = [(s * cosine, s * sine, held) for s, held in ((0, PINNED), (3, ""), (6, ROLLER))]
    with pytest.raises(InputError, match="mechanism"):
        assemble(frame(nodes, [beam(0, 1, hinges="end"), beam(1, 2)], [NodeLoad(0, 1, "y", -1e3)]))


def test_the_largest_moment_and_deflection_are_found_wherever_they_lie():
    rng = np.random.default_rng(1)
    for end_moment in rng.uniform(-40e3, 40e3, 20):
        loads = [MemberLoad(0, 0, "y", -10e3), NodeLoad(0, 1, "rz", end_moment)]
        model = single_span(6, PINNED, ROLLER, loads)
        x = np.linspace(0, 6, 6001)
        moment = 5e3 * x * (6 - x) + end_moment * x / 6
        sag = 10e3 * x * (216 - 12 * x**2 + x**3) / 24 + end_moment * x * (36 - x**2) / 36
        found = np.abs(resultants(analysed(model), 0)[1]).max()
        assert found == pytest.approx(np.abs(moment).max(), rel=2e-3)
        assert np.abs(deflections(model)).max() == pytest.approx(np.abs(sag).max() / EI, rel=2e-3)


def test_three_check_points_are_the_ends_and_midspan():
    model = single_span(6, PINNED, ROLLER, [MemberLoad(0, 0, "y", -12e3, 1.0)], check_points=3)
    assert resultants(analysed(model), 0)[1] == pytest.approx([0, 6e3, 0], abs=1e-6)


def test_a_couple_in_the_span_has_two_sides():
    model = single_span(6, PINNED, ROLLER, [MemberLoad(0, 0, "rz", 12e3, 2.0)])
    assert resultants(analysed(model), 0)[1] == pytest.approx([0, 4e3, -8e3, 0], abs=1e-6)


def in_pynite(model):
    other = FEModel3D()
    other.add_material("steel", MODULUS, 81e9, 0.3, 0.0)
    for own in model.nodes:
        other.add_node(own.name, *own.position, 0.0)
        x, y, rz = (direction in own.held for direction in ("x", "y", "rz"))
        other.def_support(own.name, x, y, True, True, True, rz)
    for member in model.members:
        section = model.groups[member.group].section
        other.add_section(member.name, section.area, section.iy, section.iy, section.iy)
        other.add_member(member.name, str(member.start), str(member.end), "steel", member.name)
        is_bar = member.kind == "bar"
        other.def_releases(
            member.name, Rzi=member.hinged_start or is_bar, Rzj=member.hinged_end or is_bar
        )
    for load in model.loads:
        name = {"x": "FX", "y": "FY", "rz": "MZ"}[load.direction]
        if isinstance(load, NodeLoad):
            other.add_node_load(str(load.node), name, load.value)
        elif load.at is None:
            other.add_member_dist_load(
                model.members[load.member].name, name, load.value, load.value
            )
        else:
            other.add_member_pt_load(model.members[load.member].name, name, load.value, load.at)
    return other


def gable(seed):
    """A pitched portal with a lean-to, a hinge, a tie bar, and loads of every kind."""
    rng = np.random.default_rng(seed)
    places = np.array([(0, 0), (0, 4), (4, 6), (8, 4), (8, 0), (12, 3), (12, 0)], float)
    places += rng.uniform(-0.4, 0.4, places.shape)
    held = [FIXED, "", "", "", PINNED, "", FIXED]
    members = [
        beam(0, 1),
        beam(1, 2, 1),
        beam(3, 2, 1),
        beam(4, 3),
        beam(3, 5, 1, "start"),
        beam(6, 5),
    ]
    loads = [NodeLoad(0, 2, direction, rng.normal() * 1e4) for direction in ("x", "y", "rz")]
    for member in range(6):
        for direction in "xy":
            loads.append(MemberLoad(0, member, direction, rng.normal() * 3e3))
            loads.append(
                MemberLoad(0, member, direction, rng.normal() * 1e4, rng.uniform(0.3, 2.0))
            )
    groups = [group("SHS 200x200x10"), group("RHS 250x150x8"), group("CHS 48.3x4")]
    nodes = [(*place, own) for place, own in zip(places, held, strict=True)]
    return frame(nodes, [*members, Member("tie", 1, 3, 2)], loads, groups)


@pytest.mark.parametrize("seed", range(3))
def test_a_mixed_frame_agrees_with_pynite(seed):
    model = gable(seed)
    analysis, other = analysed(model), in_pynite(model)
    other.analyze_linear(check_stability=False)
    response, combination = analysis.response(), "Combo 1"
    nodes = other.nodes.values()
    moved = [getattr(own, name)[combination] for own in nodes for name in ("DX", "DY", "RZ")]
    held = [getattr(own, f"Rxn{name}")[combination] for own in nodes for name in ("FX", "FY", "MZ")]
    assert response.displacements[:, 0] == pytest.approx(moved, abs=1e-10)
    assert response.reactions[:, 0] == pytest.approx(held, abs=1e-3)
    family = analysis.structure.families[1]
    for span, points in zip(family.spans, family.span_points, strict=True):
        theirs, (places, past) = other.members[span.member.name], span.points
        inside = places + np.where(past, 1e-8, -1e-8)
        sense = np.sign(theirs.T()[1, :2] @ span.normal)
        expected = [(-theirs.axial(x), -sense * theirs.moment("Mz", x)) for x in inside[::7]]
        assert response.resultants[points[::7], :, 0] == pytest.approx(np.array(expected), abs=0.02)
        beams = family.beams[span.member.group]
        shear = beams.shear(response.resultants[beams.points], 0 * beams.lengths)[
            np.isin(beams.points, points)
        ]
        expected = [sense * theirs.shear("Fy", x) for x in inside[::7]]
        assert shear[::7, 0] == pytest.approx(expected, abs=0.02)


@pytest.mark.parametrize("member", [1, 2, 4])
def test_deflections_from_the_chord_agree_with_pynite(member):
    model = gable(5)
    other = in_pynite(model)
    other.analyze_linear(check_stability=False)
    theirs = other.members[model.members[member].name]
    across = np.array([theirs.deflection("dy", x) for x in np.linspace(0, theirs.L(), 201)])
    vertical = (across - np.linspace(across[0], across[-1], 201)) * theirs.T()[1, 1]
    found = deflections(model, member)
    assert found[np.abs(found).argmax()] == pytest.approx(
        vertical[np.abs(vertical).argmax()], rel=2e-3
    )


def test_periods_agree_with_pynites_stiffness():
    masses = [Mass(1, "x", 9e3), Mass(2, "y", 4e3), Mass(2, "x", 4e3), Mass(5, "x", 2e3)]
    model = replace(gable(7), masses=tuple(masses), loads=())
    flexibility = []
    for pushed in masses:
        other = in_pynite(replace(model, loads=(NodeLoad(0, pushed.node, pushed.direction, 1.0),)))
        other.analyze_linear(check_stability=False)
        moved = [getattr(other.nodes[str(m.node)], f"D{m.direction.upper()}") for m in masses]
        flexibility.append([own["Combo 1"] for own in moved])
    values = np.linalg.eigvals(np.array(flexibility) * [mass.mass for mass in masses])
    periods = sorted(2 * math.pi * np.sqrt(values.real), reverse=True)
    assert analysed(model).modes.periods == pytest.approx(periods, rel=1e-7)


def test_a_beam_in_a_space_model_is_refused_with_its_cell():
    model = single_span(6, FIXED, FIXED, [])
    nodes = (node(0, 0, 0, 0, held="x y z"), node(1, 6, 0, 0, held="x y z"))
    members = (beam(0, 1, place=Place("Members", "E2")),)
    with pytest.raises(InputError, match=r"Members!E2.*space model"):
        assemble(replace(model, nodes=nodes, members=members))


def test_loads_that_no_member_can_take_are_refused():
    with pytest.raises(InputError, match="outside member"):
        assemble(single_span(6, FIXED, FIXED, [MemberLoad(0, 0, "y", -1e3, 6.5)]))
    model = single_span(6, PINNED, ROLLER, [MemberLoad(0, 0, "y", -1e3)])
    with pytest.raises(InputError, match="is a bar"):
        assemble(replace(model, members=(Member("tie", 0, 1, 0),)))
