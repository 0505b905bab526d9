"""Buckling as a whole, snap-through, imperfections and bracing, against closed forms."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.linalg import eigh
from scipy.optimize import brentq

from catalog_design.codes.en1993_1_1.compression import reduction_factor
from catalog_design.mechanics.as_built import LoadedStructure
from catalog_design.mechanics.assembly import assemble
from catalog_design.mechanics.buckling import Buckling
from catalog_design.mechanics.elements.bar import OWN_WEIGHT
from catalog_design.mechanics.member_properties import MemberProperties
from catalog_design.model import (
    Combination,
    Limit,
    Member,
    MemberLoad,
    Model,
    NodeLoad,
    Settings,
)
from catalog_design.search.candidates import Candidates
from catalog_design.search.force_limits import capacity_of, force_limits
from catalog_design.search.outcome import SearchOptions
from catalog_design.search.proof import cuts
from catalog_design.search.run import search
from catalog_design.solvers.deadline import Deadline
from catalog_design.verify.checks.bracing import BRACING_FORCE, STEPPED_CHORD
from catalog_design.verify.checks.nonlinear import LIMIT_LOAD
from catalog_design.verify.displacement import DISPLACEMENT
from catalog_design.verify.second_order import CRITICAL_LOAD, OWN_CRITICAL_LOAD
from catalog_design.verify.verifier import passes
from tests.builders import analysed, case, checked, demand, group, node, scaled
from tests.frames.builders import MODULUS, PINNED, ROLLER, cantilever_column, single_span, worst
from tests.random_models import enumerate_optimum
from tests.unsafe.test_cases import case_named

TUBE = group("CHS 114.3x5").section
TUBES = ("CHS 21.3x2.3", "CHS 33.7x3.2", "CHS 48.3x3.2", "CHS 76.1x4", "CHS 114.3x5", "CHS 168.3x8")


def truss(nodes, members, loads, groups, kind="permanent", limit_state="elastic", **settings):
    """`members` are (start, end, group)."""
    return Model(
        groups=tuple(groups),
        nodes=tuple(nodes),
        members=tuple(Member(f"{a}-{b}", a, b, owner) for a, b, owner in members),
        cases=(case("G", kind),),
        loads=tuple(loads),
        combinations=(Combination("ULS", limit_state, (1.0,)),),
        settings=Settings(**settings),
    )


def shallow_truss(load, rise=0.1, **options):
    nodes = node("a", -2, 0, held="x y"), node("b", 2, 0, held="x y"), node("apex", 0, rise)
    return truss(
        nodes, [(0, 2, 0), (1, 2, 0)], [NodeLoad(0, 2, "y", load)], [group(TUBE)], **options
    )


def snap_load(rise):
    """Of von Mises' truss with straight bars."""
    return 2 * MODULUS * TUBE.area * (rise / math.hypot(2, rise)) ** 3 / math.sqrt(27)


def followed(model, shares=(1.0,)):
    """The perfect elastic structure."""
    analysis = analysed(model)
    loaded = LoadedStructure(analysis, MemberProperties(analysis), np.ones(len(model.cases)))
    return list(loaded.analysis().follow(shares))


@pytest.mark.parametrize("overload", [1.02, 1.5, 4, 20])
def test_the_nonlinear_analysis_stops_at_the_snap_however_far_beyond_the_load_is(overload):
    reached = followed(shallow_truss(-overload * snap_load(0.1)))[-1].share
    assert overload * reached == pytest.approx(1, abs=0.008)


@pytest.mark.parametrize("share", [0.2, 0.5, 0.9])
def test_a_cantilever_sways_as_the_secant_formula_says(share):
    rigidity = MODULUS * group("SHS 200x200x10").section.iy
    down = share * math.pi**2 * rigidity / 16**2
    k = math.sqrt(down / rigidity)
    tip = followed(cantilever_column(8, down, 10.0))[-1].displacements[3]
    assert tip == pytest.approx(10.0 * (math.tan(8 * k) - 8 * k) / (down * k), rel=0.012)


@pytest.mark.parametrize("limit_state", ["elastic", "shakedown", "collapse"])
@pytest.mark.parametrize(("sense", "kind"), [(-1, "permanent"), (1, "reversing")])
def test_a_shallow_truss_fails_by_snapping_through(limit_state, sense, kind):
    """Its tilt of 1/200 takes a tenth of the rise, and so 27 % of the load. Bows take more."""
    imperfect = snap_load(0.09)

    def verdict(share):
        return checked(shallow_truss(sense * share * imperfect, kind=kind, limit_state=limit_state))

    assert verdict(1.01).sways[0].alpha > 5
    assert verdict(1.01).governing.rule is LIMIT_LOAD
    assert not verdict(1.01).passed
    assert verdict(0.8).passed


def test_a_shallow_truss_that_hangs_does_not_snap():
    assert checked(shallow_truss(2 * snap_load(0.1))).passed


def test_a_target_keeps_its_margin_against_snapping():
    model = shallow_truss(-0.7 * snap_load(0.09))
    assert checked(model).passed
    assert not checked(replace(model, settings=Settings(target_utilisation=0.65))).passed


def test_each_of_two_separate_arches_gets_its_imperfection():
    """The second is stiffer, but loaded nearer to its snap with the imperfection."""
    one, other = (
        shallow_truss(-0.85 * snap_load(0.29), 0.3),
        shallow_truss(-1.02 * snap_load(0.05), 0.06),
    )
    strong = replace(one.groups[0], strength_factor=50)
    moved = [
        replace(n, name=f"{n.name}'", position=(n.position[0] + 9, n.position[1]))
        for n in other.nodes
    ]
    both = replace(
        one,
        groups=(strong,),
        nodes=(*one.nodes, *moved),
        members=(*one.members, Member("c", 3, 5, 0), Member("d", 4, 5, 0)),
        loads=(*one.loads, replace(other.loads[0], node=5)),
    )
    sway = checked(both).sways[0]
    drops = np.abs(sway.modes.displacements @ sway.imperfection)[[1, 3]]
    assert (drops > 0.0099).all()
    assert not checked(both).passed


def mast(bays, load, groups=None, **settings):
    places = [(x, y) for y in range(bays + 1) for x in (0, 0.5)]
    panel = ((0, 2, 0), (1, 3, 0), (0, 3, 1), (2, 3, 1))
    members = [(2 * y + a, 2 * y + b, owner) for y in range(bays) for a, b, owner in panel]
    nodes = [node(i, *place, held="x y" * (i < 2)) for i, place in enumerate(places)]
    loads = [NodeLoad(0, len(places) - side, "y", -load) for side in (1, 2)]
    return truss(nodes, members, loads, groups or [group(TUBE)] * 2, **settings)


@pytest.mark.parametrize("bays", [8, 30, 120])
def test_a_mast_buckles_as_a_dense_eigenproblem_says(bays):
    model = mast(bays, load := 5e6 / bays**2)
    places = np.array([own.position for own in model.nodes])
    elastic, geometric = np.zeros((2, places.size, places.size))
    for a, b in ((member.start, member.end) for member in model.members):
        chord, both = places[b] - places[a], np.ix_(*[[2 * a, 2 * a + 1, 2 * b, 2 * b + 1]] * 2)
        length, signs = np.linalg.norm(chord), [[1, -1], [-1, 1]]
        along = np.outer(chord, chord) / length**2
        elastic[both] += np.kron(signs, along) * MODULUS * TUBE.area / length
        # Each leg carries its own load, and the bracing nothing.
        geometric[both] += np.kron(signs, np.eye(2) - along) * load * (b - a == 2) / length
    expected = 1 / eigh(geometric[4:, 4:], elastic[4:, 4:], eigvals_only=True)[-1]
    assert checked(model).sways[0].alpha == pytest.approx(expected, rel=1e-4)


def test_the_floor_on_alpha_cr_is_a_setting():
    alpha = checked(mast(30, 1e4)).sways[0].alpha
    assert checked(mast(30, 1e4 * alpha / 3.02)).passed
    assert checked(mast(30, 1e4 * alpha / 2.98)).governing.rule is CRITICAL_LOAD
    assert checked(mast(30, 1e4 * alpha / 1.55, min_alpha_cr=1.5)).passed
    assert (
        checked(mast(30, 1e4 * alpha / 1.45, min_alpha_cr=1.5)).governing.rule is OWN_CRITICAL_LOAD
    )
    assert not checked(mast(30, 1e4 * alpha / 1.01, min_alpha_cr=1.0)).passed


@pytest.mark.parametrize("slenderness", [0.5, 0.9, 1.4])
def test_the_mode_imperfection_gives_a_mast_the_buckling_curve(slenderness):
    """5.3.2(11) is calibrated so: the legs yield where the whole stands at chi A fy."""
    bays = round(slenderness * 76.4 * 0.25 / 2)
    stocky = [group("CHS 273x25"), group("CHS 273x25", strength_factor=3)]
    squash = stocky[0].section.area * 355e6
    model = mast(bays, squash, stocky, min_alpha_cr=1.0)
    chi = reduction_factor(np.array(checked(model).sways[0].alpha ** -0.5), "a")
    assert checked(scaled(model, 0.8 * chi)).passed
    assert not checked(scaled(model, 1.01 * chi)).passed


def test_a_space_truss_is_tilted_along_both_axes():
    """A post on two level stays, which carry nothing but 1/200 of its load."""
    feet = [
        node("foot", 0, 0, 0, held="x y z"),
        node("x", 3, 0, 4, held="x y z"),
        node("y", 0, 3, 4, held="x y z"),
    ]
    members = [(0, 3, 0), (1, 3, 1), (2, 3, 1)]
    model = truss(
        [*feet, node("top", 0, 0, 4)], members, [NodeLoad(0, 3, "z", -1e5)], [group(TUBE)] * 2
    )
    forces = [state.envelopes[0].middle()[1:, 0] for state in checked(model).states]
    assert np.array(forces) == pytest.approx(np.array([[-500, 0], [500, 0], [0, -500], [0, 500]]))


def braced_chord(force, braces=("CHS 21.3x2.3",), chords=(TUBE,)):
    """A level chord, which a tilt does not move, held in the middle by an idle bar."""
    nodes = [
        node("a", 0, 0, held="x y"),
        node("b", 2, 0),
        node("c", 4, 0, held="y"),
        node("d", 2, 3, held="x y"),
    ]
    groups = [group(*chords), group(*braces, name="brace")]
    return truss(nodes, [(0, 1, 0), (1, 2, 0), (1, 3, 1)], [NodeLoad(0, 2, "x", -force)], groups)


def test_an_idle_brace_carries_a_hundredth_of_its_chords_force():
    verdict = checked(braced_chord(2e5))
    assert demand(verdict, BRACING_FORCE) == pytest.approx(2e3)
    assert any(found.rule is BRACING_FORCE for found in verdict.failures)
    assert checked(braced_chord(2e5, ["CHS 33.7x3.2"])).passed
    assert checked(braced_chord(-2e5)).passed


def test_the_weak_part_of_an_unbraced_chord_takes_the_largest_force():
    model = braced_chord(0.0, ["CHS 48.3x3.2"])
    nodes = [replace(own, braced=False) if own.name == "b" else own for own in model.nodes]
    members = (model.members[0], replace(model.members[1], group=1), model.members[2])
    model = replace(model, nodes=tuple(nodes), members=members, loads=(NodeLoad(0, 1, "x", -1e5),))
    verdict = checked(model)
    assert demand(verdict, STEPPED_CHORD) == pytest.approx(1e5)
    assert (verdict.passed, verdict.governing.subject) == (False, "member 1-2")


def sagging_bar(force, length=6.0, section="CHS 48.3x3.2", rise=0.0):
    ends = [
        node("a", 0, 0, held="x y"),
        node("b", math.sqrt(length**2 - rise**2), rise, held="y" if rise < length else "x"),
    ]
    load = NodeLoad(0, 1, "x" if rise < length else "y", force)
    return truss(ends, [(0, 1, 0)], [load], [group(section)], self_weight_case=0)


def test_a_strut_that_its_weight_bends_meets_6_61():
    section, fy = group("CHS 48.3x3.2").section, 355e6
    slenderness = 6 / math.pi * math.sqrt(section.area * fy / (MODULUS * section.iy))
    buckling = reduction_factor(np.array(slenderness), "a") * section.area * fy
    bent = 9.81 * 7850 * section.area * 6**2 / 8 / (section.wpl * fy)
    most = brentq(lambda n: n / buckling + 0.95 * (1 + 0.8 * n / buckling) * bent - 1, 0, buckling)
    assert checked(sagging_bar(-most)).utilisation == pytest.approx(1)
    assert most < 0.93 * buckling
    upright = sagging_bar(-0.96 * buckling, rise=6.0)
    assert checked(upright).passed


def test_a_bar_must_span_under_its_own_weight():
    section = group("CHS 21.3x2.3").section
    longest = math.sqrt(8 * section.wpl * 355e6 / (9.81 * 7850 * section.area))
    assert checked(sagging_bar(1e4, 0.99 * longest, section)).passed
    assert checked(sagging_bar(1e4, 1.01 * longest, section)).governing.rule is OWN_WEIGHT


def test_a_compressed_beam_deflects_as_timoshenko_says():
    rigidity = MODULUS * group("SHS 200x200x10").section.iy
    force = 0.4 * math.pi**2 * rigidity / 12**2
    loads = [MemberLoad(0, 0, "y", -1e3), NodeLoad(0, 1, "x", -force)]
    model = single_span(12, PINNED, ROLLER, loads, limit_state="serviceability")
    verdict = checked(replace(model, limits=(Limit("y", -0.05, 0.05, member=0),)))
    u = 6 * math.sqrt(force / rigidity)
    first = 5 * 1e3 * 12**4 / 384 / rigidity
    assert worst(verdict, DISPLACEMENT) == pytest.approx(first / 0.05, rel=1e-6)
    grown = 12 * (2 / math.cos(u) - 2 - u**2) / (5 * u**4)
    assert worst(verdict, DISPLACEMENT, True) == pytest.approx(grown * first / 0.05, rel=5e-3)


CUT_MODELS = {
    "mast": lambda: mast(14, 6e4, [group(*TUBES), group(*TUBES, name="web")]),
    "brace": lambda: braced_chord(3e5, TUBES, TUBES),
    "post": lambda: replace(cantilever_column(4, 2e4, 0), groups=(group(*TUBES),)),
}


@pytest.mark.parametrize("name", CUT_MODELS)
def test_no_cut_takes_a_design_that_passes(name):
    model = CUT_MODELS[name]()
    structure = assemble(model)
    candidates, limits, passing = Candidates.of(structure), [], []
    for offsets in np.ndindex(*np.diff(candidates.start)):
        choice = tuple((candidates.start[:-1] + offsets).tolist())
        design = candidates.design(choice)
        named = [replace(g, section=s) for g, s in zip(model.groups, design, strict=True)]
        buckling = Buckling(analysed(replace(model, groups=tuple(named))))
        limits += force_limits(buckling, 1.0)
        passing += [(choice, buckling.modes(structure.boxes()[0]).compression)] * passes(
            structure, design
        )
    assert limits
    assert passing
    for limit in limits:
        capacity = capacity_of(candidates, limit)
        for choice, compression in passing:
            assert limit.weights @ compression[limit.members] <= capacity[list(choice)].sum()


def test_a_cut_that_is_too_strong_is_noticed(monkeypatch):
    model = mast(
        14, 6e4, [replace(g, candidates=g.candidates[::5]) for g in case_named("mast").groups]
    )
    structure = assemble(model)
    optimum = enumerate_optimum(structure).cost
    monkeypatch.setattr("catalog_design.search.run.resize", lambda ledger, _: _heaviest(ledger))
    monkeypatch.setattr("catalog_design.search.auto.improve_locally", lambda *_, **__: None)
    assert search(structure, SearchOptions(), Deadline()).objective == pytest.approx(optimum)
    monkeypatch.setattr(cuts, "capacity_of", lambda *given: 0.7 * capacity_of(*given))
    assert search(structure, SearchOptions(), Deadline()).objective > 1.05 * optimum


def _heaviest(ledger):
    ledger.offer(choice := tuple((ledger.candidates.start[1:] - 1).tolist()))
    return choice
