"""Continuous sizing where a check of the whole structure governs."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq

from catalog_design.mechanics.assembly import assemble
from catalog_design.model import Combination, Limit, NodeLoad
from catalog_design.model.catalogs import sized_section
from catalog_design.search.continuous import remainder, step
from catalog_design.verify.checks.load_path import ON_THE_WAY
from catalog_design.verify.checks.nonlinear import LIMIT_LOAD
from catalog_design.verify.verifier import passes
from tests.builders import three_bar_hanger
from tests.continuous.builders import MODULUS, boxes, hanger, sized, tubes
from tests.frames.builders import beam, frame
from tests.slender import arch, mast


def least_mass(model, *first):
    """With the first sizes given, by bisecting the last on the verifier's pass or fail."""
    structure, ranges = assemble(model), [group.size_range for group in model.groups]
    low, high, least = 0.02, 0.295, math.inf
    for _ in range(13):
        middle = math.sqrt(low * high)
        design = tuple(map(sized_section, ranges, (*first, middle)))
        if passes(structure, design):
            high, least = middle, structure.mass(design)
        else:
            low = middle
    return least


def test_an_arch_is_sized_to_its_snap_through():
    model = arch(tubes())
    outcome = sized(model)
    assert outcome.verdict.governing.rule is LIMIT_LOAD
    assert outcome.objective == pytest.approx(least_mass(model), rel=4e-3)


def test_a_mast_is_sized_to_its_critical_load():
    model = mast(tubes("legs"), tubes("web"))
    scanned = min(least_mass(model, legs) for legs in np.linspace(0.21, 0.29, 9))
    assert 0.99 * scanned < sized(model).objective <= scanned


@pytest.mark.parametrize("few", [remainder.FEW_SIZES, 0], ids=["differenced", "corrected"])
def test_a_post_is_sized_to_its_second_order_sway(few, monkeypatch):
    """Its top moves by H (tan u - u) / (P k), with k^2 = P / EI and u = k L."""
    monkeypatch.setattr(remainder, "FEW_SIZES", few)
    down, side, height, limit = 60e3, 2e3, 4.0, 0.02
    loads = [NodeLoad(0, 1, "y", -down), NodeLoad(0, 1, "x", side)]
    model = frame([(0, 0, "x y rz"), (0, height, "")], [beam(0, 1)], loads, [boxes(side=0.16)])
    rows = Combination("ULS", "elastic", (1.0,)), Combination("SLS", "serviceability", (1.0,))
    model = replace(model, combinations=rows, limits=(Limit("x", -limit, limit, node=1),))

    def sway(inertia):
        k = math.sqrt(down / (MODULUS * inertia))
        return side * (math.tan(k * height) - k * height) / (down * k)

    expected = brentq(lambda inertia: sway(inertia) - limit, 3e-6, 1e-4)
    assert sized(model).verdict.design[0].iy == pytest.approx(expected, rel=3e-3)


@pytest.mark.parametrize(("few", "close"), [(remainder.FEW_SIZES, 3e-3), (0, 0.03)])
def test_a_strut_is_sized_for_the_way_to_its_load(few, close, monkeypatch):
    """The middle bar yields early, and that relieves the strut before the full load."""
    monkeypatch.setattr(remainder, "FEW_SIZES", few)
    groups = tubes("middle", lower=0.08, strength_factor=0.3), tubes("sides")
    model = three_bar_hanger(300e3, 220e3, groups=groups, kind="permanent", sizing="continuous")
    model = replace(model, members=tuple(replace(m, group=1 - m.group) for m in model.members))
    outcome = sized(model)
    on_the_way = [f for f in outcome.verdict.findings if f.combination.endswith(ON_THE_WAY)]
    assert max(found.utilisation.max() for found in on_the_way) > 0.97
    scanned = min(least_mass(model, middle) for middle in np.linspace(0.08, 0.12, 3))
    assert outcome.objective == pytest.approx(scanned, rel=close)


def test_a_mast_that_cannot_be_stiff_enough_is_told_so():
    advice = " ".join(sized(mast(tubes("legs", upper=0.06), tubes("web", upper=0.06))).advice)
    assert "too near buckling as a whole" in advice
    assert "min alpha cr" in advice


def test_a_solver_that_fails_throughout_gives_a_warning(monkeypatch):
    assert not sized(hanger()).warnings
    monkeypatch.setattr(step, "_solved", lambda highs, deadline: False)
    outcome = sized(hanger())
    assert outcome.verdict.passed
    assert "HiGHS could not solve" in outcome.warnings[0]
