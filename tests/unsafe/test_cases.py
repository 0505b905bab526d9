"""Structures that pass every first-order member check, and would fall down."""

from dataclasses import replace
from pathlib import Path

import pytest

from catalog_design.mechanics.assembly import assemble
from catalog_design.search.outcome import SearchOptions
from catalog_design.search.run import search
from catalog_design.solvers.deadline import Deadline
from catalog_design.verify.displacement import DISPLACEMENT
from catalog_design.workbook import read_model
from tests.builders import checked, demand, first_order, scaled
from tests.nonlinear.judge import judge, service_utilisation
from tests.random_models import enumerate_optimum

# The share of the design load that each carries, by a closed form or a separate program.
CAPACITY = {
    "on_the_way": 0.21,
    "residual_then_uplift": 0.87,
    "mast": 0.33,
    "shallow_arch": 0.24,
    "tied_rafters": 0.60,
    "idle_brace": 0.16,
    "yielded_bracing": 0.82,
    "polygon_arch": 0.93,
    "split_column": 0.50,
    "split_rafter": 0.69,
    "flagpole": 0.51,
    "sagging_strut": 0.89,
    "sway_deflection": 0.82,
}


def case_named(name):
    return read_model(Path(__file__).parent / "cases" / f"{name}.xlsx")


@pytest.mark.parametrize("name", CAPACITY)
def test_it_fails_beyond_its_capacity_and_passes_at_a_quarter(name):
    model = case_named(name)
    assert not checked(model).passed
    assert not checked(scaled(model, 1.02 * CAPACITY[name])).passed
    verdict = checked(scaled(model, CAPACITY[name] / 4))
    assert verdict.passed
    assert not verdict.warnings


@pytest.mark.parametrize(
    "name", sorted(CAPACITY.keys() - {"split_column", "split_rafter", "flagpole"})
)
def test_the_papers_model_passes_it_and_says_what_is_left_out(name):
    verdict = checked(first_order(case_named(name)))
    assert verdict.passed
    assert "'whole-structure checks' is 'no'" in verdict.unchecked[0]


@pytest.mark.parametrize("name", CAPACITY)
def test_the_optimum_is_that_of_enumeration_and_stands(name):
    model = case_named(name)
    step = {1: 4, 2: 16, 3: 30}[len(model.groups)]
    groups = [replace(g, candidates=g.candidates[::-step][::-1]) for g in model.groups]
    structure = assemble(model := replace(model, groups=tuple(groups)))
    outcome = search(structure, SearchOptions(), Deadline())
    assert outcome.status == "optimal"
    assert outcome.objective == pytest.approx(enumerate_optimum(structure).cost)
    assert judge(model, outcome.verdict.design, cap=1).factor >= 0.98
    assert service_utilisation(model, outcome.verdict.design) <= 1.02


def test_alpha_cr_of_a_tied_portal_is_that_of_subdivided_elements():
    verdict = checked(case_named("alpha_cr_too_high"))
    assert verdict.sways[0].alpha == pytest.approx(3.94, abs=0.01)
    assert not verdict.passed


def test_a_chord_is_held_out_of_its_plane_unless_its_node_says_no():
    model = case_named("unbraced_chord")
    taken = checked(model)
    assert taken.passed
    assert any("N1, taken as held" in sentence for sentence in taken.unchecked)

    def said(braced):
        nodes = [replace(n, braced=braced) if n.name == "N1" else n for n in model.nodes]
        return checked(replace(model, nodes=tuple(nodes)))

    assert said(True).passed
    assert not any("taken as held" in sentence for sentence in said(True).unchecked)
    assert 1 / said(False).utilisation == pytest.approx(0.32, abs=0.01)


@pytest.mark.parametrize(("name", "limit"), [("cantilever", 0.012), ("divided_beam", 0.024)])
def test_a_span_limit_holds_the_real_span(name, limit):
    """P L^3 / 3 EI and P L^3 / 48 EI, with EI = 3130 kNm2."""
    verdict = checked(case_named(f"{name}_span_limit"))
    assert demand(verdict, DISPLACEMENT) == pytest.approx(0.0575, rel=2e-3)
    assert verdict.governing.resistance == pytest.approx(limit)
