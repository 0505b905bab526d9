"""Every line of a worked check is recomputed from the numbers that it shows."""

import math
from dataclasses import replace

import pytest

from catalog_design.mechanics.assembly import assemble
from catalog_design.report.excel.text_sheets import typeset
from catalog_design.report.units import digits
from catalog_design.report.workings.governing import workings
from catalog_design.verify.verifier import verify
from tests.builders import checked, group, three_bar_hanger
from tests.frames.builders import portal
from tests.front.calculator import recomputed
from tests.plates.builders import paper_plate
from tests.random_models import random_frame, random_truss


@pytest.mark.parametrize(
    ("section", "shown"),
    [
        ("CHS 114.3x4", "Reduction factor"),
        ("RHS 200x100x8 cold", "Imperfection, curve c"),
        ("RHS 300x100x5", "Effective area"),
        ("SHS 250x250x5", "Effective area"),
        ("BOX 600x40", "Buckling resistance"),
    ],
)
def test_struts(section, shown):
    strut = group(section, strength_factor=0.9)
    model = three_bar_hanger(-900e3, 50e3, "elastic", (strut, strut), gamma_m0=1.05, gamma_m1=1.02)
    assert shown in [step.quantity for step in recomputed(checked(model))]


def test_a_class_4_tube_is_shown_to_carry_nothing():
    tube = group("CHS 508x4")
    blocks = workings(checked(three_bar_hanger(-900e3, 0, "elastic", (tube, tube))))
    assert all("none in class 4" in [step.result for step in steps] for _, steps in blocks)


def test_a_strut_is_worked_at_the_first_loading_that_governs_it():
    steps = recomputed(checked(three_bar_hanger(550e3, 80e3, whole_structure_checks=False)))
    first = next(step for step in steps if "first loading" in step.clause)
    ratio = next(step for step in steps[steps.index(first) :] if step.quantity == "Utilisation")
    assert (first.result, ratio.result) == pytest.approx((-80 / math.sqrt(2), 1.58), abs=0.005)
    assert "Residual force" in [step.quantity for step in steps]


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("random_model", [random_truss, random_frame])
def test_random_structures(random_model, seed):
    model = random_model(seed)
    recomputed(verify(assemble(model), tuple(g.candidates[-1] for g in model.groups)))


def test_a_frame_with_a_bar():
    model = portal(20e3, 15e3, 200e3)
    brace = replace(model.members[0], name="brace", end=2, group=2, kind="bar")
    groups = (*model.groups, group("CHS 76.1x4"))
    recomputed(checked(replace(model, members=(*model.members, brace), groups=groups)))


def test_a_plate():
    recomputed(checked(paper_plate([34, 34, 33, 32, 30, 28])))


def test_formulas_are_typeset_and_numbers_rounded_as_by_hand():
    assert typeset("sqrt(pi^2 * chi_y) + machine^2.5") == "√(π² \u00d7 χ_y) + machine^2.5"
    values = (1234567.8, 0.00012345678, -2.5, 100.0, -1e-15)
    assert [digits(value) for value in values] == ["1234568", "0.0001235", "-2.5", "100", "0"]
