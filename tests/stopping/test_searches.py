"""Wherever the limit or Ctrl-C finds a search, its design passes and its bound is true."""

import math
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from catalog_design.mechanics.assembly import assemble
from catalog_design.search.outcome import SearchOptions
from catalog_design.search.run import search
from catalog_design.studies import maximise_load
from catalog_design.verify.verifier import passing_verdict, verify
from tests.continuous.builders import hanger
from tests.random_models import enumerate_optimum, random_frame, random_truss
from tests.stopping.clocks import limits, presses
from tests.studies.test_largest_load import most_load, two_groups

PLAIN = {"overloaded": False, "energy_bound": False, "dissipation_limit": False}


def truss():
    return random_truss(1, redundancy=2, group_count=3, limit_states=("shakedown",), **PLAIN)


def frame():
    return random_frame(0, group_count=2, member_checks=True, limit_states=("shakedown",), **PLAIN)


def passes_afresh(verdict):
    return verify(assemble(verdict.structure.model), verdict.design).passed


@pytest.mark.parametrize("by", ["limit", "Ctrl-C"])
@pytest.mark.parametrize(
    ("model", "method", "count"), [(truss, "auto", 25), (truss, "milp", 4), (frame, "auto", 6)]
)
def test_a_catalog_search_brackets_the_enumerated_optimum(clock, model, method, count, by):
    structure = assemble(model())
    least = enumerate_optimum(structure).cost
    assert math.isfinite(least)
    work = partial(search, structure, SearchOptions(method, threads=1))
    outcomes = limits(work, count, clock) if by == "limit" else presses(work, count)
    assert {"unknown", "feasible"} <= {found.status for found in outcomes}
    for found in outcomes:
        assert found.status != "infeasible"
        assert found.bound <= least * (1 + 1e-12)
        assert (found.verdict is None) == (found.status == "unknown")
        assert found.status == "optimal" or found.timed_out
        if found.verdict is not None:
            assert passes_afresh(found.verdict)
            assert found.objective >= least * (1 - 1e-12)
            assert (found.status == "optimal") == (found.gap <= 1e-6)


def test_advice_that_is_cut_short_says_so_and_claims_nothing_new(clock):
    model = truss()
    loads = tuple(replace(load, value=30 * load.value) for load in model.loads)
    structure = assemble(replace(model, loads=loads))
    assert math.isinf(enumerate_optimum(structure).cost)
    outcomes = presses(partial(search, structure, SearchOptions(threads=1)), 5)
    assert all(found.verdict is None for found in outcomes)
    proved = [found for found in outcomes if found.status == "infeasible"]
    assert proved
    for found in proved:
        assert "Time ran out" in found.advice[-1]
        assert not any("No larger standard section" in sentence for sentence in found.advice)


def test_the_largest_load_is_bracketed(clock):
    most = most_load(lambda sides, middle: 7850 * (sides + middle) <= 35)
    work = partial(maximise_load, assemble(two_groups(mass_limit=35.0)), SearchOptions(threads=1))
    outcomes = presses(work, 6)
    assert {"unknown", "feasible"} <= {found.status for found in outcomes}
    for found in outcomes:
        assert found.status != "infeasible"
        assert found.status == "optimal" or found.timed_out
        if found.verdict is not None:
            assert passes_afresh(found.verdict)
            assert found.objective <= most * (1 + 3e-6)
            assert found.bound is None or found.bound >= most
            assert found.status == "feasible" or found.objective >= most * (1 - 3e-6)


def test_continuous_sizes_and_their_catalog_design_pass(clock):
    outcomes = presses(partial(search, assemble(hanger()), SearchOptions(threads=1)), 8)
    assert {found.status for found in outcomes} == {"unknown", "feasible"}
    assert {(o.status, o.timed_out) for o in outcomes} >= {("unknown", True), ("feasible", True)}
    for found in outcomes:
        assert found.bound is None
        assert all(map(passes_afresh, filter(None, (found.verdict, found.nearest_catalog))))


@pytest.mark.parametrize("build", [random_truss, random_frame])
@pytest.mark.parametrize("states", [("shakedown",), ("collapse", "elastic")])
def test_the_verdict_kept_for_a_stop_is_the_full_one(build, states):
    structure = assemble(build(3, group_count=2, limit_states=states, **PLAIN))
    design = enumerate_optimum(structure).design
    kept, full = passing_verdict(structure, design), verify(structure, design)
    assert (kept.governing, kept.warnings) == (full.governing, full.warnings)
    for one, other in zip(kept.findings, full.findings, strict=True):
        assert (one.rule, one.combination) == (other.rule, other.combination)
        assert np.array_equal(one.utilisation, other.utilisation)
    assert [s.alpha for s in kept.sways] == [s.alpha for s in full.sways]
    pairs = zip(kept.states + kept.second_order, full.states + full.second_order, strict=True)
    assert all(np.array_equal(a.residual.forces, b.residual.forces) for a, b in pairs)
