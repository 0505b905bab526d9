"""The judge against closed forms."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

from catalog_design.model import Combination, Limit, Member, MemberLoad, Model, NodeLoad, Settings
from catalog_design.model.catalogs import GRADES, named_section
from tests.builders import case, group, node, three_bar_hanger
from tests.nonlinear.elements import segments
from tests.nonlinear.fibres import bow, fibres_of
from tests.nonlinear.imperfections import FirstOrder, Imperfections
from tests.nonlinear.judge import judge, service_utilisation
from tests.nonlinear.mesh import Mesh

E, FY = 210e9, 355e6
SHS = named_section("SHS 100x100x5 hot")
RHS = named_section("RHS 150x50x5 hot")


def built(sections, nodes, members, loads, **more):
    return Model(
        groups=tuple(group(section) for section in sections),
        cases=(case("G"),),
        loads=tuple(loads),
        combinations=(Combination("ULS", "elastic", (1.0,)),),
        nodes=tuple(nodes),
        members=tuple(members),
        **more,
    )


def factor(model, **options):
    return judge(model, model.named_design(), **options).factor


def perfect(model):
    return factor(model, imperfections=(), struts_shed_load=True)


def strut(section, length, force, kind="bar", parts=1, foot="x y", head="x"):
    held = {0: foot, parts: head}
    nodes = [node(i, 0, length * i / parts, held=held.get(i, "")) for i in range(parts + 1)]
    members = [Member(str(i), i, i + 1, 0, kind) for i in range(parts)]
    return built([section], nodes, members, [NodeLoad(0, parts, "y", -force)])


def euler(inertia, length):
    return math.pi**2 * E * inertia / length**2


def perry(section, inertia, length, alpha):
    """The root of (Npl - N) (Ncr - N) = alpha (lambda - 0.2) N Ncr."""
    squash, critical = section.area * FY, euler(inertia, length)
    eta = alpha * (math.sqrt(squash / critical) - 0.2)
    return brentq(
        lambda n: (squash - n) * (critical - n) - eta * n * critical, 0, min(squash, critical)
    )


@pytest.mark.parametrize("name", ["CHS 114.3x5 hot", "SHS 100x100x8 cold", "RHS 200x100x5 hot"])
def test_fibres_have_the_properties_of_the_section(name):
    section = named_section(name)
    levels = fibres_of(section, GRADES["S355"]).levels
    assert section.area * np.mean(levels**2) == approx(section.iy)
    assert section.area * np.mean(np.abs(levels)) == approx(section.wpl)
    assert 0.9 < levels.max() / (section.height / 2) < 1


def test_the_tangent_is_the_derivative_of_the_forces():
    mesh = Mesh(strut(SHS, 3, 1, "beam"), (SHS,))
    beams, rng = segments(mesh), np.random.default_rng(0)
    moved, nudge = rng.normal(size=(2, mesh.size)) * [[3e-4], [1e-10]]
    here, ahead, behind = (beams.respond(moved + s * nudge, beams.virgin) for s in (0, 1, -1))
    assert here.plastic.any()
    change = mesh.matrix(here.stiffnesses()) @ nudge
    assert (ahead.forces - behind.forces) / 2 == approx(change, abs=1e-6 * np.abs(change).max())


@pytest.mark.parametrize(
    ("foot", "head", "ratio"), [("x y", "x", 1), ("x y rz", "", 2), ("x y rz", "x", 0.6992)]
)
def test_a_straight_strut_bifurcates_at_eulers_load(foot, head, ratio):
    stiff_sideways = replace(SHS, iz=100 * SHS.iy)
    model = strut(stiff_sideways, 8, euler(SHS.iy, ratio * 8), "beam", foot=foot, head=head)
    assert perfect(model) == approx(1, abs=0.008)


@pytest.mark.parametrize("slenderness", [0.3, 0.7, 1.0, 1.6, 3.0])
@pytest.mark.parametrize(
    ("name", "alpha"),
    [("CHS 114.3x5 hot", 0.21), ("SHS 100x100x5 cold", 0.49), ("CHS 219.1x4 hot", 0.21)],
)
def test_a_bowed_strut_follows_its_buckling_curve(name, alpha, slenderness):
    section = named_section(name)
    length = slenderness * math.pi * math.sqrt(E * section.iy / (section.area * FY))
    model = strut(section, length, perry(section, section.iy, length, alpha))
    assert factor(model, struts_shed_load=True) == approx(1, abs=0.005)


def test_the_bow_of_a_class_3_strut_is_that_of_the_code():
    section = named_section("CHS 219.1x4 hot")
    fibres = fibres_of(section, GRADES["S355"])
    wanted = 0.21 * (fibres.slenderness(6, section.iy) - 0.2) * section.wel / section.area
    assert bow(fibres, 6) == approx(wanted, rel=0.01)


@pytest.mark.parametrize("imperfection", ["sway", "mode"])
def test_either_imperfection_spans_a_divided_column(imperfection):
    stiff_sideways = replace(SHS, iz=100 * SHS.iy)
    model = strut(stiff_sideways, 4, perry(SHS, SHS.iy, 4, 0.21), "beam", parts=3)
    assert factor(model, imperfections=(imperfection,)) == approx(1, abs=0.005)


def test_the_mode_gives_a_cantilever_the_curve_of_twice_its_length():
    stiff_sideways = replace(SHS, iz=100 * SHS.iy)
    model = strut(stiff_sideways, 2, perry(SHS, SHS.iy, 4, 0.21), "beam", foot="x y rz", head="")
    assert factor(model, imperfections=("mode",)) == approx(1, abs=0.005)


@pytest.mark.parametrize(
    ("parts", "foot", "head", "length"),
    [(1, "x y", "x", 3), (3, "x y", "x", 3), (1, "x y rz", "", 6), (2, "x y rz", "", 6)],
)
def test_inner_nodes_and_free_ends_are_not_held_out_of_the_plane(parts, foot, head, length):
    model = strut(RHS, 3, perry(RHS, RHS.iz, length, 0.21), "beam", parts, foot, head)
    assert factor(model) == approx(1, abs=0.005)


def test_a_braced_node_is_held_out_of_the_plane():
    model = strut(RHS, 4, perry(RHS, RHS.iz, 2, 0.21), "beam", parts=2)
    model = replace(model, nodes=tuple(replace(one, braced=True) for one in model.nodes))
    assert factor(model) == approx(1, abs=0.005)


def test_a_bar_sags_under_its_weight():
    """A class 3 strut fails where N / A + (N e0 + q L^2 / 8) / (1 - N / Ncr) / Wel = fy."""
    section, length = named_section("CHS 219.1x4 hot"), 14
    critical, weight = euler(section.iy, length), 9.81 * 7850 * section.area
    e0 = 0.21 * (math.sqrt(section.area * FY / critical) - 0.2) * section.wel / section.area

    def excess(n):
        moment = (n * e0 + weight * length**2 / 8) / (1 - n / critical)
        return n / section.area + moment / section.wel - FY

    force = brentq(excess, 0, 0.99 * critical)
    assert force < 0.95 * perry(section, section.iy, length, 0.21)
    nodes = node("a", 0, 0, held="x y"), node("b", length, 0, held="y")
    loads, settings = [NodeLoad(0, 1, "x", -force)], Settings(self_weight_case=0)
    model = built([section], nodes, [Member("ab", 0, 1, 0)], loads, settings=settings)
    assert factor(model) == approx(1, abs=0.005)


def test_a_propped_cantilever_collapses_with_two_hinges():
    nodes = node("a", 0, 0, held="x y rz"), node("b", 3, 0, held="y")
    load = MemberLoad(0, 0, "y", -(6 + 4 * math.sqrt(2)) * SHS.wpl * FY / 3**2)
    assert perfect(built([SHS], nodes, [Member("ab", 0, 1, 0, "beam")], [load])) == approx(
        1, abs=0.01
    )


def test_a_hinge_and_a_point_load_stand_where_the_model_has_them():
    nodes = node("a", 0, 0, held="x y rz"), node("b", 3, 0, held="y rz")
    member = Member("ab", 0, 1, 0, "beam", hinged_start=True, hinged_end=True)
    load = MemberLoad(0, 0, "y", -SHS.wpl * FY * 3 / (1.1 * 1.9), at=1.1)
    assert perfect(built([SHS], nodes, [member], [load])) == approx(1, abs=0.01)


def test_a_portal_collapses_by_the_combined_mechanism():
    """H h + V L / 2 = 6 Mpl. Sway and axial forces take a little off, even in stiffer steel."""
    height, span, plastic = 1.5, 3, SHS.wpl * FY
    nodes = [
        node(i, *xy, held="" if xy[1] else "x y rz")
        for i, xy in enumerate([(0, 0), (0, height), (span, height), (span, 0)])
    ]
    loads = (
        NodeLoad(0, 1, "x", 3 * plastic / height),
        MemberLoad(0, 1, "y", -6 * plastic / span, at=span / 2),
    )
    model = built([SHS], nodes, [Member(str(i), i, i + 1, 0, "beam") for i in range(3)], loads)
    stiff = replace(model.groups[0], material=replace(GRADES["S355"], modulus=4 * E))
    assert 0.98 < perfect(replace(model, groups=(stiff,))) < 1


@pytest.mark.parametrize("slope", [0.005, 0.01, 0.04])
@pytest.mark.parametrize("space", [False, True])
def test_a_von_mises_truss_snaps_through(slope, space):
    load = 2 * E * SHS.area * math.sin(math.atan(slope)) ** 3 / math.sqrt(27)
    places = [(-1, 0, "x y z"), (0, slope, "y" * space), (1, 0, "x y z")]
    nodes = [node(x, x, *[0] * space, up, held=held) for x, up, held in places]
    members = Member("left", 0, 1, 0), Member("right", 1, 2, 0)
    model = built([SHS], nodes, members, [NodeLoad(0, 1, "yz"[space], -load)])
    assert perfect(model) == approx(1, abs=0.005)


def test_a_laced_column_buckles_at_engessers_load():
    """1 / Ncr = 1 / Ne + 1 / S, with S the shear stiffness of N lacing (figure 6.9)."""
    lacing, panels, side = (
        replace(SHS, area=SHS.area / 200, wpl=SHS.wpl / 200, iy=SHS.iy / 200),
        30,
        0.1,
    )
    bending = euler(SHS.area * side**2 / 2, 2 * panels * side)
    shear = E * lacing.area / (2 * math.sqrt(2) + 1)
    load = 1 / (1 / bending + 1 / shear)
    assert load < 0.6 * bending
    nodes = [
        node(i, side * (i % 2), side * (i // 2), held="x y" * (i < 2))
        for i in range(2 * panels + 2)
    ]
    members = [
        Member(f"{i} {start}", i + start, i + end, size)
        for i in range(0, 2 * panels, 2)
        for start, end, size in ((0, 2, 0), (1, 3, 0), (0, 3, 1), (2, 3, 1))
    ]
    loads = [NodeLoad(0, 2 * panels + i, "y", -load / 2) for i in (0, 1)]
    model = built([SHS, lacing], nodes, members, loads)
    mesh = Mesh(model, model.named_design(), bar_segments=1)
    linear = FirstOrder(mesh)
    axial, _ = linear.forces(linear.solve(mesh.loads[0]))
    assert linear.buckling(axial)[0] == approx(1, abs=0.005)
    # The legs' shortening makes such lacing lean, so it yields a little earlier.
    assert 0.94 < perfect(model) < 1


def test_the_tilt_counts_the_height_and_the_loaded_columns():
    nodes = [
        node(f"{x} {y}", x, y, held="" if y else "x y rz") for x in (0, 4, 8) for y in (0, 6.25)
    ]
    members = [Member(str(i), i, i + 1, 0, "beam") for i in (0, 2, 4)]
    loads = [NodeLoad(0, i, "y", -force) for i, force in ((1, 9e3), (3, 9e3), (5, 1e3))]
    mesh = Mesh(built([SHS], nodes, members, loads), (SHS,))
    shapes = Imperfections(mesh, mesh).sway(np.ones(1))
    assert shapes["sway -x"][1] == approx([-6.25 * 0.8 * math.sqrt(0.75) / 200, 0])


def test_a_space_bar_ends_the_path_at_its_weaker_buckling_load():
    nodes = node("a", 0, 0, 0, held="x y z"), node("b", 0, 0, 3, held="x y")
    load = NodeLoad(0, 1, "z", -perry(RHS, RHS.iz, 3, 0.21))
    assert factor(built([RHS], nodes, [Member("ab", 0, 1, 0)], [load])) == approx(1, abs=0.005)


def test_a_yielded_tie_buckles_under_a_later_uplift():
    """The middle bar takes the share s of an elastic load, and keeps Npl - s P from a load P."""
    tie, stay = named_section("CHS 42.4x4 hot"), named_section("CHS 114.3x5 hot")
    share = tie.area / (tie.area + stay.area / math.sqrt(2))
    resistance = perry(tie, tie.iy, 3, 0.21)
    down, up = (tie.area * FY + 0.6 * resistance) / share, 0.8 * resistance / share
    model = replace(
        three_bar_hanger(down, 0, groups=(group(stay), group(tie))),
        loads=(NodeLoad(0, 0, "y", -down), NodeLoad(1, 0, "y", up)),
    )
    rows = Combination("snow", "shakedown", (1.0, 0.0)), Combination("wind", "elastic", (0.0, 1.0))
    wanted = (tie.area * FY + resistance) / (share * (down + up))
    assert factor(replace(model, combinations=rows)) == approx(wanted, abs=0.005)
    once = replace(rows[0], limit_state="collapse"), rows[1]
    assert factor(replace(model, combinations=once)) == approx(1 / 0.8, abs=0.005)


def test_sway_in_service_is_of_second_order():
    """A cantilever's tip moves by H (tan kL - kL) / (P k), with k^2 = P / EI."""
    weight, wind, length = 40e3, 1e3, 4
    k = math.sqrt(weight / (E * SHS.iy))
    sway = wind * (math.tan(k * length) - k * length) / (weight * k)
    model = strut(SHS, length, weight, "beam", foot="x y rz", head="")
    model = replace(
        model,
        loads=(*model.loads, NodeLoad(0, 1, "x", -wind)),
        combinations=(Combination("SLS", "serviceability", (1.0,)),),
        limits=(Limit("x", -sway, math.inf, node=1),),
    )
    assert service_utilisation(model, (SHS,)) == approx(1, abs=0.005)
