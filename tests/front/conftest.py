from functools import partial

import pytest

from tests.front.desk import command


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs a command line in an empty folder."""
    monkeypatch.chdir(tmp_path)
    return partial(command, capsys)


@pytest.fixture
def no_figures(monkeypatch):
    """Drawing is most of a small report's time, and has its own tests."""
    monkeypatch.setattr("catalog_design.report.excel.book.sketches", lambda record: [])
