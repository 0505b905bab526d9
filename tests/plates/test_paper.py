"""The example of Blaževičius, Rimkus and Atkočiūnas (2014), on the verifier alone."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from scipy.optimize import minimize

from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.assembly import assemble
from catalog_design.mechanics.conditions import least_utilisation
from catalog_design.mechanics.residual import ResidualState
from catalog_design.verify.verifier import passes
from tests.builders import checked, example
from tests.plates.builders import paper_plate, shakedown_conditions, shakedown_multiplier, sheet
from tests.plates.references import hinged_collapse

PUBLISHED = np.array([31.6, 31.6, 31.6, 30.9, 29.5, 27.3])
RADII = np.linspace(0, 0.9, 7)
AREAS = np.pi * np.diff(RADII**2)


def test_the_published_design_falls_just_short_under_exact_equilibrium():
    exact = hinged_collapse(RADII, PUBLISHED, 100e3, 36.25e3)
    assert 0.99 < exact < 1
    assert shakedown_multiplier(paper_plate(PUBLISHED)) == pytest.approx(exact, rel=3e-4)
    assert not checked(paper_plate(PUBLISHED)).passed


def test_the_lightest_plate_that_shakes_down_is_near_the_published_one():
    margin = {"type": "ineq", "fun": lambda t: 100 * (shakedown_multiplier(paper_plate(t)) - 1)}
    options = {"eps": 1e-4, "ftol": 1e-4}
    found = minimize(lambda t: AREAS @ t, PUBLISHED + 1, constraints=margin, options=options)
    assert found.success
    assert found.fun / 1000 == pytest.approx(0.07541, rel=0.015)
    assert found.x == pytest.approx(PUBLISHED, rel=0.06)


def test_the_lightest_plate_from_stock_by_enumeration():
    """A design is skipped only if it collapses in a mechanism that an earlier one showed."""
    structure = assemble(example("plate_catalog"))
    designs = np.array(list(product([25, 28, 30, 32, 35, 40], repeat=6)))
    designs = designs[np.argsort(designs @ AREAS, kind="stable")]
    while not passes(structure, tuple(map(sheet, designs[0]))):
        dissipation, work = _mechanism(structure, designs[0])
        designs = designs[1:][designs[1:] ** 2 @ dissipation >= work * (1 - 1e-5)]
    assert designs[0].tolist() == [32, 32, 32, 30, 30, 28]
    assert hinged_collapse(RADII, designs[0], 100e3, 36.25e3) > 1


def _mechanism(structure, thickness):
    """Under the greatest loads: the dissipation per square of each thickness, and their work."""
    cases = tuple(replace(case, low=case.high) for case in structure.model.cases)
    held = replace(structure, model=replace(structure.model, cases=cases))
    analysis = Analysis(held, tuple(map(sheet, thickness)))
    conditions = shakedown_conditions(analysis)
    forces, shares = least_utilisation(analysis, conditions)
    work = conditions.utilisation(ResidualState.of(analysis, forces).resultants).max()
    ring = structure.elements.point_element[conditions.rows.point]
    return np.bincount(ring, shares * conditions.rows.resistance) / thickness**2, work
