"""The design that carries the most load within a mass or volume limit."""

import math
from dataclasses import replace
from itertools import product

import pytest
from pytest import approx

from catalog_design.mechanics.assembly import assemble
from catalog_design.model import InputError, NodeLoad, Section, SizeRange
from catalog_design.model.catalogs import sized_section
from catalog_design.search.outcome import SearchOptions
from catalog_design.solvers.deadline import Deadline
from catalog_design.studies import maximise_load
from catalog_design.studies.scaled_model import scaled_model
from catalog_design.verify.verifier import passes
from tests.random_models import random_truss
from tests.studies.builders import ROOT2, STEEL, YIELD_FORCE, hanger, with_settings

AREAS = [area * 1e-4 for area in (2, 5, 10, 15, 25)]


def two_groups(load=1.0, **settings):
    """The hanger collapses at fy (middle area + sqrt 2 times the diagonals' area)."""
    model = hanger((0, load, "y"), objective="load", **settings)
    listed = tuple(Section(f"{area:g}", "custom", area) for area in AREAS)
    group = replace(model.groups[0], candidates=listed, section=None)
    left, middle, right = model.members
    return replace(model, groups=(group, group), members=(left, replace(middle, group=1), right))


def best(model):
    return maximise_load(assemble(model), SearchOptions(threads=1), Deadline(120))


def most_load(allowed):
    return max(
        STEEL.fy * (middle + ROOT2 * side) / YIELD_FORCE
        for side, middle in product(AREAS, AREAS)
        if allowed(2 * ROOT2 * side, middle)
    )


def test_the_largest_multiplier_within_a_mass_limit_is_proved():
    outcome = best(two_groups(mass_limit=35.0))
    expected = most_load(lambda sides, middle: 7850 * (sides + middle) <= 35)
    assert (outcome.status, outcome.objective) == ("optimal", approx(expected, rel=3e-6))
    assert outcome.objective <= outcome.bound
    assert outcome.gap <= 1e-6
    assert outcome.verdict.passed
    assert outcome.verdict.structure.model.combinations[0].factors == (1.0,)


@pytest.mark.parametrize("mass_limit", [math.inf, 45.0])
def test_a_volume_limit_holds_where_densities_differ(mass_limit):
    model = two_groups(volume_limit=45e-4, mass_limit=mass_limit)
    heavy = replace(model.groups[1], material=replace(STEEL, density=20_000))
    outcome = best(replace(model, groups=(model.groups[0], heavy)))
    expected = most_load(lambda s, m: s + m <= 45e-4 and 7850 * s + 20_000 * m <= mass_limit)
    assert outcome.objective == approx(expected, rel=3e-6)
    assert all(section.price_per_metre is None for section in outcome.verdict.design)


def test_a_multiplier_below_one_is_reported_under_the_loads_that_it_carries():
    outcome = best(two_groups(load=10.0, mass_limit=35.0))
    (row,) = outcome.verdict.structure.model.combinations
    assert outcome.objective == approx(most_load(lambda s, m: 7850 * (s + m) <= 35) / 10, 3e-6)
    assert outcome.verdict.passed
    assert row.factors == approx((outcome.objective,), rel=2e-5)
    assert row.name.startswith("ULS x 0.3")
    assert "does NOT carry" in outcome.warnings[0]


def test_a_limit_below_the_lightest_design_is_infeasible():
    outcome = best(two_groups(mass_limit=1.0))
    assert (outcome.status, outcome.verdict) == ("infeasible", None)


def test_loads_that_reach_no_limit_are_said_to_be_unbounded():
    outcome = best(replace(two_groups(mass_limit=35.0), loads=(NodeLoad(0, 1, "y", 1e3),)))
    assert outcome.objective is None
    assert "unbounded" in outcome.warnings[0]


def test_a_limit_is_required():
    with pytest.raises(InputError, match="mass limit or a volume limit"):
        best(two_groups())


def test_continuous_sizing_puts_all_it_can_into_the_middle_bar():
    tubes = SizeRange("CHS", 0.02, 0.4, 0.005)
    model = two_groups(volume_limit=40e-4, sizing="continuous")
    group = replace(model.groups[0], candidates=(sized_section(tubes, 0.4),), size_range=tubes)
    outcome = best(replace(model, groups=(group, group)))
    side = math.pi * 0.015 * 0.005
    expected = STEEL.fy * (40e-4 - ROOT2 * side) / YIELD_FORCE
    assert (outcome.status, outcome.bound) == ("feasible", None)
    assert outcome.objective == approx(expected, rel=1e-3)
    assert outcome.verdict.structure.volume(outcome.verdict.design) <= 40e-4


@pytest.mark.parametrize("seed", range(6))
def test_no_design_within_the_limit_carries_more_than_the_bound(seed):
    model = random_truss(seed, group_count=2, self_weight=seed % 2 == 0, overloaded=False)
    structure = assemble(model)
    designs = sorted(product(*(group.candidates for group in model.groups)), key=structure.mass)
    allowed = designs[: 2 * len(designs) // 3]
    outcome = best(with_settings(model, objective="load", mass_limit=structure.mass(allowed[-1])))
    assert outcome.status in ("optimal", "infeasible")
    beyond = assemble(scaled_model(model, outcome.bound or 0.0))
    assert not any(passes(beyond, design) for design in allowed)
    if outcome.verdict is not None:
        assert outcome.verdict.design in allowed
        assert passes(assemble(scaled_model(model, outcome.objective)), outcome.verdict.design)
