"""Limit curves and Bree diagrams against closed forms."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from catalog_design.solvers.deadline import Deadline
from catalog_design.studies.bree import bree_diagram, bree_plane
from catalog_design.studies.curves import curve_cases, limit_curves
from catalog_design.studies.cycles import run_cycles
from tests.builders import analysed, example
from tests.studies.builders import MIDDLE_SHARE, ROOT2, ductile_model, hanger


def test_limit_curves_of_the_two_span_beam_match_the_closed_form():
    """A span's moment is 13/64 of its own P L, and the support's 3/32 of each."""
    analysis = analysed(example("two_span_beam"))
    curves = limit_curves(analysis, curve_cases(analysis), Deadline())
    elastic, shakedown, collapse = curves.boundaries.points
    assert curves.cases == ("P1", "P2")
    assert elastic.max(axis=1) == approx(64 / 13, rel=1e-3)
    assert 16 * shakedown.max(axis=1) + 3 * shakedown.min(axis=1) == approx(96, rel=1e-3)
    assert collapse.max(axis=1) == approx(6, rel=1e-3)
    assert shakedown[[0, -1]] == approx(np.array([[6, 0], [0, 6]]), rel=1e-3)


def test_other_cases_keep_their_loads_on_the_users_curves():
    model = hanger((0, 1, "y"), (0.5, 0.5, "y"), (0, 2, "y"), curve_cases=(2, 0))
    analysis = analysed(model)
    curves = limit_curves(analysis, curve_cases(analysis), Deadline())
    elastic, _, collapse = curves.boundaries.points
    assert curves.cases == ("c2", "c0")
    assert elastic @ [2, 1] + 0.5 == approx(1 / MIDDLE_SHARE, rel=1e-3)
    assert collapse @ [2, 1] + 0.5 == approx(1 + ROOT2, rel=1e-3)


def bree_of(model):
    analysis = analysed(model)
    return analysis, bree_diagram(analysis, bree_plane(analysis.structure.boxes()), Deadline())


def test_the_bree_diagram_of_a_hanger_matches_the_closed_form():
    """One load cannot make it ratchet: the middle bar alternates until the diagonals yield too."""
    _, bree = bree_of(hanger((1, 1, "y"), (-1, 1, "y")))
    elastic, shakedown, collapse = bree.boundaries.points
    assert elastic.sum(axis=1) == approx(1 / MIDDLE_SHARE, rel=1e-3)
    assert collapse.sum(axis=1) == approx(1 + ROOT2, rel=1e-3)
    use = np.maximum(shakedown[:, 1] * MIDDLE_SHARE, shakedown.sum(axis=1) / (1 + ROOT2))
    assert use == approx(1, rel=1e-3)
    assert bree.ratchet.sum(axis=1) == approx(1 + ROOT2, rel=1e-3)
    assert bree.region(1, 1) == "shakedown"
    assert bree.region(0.2, 2) == "alternating plasticity"


def portal_under_wind():
    """Neal's portal, with its beam load constant and its side load reversing."""
    model = example("portal")
    side, down = model.cases
    cases = (replace(side, low=-1.0), replace(down, low=1.0))
    return bree_of(replace(model, cases=cases))


def frame_under_two_cycles():
    return bree_of(ductile_model(7))


@pytest.mark.parametrize("diagram", [portal_under_wind, frame_under_two_cycles])
def test_histories_inside_each_region_behave_as_it_says(diagram):
    analysis, bree = diagram()
    (box,) = analysis.structure.boxes()
    values = analysis.response().resultants
    rows = analysis.structure.domain(analysis.design, [])
    middle, half = (box.high + box.low) / 2, (box.high - box.low) / 2
    turned = half * np.where(np.arange(len(half)) == np.flatnonzero(half)[-1], 1, -1)
    cycle = [-half, turned, half, -turned] if np.count_nonzero(half) > 1 else [-half, half]
    wide, tall = bree.boundaries.points[2].max(axis=0)
    inside = {}
    for x in np.linspace(0.02, 1, 30) * wide:
        for y in np.linspace(0.02, 1, 60) * tall:
            nearby = [
                (x + dx * wide, y + dy * tall) for dx in (-0.01, 0.01) for dy in (-0.01, 0.01)
            ]
            if len(regions := {bree.region(*point) for point in nearby}) == 1:
                inside.setdefault(regions.pop(), []).append((x, y))
    assert len(inside) == 5
    for region, points in inside.items():
        for x, y in (points[0], points[len(points) // 2], points[-1]):
            loads = [values @ (x * middle + y * turn) for turn in cycle]
            found = run_cycles(analysis, rows, loads, range(1, 300), Deadline(), steps=3)
            assert found.behaviour == region, (x, y)
