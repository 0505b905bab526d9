"""A solver's failure decides nothing, and the calling program's own HiGHS is left as it was."""

import math
import os
import tempfile
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace

import highspy
import numpy as np
import psutil
import pytest

import catalog_design
from catalog_design.model import InputError
from catalog_design.solvers import milp
from catalog_design.solvers.deadline import Deadline
from catalog_design.solvers.highs import WarmLp
from catalog_design.solvers.milp import MilpOptions, check_solver, solve_program
from catalog_design.solvers.program import ProgramBuilder, Solution
from tests.front.desk import DENSITY, hanger, tube_area
from tests.solvers.programs import knapsack, market_split

TUBES = ((60.3, 4), (60.3, 5), (76.1, 5))
LIGHT, YIELDING, ELASTIC = (3 * (1 + 8**0.5) * tube_area(*t) * 1e-6 * DENSITY for t in TUBES)


def split_hanger(folder, section=None):
    """The middle bar is two in series, so a linear program has to share their elongation.

    The tubes yield at 251, 308 and 396 kN. The hanger is elastic up to 1 + 1/sqrt(2) times that,
    and collapses at 1 + sqrt(2) times: 650 kN needs the second tube, or the third to stay elastic.
    """
    supports = ((name, x, 3, "x y") for name, x in (("L", -3), ("M", 0), ("R", 3)))
    ends = (("tip", "L"), ("tip", "R"), ("tip", "half"), ("half", "M"))
    return hanger(
        folder / "hanger.xlsx",
        650,
        Nodes=[("node", "x", "y", "support"), ("tip", 0, 0), ("half", 0, 1.5, "x"), *supports],
        Members=[("member", "start", "end", "group"), *((a + b, a, b, "ties") for a, b in ends)],
        Catalog=[("catalog", "section"), *(("stock", f"CHS {d}x{t} hot") for d, t in TUBES)],
        Groups=[("group", "catalog", "material", "section"), ("ties", "stock", "S355", section)],
    )


def solves_on(threads):
    own = highspy.Highs()
    own.silent()
    own.setOptionValue("threads", threads)
    own.addVariable(0, 1)
    return own.run() == highspy.HighsStatus.kOk


def on_a_new_thread(work):
    """HiGHS keeps a pool for each thread, and this one starts without."""
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(work).result()


def test_a_caller_may_use_highs_on_other_threads_before_and_after(tmp_path):
    def work():
        assert solves_on(3)
        result = catalog_design.optimize(split_hanger(tmp_path))
        assert solves_on(3)
        return result

    result = on_a_new_thread(work)
    assert (result.status, result.mass_kg) == ("optimal", pytest.approx(YIELDING))


def test_no_pool_of_one_thread_is_left_behind(tmp_path):
    model = split_hanger(tmp_path, "CHS 60.3x5 hot")
    assert on_a_new_thread(lambda: catalog_design.check(model).passed and solves_on(3))


@pytest.fixture
def broken_highs(monkeypatch):
    monkeypatch.setattr(highspy.Highs, "run", lambda _: highspy.HighsStatus.kError)
    monkeypatch.setattr(milp, "run_in_worker", lambda *_: Solution("failed"))


@pytest.mark.parametrize("method", ["auto", "milp", "resize"])
def test_no_bound_passes_a_design_that_is_undecided(tmp_path, broken_highs, method):
    result = catalog_design.optimize(split_hanger(tmp_path), method=method)
    assert (result.status, result.mass_kg) == ("feasible", pytest.approx(ELASTIC))
    assert result.bound <= YIELDING * (1 + 1e-9)
    if method == "auto":
        assert "neither passed nor failed" in result.warnings[0]
        assert result.tables()["Group results"]["section"][0] == "CHS 76.1x5 hot"


def test_an_undecided_design_does_not_fail_its_check(tmp_path, broken_highs):
    with pytest.raises(InputError, match="could not be solved reliably"):
        catalog_design.check(split_hanger(tmp_path, "CHS 60.3x5 hot"))


def test_a_warm_program_does_not_answer_an_earlier_question(monkeypatch):
    builder = ProgramBuilder()
    builder.add_rows([(np.eye(1), builder.add_variables(1, 0.0, cost=-1.0))], upper=2.0)
    program = WarmLp(builder.build())
    assert program.solve().objective == -2
    for change, sound in ((program.set_cost, -1.0), (program.set_row_upper, 2.0)):
        change(np.array([math.nan]))
        assert program.solve().status == "failed"
        change(np.array([sound]))
    monkeypatch.setattr(highspy.Highs, "run", lambda _: highspy.HighsStatus.kError)
    assert program.solve().status == "failed"


@pytest.mark.parametrize("entry", [math.nan, 1e300])
def test_a_program_that_highs_cannot_take_gives_no_bound(entry):
    program = knapsack()[0]
    found = solve_program(
        replace(program, matrix=program.matrix * entry), Deadline(), MilpOptions()
    )
    assert (found.status, found.bound) == ("failed", -math.inf)


def cbc():
    try:
        return check_solver("CBC")
    except InputError:
        pytest.skip("PuLP 4 comes without CBC")


def test_cbc_works_in_a_temporary_folder_with_a_space(tmp_path, monkeypatch):
    (folder := tmp_path / "Jonas Žemaitis").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    program, least = knapsack()
    found = solve_program(program, Deadline(), MilpOptions(solver=cbc()))
    assert found.objective == pytest.approx(least)
    assert not list(folder.iterdir())


@pytest.mark.skipif(os.name == "nt", reason="needs process groups")
@pytest.mark.parametrize("victim", ["the solver", "its parent"])
def test_a_solver_that_is_killed_is_reported_and_leaves_no_process(victim):
    options, deadline, running = MilpOptions(solver=cbc()), Deadline(120), []

    def kill():
        while not (running or deadline.expired):
            with suppress(psutil.Error):
                children = psutil.Process().children(recursive=True)
                running.extend(child for child in children if "-solution" in child.cmdline())
        (running[0] if victim == "the solver" else running[0].parent()).kill()

    threading.Thread(target=kill, daemon=True).start()
    assert solve_program(market_split(), deadline, options).status == "failed"
    assert len(deadline.breakdowns) == 1
    with suppress(psutil.NoSuchProcess):
        while running[0].status() != psutil.STATUS_ZOMBIE:
            assert not deadline.expired


def test_a_search_whose_solver_dies_keeps_its_design_and_says_so(tmp_path, monkeypatch):
    died = Solution("failed", breakdown="was killed")
    monkeypatch.setattr(milp, "worker_waits", lambda: True)
    monkeypatch.setattr(milp, "run_in_worker", lambda *_: died)
    result = catalog_design.optimize(split_hanger(tmp_path), method="milp")
    assert (result.status, result.bound) == ("feasible", pytest.approx(LIGHT))
    assert any("The solver HiGHS was killed" in warning for warning in result.warnings)
