"""The parts of a local program: its rows, pruning, beam search and condensing."""

from itertools import product

import numpy as np
import pytest

from catalog_design.mechanics.analysis import Analysis
from catalog_design.search.local.beam_search import cheapest_fits
from catalog_design.search.local.condensing import condensed
from catalog_design.search.local.influence import Influence, Sensitivity, restraints
from catalog_design.search.local.pruning import binding_rows, usable_columns
from catalog_design.search.local.rows import Rows
from tests.builders import group, three_bar_hanger
from tests.local.builders import opened, rods

GROUP = np.repeat(np.arange(4), 5)
DESIGNS = np.array(list(product(*np.arange(20).reshape(4, 5))))


def test_the_row_of_one_bar_is_exact_for_any_change():
    groups = (group(*rods([10]), name="diagonals"), group(*rods([10, 1, 3, 80]), name="vertical"))
    model = three_bar_hanger(1e5, 0, "elastic", groups, "permanent", member_checks=False)
    candidates = opened(model)[0].candidates
    analysis = Analysis(candidates.structure, model.named_design())
    influence = Influence.of_resultants(analysis, np.array([1]), np.array([[1.0, 0.0]]))
    forces = analysis.response().forces[:, 0]
    row = Sensitivity.of(analysis, influence, forces[None], np.array([[1.0, 0.0]]))
    change = row.table(candidates, np.arange(1, 5), restraints(analysis, np.arange(2)))[0]
    areas = np.array([1, 3, 10, 80])
    assert forces[1] + change == pytest.approx(1e5 * areas / (areas + 10 / np.sqrt(2)))


def random_rows(seed):
    rng = np.random.default_rng(seed)
    table = rng.normal(size=(6, 20))
    table = np.vstack([table, table + 0.05 * rng.normal(size=table.shape)])
    rows = Rows.elastic(table, rng.uniform(-1, 2, 12))
    fits = (table[:, DESIGNS].sum(axis=2) <= rows.room[:, None]).all(axis=0)
    return rows, fits, rng.uniform(1, 2, 20)


@pytest.mark.parametrize("seed", range(10))
def test_pruning_keeps_just_the_designs_that_fit(seed):
    rows, fits, _ = random_rows(seed)
    usable = usable_columns(rows, GROUP, 0.0)
    kept = binding_rows(rows, GROUP, usable, 0.0, thin=True)
    left = (rows.table[kept][:, DESIGNS].sum(axis=2) <= rows.room[kept, None]).all(axis=0)
    assert len(kept) < len(rows.room)
    assert ((left & usable[DESIGNS].all(axis=1)) == fits).all()


@pytest.mark.parametrize("seed", range(10))
def test_a_broad_beam_search_equals_enumeration(seed):
    rows, fits, cost = random_rows(seed)
    found = cheapest_fits(rows, GROUP, cost, DESIGNS[100], np.inf, 0.0, len(DESIGNS))
    assert cost[found].sum(axis=1) == pytest.approx(np.sort(cost[DESIGNS[fits]].sum(axis=1)))


def test_condensing_hands_a_hinges_overload_to_its_neighbour():
    # Two springs share a load. The first yields at 1, unless it has the last of its sections.
    rows = Rows(
        table=np.array([[0.0, 0.3, 0.3], [0.0, 0.0, 0.0]]),
        effects=np.array([[-0.5], [0.5]]),
        room=np.array([0.1, 0.5]),
        flow_row=np.array([0]),
        most=np.array([3.0]),
        barred=np.array([[False, False, True]]),
    )
    centre = np.array([0])
    found = condensed(rows, np.zeros(3, np.intp), centre, centre)
    excess = found.table - found.room[:, None]
    assert excess[1] == pytest.approx([-0.5, -0.3, -0.5], abs=2e-3)
    assert (excess[0] > 0).tolist() == [False, False, True]
