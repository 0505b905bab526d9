"""The bound from equilibrium alone, against closed forms and enumeration."""

import math

import pytest

from catalog_design.search import relaxation
from catalog_design.search.relaxation import equilibrium_bound
from catalog_design.solvers.deadline import Deadline
from tests.builders import group, three_bar_hanger
from tests.exact.solving import capacities_of
from tests.random_models import enumerate_optimum, random_frame, random_truss

GROUPS = (group("CHS 21.3x2.3", "CHS 168.3x8"),) * 2
THINNEST = GROUPS[0].candidates[0].area


def hanger(down):
    return capacities_of(three_bar_hanger(down, 0.0, groups=GROUPS, whole_structure_checks=False))


def test_a_hanger_is_bounded_by_its_plastic_design():
    """The diagonals are least and at yield, and the vertical carries the rest."""
    vertical = 800e3 / 355e6 - math.sqrt(2) * THINNEST
    mass = 7850 * (3 * vertical + 6 * math.sqrt(2) * THINNEST)
    assert mass * (1 - 1e-4) < equilibrium_bound(hanger(800e3), Deadline()) < mass


def test_a_load_beyond_the_catalog_is_proved_infeasible():
    collapse = 355e6 * GROUPS[0].candidates[1].area * (1 + math.sqrt(2))
    assert equilibrium_bound(hanger(collapse * (1 + 1e-6)), Deadline()) < math.inf
    assert equilibrium_bound(hanger(collapse * 1.001), Deadline()) == math.inf


def test_without_time_the_bound_is_the_cheapest_design():
    mass = 7850 * THINNEST * (3 + 6 * math.sqrt(2))
    assert equilibrium_bound(hanger(800e3), Deadline(0)) == pytest.approx(mass)


@pytest.mark.parametrize(
    ("generate", "seed"), [*((random_truss, s) for s in range(10)), (random_frame, 0)]
)
def test_the_bound_is_below_the_optimum_with_any_corners(generate, seed, monkeypatch):
    capacities = capacities_of(generate(seed, group_count=2))
    bound = equilibrium_bound(capacities, Deadline())
    assert bound <= enumerate_optimum(capacities.candidates.structure).cost
    monkeypatch.setattr(relaxation, "_MOST_CORNERS", 1)
    assert equilibrium_bound(capacities, Deadline()) <= bound * (1 + 1e-6)
