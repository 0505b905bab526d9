"""The input is never overwritten, and a result is never lost."""

import csv
import errno
import math
import os
import tempfile
from pathlib import Path

import pytest
from openpyxl import load_workbook

import catalog_design
from tests.front.desk import DENSITY, FY, E, gable, rows_of, stock, text_of, tube_area, write_book

pytestmark = pytest.mark.usefixtures("no_figures")


@pytest.fixture
def model(tmp_path):
    return gable(tmp_path / "m.xlsx", 300)


@pytest.fixture
def no_search(monkeypatch):
    monkeypatch.setattr("catalog_design.api.runs.search", lambda *_: pytest.fail("searched"))


@pytest.mark.parametrize("spelling", ["m.xlsx", "./sub/../m.xlsx", "hard.xlsx"])
def test_the_input_is_not_overwritten_under_any_name(cli, tmp_path, model, no_search, spelling):
    (tmp_path / "sub").mkdir()
    os.link(model, tmp_path / "hard.xlsx")
    before = model.read_bytes()
    ran = cli("optimize", model, "-o", spelling)
    assert ran.status == 2 and "never overwritten" in ran.err
    with pytest.raises(catalog_design.InputError):
        catalog_design.check(model).write_report(spelling)
    assert model.read_bytes() == before


def test_new_leaves_an_existing_file_alone(cli, model):
    before = model.read_bytes()
    assert cli("new", model).status == cli("new", model, "--example", "portal").status == 2
    assert model.read_bytes() == before


@pytest.mark.parametrize("lock", ["~$m.report.xlsx", ".~lock.m.report.xlsx#"])
def test_an_open_report_is_noticed_before_the_search(cli, tmp_path, model, no_search, lock):
    (tmp_path / "m.report.xlsx").write_text("earlier")
    (tmp_path / lock).touch()
    ran = cli("optimize", model)
    assert ran.status == 2 and "open in Excel" in ran.err


def test_a_file_locked_by_windows_is_noticed(cli, tmp_path, model, no_search, monkeypatch):
    (tmp_path / "held.xlsx").write_text("earlier")
    real = Path.open

    def open_unless_held(path, *arguments, **options):
        if path.name == "held.xlsx":
            raise PermissionError(errno.EACCES, "Permission denied")
        return real(path, *arguments, **options)

    monkeypatch.setattr(Path, "open", open_unless_held)
    ran = cli("optimize", model, "-o", "held.xlsx")
    assert ran.status == 2 and "open in Excel" in ran.err


@pytest.mark.parametrize("place", ["missing/r.xlsx", "m.xlsx/r.xlsx", "folder.xlsx", "r" * 300])
def test_an_unwritable_place_is_noticed_before_the_search(cli, tmp_path, model, no_search, place):
    (tmp_path / "folder.xlsx").mkdir()
    ran = cli("optimize", model, "-o", place.removesuffix(".xlsx") + ".xlsx")
    assert ran.status == 2 and "cannot write" in ran.err


def test_a_report_opened_during_the_run_gets_another_name(cli, tmp_path, model, monkeypatch):
    earlier, real = tmp_path / "m.report.xlsx", catalog_design.api.runs.verify
    earlier.write_text("earlier")

    def verify_while_opened(*arguments):
        (tmp_path / "~$m.report.xlsx").touch()
        return real(*arguments)

    monkeypatch.setattr("catalog_design.api.runs.verify", verify_while_opened)
    ran = cli("check", model, "--json")
    assert (ran.status, ran.json["report"]) == (0, str(tmp_path / "m.report-2.xlsx"))
    assert "m.report-2.xlsx" in ran.err and "m.report-2.xlsx" in ran.json["warnings"][-1]
    assert "PASS" in text_of(ran.json["report"], "Summary")
    assert earlier.read_text() == "earlier"


def test_a_folder_that_has_gone_sends_the_report_elsewhere(tmp_path, model, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    written = catalog_design.check(model).write_report(tmp_path / "gone" / "r.xlsx")
    assert written == tmp_path / "r-2.xlsx" and "PASS" in text_of(written, "Summary")


def test_a_full_disk_leaves_the_earlier_report_and_prints_the_result(
    cli, tmp_path, model, monkeypatch
):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    (tmp_path / "m.report.xlsx").write_text("earlier")
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr(os, "fsync", full)
    ran = cli("check", model, "--json")
    assert (ran.status, ran.json["status"], ran.json["report"]) == (2, "pass", None)
    assert "No space left" in ran.err
    assert (tmp_path / "m.report.xlsx").read_text() == "earlier"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["m.report.xlsx", "m.xlsx"]


def test_a_folder_of_csv_files_gets_its_report_beside_it(cli, tmp_path, model, monkeypatch):
    folder = tmp_path / "roof.v2"
    folder.mkdir()
    for sheet in load_workbook(model):
        with (folder / f"{sheet.title}.csv").open("w", newline="") as file:
            csv.writer(file).writerows(sheet.values)
    monkeypatch.chdir(folder)
    assert cli("check", ".").status == 0
    assert cli("check", tmp_path / "roof.v2.report.xlsx").status == 0


def test_a_reader_that_has_hung_up_does_not_cost_the_report(cli, tmp_path, model, monkeypatch):
    def hang_up(*_):
        raise BrokenPipeError

    monkeypatch.setattr("catalog_design.cli.terminal.say", hang_up)
    with pytest.raises(BrokenPipeError):
        cli("check", model)
    assert "PASS" in text_of(tmp_path / "m.report.xlsx", "Summary")


def test_a_section_table_that_the_model_points_to_is_input_too(cli, tmp_path, no_search):
    table = write_book(tmp_path / "maker.xlsx", {"CHS": [("section",), ("CHS 76.1x3.2 hot",)]})
    sheets = stock() | {"Catalog": [("catalog", "file"), ("stock", "maker.xlsx")]}
    ran = cli("optimize", gable(tmp_path / "m.xlsx", 300, **sheets), "-o", table)
    assert ran.status == 2 and "never overwritten" in ran.err


def test_a_report_of_format_1_still_opens_and_passes(cli):
    """The file is kept as version 0.1.0 wrote it: never make it anew."""
    ran = cli("check", Path(__file__).with_name("format_1.xlsx"), "-o", "again.xlsx", "--json")
    assert (ran.status, ran.json["status"], ran.json["warnings"]) == (0, "pass", [])
    assert ran.json["groups"]["rafters"]["section"] == "CHS 76.1x3.2 hot"
    assert ran.json["mass_kg"] == pytest.approx(tube_area(76.1, 3.2) * 1e-5 * DENSITY)


def test_a_report_of_format_2_still_opens_with_all_that_is_new_in_it(cli):
    """Its ridge is braced, its bars buckle over 6 m, and it has no tilt. Never make it anew."""
    kept = Path(__file__).with_name("format_2.xlsx")
    ran = cli("check", kept, "-o", "again.xlsx", "--json")
    assert (ran.status, ran.json["warnings"], ran.json["unread"]) == (0, [], [])
    area, inertia = tube_area(168.3, 5), math.pi / 64 * (168.3**4 - 158.3**4)
    slenderness = 6000 / math.pi * math.sqrt(area * FY / E / inertia)
    phi = 0.5 * (1 + 0.21 * (slenderness - 0.2) + slenderness**2)
    resistance = area * FY / (phi + math.sqrt(phi**2 - slenderness**2))
    assert ran.json["utilisation"] == pytest.approx(250e3 / resistance)
    assert "taken as held" not in " ".join(ran.json["unchecked"])
    for report in (kept, "again.xlsx"):
        assert {"setting": "format", "value": 2} in rows_of(report, "Settings")
