"""The search against enumeration through the verifier, and against published optima."""

import math
from dataclasses import replace

import pytest

from catalog_design.mechanics.assembly import assemble
from catalog_design.model import InputError
from catalog_design.search import ledger, run
from catalog_design.search.outcome import SearchOptions
from catalog_design.search.proof import conditions
from catalog_design.solvers.deadline import Deadline
from tests.builders import example, first_order
from tests.nonlinear.judge import judge
from tests.random_models import enumerate_optimum, random_frame, random_truss


def searched(model, **options):
    return run.search(assemble(model), SearchOptions(**options), Deadline())


def equals_enumeration(model):
    expected, found = enumerate_optimum(assemble(model)).cost, searched(model)
    if math.isinf(expected):
        return found.status == "infeasible"
    exact = found.status == "optimal" and found.objective == pytest.approx(expected, rel=1e-6)
    return exact and found.bound <= expected * (1 + 1e-12) and found.verdict.passed


@pytest.mark.parametrize("seed", range(200))
def test_auto_equals_enumeration_on_random_trusses(seed):
    assert equals_enumeration(random_truss(seed))


@pytest.mark.parametrize("seed", range(200, 260))
def test_the_bounds_alone_equal_enumeration(seed, bounds_alone):
    assert equals_enumeration(random_truss(seed))


@pytest.mark.parametrize("seed", range(10))
def test_the_bounds_alone_equal_enumeration_on_random_frames(seed, bounds_alone):
    assert equals_enumeration(random_frame(seed))


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(
    "rule",
    [{"size_rules": True}, {"max_sections": True}, {"joints": True}, {"target_utilisation": 0.8}],
    ids=lambda rule: next(iter(rule)),
)
def test_each_buildability_rule_equals_enumeration(rule, seed, bounds_alone):
    assert equals_enumeration(random_truss(300 + seed, **rule))


def test_a_planted_bound_fails_the_enumeration(bounds_alone, monkeypatch):
    monkeypatch.setattr(conditions, "_LEAST_MARGIN", -0.02)
    assert not all(equals_enumeration(random_truss(seed)) for seed in range(200, 260))


@pytest.mark.parametrize("name", ["two_bay_frame", "two_bay_frame_elastic"])
def test_the_two_bay_frames_equal_enumeration_on_thinned_catalogs(name):
    model = example(name)
    usual = [
        [s for s in g.candidates if 15e-4 < s.area < 65e-4 and 22 < s.height / s.thickness < 42]
        for g in model.groups
    ]
    groups = [
        replace(group, candidates=tuple(listed[::-1][:: len(listed) // 5][:5][::-1]))
        for group, listed in zip(model.groups, usual, strict=True)
    ]
    model = replace(model, groups=tuple(groups))
    assert searched(model).status == "optimal"
    assert equals_enumeration(model)


@pytest.mark.parametrize(
    ("name", "mass"),
    [
        ("nine_bar", 2107.304),
        ("nine_bar_elastic", 2107.304),
        ("footbridge", 3319.302),
        ("footbridge_elastic", 3329.894),
        ("roof_truss", 1348.273),
        ("ten_bar", 2490.557),
        ("twenty_five_bar", 219.926),
        ("seventy_two_bar", 174.879),
        # By enumeration from 25 to 40 mm, in the plate tests.
        ("plate_catalog", 597.055),
    ],
)
def test_reference_optima_are_proved(name, mass):
    found = searched(first_order(example(name)))
    assert (found.status, found.objective) == ("optimal", pytest.approx(mass, abs=1e-3))
    assert found.gap <= 1e-6
    assert found.objective <= found.resized


def test_a_proof_gives_one_design_on_any_number_of_threads():
    designs = {searched(example("twenty_five_bar"), threads=n).verdict.design for n in (1, 2, 3)}
    assert len({tuple(section.name for section in design) for design in designs}) == 1


def test_a_wide_gap_stops_early_with_a_true_bound():
    found = searched(example("ten_bar"), gap=0.05)
    assert found.status == "optimal"
    assert found.bound <= 2490.557 <= found.objective + 1e-3
    assert found.gap <= 0.05


def test_a_cancelled_search_keeps_its_design_and_a_true_bound():
    deadline = Deadline()

    def cancel_midway(progress):
        if progress.best is not None and progress.bound > 1200:
            deadline.cancel()

    options = SearchOptions(on_progress=cancel_midway)
    found = run.search(assemble(example("fifty_two_bar")), options, deadline)
    assert (found.status, found.verdict.passed) == ("feasible", True)
    assert 1200 < found.bound < 1902.606


def test_no_time_is_unknown_and_not_infeasible():
    found = run.search(assemble(example("nine_bar")), SearchOptions(), Deadline(0))
    assert (found.status, found.verdict) == ("unknown", None)


def test_a_design_that_cannot_be_analysed_bars_the_proof(monkeypatch):
    passes = ledger.passing_verdict

    def unreliable(structure, design):
        if structure.mass(design) < 2108:
            raise InputError([])
        return passes(structure, design)

    monkeypatch.setattr(ledger, "passing_verdict", unreliable)
    found = searched(example("nine_bar"))
    assert found.status == "feasible"
    assert found.bound <= 2107.304


@pytest.mark.parametrize(
    ("name", "papers_mass"),
    [("nine_bar", 2107.304), ("footbridge", 3319.302), ("roof_truss", 1348.273)],
)
def test_the_optima_are_proved_with_every_check_and_stand(name, papers_mass):
    found = searched(model := example(name))
    assert found.status == "optimal"
    assert papers_mass - 1e-3 <= found.objective <= 1.01 * papers_mass
    assert not found.verdict.warnings
    assert judge(model, found.verdict.design, cap=1).factor >= 0.98
