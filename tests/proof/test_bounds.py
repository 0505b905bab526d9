"""Each kind of bound stays on the safe side, and a planted fault in it is noticed."""

from dataclasses import replace

import numpy as np
import pytest

from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.assembly import assemble
from catalog_design.mechanics.conditions import Conditions
from catalog_design.search.candidates import Candidates
from catalog_design.search.capacities import Capacities
from catalog_design.search.proof import conditions, energy, mechanisms, relief, step
from catalog_design.search.proof.boxes import Batch, Boxes
from catalog_design.search.proof.dense import ForceMethod
from catalog_design.search.proof.enclosure import DemandRange, Enclosure
from catalog_design.search.proof.energy import Expansion, Extent, Terms
from catalog_design.search.proof.rows import Reach
from catalog_design.search.proof.sparse import DisplacementMethod
from catalog_design.search.proof.tables import Blocks, Columns
from catalog_design.verify.states import elastic_state, settled_state
from tests.builders import example, scaled
from tests.proof.critical import boxes_around, braced_girder, loses_a_critical_design
from tests.random_models import random_frame, random_truss

NO_RULES = {"size_rules": False, "max_sections": False, "joints": False}


@pytest.fixture(autouse=True)
def bound_even_small_boxes(monkeypatch):
    monkeypatch.setattr(step, "_FEW_DESIGNS", 1)


def true_responses(responder, choice):
    """(column, observable), by the verifier's own analysis."""
    capacities = responder.capacities
    structure, design = capacities.candidates.structure, capacities.candidates.design(tuple(choice))
    sizes = np.array([*(section.area for section in design), 1.0])[structure.patterns.group]
    mix = sizes[:, None] * responder.columns.share
    found = Analysis(structure, design).respond(structure.elements.loads @ mix, mix)
    demands = np.einsum("nic,ni->nc", found.resultants[capacities.point], capacities.direction)
    limited = np.isfinite(np.concatenate([structure.probes.upper, structure.probes.lower]))
    return np.vstack([demands, np.vstack([found.probes, -found.probes])[limited]]).T


def responder_of(model, method=ForceMethod):
    candidates = Candidates.of(assemble(model))
    return method(
        Capacities.of(candidates), Blocks.of(candidates), Columns.of(candidates.structure)
    )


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


def heavy(model):
    """Self weight as large as the other loads, so that its share in the bound is tested."""
    groups = [replace(g, material=replace(g.material, density=4e6)) for g in model.groups]
    return replace(model, groups=tuple(groups))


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


@pytest.mark.parametrize("seed", range(9))
def test_the_enclosure_holds_every_bars_largest_force(seed):
    rng, responder = np.random.default_rng(seed), responder_of(heavy(braced_girder(seed)))
    candidates, ranges = responder.capacities.candidates, responder.columns.ranges["shakedown"]
    choice = rng.integers(candidates.start[:-1], candidates.start[1:])
    batch = Batch.of(candidates, boxes_around(rng, candidates, choice, 30))
    options = batch.by_group()
    found = Enclosure(responder, Extent.of(responder, batch), options).over(
        ranges.low[0], ranges.high[0]
    )
    peak = ranges.upper(true_responses(responder, choice)[None])[0, 0][:, None]
    chosen = (options == choice[:, None])[:, responder.capacities.group]
    slack = 1e-9 * np.abs(peak).max()
    assert ((found.least <= peak + slack) & (peak <= found.most + slack))[chosen].all()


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


def relief_bounds_and_truths(seed):
    """For boxes around a girder that is loaded past first yield: the most that residual forces
    are said to take off each bearing, and what the verifier's residual state does take off.
    """
    rng, model = np.random.default_rng(seed), braced_girder(seed)
    candidates = Candidates.of(assemble(model))
    choice = rng.integers(candidates.start[:-1], candidates.start[1:])

    def state_of(model):
        analysis = Analysis(assemble(model), candidates.design(tuple(choice)))
        envelopes = [analysis.envelope(box) for box in analysis.structure.boxes()]
        return analysis, elastic_state(analysis, "shakedown", envelopes)

    state = state_of(model)[1]
    rows = Conditions.over(state.domain.take(state.domain.ductile), state.envelopes)
    model = scaled(
        model, rng.uniform(1.01, 1.2) / rows.utilisation(state.residual.resultants).max()
    )
    state, responder = settled_state(*state_of(model), thorough=False), responder_of(model)
    if not state.settles:
        return np.zeros((2, 0))
    capacities, ranges = responder.capacities, responder.columns.ranges["shakedown"]
    batch = Batch.of(candidates, boxes_around(rng, candidates, choice, 40))
    options, reach = batch.by_group(), Reach(responder, "shakedown")
    known = Enclosure(responder, Extent.of(responder, batch), options)
    found = [known.over(low, high) for low, high in zip(ranges.low, ranges.high, strict=True)]
    peaks = DemandRange(np.max([f.least for f in found], 0), np.max([f.most for f in found], 0))
    index = reach.offset[:, None] + options[:, reach.group]
    brittle = np.concatenate([table.ravel() for table in capacities.brittle()])[index]
    bounds = relief._relief(known, peaks, reach.values[index], brittle, np.ones(40, bool))[..., 0]
    truth = -(state.residual.resultants[capacities.point] * capacities.direction).sum(axis=1)
    return np.array(np.broadcast_arrays(bounds, truth)).reshape(2, -1)


def test_the_relief_of_a_strut_is_never_more_than_its_bound():
    bounds, truths = np.hstack([relief_bounds_and_truths(seed) for seed in range(25)])
    assert (truths <= bounds + 1e-3).all()
    # The bounds are tight enough that one planted a tenth too low would be noticed.
    assert ((truths > 0.9 * bounds) & (truths > 100)).any()
