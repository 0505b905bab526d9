"""Load multipliers against closed forms and linear programs over all corners."""

import math
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linprog

from catalog_design.mechanics.assembly import assemble
from catalog_design.model import Combination, InputError, Limit, NodeLoad
from catalog_design.solvers.deadline import Deadline
from catalog_design.studies import trials
from catalog_design.studies.first_limit import first_limit
from catalog_design.studies.loading import rising
from catalog_design.studies.reserves import further_multipliers, shakedown_multiplier
from catalog_design.studies.trials import Trial
from catalog_design.verify.verdict import Check
from catalog_design.verify.verifier import verify
from tests.builders import analysed, example, group, three_bar_hanger
from tests.studies.builders import (
    MIDDLE_SHARE,
    ROOT2,
    YIELD_STRETCH,
    continuous_beam,
    ductile_model,
    hanger,
    multipliers,
    values,
    with_settings,
)

REFERENCE = {
    "two_span_beam": (64 / 13, 96 / 19, 6),
    "two_span_beam_energy": (64 / 13, 4.98988, 6),
    "portal": (2.42424, 20 / 7, 3),
    "regular_frame_3x4": (1.28617, 2.0115, 2.4615),
}


@pytest.mark.parametrize("name", REFERENCE)
def test_reference_multipliers(name):
    assert values(example(name)) == approx(REFERENCE[name], rel=3e-5)


@pytest.mark.parametrize(("name", "load"), [("plate_hinged", 6.5164), ("plate_clamped", 12.552)])
def test_a_plate_collapses_at_the_von_mises_load(name, load):
    found = multipliers(example(name))["collapse"]
    assert [found.value, found.mechanism.kinematic] == approx([load, load], rel=5e-4)


def test_neals_portal_ratchets_in_the_combined_mechanism():
    model = example("portal")
    mechanism = multipliers(model)["shakedown"].mechanism
    assert (mechanism.kind, mechanism.kinematic) == ("ratcheting", approx(20 / 7, rel=1e-6))
    dofs = assemble(model).dofs
    sway, sag = mechanism.displacements[[dofs.index(1, "x"), dofs.index(2, "y")]]
    # One joule turns hinges of 100 kNm through 6 theta in all, and moves both loads by 4 theta.
    assert [sway, sag] == approx([4 / 6e5, -4 / 6e5], rel=1e-4)


def test_a_reversing_load_alternates_at_first_yield():
    found = multipliers(hanger((-1, 1, "y")))
    assert [m.value for m in found.values()] == approx([1 / MIDDLE_SHARE] * 2 + [1 + ROOT2])
    assert found["shakedown"].governs == "alternating plasticity under ULS"
    assert found["shakedown"].mechanism.kinematic == approx(1 / MIDDLE_SHARE)
    assert not found["shakedown"].mechanism.displacements.any()
    assert found["collapse"].governs == "plastic collapse under ULS"


def test_a_constant_case_is_not_scaled():
    found = multipliers(hanger((1, 1, "y"), (0, 0.1, "y"), constant_cases=(0,)))
    rest = [(1 / MIDDLE_SHARE - 1) / 0.1, ROOT2 / 0.1, ROOT2 / 0.1]
    assert [multiplier.value for multiplier in found.values()] == approx(rest, rel=1e-5)
    assert found["collapse"].mechanism.kinematic == approx(ROOT2 / 0.1, rel=1e-5)


def test_a_constant_case_that_yields_alone_leaves_no_elastic_reserve():
    found = multipliers(hanger((2, 2, "y"), (0, 0.1, "y"), constant_cases=(0,)))
    assert found["elastic"].value == 0
    assert "whatever the multiplier" in found["elastic"].governs
    assert found["shakedown"].value == approx((ROOT2 - 1) / 0.1, rel=1e-5)


def test_first_loading_governs_where_melans_program_would_overstate():
    # The side load alone takes the strut to 1.58 times its resistance.
    found = multipliers(three_bar_hanger(550e3, 80e3))["shakedown"]
    assert found.value == approx(1 / 1.58, rel=3e-3)
    assert found.governs.startswith("buckling of member right")
    assert found.mechanism is None


def test_a_strut_that_is_overloaded_and_then_relieved_sets_the_multiplier():
    """Once the weak middle bar yields, further load pulls the strut back towards tension."""
    groups = group("CHS 60.3x5"), group("CHS 76.1x3.2", strength_factor=0.3)
    model = three_bar_hanger(
        145e3, 120e3, groups=groups, kind="permanent", whole_structure_checks=False
    )
    structure, design = assemble(model), model.named_design()
    assert verify(structure, design, rising(model, structure.boxes()).at(1.5)).passed
    # The strut's elastic force, and its resistance on curve a.
    area, inertia, length = design[0].area, design[0].iy, 3 * ROOT2
    force = 120e3 / ROOT2 - 145e3 * area / 2 / (design[1].area + area / ROOT2)
    slenderness = length / math.pi * math.sqrt(area * 355e6 / (210e9 * inertia))
    phi = (1 + 0.21 * (slenderness - 0.2) + slenderness**2) / 2
    resistance = area * 355e6 / (phi + math.sqrt(phi**2 - slenderness**2))
    assert values(model) == approx([resistance / force] * 3, rel=1e-5)


@pytest.mark.parametrize("peak", [1.1, 1.37, 1.52, 1.9])
def test_a_short_failing_stretch_is_not_stepped_over(peak):
    def attempt(load):
        use = max(1.01 - 2 * abs(load / peak - 1), load / 2.5)
        check = Check(None, "", "", 0, use, 1.0, use) if use > 1 + 1e-6 else None
        return Trial(load, use, check, frozenset({b"before" if load < peak else b"after"}))

    assert first_limit(attempt, 1.0, 100.0).value == approx(0.995 * peak, rel=1e-5)


def test_loads_that_reach_no_limit_are_unbounded():
    on_a_support = replace(hanger((0, 1, "y")), loads=(NodeLoad(0, 1, "y", 1e3),))
    beam = continuous_beam(2, 1)
    along_a_beam = replace(beam, loads=(NodeLoad(0, 3, "x", 1e3),))
    all_constant = hanger((0, 1, "y"), constant_cases=(0,))
    for model in (on_a_support, along_a_beam, all_constant):
        for found in multipliers(model).values():
            assert found.value == math.inf
            assert found.governs.startswith("unbounded")


def test_ductility_and_displacement_have_multipliers_of_their_own():
    """Beyond first yield the tip sinks by (F - 1) / (1 / sqrt 2) yield stretches."""
    model = hanger((0, 1, "y"), plastic_strain_limit=0.5)
    rows = (*model.combinations, Combination("SLS", "serviceability", (1.0,)))
    limit = Limit("y", -1.2 * YIELD_STRETCH, math.inf, node=0)
    model = replace(model, combinations=rows, limits=(limit,))
    assert values(model) == approx([1 / MIDDLE_SHARE, 1 + ROOT2, 1 + ROOT2])
    further = further_multipliers(assemble(model), model.named_design(), multipliers(model))
    found = {name: work(Deadline()) for name, work in further}
    assert found["shakedown_ductility"].value == approx(1 + 1.5 / ROOT2, rel=1e-5)
    assert found["collapse_ductility"].value == approx(1 + 1.5 / ROOT2, rel=1e-5)
    assert found["displacement"].value == approx(1 + 1.2 / ROOT2, rel=1e-5)
    assert found["all_limits"].governs == "plastic strain of member middle under ULS"


def test_a_group_without_a_section_is_refused_with_its_cell():
    with pytest.raises(InputError) as refusal:
        example("roof_truss").named_design()
    assert all(f.place.sheet == "Groups" and f.place.cell for f in refusal.value.faults)


def by_corners(model, limit_state):
    """The static theorems as plain linear programs over every corner."""
    analysis = analysed(model)
    structure = analysis.structure
    envelope = analysis.envelope(structure.boxes()[0])
    rows = structure.domain(analysis.design, [envelope])
    picked = structure.strains_along(rows.point, rows.direction / rows.resistance[:, None])
    effect = (picked @ structure.elements.resultants).toarray() * 1e5
    loads = [np.array(c) for c in product(*({case.low, case.high} for case in model.cases))]
    demands = np.array([picked @ (envelope.values @ load).ravel() for load in loads])
    balance = np.pad(structure.equilibrium.toarray(), ((0, 0), (0, 1)))
    cost = -np.eye(balance.shape[1])[-1]

    def largest(demand):
        matrix, ones = np.column_stack([effect, demand]), np.ones(len(demand))
        return -linprog(cost, matrix, ones, balance, balance[:, -1], bounds=(None, None)).fun

    return (
        largest(demands.max(axis=0)) if limit_state == "shakedown" else min(map(largest, demands))
    )


@pytest.mark.parametrize("seed", range(8))
def test_multipliers_match_linear_programs_over_all_corners(seed):
    model = ductile_model(seed, case_count=6)
    found = multipliers(model)
    for name in ("shakedown", "collapse"):
        expected = by_corners(model, name)
        assert [found[name].value, found[name].mechanism.kinematic] == approx([expected] * 2, 1e-5)


def test_twenty_cases_take_about_as_many_verdicts_as_two(monkeypatch):
    counts = []
    for cases in (2, 20):
        calls, model = [], continuous_beam(20, cases)
        monkeypatch.setattr(trials, "verify", lambda *a, c=calls: c.append(1) or verify(*a))
        found = shakedown_multiplier(assemble(model), model.named_design(), 1.0)
        assert found.mechanism.kinematic == approx(found.value, rel=1e-5)
        counts.append(len(calls))
    assert counts[1] <= counts[0] + 2


def test_twenty_cases_get_a_ceiling_on_collapse_in_words():
    # An end span collapses at 6 Mp / L, whatever the others carry.
    found = multipliers(continuous_beam(20, 20))["collapse"]
    assert math.isnan(found.value)
    assert "20 varying cases" in found.governs
    assert "at most 6," in found.governs


def test_twenty_cases_get_their_collapse_multiplier_where_it_can_be_proved():
    assert values(hanger(*[(0, 0.05, "y")] * 20)) == approx([1 / MIDDLE_SHARE, *[1 + ROOT2] * 2])


def test_a_target_utilisation_or_a_slenderness_limit_changes_no_multiplier():
    model = with_settings(hanger((0, 1, "y")), target_utilisation=0.8)
    model = replace(model, groups=(replace(model.groups[0], max_slenderness=1.0),))
    assert values(model) == approx([1 / MIDDLE_SHARE, 1 + ROOT2, 1 + ROOT2])
