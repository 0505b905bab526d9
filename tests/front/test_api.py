"""The Python interface."""

import signal
from concurrent.futures import ThreadPoolExecutor
from importlib import metadata

import pytest

import catalog_design
from tests.front.desk import DENSITY, FY, TILTED, gable, settings, stock, tube_area


@pytest.fixture
def ties(tmp_path):
    return gable(tmp_path / "m.xlsx", 300, **stock("60.3x3.2", "76.1x3.2", "88.9x4"))


def test_the_public_names_are_few_and_all_there():
    names = {"InputError", "Model", "Result", "analyze", "check", "load", "optimize"}
    assert set(catalog_design.__all__) == names
    assert all(callable(getattr(catalog_design, name)) for name in names)
    assert not hasattr(catalog_design, "verdict")
    assert catalog_design.__version__ == metadata.version("catalog-design")


def test_results_come_as_numbers_and_data_frames(ties, tmp_path):
    steps = []
    result = catalog_design.optimize(catalog_design.load(ties), progress=lambda *s: steps.append(s))
    assert (result.status, result.passed) == ("optimal", True)
    assert result.mass_kg == pytest.approx(tube_area(76.1, 3.2) * 1e-5 * DENSITY)
    assert steps[-1][0] == pytest.approx(result.mass_kg)
    assert result.groups.loc["rafters", "section"] == "CHS 76.1x3.2 hot"
    assert result.members["max_force_kN"].tolist() == pytest.approx([250 * TILTED] * 2)
    lifted = result.tables()["Reactions"]["min Fy [kN]"].tolist()
    assert lifted == pytest.approx([-150] * 2 + [-150 * TILTED] * 2)
    assert list(tmp_path.iterdir()) == [ties]


def test_the_resistance_objective_is_in_kilonewton_metres(tmp_path):
    model = gable(tmp_path / "m.xlsx", 300, Settings=settings(objective="resistance"))
    expected = 10 * tube_area(168.3, 5) * FY / 1e3
    assert catalog_design.check(model).objective == pytest.approx(expected)


def test_bad_input_raises_with_its_place(tmp_path):
    with pytest.raises(catalog_design.InputError) as raised:
        catalog_design.load(gable(tmp_path / "m.xlsx", "heavy"))
    (fault,) = raised.value.faults
    assert (fault.place.sheet, fault.place.cell) == ("Loads", "C2")


def test_a_search_may_run_on_any_thread_and_leaves_ctrl_c_as_it_was(ties):
    before = signal.getsignal(signal.SIGINT)
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(catalog_design.optimize, ties).result().passed
    assert catalog_design.optimize(ties).passed
    assert signal.getsignal(signal.SIGINT) is before


def test_the_time_limit_counts_the_reading(ties, monkeypatch):
    clock, real = [0.0], catalog_design.api.loading.read_model

    def read_slowly(path):
        clock[0] += 100
        return real(path)

    monkeypatch.setattr("time.monotonic", lambda: clock[0])
    monkeypatch.setattr("catalog_design.api.loading.read_model", read_slowly)
    assert catalog_design.optimize(ties, time_limit=99, method="milp").status != "optimal"
