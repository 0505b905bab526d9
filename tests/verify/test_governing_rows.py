"""Leaving out combinations and check points that cannot govern changes no verdict."""

from dataclasses import replace

import numpy as np
import pytest

from catalog_design.mechanics import domain
from catalog_design.mechanics.assembly import assemble
from catalog_design.model import Combination, Limit, MemberLoad, NodeLoad
from catalog_design.verify import governing_rows
from catalog_design.verify.verifier import verify
from tests.builders import case, checked
from tests.frames.builders import PINNED, ROLLER, single_span
from tests.nonlinear.models import KINDS, random_model


def with_many_rows(seed):
    """Its own load cases in 14 rows of strength and 10 of service, and its heaviest sections."""
    model, rng = random_model(seed), np.random.default_rng(seed)
    states = ["elastic"] * 14 + ["serviceability"] * 10
    factors = rng.choice([0.0, 0.6, 1.0, 1.2, 1.5], (len(states), len(model.cases)))
    factors[:, 0] = rng.choice([0.8, 1.0, 1.35], len(states))
    rows = [Combination(f"row {i}", state, tuple(factors[i])) for i, state in enumerate(states)]
    design = tuple(group.candidates[-2] for group in model.groups)
    return assemble(replace(model, combinations=tuple(rows))), design


@pytest.mark.parametrize("seed", range(len(KINDS)))
def test_the_governing_rows_give_the_verdict_of_all(seed, monkeypatch):
    structure, design = with_many_rows(seed)
    screened = verify(structure, design)
    monkeypatch.setattr(governing_rows, "_FEWEST_ROWS", 1000)
    whole = verify(structure, design)
    assert len(screened.governing_boxes) < len(whole.governing_boxes) == len(structure.boxes())
    assert screened.passed == whole.passed
    # A nonlinear analysis may be given other corners, and second order is left out below 1.5 %.
    assert screened.utilisation == pytest.approx(whole.utilisation, rel=0.015)
    assert screened.element_utilisation == pytest.approx(whole.element_utilisation, abs=0.015)


@pytest.mark.parametrize("seed", range(1, len(KINDS), 2))
def test_the_governing_points_give_the_utilisations_of_all(seed, monkeypatch):
    model = random_model(seed)
    structure, design = assemble(model), tuple(g.candidates[-2] for g in model.groups)
    found = []
    for fewest in (0, np.inf):
        monkeypatch.setattr(domain, "_FEWEST_SCREENED", fewest)
        found.append(np.concatenate([f.utilisation for f in verify(structure, design).findings]))
    assert found[0] == pytest.approx(found[1], rel=1e-9)


def test_a_service_row_with_less_wind_and_more_compression_is_kept():
    loads = [MemberLoad(0, 0, "y", -1e3), NodeLoad(1, 1, "x", -1e5)]
    model = single_span(12, PINNED, ROLLER, loads, cases=[case("W"), case("N")])
    factors = [(1.0, 0.0), (0.99, 1.0), *((share / 10, 0.0) for share in range(1, 9))]
    rows = tuple(Combination(str(own), "serviceability", own) for own in factors)
    limits = (Limit("y", -0.03, 0.03, member=0),)
    verdict = checked(replace(model, combinations=rows, limits=limits))
    assert (verdict.passed, verdict.governing.combination) == (False, "(0.99, 1.0) (second order)")
