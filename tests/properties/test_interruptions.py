"""Wherever a search is cut short, by the clock, a cutoff or a gap, what it claims stays true."""

import math
from itertools import count

import pytest

from catalog_design.mechanics.assembly import assemble
from catalog_design.search import run
from catalog_design.search.outcome import SearchOptions
from catalog_design.solvers.deadline import Deadline
from tests.random_models import enumerate_optimum, random_truss

pytestmark = pytest.mark.usefixtures("bounds_alone")


class Countdown(Deadline):
    """Expires at a given look at it, so that a test can stop at each in turn."""

    def __init__(self, looks):
        super().__init__()
        self.looks = looks

    @property
    def remaining(self):
        self.looks -= 1
        return math.inf if self.looks >= 0 else 0.0


@pytest.fixture(scope="module", params=range(3))
def enumerated(request):
    traits = {"redundancy": 2, "group_count": 3, "limit_states": ("shakedown",)}
    structure = assemble(random_truss(request.param, overloaded=False, **traits))
    least = enumerate_optimum(structure).cost
    assert math.isfinite(least)
    return structure, least


def test_the_bound_is_true_wherever_time_runs_out(enumerated):
    structure, least = enumerated
    for looks in count(0, 5):
        found = run.search(structure, SearchOptions(threads=1), Countdown(looks))
        assert found.status != "infeasible"
        assert found.bound <= least * (1 + 1e-12)
        if found.status == "optimal":
            break
    assert looks > 5
    assert found.objective == pytest.approx(least, rel=1e-6)


@pytest.mark.parametrize("share", [1.0, 1 + 1e-9, 1.05])
def test_a_cutoff_at_or_above_the_optimum_keeps_it(enumerated, share):
    structure, least = enumerated
    found = run.search(structure, SearchOptions(cutoff=share * least), Deadline())
    assert (found.status, found.objective) == ("optimal", pytest.approx(least, rel=1e-6))


def test_a_cutoff_just_below_the_optimum_leaves_nothing(enumerated):
    structure, least = enumerated
    found = run.search(structure, SearchOptions(cutoff=(1 - 1e-9) * least), Deadline())
    assert found.status == "infeasible"


@pytest.mark.parametrize(
    "options", [{"gap": 0.02}, {"gap": 0.3}, {"gap": 1}, {"first_found": True}]
)
def test_an_early_stop_brackets_the_optimum(enumerated, options):
    structure, least = enumerated
    found = run.search(structure, SearchOptions(**options), Deadline())
    assert found.bound <= least * (1 + 1e-12)
    assert found.objective >= least * (1 - 1e-12)
    assert found.status == "feasible" or found.gap <= options.get("gap", 1e-6)
