import pytest

from catalog_design.solvers import deadline
from tests.stopping.clocks import Clock


@pytest.fixture
def clock(monkeypatch):
    """It stands still until the test moves it."""
    monkeypatch.setattr(deadline, "time", clock := Clock())
    return clock
