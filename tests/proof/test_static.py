"""Mechanisms by linear matching, and the bounds from equilibrium that do not blend candidates."""

import math
from dataclasses import replace

import numpy as np
import pytest

from catalog_design.mechanics.assembly import assemble
from catalog_design.search import auto
from catalog_design.search.ledger import Ledger
from catalog_design.search.outcome import SearchOptions
from catalog_design.search.proof import conditions, prover
from catalog_design.search.proof.matching import Matching, suits_matching
from catalog_design.search.proof.static import StaticSearch
from catalog_design.search.relaxation import equilibrium_bound
from catalog_design.solvers.deadline import Deadline
from tests.builders import example, group, three_bar_hanger
from tests.exact.solving import capacities_of
from tests.proof.critical import NO_RULES, at_its_limit, braced_girder
from tests.proof.responses import heavy
from tests.proof.test_optimum import equals_enumeration
from tests.random_models import enumerate_optimum, random_truss

TUBES = ("CHS 21.3x2.3", "CHS 48.3x3.2", "CHS 88.9x4", "CHS 168.3x8")


def static_bound(model):
    capacities = capacities_of(model)
    search = StaticSearch(Ledger(capacities.candidates, SearchOptions(), Deadline()), capacities)
    search.run(math.inf)
    assert search.finished
    return search.bound


def rows_at_a_critical_design(model, seed):
    """The values there of the rows that lighter designs break."""
    rng, candidates = np.random.default_rng(seed), capacities_of(model).candidates
    choice = rng.integers(candidates.start[:-1], candidates.start[1:])
    if (model := at_its_limit(model, candidates.design(tuple(choice)))) is None:
        return []
    matching = Matching(capacities_of(model))
    lighter = np.maximum(choice - rng.integers(0, 4, (6, len(choice))), candidates.start[:-1])
    rows = [(design, matching.broken_row(design)) for design in [choice, *lighter]]
    assert all(row is None or row[design].sum() > 0 for design, row in rows)
    return [row[choice].sum() for _, row in rows if row is not None]


def critical_rows():
    for seed in range(30):
        truss = heavy(random_truss(seed, self_weight=seed % 2 == 0, **NO_RULES))
        model = truss if seed % 8 else braced_girder(seed, "collapse")
        if suits_matching(assemble(model)):
            yield from rows_at_a_critical_design(model, seed)


def test_no_row_rules_out_a_design_that_only_just_passes():
    values = list(critical_rows())
    assert len(values) > 50
    assert -1e-3 < max(values) < 1e-9


def test_a_planted_resistance_is_noticed(monkeypatch):
    row = Matching._row
    monkeypatch.setattr(Matching, "_row", lambda m, u, e, corner: row(m, u, 0.998 * e, corner))
    assert any(value > 1e-9 for value in critical_rows())


@pytest.mark.parametrize("down", [100e3, 300e3, 500e3, 900e3, 2000e3])
def test_a_hanger_is_bounded_by_its_lightest_plastic_design(down):
    """It collapses at fy (A_vertical + √2 A_diagonal)."""
    groups = (group(*TUBES),) * 2
    areas = [section.area for section in groups[0].candidates]
    masses = [
        7850 * (3 * vertical + 6 * math.sqrt(2) * diagonal)
        for vertical in areas
        for diagonal in areas
        if 355e6 * (vertical + math.sqrt(2) * diagonal) >= down
    ]
    mass, model = min(masses), three_bar_hanger(down, 0.0, groups=groups)
    assert 0.989 * mass <= static_bound(model) <= mass * (1 + 1e-12)
    whole = equilibrium_bound(capacities_of(model), Deadline(), nodes=100)
    assert 0.999 * mass <= whole <= mass * (1 + 1e-12)


def test_a_solvers_word_that_nothing_passes_is_no_proof():
    model = three_bar_hanger(3500e3, 0.0, groups=(group(*TUBES),) * 2)
    assert equilibrium_bound(capacities_of(model), Deadline()) == math.inf
    assert equilibrium_bound(capacities_of(model), Deadline(), nodes=100) < math.inf
    assert static_bound(model) < math.inf


@pytest.mark.parametrize("seed", range(25))
def test_the_bounds_stay_below_the_enumerated_optimum(seed):
    model = random_truss(seed)
    optimum = enumerate_optimum(assemble(model)).cost * (1 + 1e-12)
    assert equilibrium_bound(capacities_of(model), Deadline(), nodes=100) <= optimum
    assert not suits_matching(assemble(model)) or static_bound(model) <= optimum


def test_only_trusses_suit():
    truss = three_bar_hanger(300e3, 0.0)
    pinned = replace(truss.members[0], kind="beam", hinged_start=True, hinged_end=True)
    assert suits_matching(assemble(truss))
    assert not suits_matching(assemble(replace(truss, members=(pinned, *truss.members[1:]))))
    assert not suits_matching(assemble(example("plate_catalog")))


@pytest.mark.parametrize("seed", range(400, 412))
@pytest.mark.parametrize("large", [True, False])
def test_auto_equals_enumeration_when_equilibrium_leads(seed, large, bounds_alone, monkeypatch):
    monkeypatch.setattr(auto, "_FIRST_WORK", 0)
    monkeypatch.setattr(prover, "_LAGGING", math.inf)
    if large:
        monkeypatch.setattr(conditions, "_MOST_DENSE_FORCES", 0)
    assert equals_enumeration(random_truss(seed))
