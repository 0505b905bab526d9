"""The seeded models are fit to show something, and the judge tells a weak design from a strong."""

import pytest

from tests.nonlinear.judge import judge
from tests.nonlinear.models import KINDS, kind_of, random_model
from tests.nonlinear.reserves import LEAST_FACTOR, reserve


def test_a_seed_always_gives_the_same_model():
    assert random_model(5) == random_model(5) != random_model(5 + len(KINDS))


@pytest.mark.parametrize("seed", range(len(KINDS)), ids=kind_of)
def test_the_candidates_span_from_failing_to_standing(seed):
    model = random_model(seed)
    lightest, heaviest = ([group.candidates[end] for group in model.groups] for end in (0, -1))
    assert judge(model, lightest, cap=1).factor < LEAST_FACTOR
    assert judge(model, heaviest, cap=1).factor == 1


@pytest.mark.parametrize("seed", [8, 36, 40], ids=kind_of)
def test_member_checks_alone_pass_designs_that_fall_down(seed):
    assert reserve(seed, 60, whole_structure_checks=False).failure.factor < 0.7
