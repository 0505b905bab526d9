"""What the advice and the alternatives say where a check of the whole structure fails."""

import math
from dataclasses import replace

from catalog_design.search.alternatives import alternatives
from catalog_design.solvers.deadline import Deadline
from catalog_design.verify.checks.nonlinear import LIMIT_LOAD
from tests.builders import checked, group, scaled
from tests.local.test_advice import advice, figure
from tests.slender import arch, mast

LEGS, WEB = group("CHS 139.7x5", name="legs"), group("CHS 76.1x5", name="web")


def test_the_least_alpha_cr_that_would_do_does():
    model = mast(LEGS, WEB, 100e3, min_alpha_cr=10.0)
    needed = figure("min alpha cr is 10; # would do", advice(model))
    for least, passed in ((needed, True), (needed + 0.02, False)):
        settings = replace(model.settings, min_alpha_cr=least)
        assert checked(replace(model, settings=settings)).passed == passed


def test_a_mast_that_buckles_under_its_load_is_not_sent_to_the_setting():
    text = advice(mast(LEGS, WEB, 500e3))
    # Euler's load of the two legs as one cantilever, which a web of bars can only lower.
    euler = math.pi**2 * 210e9 * LEGS.section.area * 0.15**2 / 2 / 12**2
    assert 0.7 * euler < figure("alpha_cr is #", text) * 500e3 < euler
    assert "The truss is too near buckling as a whole" in text
    assert "lowering that alone would not do" in text
    assert "Group 'legs' needs CHS" in text


def test_the_load_at_which_an_arch_snaps_through():
    model = arch(group("CHS 114.3x5"), 20e3)
    share = figure("loses its stability at # times the load of 'ULS'", advice(model))
    assert checked(scaled(model, 0.99 * share)).passed
    assert not checked(scaled(model, 1.01 * share)).passed


def test_an_arch_is_not_lighter_because_it_would_snap_through():
    verdict = checked(arch(group("CHS 273x5", "CHS 168.3x5")))
    (lighter,) = alternatives(verdict, Deadline())
    assert verdict.passed
    assert (lighter.passed, lighter.check.rule) == (False, LIMIT_LOAD)
