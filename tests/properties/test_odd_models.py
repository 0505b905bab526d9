"""Odd but valid models: the search against enumeration through the verifier."""

import math
from functools import cache

import pytest

from catalog_design.mechanics.assembly import assemble
from catalog_design.search import run
from catalog_design.search.outcome import SearchOptions
from catalog_design.search.proof import conditions
from catalog_design.solvers.deadline import Deadline
from catalog_design.workbook import read_model
from tests.properties.odd_models import ODD_MODELS
from tests.random_models import enumerate_optimum
from tests.workbook.sheets import save_csv

# A user would see NumPy's warnings, and an overflow is one step from a bound that is no number.
pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


@pytest.fixture(scope="module")
def enumerated(tmp_path_factory):
    """From a model's name to its structure and its least cost."""

    @cache
    def enumerate_once(name):
        folder = save_csv(tmp_path_factory.mktemp("odd"), ODD_MODELS[name])
        structure = assemble(read_model(folder))
        return structure, enumerate_optimum(structure).cost

    return enumerate_once


def assert_proved(structure, least):
    found = run.search(structure, SearchOptions(gap=structure.model.settings.gap), Deadline())
    if math.isinf(least):
        assert found.status == "infeasible"
    else:
        assert (found.status, found.objective) == ("optimal", pytest.approx(least, rel=1e-6))
        assert found.bound <= least * (1 + 1e-12)


@pytest.mark.parametrize("name", ODD_MODELS)
def test_the_search_equals_enumeration(name, enumerated):
    assert_proved(*enumerated(name))


@pytest.mark.parametrize("name", ODD_MODELS)
def test_the_bounds_alone_equal_enumeration(name, enumerated, bounds_alone):
    assert_proved(*enumerated(name))


@pytest.mark.parametrize(
    "name",
    [
        "self weight that lifts",
        "symmetric loads",
        "only serviceability binds",
        "no redundancy",
        "bars and beams in one group",
        "every beam hinged at both ends",
        "a plate with a limit in one sense",
    ],
)
def test_the_sparse_bounds_equal_enumeration(name, enumerated, bounds_alone, monkeypatch):
    monkeypatch.setattr(conditions, "_MOST_DENSE_FORCES", 0)
    assert_proved(*enumerated(name))
