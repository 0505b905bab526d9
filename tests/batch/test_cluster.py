"""A real Dask scheduler and two workers on loopback. The workers have folders of their own."""

import json
import os
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack, suppress
from pathlib import Path

import psutil
import pytest

import catalog_design
from tests.batch.models import (
    LARGE,
    MEDIUM,
    POSIX,
    SMALL,
    all_ended,
    as_csv_folder,
    by_job,
    endless,
    eventually,
    solving_worker,
    start,
    ties,
)
from tests.front.desk import strict_json

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
ALONE = ("--nthreads", "1", "--no-nanny")


@pytest.fixture
def cluster(tmp_path_factory):
    """The scheduler's address, its process, and those of the workers."""
    from distributed import Client

    def launch(role, *arguments):
        folder = tmp_path_factory.mktemp(role)
        command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *arguments, *LOOPBACK]
        own = os.environ | {"DASK_TEMPORARY_DIRECTORY": str(folder)}
        process = psutil.Popen(command, cwd=folder, env=own, stderr=subprocess.DEVNULL)
        stack.callback(lambda: process.poll() is None and (process.kill(), process.wait()))
        return process

    def announced():
        with suppress(OSError, ValueError):
            return json.loads(note.read_text())["address"]

    note = tmp_path_factory.mktemp("note") / "scheduler.json"
    with ExitStack() as stack:
        scheduler = launch("scheduler", "--port", "0", "--scheduler-file", str(note))
        address = eventually(announced)
        workers = [launch("worker", address, *ALONE) for _ in range(2)]
        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, scheduler, workers


def busy(workers):
    return next((worker for worker in workers if solving_worker(worker)), None)


def test_models_and_their_tables_reach_the_workers_and_reports_come_back(
    cluster, batch, monkeypatch
):
    address, _, workers = cluster
    monkeypatch.setattr("catalog_design.batch.runner._OVERRUN_FACTOR", 1 / 60)
    monkeypatch.setattr("catalog_design.batch.runner._OVERRUN_SECONDS", 0)
    as_csv_folder(ties(Path("t.xlsx"), 400), Path("in/sheets"))
    pointing = [("catalog", "file", "process"), ("stock", "../stock.csv", "hot")]
    ties(Path("in/pointing.xlsx"), Catalog=pointing)
    Path("stock.csv").write_text("section\nCHS 114.3x5\n")
    ties(Path("in/loose.xlsx"), Nodes=[("node", "x", "y"), ("A", 0, 0), ("B", 8, 0), ("C", 4, 3)])
    endless(Path("in/stuck.xlsx"))
    ran = batch("in", "-o", "out", "--scheduler", address, "--method", "milp", "--json")
    jobs = by_job(ran.json)
    assert (ran.status, jobs["loose"]["status"]) == (2, "error")
    assert "overran" in jobs["stuck"]["errors"][0]["message"]
    found = [catalog_design.check(jobs[name]["report"]).mass_kg for name in ("sheets", "pointing")]
    assert found == pytest.approx([MEDIUM, LARGE])
    eventually(lambda: not any(worker.children() for worker in workers))
    for option in ("--time-limit", "--timeout"):
        ran = batch("t.xlsx", "-o", option[2:], "--scheduler", address, option, "inf", "--json")
        assert (ran.status, ran.json["jobs"][0]["mass_kg"]) == (0, pytest.approx(MEDIUM))


@POSIX
def test_a_batch_goes_through_a_killed_worker_ctrl_c_and_a_lost_scheduler(cluster, tmp_path):
    address, scheduler, workers = cluster
    endless(tmp_path / "a.xlsx")
    ties(tmp_path / "b.xlsx")
    arguments = (".", "-o", "out", "--scheduler", address, "--method", "milp", "--json")
    with start(*arguments, cwd=tmp_path) as process:
        assert process.stderr.readline().startswith("[1/2] b: optimal")
        first = eventually(lambda: busy(workers))
        family = first.children(recursive=True)
        first.kill()
        eventually(lambda: all_ended(family))
        family = eventually(lambda: busy(workers)).children(recursive=True)
        process.send_signal(signal.SIGINT)
        found = strict_json(process.communicate(timeout=30)[0])
    assert found["interrupted"] and found["jobs"][1]["mass_kg"] == pytest.approx(SMALL)
    assert not psutil.wait_procs(family[:1], timeout=30)[1]
    eventually(lambda: all_ended(family))

    with start(*arguments, cwd=tmp_path) as process:
        assert "from an earlier run" in process.stderr.readline()
        eventually(lambda: busy(workers))
        scheduler.kill()
        out, err = process.communicate(timeout=50)
    lost, kept = strict_json(out)["jobs"]
    assert (process.returncode, lost["status"], kept["reused"]) == (1, "unknown", True)
    assert "Traceback" not in err


def test_an_address_where_nothing_listens_is_refused(batch, monkeypatch):
    monkeypatch.setattr("catalog_design.batch.cluster._CONNECT_SECONDS", 0.2)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = "tcp://{}:{}".format(*reserved.getsockname())
        ran = batch(ties(Path("m.xlsx")), "-o", "out", "--scheduler", address)
    assert ran.status == 2 and "no Dask scheduler answers" in ran.err


def test_without_dask_the_error_says_what_to_install(batch, monkeypatch):
    monkeypatch.delitem(sys.modules, "catalog_design.batch.cluster", raising=False)
    monkeypatch.setitem(sys.modules, "distributed", None)
    ran = batch(ties(Path("m.xlsx")), "-o", "out", "--scheduler", "unused")
    assert ran.status == 2 and "dask[distributed]" in ran.err
