"""Real worker processes, and what becomes of them when something is killed."""

import os
import signal
from contextlib import closing
from functools import partial
from pathlib import Path

import psutil
import pytest

from catalog_design.batch.pool import JobLostError, Pool
from tests.batch.models import (
    POSIX,
    SMALL,
    all_ended,
    by_job,
    endless,
    eventually,
    solving_worker,
    start,
    ties,
)
from tests.front.desk import rows_of, strict_json

ARGUMENTS = ("in", "-o", "out", "--method", "milp", "--jobs", 1, "--json")


@pytest.fixture
def midway(tmp_path):
    """A batch that has finished `a`, is solving `b`, and has `c` to come."""
    ties(tmp_path / "in/a.xlsx")
    endless(tmp_path / "in/b.xlsx")
    ties(tmp_path / "in/c.xlsx")
    with start(*ARGUMENTS, cwd=tmp_path) as process:
        try:
            assert process.stderr.readline().startswith("[1/3] a: optimal")
            worker = eventually(lambda: solving_worker(process))
            yield process, worker, process.children(recursive=True)
        finally:
            if process.poll() is None:
                process.kill()


def test_a_worker_is_reused_outlives_an_error_and_is_replaced_if_it_dies_idle():
    with closing(Pool()) as pool:
        call = partial(pool.call, seconds=60, stopped=lambda: False)
        first = call(os.getpid)
        with pytest.raises(JobLostError, match="ZeroDivisionError"):
            call(partial(divmod, 1, 0))
        assert call(partial(print, "a solver's chatter")) is None
        assert call(os.getpid) == first != os.getpid()
        psutil.Process(first).kill()
        second = psutil.Process(call(os.getpid))
    assert second.pid != first and all_ended([second])


def test_an_overrun_costs_one_row(batch, monkeypatch):
    monkeypatch.setattr("catalog_design.batch.runner._OVERRUN_FACTOR", 1 / 60)
    monkeypatch.setattr("catalog_design.batch.runner._OVERRUN_SECONDS", 0)
    endless(Path("in/a.xlsx"))
    ties(Path("in/b.xlsx"))
    before = psutil.Process().children()
    ran = batch(*ARGUMENTS, "--jobs", 2)
    stuck, other = ran.json["jobs"]
    assert (ran.status, stuck["status"], other["status"]) == (1, "unknown", "optimal")
    assert "ended after 1 s" in stuck["errors"][0]["message"]
    assert set(psutil.Process().children()) <= set(before)


def test_a_killed_worker_costs_one_row(midway):
    process, worker, family = midway
    worker.kill()
    jobs = strict_json(process.communicate(timeout=120)[0])["jobs"]
    assert [job["status"] for job in jobs] == ["optimal", "unknown", "optimal"]
    assert process.returncode == 1 and "died" in jobs[1]["errors"][0]["message"]
    eventually(lambda: all_ended(family))


@POSIX
@pytest.mark.parametrize("ending", ["SIGINT", "SIGKILL"])
def test_an_ended_batch_leaves_no_process_and_is_resumed(midway, ending, batch, no_processes):
    process, _, family = midway
    os.killpg(process.pid, getattr(signal, ending))
    out, err = process.communicate(timeout=30)
    eventually(lambda: all_ended(family))
    assert "Traceback" not in err
    if ending == "SIGINT":
        assert process.returncode == 1 and strict_json(out)["interrupted"]
        statuses = [row["status"] for row in rows_of("out/summary.xlsx", "Summary")]
        assert statuses == ["optimal", "unknown", "unknown"]
    Path("in/b.xlsx").unlink()
    jobs = by_job(batch(*ARGUMENTS).json)
    assert (jobs["a"]["reused"], jobs["c"]["reused"]) == (True, False)
    assert jobs["a"]["mass_kg"] == pytest.approx(SMALL)
