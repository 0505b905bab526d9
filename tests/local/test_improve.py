"""The local search against reference masses and enumeration."""

import math
from dataclasses import replace

import numpy as np
import pytest

from catalog_design.mechanics.assembly import assemble
from catalog_design.search.local.base import shares_of
from catalog_design.search.local.context import Context
from catalog_design.search.local.improve import improve_locally
from catalog_design.search.local.relaxed import relaxed_optimum
from catalog_design.solvers import milp
from tests.builders import example, first_order
from tests.local.builders import FY, E, best_design, chain, opened, searched
from tests.random_models import enumerate_optimum, random_truss

# Proved optima, or the best known, from separate implementations and the literature, in the
# papers' model.
REFERENCE_KG = {
    "nine_bar": 2107.304,
    "footbridge": 3319.302,
    "roof_truss": 1348.273,
    "gantry": 5060.35,
    "ten_bar": 2490.557,
    "seventy_two_bar": 174.879,
}


@pytest.mark.parametrize("name", REFERENCE_KG)
def test_the_first_effort_reaches_the_reference_mass(name):
    assert searched(first_order(example(name)), [1]).cost <= REFERENCE_KG[name] * (1 + 5e-6)


def test_the_200_bar_truss_is_light_and_passes_an_analysis_of_its_own():
    model = example("two_hundred_bar")
    ledger = searched(model, [1])
    # Round-off decides which of several local optima the first effort reaches.
    assert ledger.cost <= 1.01 * 12474.8

    places, material = np.array([n.position for n in model.nodes]), model.groups[0].material
    strain = np.zeros((len(model.members), places.size))
    lengths = np.array([math.dist(places[m.start], places[m.end]) for m in model.members])
    for row, member, length in zip(strain, model.members, lengths, strict=True):
        axis = (places[member.end] - places[member.start]) / length**2
        row.reshape(-1, 2)[[member.start, member.end]] = -axis, axis
    areas = np.array([best_design(ledger)[member.group].area for member in model.members])
    free = [direction not in n.held for n in model.nodes for direction in "xy"]
    loads = np.zeros((places.size, len(model.cases)))
    for load in model.loads:
        loads[2 * load.node + "xy".index(load.direction), load.case] += load.value
    loads = loads @ np.array([combination.factors for combination in model.combinations]).T
    strain = strain[:, free]
    unit_stiffness = strain.T * (areas * lengths) @ strain
    stress = strain @ np.linalg.solve(unit_stiffness, loads[free])
    assert np.abs(stress).max() <= material.fy * (1 + 1e-6)
    assert material.density * areas @ lengths == pytest.approx(ledger.cost)


def test_it_nearly_always_meets_enumeration_on_random_trusses():
    ratios = []
    for seed in range(16):
        model = random_truss(seed)
        if math.isfinite(optimum := enumerate_optimum(assemble(model)).cost):
            ratios.append(searched(model, [1]).cost / optimum)
    assert min(ratios) >= 1 - 1e-9
    assert np.mean(np.array(ratios) <= 1 + 1e-9) >= 0.9


@pytest.mark.parametrize("name", ["two_bay_frame", "two_bay_frame_elastic"])
def test_a_frame_meets_enumeration_on_thinned_catalogs(name):
    model = example(name)
    wanted = (
        ("140x140x5", "150x150x5", "160x160x5"),
        ("150x150x5", "160x160x5", "180x180x5"),
        ("200x120x6.3", "250x150x6.3", "260x180x6.3"),
        ("180x100x4", "200x100x4", "200x100x5"),
    )
    groups = tuple(
        replace(g, candidates=tuple(s for s in g.candidates if s.name.split()[1] in sizes))
        for g, sizes in zip(model.groups, wanted, strict=True)
    )
    model = replace(model, groups=groups)
    assert searched(model, [1]).cost == pytest.approx(enumerate_optimum(assemble(model)).cost)


def test_a_plate_meets_enumeration_on_a_thinned_catalog():
    model = example("plate_catalog")
    stock = tuple(s for s in model.groups[0].candidates if s.name in ("PL 28", "PL 32"))
    model = replace(model, groups=tuple(replace(g, candidates=stock) for g in model.groups))
    assert searched(model, [1]).cost == pytest.approx(enumerate_optimum(assemble(model)).cost)


def test_the_relaxed_optimum_lies_between_the_candidates():
    ledger, capacities = opened(chain([300e3, 200e3], areas_cm2=(2, 5, 10, 20, 40)))
    heaviest = shares_of(ledger.candidates, (4, 9))
    base = relaxed_optimum(Context(ledger, capacities), heaviest, 30)
    assert base.areas == pytest.approx([500e3 / FY, 200e3 / FY], rel=1e-3)


def test_a_start_that_fails_will_do():
    sag = 3 * 50e3 * 2 / (E * 12e-4)
    ledger, capacities = opened(chain([150e3, 50e3], limit=sag * 1.0001))
    improve_locally(ledger, capacities, (0, 40))
    assert sum(section.area for section in best_design(ledger)) == pytest.approx(36e-4)


def test_two_runs_give_one_design():
    model = example("nine_bar_elastic")
    assert searched(model, [1, 2]).best == searched(model, [1, 2]).best


def test_the_users_solver_gets_the_programs(monkeypatch):
    asked = []

    def solve(program, deadline, options):
        asked.append(options.solver)
        return milp.solve_program(program, deadline, replace(options, solver=None))

    monkeypatch.setattr("catalog_design.search.local.step.solve_program", solve)
    ledger = searched(example("nine_bar_elastic"), [1], solver="theirs")
    assert set(asked) == {"theirs"}
    assert ledger.cost == pytest.approx(2107.304, rel=1e-6)


def test_it_stops_at_the_first_gain_once_cancelled():
    ledger, capacities = opened(example("ten_bar"))
    gains = []

    def cancel(progress):
        gains.append(progress.best)
        ledger.deadline.cancel()

    ledger.options = replace(ledger.options, on_progress=cancel)
    improve_locally(ledger, capacities, tuple((ledger.candidates.start[1:] - 1).tolist()), 50)
    assert len(gains) == 1
