from functools import partial

import pytest

from tests.front.desk import command


@pytest.fixture
def batch(capsys, tmp_path, monkeypatch):
    """Runs the command in an empty folder."""
    monkeypatch.chdir(tmp_path)
    return partial(command, capsys, "batch")


@pytest.fixture
def no_processes(monkeypatch):
    """Jobs run in this process and without figures, where their start is not the subject."""
    monkeypatch.setattr("catalog_design.batch.pool.Pool.call", lambda _, task, *__: task())
    monkeypatch.setattr("catalog_design.batch.run.usable_cores", lambda: 1)
    monkeypatch.setattr("catalog_design.report.excel.book.sketches", lambda record: [])
