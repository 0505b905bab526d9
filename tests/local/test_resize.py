"""Resizing against closed forms and enumeration."""

import math
from dataclasses import replace

import numpy as np
import pytest

from catalog_design.mechanics.assembly import assemble
from catalog_design.model import Combination, Member, Model, NodeLoad
from catalog_design.model.catalogs import builtin_catalog
from catalog_design.search.candidates import Candidates
from catalog_design.search.local.picking import Needs, _greedy
from catalog_design.search.resize import resize
from catalog_design.solvers.deadline import Deadline, enforced
from catalog_design.verify.verifier import verify
from tests.builders import case, group, node, three_bar_hanger
from tests.local.builders import FY, E, best_design, chain, opened, searched
from tests.random_models import enumerate_optimum, random_truss


def areas_cm2(ledger):
    return [round(section.area * 1e4) for section in best_design(ledger)]


@pytest.mark.parametrize("target", [1.0, 0.8])
def test_a_determinate_truss_gets_force_over_strength(target):
    ledger = searched(chain([300e3, 200e3], target_utilisation=target))
    assert areas_cm2(ledger) == [math.ceil(force / FY / target * 1e4) for force in (500e3, 200e3)]


def test_virtual_work_gives_areas_as_the_root_of_the_forces():
    # With forces of 4 P and P the least volume has A1 = 2 A2, and a sag of 3 P L / (E A2).
    sag = 3 * 50e3 * 2 / (E * 12e-4)
    assert areas_cm2(searched(chain([150e3, 50e3], limit=sag * 1.0001))) == [24, 12]


def test_max_sections_makes_both_bars_the_stronger():
    assert areas_cm2(searched(chain([300e3, 200e3], max_sections=1))) == [15, 15]


def test_a_sway_column_is_stiffened_until_alpha_cr_is_three():
    load, height = 100e3, 6.0
    model = Model(
        groups=(group(*builtin_catalog("SHS hot")),),
        nodes=(node("foot", 0, 0, held="x y rz"), node("top", 0, height)),
        members=(Member("column", 0, 1, 0, "beam"),),
        cases=(case("G"),),
        loads=(NodeLoad(0, 1, "y", -load),),
        combinations=(Combination("ULS", "elastic", (1.0,)),),
    )
    needed = 3 * load * (2 * height) ** 2 / (math.pi**2 * E)
    expected = next(section for section in model.groups[0].candidates if section.iy >= needed)
    assert best_design(searched(model)) == (expected,)


@pytest.mark.parametrize("seed", range(20))
def test_it_ends_in_a_passing_design_where_enumeration_has_one(seed):
    model = random_truss(seed)
    structure = assemble(model)
    optimum = enumerate_optimum(structure)
    ledger, capacities = opened(model)
    choice = resize(ledger, capacities)
    assert verify(structure, ledger.candidates.design(choice)).passed == (
        optimum.design is not None
    )
    assert ledger.cost >= optimum.cost * (1 - 1e-9)


def test_a_hopeless_model_still_gets_its_strongest_design():
    ledger, capacities = opened(chain([5e6]))
    (section,) = ledger.candidates.design(resize(ledger, capacities))
    assert ledger.best is None
    assert section.name == "A40"


def test_no_work_is_done_after_the_deadline():
    ledger, capacities = opened(chain([1e5]), Deadline(0))
    assert len(resize(ledger, capacities)) == 1
    assert ledger.best is None


def test_moves_that_each_help_and_together_harm_come_to_an_end():
    """Forty groups share two rows, which every upgrade helps in one and harms in the other."""
    sections = [replace(group("CHS 60.3x5").section, name=name) for name in "ab"]
    model = three_bar_hanger(1e3, 0, groups=(group(*sections),) * 40)
    candidates = Candidates.of(assemble(model))
    table = np.tile([[0.0, -1.0], [0.0, 1.0]], 40)
    needs = Needs(table, np.array([-0.9, 1.1]), np.ones(40), np.ones(80, bool))
    with enforced(Deadline(30)):
        choice = _greedy(candidates, np.ones(80, bool), needs)
    assert sum(position % 2 for position in choice) == 1
