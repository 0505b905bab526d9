"""The bound on the residual energy, from the side of the multiplier and of the design."""

from dataclasses import replace
from statistics import NormalDist

import numpy as np
import pytest
from pytest import approx

from catalog_design.mechanics.assembly import assemble
from catalog_design.model import EnergyBound, Section, SizeRange
from catalog_design.model.catalogs import sized_section
from catalog_design.search.outcome import SearchOptions
from catalog_design.search.run import search
from catalog_design.solvers.deadline import Deadline
from tests.builders import example
from tests.studies.builders import (
    MIDDLE_SHARE,
    ROOT2,
    STEEL,
    YIELD_FORCE,
    hanger,
    multipliers,
    studied,
    with_settings,
)

ELASTIC, SHAKEDOWN, MOST_ENERGY = 64 / 13, 96 / 19, 4.6168


@pytest.mark.parametrize("bound", [0.0, 0.01, 1.0, 4.0, 1e3])
def test_the_multiplier_rises_from_elastic_to_shakedown_with_the_bound(bound):
    """One redundant moment grows in step with the load, and the energy as its square."""
    model = with_settings(example("two_span_beam"), energy_bound=EnergyBound(bound))
    expected = ELASTIC + (SHAKEDOWN - ELASTIC) * min(1, (bound / MOST_ENERGY) ** 0.5)
    found = multipliers(model)
    assert [each.value for each in found.values()] == approx([ELASTIC, expected, 6], rel=1e-5)
    assert ("residual energy" in found["shakedown"].governs) == (bound < MOST_ENERGY)


def test_the_reliability_index_reaches_its_target_at_the_shakedown_multiplier():
    study = studied(example("two_span_beam_energy"))
    at_limit = study.reliability["shakedown_limit"]
    assert study.reliability["design_loads"].index == approx(2 / 0.25)
    assert at_limit.target_index == approx(-NormalDist().inv_cdf(0.001))
    assert at_limit.target_index - 1e-4 <= at_limit.index == approx(3.0902, abs=2e-3)
    assert at_limit.failure_probability == approx(0.001, rel=0.01)
    assert study.energy_curve[[0, -1]] == approx(
        np.array([[ELASTIC, 0], [SHAKEDOWN, MOST_ENERGY]]), rel=1e-5
    )


def least_area(bound):
    """The middle bar's residual force R = share F - A fy stores (1 + sqrt 2) R^2 / 2 E A."""
    areas = np.linspace(1 / (1 + ROOT2), MIDDLE_SHARE, 200_001) * 2 * YIELD_FORCE / STEEL.fy
    residual = MIDDLE_SHARE * 2 * YIELD_FORCE - areas * STEEL.fy
    return areas[
        np.argmax((1 + ROOT2) * residual**2 / (2 * STEEL.modulus * areas) <= bound + 1e-12)
    ]


@pytest.mark.parametrize("sizing", ["catalog", "continuous"])
@pytest.mark.parametrize("bound", [0.0, 2.0, 20.0, 1e4])
def test_the_optimal_mass_falls_from_elastic_to_shakedown_with_the_bound(sizing, bound):
    model = hanger((0, 2, "y"), energy_bound=EnergyBound(bound), sizing=sizing)
    expected = least_area(bound)
    if sizing == "catalog":
        areas = np.linspace(7e-4, 13e-4, 31)
        group = replace(
            model.groups[0], candidates=tuple(Section(f"{a}", "custom", a) for a in areas)
        )
        expected = areas[areas >= expected][0]
    else:
        tubes = SizeRange("CHS", 0.03, 0.2, 0.005)
        group = replace(model.groups[0], candidates=(sized_section(tubes, 0.2),), size_range=tubes)
    structure = assemble(replace(model, groups=(group,)))
    outcome = search(structure, SearchOptions(threads=1), Deadline(60))
    assert outcome.verdict.design[0].area == approx(expected, rel=1e-3)
