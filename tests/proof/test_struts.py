"""What is said of the forces in a yielding truss holds for the verifier's own residual state."""

from functools import cache

import numpy as np
import pytest

from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.assembly import assemble
from catalog_design.search.candidates import Candidates
from catalog_design.search.proof import brittle, departures, strains
from catalog_design.search.proof.boxes import Batch
from catalog_design.search.proof.enclosure import Enclosure
from catalog_design.search.proof.energy import Extent
from catalog_design.search.proof.rows import Reach
from catalog_design.verify.states import elastic_state, settled_state
from tests.builders import scaled
from tests.proof.critical import boxes_around, braced_girder
from tests.proof.responses import heavy, responder_of, true_responses

SEEDS = range(30)


def enclosed(responder, rng, choice, count):
    """Boxes around a design; their options; and which of those (box, option, bearing) it has."""
    candidates = responder.capacities.candidates
    batch = Batch.of(candidates, boxes_around(rng, candidates, choice, count))
    options = batch.by_group().transpose(0, 2, 1)
    chosen = (options == choice)[:, :, responder.capacities.group]
    return Enclosure(responder, Extent.of(responder, batch), options), options, chosen


def peaks_of(responder, choice):
    ranges = responder.columns.ranges["shakedown"]
    return ranges.upper(true_responses(responder, choice)[None])[0].max(axis=0)


@pytest.mark.parametrize("weighed", [heavy, lambda model: model], ids=["heavy", "plain"])
@pytest.mark.parametrize("seed", range(9))
def test_the_enclosure_holds_every_bars_largest_force(seed, weighed):
    rng, responder = np.random.default_rng(seed), responder_of(weighed(braced_girder(seed)))
    candidates = responder.capacities.candidates
    choice = rng.integers(candidates.start[:-1], candidates.start[1:])
    known, _, chosen = enclosed(responder, rng, choice, 60)
    least, most = known.ranges(known.over(responder.columns.ranges["shakedown"]))
    peak = peaks_of(responder, choice)
    slack = 1e-9 * np.abs(peak).max()
    assert ((least <= peak + slack) & (peak <= most + slack))[chosen].all()


@cache
def yielded_girder(seed):
    """A design loaded past first yield, and what the verifier's residual forces take off each
    bearing. None if it does not shake down.
    """
    rng, model = np.random.default_rng(seed), braced_girder(seed)
    candidates = Candidates.of(assemble(model))
    choice = rng.integers(candidates.start[:-1], candidates.start[1:])

    def state_of(model):
        analysis = Analysis(assemble(model), candidates.design(tuple(choice)))
        envelopes = [analysis.envelope(box) for box in analysis.structure.boxes()]
        return analysis, elastic_state(analysis, "shakedown", envelopes)

    state = state_of(model)[1]
    used = state.yield_conditions().utilisation(state.residual.resultants).max()
    model = scaled(model, rng.uniform(1.01, 1.4) / used)
    state, responder = settled_state(*state_of(model), thorough=False), responder_of(model)
    capacities = responder.capacities
    relief = -(state.residual.resultants[capacities.point] * capacities.direction).sum(axis=1)
    return (responder, choice, relief) if state.settles else None


def brittle_flags(responder):
    return np.concatenate([table.ravel() for table in responder.capacities.brittle()])


def overshoots(seed):
    """By how much each lower bound passes the truth, as a share of a reach, in the boxes that
    close and for the bearings that residual forces act on.
    """
    if yielded_girder(seed) is None:
        return np.zeros((3, 0))
    responder, choice, relief = yielded_girder(seed)
    known, options, chosen = enclosed(responder, np.random.default_rng(seed), choice, 100)
    reach = Reach(responder, "shakedown")
    index = reach.offset + options[:, :, reach.group]
    elastic = known.over(responder.columns.ranges["shakedown"])
    found = strains.SettledForces(
        known, elastic, reach.values[index], brittle_flags(responder)[index]
    )
    total, own = peaks_of(responder, choice) - relief, reach.at(choice[None])[0]
    slope, constant, shares = found.rows(np.tile(np.arange(len(own)), (len(options), 1)))
    change = responder.blocks.at(choice[None]) - known.flexibility
    row = np.einsum("bjg,bg->bj", slope, change) + constant
    row += np.einsum("bjn,bn->bj", shares - departures.DOUBT * np.abs(shares), own[found.near])
    excess = np.where(chosen, found.least_excess, -np.inf).max(axis=1)
    passed = np.array([excess - (total - own), found.least_relief - relief, row - total]) / own
    return passed[:, found.closed][:, :, np.abs(relief) > 100].reshape(3, -1)


def test_settled_forces_are_never_below_their_bounds():
    passed = np.hstack([overshoots(seed) for seed in SEEDS])
    assert passed.shape[1] > 10_000
    assert passed.max() <= 1e-8
    # Each of the three is tight enough that a fault of a hundredth of a reach would be noticed.
    assert (passed.max(axis=1) > -0.01).all()


def test_departures_planted_too_small_are_noticed(monkeypatch):
    class Unmoved(departures.Departures):
        def __init__(self, *arguments):
            super().__init__(*arguments)
            self.most = 0.3 * self.most

    monkeypatch.setattr(strains, "Departures", Unmoved)
    assert any(overshoots(seed).max(initial=0) > 1e-6 for seed in SEEDS)


@pytest.mark.parametrize("near", [16, 1], ids=["by pivots", "one by one"])
def test_the_screen_finds_the_verifiers_strut_forces(near, monkeypatch):
    monkeypatch.setattr(brittle, "_MOST_NEAR", near)
    for responder, choice, relief in filter(None, map(yielded_girder, SEEDS)):
        reach = Reach(responder, "shakedown")
        flags = brittle_flags(responder)[reach.offset + choice[reach.group]]
        own, peaks = reach.at(choice[None])[0], peaks_of(responder, choice)
        # The struts' resistances are set so that the worst is just above, then just below them.
        worst = ((peaks - relief) / own)[flags].max()
        own = own * np.where(flags, worst * np.array([[0.999], [1.001]]), 1.0)
        unit = np.linalg.inv(np.linalg.cholesky(responder.at(choice[None]).solver[0])).T
        normals = responder.influence @ unit / own[:, :, None]
        assert brittle._failing(normals, peaks / own, np.array([flags] * 2)).tolist() == [
            True,
            False,
        ]
