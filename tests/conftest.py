import pytest

from catalog_design.search import auto, run
from catalog_design.search.proof import step


@pytest.fixture
def bounds_alone(monkeypatch):
    """Only the box search finds designs, so that one which it wrongly rules out is missed."""
    monkeypatch.setattr(run, "resize", lambda book, _: tuple(book.candidates.start[:-1].tolist()))
    monkeypatch.setattr(run, "advise", lambda *_: ())
    monkeypatch.setattr(auto, "improve_locally", lambda *_, **__: None)
    monkeypatch.setattr(step, "_FEW_DESIGNS", 1)
