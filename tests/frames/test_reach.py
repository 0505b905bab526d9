"""Proofs rest on this: no design that passes goes beyond the reach of its sections."""

from dataclasses import replace

import numpy as np
import pytest

from tests.builders import checked, scaled
from tests.frames.builders import cantilever_column, multiplier
from tests.frames.random_frames import varied_frame


def share_of_reach(verdict):
    structure, largest = verdict.structure, 0.0
    for state in verdict.states:
        for family, group in structure.parts:
            point, direction = family.bearings(group)
            reach = family.reach(group, verdict.design[group], state.limit_state)
            assert np.isfinite(reach).all()
            left = (direction * state.residual.resultants[point]).sum(axis=1)
            for envelope in state.envelopes:
                static = replace(envelope, quakes=()).along(point, direction)
                largest = max(largest, ((static.upper() + left) / reach).max())
    return largest / structure.model.settings.target_utilisation


@pytest.mark.parametrize("seed", range(24))
def test_a_frame_at_its_limit_is_within_reach(seed):
    model = varied_frame(seed)
    factor = multiplier(model, model.combinations[0].limit_state, 64.0, precision=1e-3)
    verdict = checked(scaled(model, factor))
    assert verdict.passed
    assert 0.05 < share_of_reach(verdict) <= 1 + 1e-6


@pytest.mark.parametrize(
    "name", ["SHS 200x200x10", "SHS 180x180x5", "RHS 300x100x6.3", "CHS 168.3x8"]
)
@pytest.mark.parametrize(("down", "side"), [(3e5, 1e3), (1e5, 3e4), (-3e5, 2e4), (0, 4e4)])
def test_the_reach_is_tight_for_a_stocky_column(name, down, side):
    model = cantilever_column(1.2, down, side, name)
    verdict = checked(scaled(model, multiplier(model, "elastic", precision=1e-4)))
    assert 0.88 < share_of_reach(verdict) <= 1 + 1e-6
