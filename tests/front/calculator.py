"""A checker with a calculator, who recomputes each line of a worked check from its numbers."""

import math

import pytest

from catalog_design.report.workings.governing import structure_workings, workings


def recompute(steps):
    for step in (step for step in steps if step.numbers and not isinstance(step.result, str)):
        by_hand = eval(step.numbers.replace("^", "**"), {"sqrt": math.sqrt, "pi": math.pi})
        assert by_hand == pytest.approx(step.result, rel=3e-3, abs=2e-3), step
    return steps


def recomputed(verdict):
    """All steps, once each has been found right and each block ends where the verdict does."""
    blocks = [recompute(steps) for _, steps in workings(verdict)]
    assert [steps[-1].result for steps in blocks] == pytest.approx(
        verdict.group_utilisation, abs=1e-4
    )
    blocks += [recompute(steps) for _, steps in structure_workings(verdict)]
    assert pytest.approx(verdict.utilisation, abs=1e-4) in [steps[-1].result for steps in blocks]
    return [step for steps in blocks for step in steps]
