"""The classes of compressed members at joints. In S355 a tube is class 1 up to d/t = 33.1, and
class 2 up to 46.3.
"""

import math
from dataclasses import replace

import pytest

from catalog_design.mechanics.assembly import assemble
from catalog_design.model import Joint
from catalog_design.search import ledger
from catalog_design.search.outcome import SearchOptions
from catalog_design.search.run import search
from catalog_design.solvers.deadline import Deadline
from catalog_design.verify.joint_classes import JOINT_CLASS
from tests.builders import checked, group, three_bar_hanger
from tests.continuous.builders import tubes
from tests.front.desk import tube_area
from tests.random_models import enumerate_optimum

BOXES = ("SHS 150x150x5", "SHS 160x160x5", "SHS 180x180x6.3", "SHS 200x200x6.3")
ROUND = ("CHS 139.7x3", "CHS 139.7x4", "CHS 168.3x3.6", "CHS 168.3x5")
BRACES = ("CHS 101.6x2.6", "CHS 114.3x2.5", "CHS 114.3x3", "CHS 88.9x4", "CHS 114.3x3.6")


def hanger(chords, braces, down, kind="bar", side=0.0, limit_state="shakedown", **settings):
    groups = (group(*chords, name="chord"), group(*braces, name="brace"))
    model = three_bar_hanger(down, side, limit_state, groups, **settings)
    members = tuple(replace(member, kind=kind) for member in model.members)
    return replace(model, members=members, joints=(Joint(0, 1, "T"),))


@pytest.mark.parametrize("options", [{}, {"member_checks": False}, {"kind": "beam"}])
@pytest.mark.parametrize(
    ("sound", "slender", "condition"),
    [
        ("CHS 185x4, CHS 76.1x4", "CHS 186x4, CHS 76.1x4", "chord of class 1 or 2"),
        ("CHS 200x8, CHS 138x3", "CHS 200x8, CHS 140x3", "brace of class 1 or 2"),
        ("SHS 200x8, CHS 99x3", "SHS 200x8, CHS 100x3", "brace of class 1"),
        ("SHS 169x5, SHS 80x4", "SHS 170x5, SHS 80x4", "chord of class 1 or 2"),
    ],
)
def test_a_class_limit_holds_in_compression_only(sound, slender, condition, options):
    def verdict(sections, down):
        chord, brace = sections.split(", ")
        return checked(hanger([chord], [brace], down, **options))

    assert verdict(sound, -10e3).passed and verdict(slender, 10e3).passed
    (failed,) = (f for f in verdict(slender, -10e3).failures if f.rule is JOINT_CLASS)
    assert failed.labels == (f"'brace' on 'chord': a compressed {condition}",)


def test_a_brace_is_judged_by_the_chord_that_was_chosen():
    for chords, passes in ((BOXES + ROUND, False), (("CHS 168.3x5", *BOXES), True)):
        assert checked(hanger(chords, ["CHS 114.3x3"], -10e3)).passed is passes


@pytest.mark.parametrize("kind", ["bar", "beam"])
@pytest.mark.parametrize("chords", [BOXES, ROUND, BOXES[:2] + ROUND[2:]])
@pytest.mark.parametrize(
    ("down", "side", "limit_state"),
    [(-300e3, 0, "elastic"), (1100e3, 200e3, "shakedown"), (-500e3, 400e3, "collapse")],
)
def test_the_proof_equals_enumeration(chords, down, side, limit_state, kind, bounds_alone):
    structure = assemble(hanger(chords, BRACES, down, kind, side, limit_state))
    expected = enumerate_optimum(structure).cost
    for method in ("auto", "milp") if kind == "bar" else ("auto",):
        found = search(structure, SearchOptions(method), Deadline())
        assert found.status == ("infeasible" if math.isinf(expected) else "optimal")
        assert (found.objective or math.inf) == pytest.approx(expected)


@pytest.mark.parametrize("kind", ["bar", "beam"])
def test_slender_sections_are_not_rejected_one_by_one(kind, bounds_alone, monkeypatch):
    thin = [f"CHS {diameter}x2.5" for diameter in range(84, 120)]
    structure = assemble(hanger(BOXES, [*thin, "CHS 114.3x3.6"], -50e3, kind, 0, "elastic"))
    verified, verify = [], ledger.passing_verdict
    monkeypatch.setattr(ledger, "passing_verdict", lambda *a: verified.append(a) or verify(*a))
    found = search(structure, SearchOptions(), Deadline())
    assert (found.status, found.verdict.design[1].name) == ("optimal", "CHS 114.3x3.6 hot")
    named = structure.model.named_design()
    assert {design[1].name for _, design in verified if design != named} == {"CHS 114.3x3.6 hot"}


@pytest.mark.parametrize("kind", ["bar", "beam"])
@pytest.mark.parametrize(("share", "status"), [(0.9, "feasible"), (1.01, "unknown")])
def test_continuous_sizing_keeps_to_the_class(kind, share, status):
    """A wall of 5 mm is class 2 up to 231.7 mm, and no brace is wider than its chord. With three
    such tubes the middle one takes 1 / (1 + 1 / sqrt(2)) of the load, and its chi is 0.93.
    """
    most = 0.93 * tube_area(231.7, 5) * 355 * (1 + 0.5**0.5)
    model = hanger(ROUND, BRACES, -share * most, kind, 0, "elastic", sizing="continuous")
    model = replace(model, groups=(tubes("chord"), tubes("brace")))
    assert search(assemble(model), SearchOptions(), Deadline()).status == status
