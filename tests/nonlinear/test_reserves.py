"""A quick part of benchmarks/reserves.py: two optimised designs of each kind must stand."""

import pytest

from tests.nonlinear.models import KINDS, kind_of
from tests.nonlinear.reserves import LEAST_FACTOR, reserve


@pytest.mark.parametrize("seed", range(2 * len(KINDS)), ids=lambda seed: f"{seed} {kind_of(seed)}")
def test_an_optimised_design_carries_its_loads(seed):
    found = reserve(seed, 60, cap=1)
    assert found.design is not None
    assert found.failure.factor >= LEAST_FACTOR, str(found.failure)
    assert found.service <= 1 / LEAST_FACTOR
