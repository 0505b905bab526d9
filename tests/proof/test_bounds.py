"""Each kind of bound stays on the safe side, and a planted fault in it is noticed."""

from dataclasses import replace

import numpy as np
import pytest

from catalog_design.search.proof import conditions, energy, mechanisms, step
from catalog_design.search.proof.boxes import Batch, Boxes
from catalog_design.search.proof.dense import ForceMethod
from catalog_design.search.proof.energy import Expansion, Extent, Terms
from catalog_design.search.proof.sparse import DisplacementMethod
from tests.builders import example
from tests.proof.critical import NO_RULES, boxes_around, braced_girder, loses_a_critical_design
from tests.proof.responses import heavy, responder_of, true_responses
from tests.random_models import random_frame, random_truss


@pytest.fixture(autouse=True)
def bound_even_small_boxes(monkeypatch):
    monkeypatch.setattr(step, "_FEW_DESIGNS", 1)


def worst_overshoot(model, seed, method=ForceMethod):
    """How far the bound rises above the true response, relative to the largest."""
    rng, responder = np.random.default_rng(seed), responder_of(model, method)
    candidates, columns = responder.capacities.candidates, responder.columns
    choice = rng.integers(candidates.start[:-1], candidates.start[1:])
    batch = Batch.of(candidates, boxes_around(rng, candidates, choice, 10))
    hints, trust = rng.lognormal(size=(10, responder.blocks.count)), rng.random((10, 1))
    extent = Extent.of(responder, batch, Boxes(batch.live, np.zeros(10), hints, trust))
    trial = responder.analyse(extent.flexibility, extent.areas)
    truth, bearings = true_responses(responder, choice), responder.bearing_count
    observed = rng.integers(0, truth.shape[1], (10, 12))
    if len(responder.limits):
        observed[:, ::2] = rng.integers(bearings, truth.shape[1], (10, 6))
    load = rng.normal(size=(10, 12, len(truth)))
    no_direct = np.zeros((bearings, *responder.direct.shape[1:]))
    direct = np.concatenate([no_direct, responder.direct])[observed]
    found = Expansion(responder, trial, extent, Terms(load, *responder.sources(observed), direct))

    flexibility = responder.blocks.at(choice[None])
    change, growth = flexibility - trial.flexibility, candidates.area[choice] - trial.areas
    bound = found.value + np.einsum("btk,bk->bt", found.slope, change)
    bound -= np.einsum("btk,bk->bt", found.curve, change**2 / flexibility)
    bound += np.einsum("btg,bg->bt", found.weight, growth)
    bound -= np.einsum("btg,bg->bt", found.doubt, np.abs(growth))
    constant = np.vstack(
        [responder.constant, np.zeros((len(responder.limits), len(columns.share)))]
    )
    bound += (constant[observed] * (load @ columns.share.T)) @ columns.scale(
        candidates.area[choice][None]
    )[0]
    largest = np.abs(truth[:, :bearings]).max(), np.abs(truth[:, bearings:]).max(initial=1e-12)
    true = np.einsum("btc,btc->bt", load, truth.T[observed])
    return ((bound - true) / np.where(observed < bearings, *largest)).max()


def response_models(seeds):
    for seed in seeds:
        yield seed, random_truss(seed, serviceability=True, **NO_RULES)
        yield seed, heavy(random_truss(seed, self_weight=True, redundancy=2, **NO_RULES))


@pytest.mark.parametrize("method", [ForceMethod, DisplacementMethod])
def test_energy_bounds_stay_below_the_responses_of_trusses(method):
    assert max(worst_overshoot(m, seed, method) for seed, m in response_models(range(20))) < 1e-9


@pytest.mark.parametrize("method", [ForceMethod, DisplacementMethod])
@pytest.mark.parametrize("seed", range(6))
def test_energy_bounds_stay_below_the_responses_of_frames(seed, method):
    model = random_frame(seed, serviceability=True, self_weight=seed % 2 == 0, **NO_RULES)
    assert worst_overshoot(heavy(model), seed, method) < 1e-9


@pytest.mark.parametrize(
    "name", ["plate_catalog", "two_bay_frame", "seventy_two_bar", "roof_grid_800"]
)
def test_energy_bounds_stay_below_the_responses_of_the_examples(name):
    assert worst_overshoot(example(name), 0) < 1e-8


def test_symmetry_sheds_redundants():
    responder = responder_of(example("seventy_two_bar"))
    assert responder.redundancy < 72 - 48


@pytest.mark.parametrize("seed", range(40))
def test_no_step_loses_a_truss_that_only_just_passes(seed):
    assert not loses_a_critical_design(random_truss(seed, **NO_RULES), seed)


@pytest.mark.parametrize("seed", range(6))
def test_no_step_loses_a_frame_that_only_just_passes(seed):
    assert not loses_a_critical_design(random_frame(seed, **NO_RULES), seed)


@pytest.mark.parametrize("limit_state", ["shakedown", "collapse"])
@pytest.mark.parametrize("seed", range(14))
def test_no_step_loses_a_braced_girder_that_only_just_passes(seed, limit_state):
    assert not loses_a_critical_design(braced_girder(seed, limit_state), seed)


def test_a_row_that_is_not_a_number_closes_no_box(monkeypatch):
    curve = Expansion._curve
    monkeypatch.setattr(Expansion, "_curve", lambda self, adjoint: np.nan * curve(self, adjoint))
    assert not loses_a_critical_design(random_truss(1, **NO_RULES), 1)


def test_no_step_loses_a_plate_that_only_just_passes():
    assert not loses_a_critical_design(example("plate_catalog"), 0)


@pytest.mark.parametrize("seed", range(8))
def test_no_step_of_the_sparse_method_loses_a_design(seed, monkeypatch):
    monkeypatch.setattr(conditions, "_MOST_DENSE_FORCES", 0)
    assert not loses_a_critical_design(random_truss(seed, **NO_RULES), seed)


def test_a_planted_second_order_term_is_noticed(monkeypatch):
    curve = Expansion._curve
    monkeypatch.setattr(Expansion, "_curve", lambda self, adjoint: 0.3 * curve(self, adjoint))
    assert any(worst_overshoot(model, seed) > 1e-9 for seed, model in response_models(range(20)))


def test_a_planted_self_weight_term_is_noticed(monkeypatch):
    size = Extent.pattern_size
    monkeypatch.setattr(energy.Extent, "pattern_size", lambda self, r: 0 * size(self, r))
    assert any(worst_overshoot(model, seed) > 1e-9 for seed, model in response_models(range(20)))


def test_a_planted_mechanism_is_noticed(monkeypatch):
    found = mechanisms.MechanismPool._mechanism

    def too_weak(self, weights, corners):
        mechanism = found(self, weights, corners)
        return replace(mechanism, capacity=0.999 * mechanism.capacity)

    monkeypatch.setattr(mechanisms.MechanismPool, "_mechanism", too_weak)
    assert any(loses_a_critical_design(random_truss(s, **NO_RULES), s) for s in range(40))
