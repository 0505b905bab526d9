"""Mixed-integer programs on each back end: statuses, time limits and interruption."""

import math
import subprocess
import sys
import threading
from dataclasses import replace
from pathlib import Path

import highspy
import numpy as np
import psutil
import pytest

from catalog_design.model import InputError
from catalog_design.solvers import milp
from catalog_design.solvers.deadline import Deadline
from catalog_design.solvers.milp import MilpOptions, check_solver, solve_program, write_program
from catalog_design.solvers.program import ProgramBuilder, Solution
from tests.solvers.programs import knapsack, market_split, odd_sum


@pytest.fixture(params=["here", "worker", "HiGHS", "CBC"])
def options(request, monkeypatch):
    """HiGHS in this process and in another, and two solvers through PuLP."""
    if request.param in ("here", "worker"):
        monkeypatch.setattr(milp, "worker_waits", lambda: request.param == "worker")
        return MilpOptions()
    try:
        return MilpOptions(solver=check_solver(request.param))
    except InputError:
        pytest.skip("PuLP 4 comes without CBC")


@pytest.mark.parametrize("seed", range(3))
def test_optimum_equals_enumeration(options, seed):
    program, least = knapsack(seed)
    heard = []
    found = solve_program(program, Deadline(), replace(options, on_solution=heard.append))
    assert found.status == "optimal"
    assert found.objective == pytest.approx(least)
    assert least - 1e-4 <= found.bound <= least + 1e-6
    costs = [program.cost @ values for values in heard]
    assert costs == sorted(costs, reverse=True)
    assert costs[-1] == pytest.approx(least)


def test_infeasible(options):
    found = solve_program(odd_sum(), Deadline(), options)
    assert (found.status, found.values, found.bound) == ("infeasible", None, math.inf)


def test_a_time_limit_is_not_called_optimal(options):
    found = solve_program(market_split(), Deadline(1.0), options)
    assert found.status == "stopped"
    assert found.bound <= 1e-6


def test_cancel_from_another_thread(options):
    deadline = Deadline()
    threading.Timer(0.7, deadline.cancel).start()
    assert solve_program(market_split(), deadline.sooner(math.inf), options).status == "stopped"


def test_a_stopped_run_keeps_its_best_point():
    program, heard = market_split(), []
    options = MilpOptions(on_solution=heard.append, enough=lambda: bool(heard))
    found = solve_program(program, Deadline(), options)
    assert found.status == "stopped"
    assert program.matrix @ found.values == pytest.approx(program.row_upper)
    assert found.objective == pytest.approx(program.cost @ heard[-1])


def test_a_node_limit_stops_every_run_at_the_same_point():
    options = MilpOptions(node_limit=5)
    first, second = (solve_program(market_split(4), Deadline(), options) for _ in range(2))
    assert first.status == second.status == "stopped"
    assert first.values.tolist() == second.values.tolist()


def test_a_partial_start_is_filled_in():
    program, heard = market_split(), []
    start = np.where(program.integer, np.arange(len(program.cost)) % 2, np.nan)
    options = MilpOptions(start=start, node_limit=1, on_solution=heard.append)
    solve_program(program, Deadline(), options)
    assert heard[0][program.integer] == pytest.approx(start[program.integer])


def test_a_linear_program_has_duals_and_may_be_unbounded():
    builder = ProgramBuilder()
    builder.add_rows([(np.array([[2.0]]), builder.add_variables(1, cost=3.0))], lower=4.0)
    program = builder.build()
    found = solve_program(program, Deadline(), MilpOptions())
    assert (found.objective, found.bound, *found.row_duals) == pytest.approx((6.0, 6.0, 1.5))
    downhill = replace(program, cost=-program.cost)
    assert solve_program(downhill, Deadline(), MilpOptions()).status == "unbounded"


def test_presolve_alone_cannot_call_a_program_infeasible(monkeypatch):
    honest = milp.run_briefly

    def wrong_with_presolve(program, seconds, options, listen):
        if options.presolve:
            return Solution("infeasible", bound=math.inf)
        return honest(program, seconds, options, listen)

    monkeypatch.setattr(milp, "worker_waits", lambda: False)
    monkeypatch.setattr(milp, "run_briefly", wrong_with_presolve)
    program, least = knapsack()
    assert solve_program(program, Deadline(), MilpOptions()).objective == pytest.approx(least)


def test_ctrl_c_stops_the_solver_and_leaves_no_process():
    script = """
import signal, threading, highspy, psutil
from catalog_design.solvers.deadline import Deadline
from catalog_design.solvers.milp import MilpOptions, solve_program
from tests.solvers.programs import knapsack, market_split
other = highspy.Highs()  # The caller's own use of HiGHS has set up a larger pool of threads.
other.silent(); other.setOptionValue("threads", 3); other.addVariable(0, 1); other.run()
deadline = Deadline()
signal.signal(signal.SIGINT, lambda *_: deadline.cancel())
threading.Timer(1.0, signal.raise_signal, [signal.SIGINT]).start()
print(solve_program(market_split(), deadline, MilpOptions()).status)
print(solve_program(knapsack()[0], Deadline(), MilpOptions()).status)
print(*(child.pid for child in psutil.Process().children(recursive=True)))
"""
    root = Path(__file__).parents[2]
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, cwd=root)
    assert (run.returncode, run.stderr) == (0, "")
    stopped, optimal, *children = run.stdout.split()
    assert (stopped, optimal) == ("stopped", "optimal")
    assert not any(psutil.pid_exists(int(child)) for child in children)


@pytest.mark.parametrize(
    ("name", "problem"),
    [("simplexx", "is not one of"), ("CPSAT", "is not one of"), ("mipcl_cmd", "is not installed")],
)
def test_a_solver_that_is_not_there_lists_those_that_are(name, problem):
    with pytest.raises(InputError, match=f"'{name}' {problem}.*available are:.*HiGHS"):
        solve_program(odd_sum(), Deadline(), MilpOptions(solver=name))


def test_an_error_in_a_named_solver_is_told(monkeypatch):
    monkeypatch.setattr(milp, "check_solver", lambda name: name)
    deadline = Deadline()
    found = solve_program(odd_sum(), deadline.sooner(99), MilpOptions(solver="MIPCL_CMD"))
    assert (found.status, found.bound) == ("failed", -math.inf)
    (told,) = deadline.breakdowns
    assert told.startswith("MIPCL_CMD died or reported an error")


@pytest.mark.parametrize("suffix", [".lp", ".mps", ".MPS"])
def test_a_written_program_has_the_same_optimum(tmp_path, suffix):
    program, least = knapsack()
    path = tmp_path / f"knapsack{suffix}"
    write_program(program, path, {0: "first_item"})
    assert "first_item" in path.read_text()
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(path))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(least)
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("name", ["model.txt", "missing/model.lp"])
def test_a_bad_path_is_an_input_error(tmp_path, name):
    with pytest.raises(InputError, match="cannot write"):
        write_program(odd_sum(), tmp_path / name)
