"""What is written and said once time has run out."""

import io
import signal

import pytest
from openpyxl import load_workbook

import catalog_design
from catalog_design.api import time_budget
from catalog_design.report.excel.book import report_bytes
from catalog_design.solvers.deadline import Deadline
from tests.builders import EXAMPLES
from tests.front.desk import TILTED, gable, rows_of, text_of

BULKY = {"Axial forces", "Displacements", "Reactions"}


def test_a_late_report_names_what_it_lacks_and_check_makes_up_for_it(clock, tmp_path):
    record = catalog_design.check(gable(tmp_path / "model.xlsx"))._record
    clock.tick = 1.0
    late = tmp_path / "late.xlsx"
    late.write_bytes(report_bytes(record, Deadline(0)))
    lacking = {name for name in load_workbook(late).sheetnames if "ran out" in text_of(late, name)}
    assert lacking == {*BULKY, "Figures", "Worked checks"}
    assert rows_of(late, "Member results")[0]["min N [kN]"] == pytest.approx(-500 * TILTED)

    again = catalog_design.check(late)
    whole = again.write_report(tmp_path / "whole.xlsx")
    assert again.passed
    assert not any("ran out" in text_of(whole, name) for name in lacking)
    assert rows_of(whole, "Axial forces")[0]["min under ULS [kN]"] == pytest.approx(-500 * TILTED)


def test_a_table_that_is_quickly_made_is_there_however_late_it_is(clock, tmp_path):
    record = catalog_design.check(gable(tmp_path / "model.xlsx"))._record
    report = io.BytesIO(report_bytes(record, Deadline(0)))
    assert not any("ran out" in text_of(report, name) for name in BULKY)


@pytest.fixture
def ctrl_c():
    """A progress callback that presses it at the first design."""

    def press(best, _):
        if best is not None:
            signal.raise_signal(signal.SIGINT)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield press
    signal.signal(signal.SIGINT, before)


def test_an_interrupted_result_is_called_unproved_and_gives_its_gap(clock, ctrl_c):
    result = catalog_design.optimize(EXAMPLES / "ten_bar.xlsx", progress=ctrl_c)
    assert (result.status, result.to_dict()["interrupted"]) == ("feasible", True)
    # The best of the literature weighs 5490.74 lb.
    assert result.bound <= 2490.56 <= result.mass_kg
    assert result.gap == pytest.approx(1 - result.bound / result.mass_kg)
    assert "is not proved the best (gap " in str(result)
    assert not any("time ran out" in warning for warning in result.warnings)


def test_warnings_that_there_was_no_time_to_look_for_are_owned_up_to(clock, ctrl_c, monkeypatch):
    monkeypatch.setattr(time_budget, "GRACE_S", 0.0)
    result = catalog_design.optimize(EXAMPLES / "nine_bar.xlsx", progress=ctrl_c)
    assert result.passed
    assert any("time ran out while it was examined" in warning for warning in result.warnings)
