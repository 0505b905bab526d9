"""A whole study as a user gets it: JSON, tables, figures and the report."""

import io
import json
import math
from dataclasses import replace

import openpyxl
import pytest
from pytest import approx

from catalog_design.cli import run
from catalog_design.model import Case, Combination, History, Mass, NodeLoad, Spectrum
from catalog_design.report.figures.studies import study_figures
from catalog_design.report.tables.studies import study_json, study_tables
from catalog_design.solvers.deadline import Deadline
from tests.builders import EXAMPLES, example, group, three_bar_hanger
from tests.frames.builders import cantilever_column
from tests.studies.builders import hanger, studied, values


def strict(study):
    return json.loads(json.dumps(study_json(study), allow_nan=False))


def drawn(study):
    figures = study_figures(study)
    for figure in figures.values():
        figure.savefig(io.BytesIO(), dpi=20)
    return list(figures)


def edited(folder, name, settings):
    book = openpyxl.load_workbook(EXAMPLES / f"{name}.xlsx")
    for row in book["Settings"].iter_rows(min_row=2):
        row[1].value = settings.pop(row[0].value, row[1].value)
    for setting in settings.items():
        book["Settings"].append(setting)
    book.save(folder / "model.xlsx")
    return str(folder / "model.xlsx")


def answer(capsys, *arguments):
    status = run([*arguments, "--json"])
    return status, json.loads(capsys.readouterr().out)


def test_every_part_reaches_the_json_the_tables_and_the_figures():
    model = example("two_span_beam_energy")
    cases = tuple(replace(case, name=f"${case.name}^^$") for case in model.cases)
    study = studied(replace(model, cases=cases, histories=(History("$^^$", ((5.5, 0.0),)),)))
    found = strict(study)
    assert found["multipliers"]["shakedown"] == approx(4.98988, rel=1e-5)
    assert found["mechanisms"]["collapse"]["kinematic"] == approx(6)
    assert found["reliability"]["shakedown_limit"]["index"] == approx(3.09, abs=0.005)
    assert found["bree"]["repeated"]["design_point"] == "elastic"
    outcomes = [history["outcome"] for history in found["histories"]]
    assert outcomes == ["yields", "elastic", "shakedown", "ratcheting"]
    tables = study_tables(study)
    assert list(tables["Multipliers"]["limit"][:3]) == ["elastic", "shakedown", "collapse"]
    assert {"Mechanisms", "Reliability", "Limit curves", "Bree diagrams"} <= set(tables)
    assert len(drawn(study)) == 6


def test_an_unbounded_multiplier_is_null_with_words():
    study = studied(replace(hanger((0, 1, "y"), (0, 1, "x")), loads=(NodeLoad(0, 1, "y", 1.0),)))
    found = strict(study)
    assert set(found["multipliers"].values()) == {None}
    assert found["governs"]["collapse"].startswith("unbounded")
    assert any("unbounded" in warning for warning in study.warnings)
    assert study_tables(study)["Multipliers"]["multiplier"].isna().all()
    assert drawn(study) == []


def test_past_the_deadline_only_the_multipliers_are_left():
    study = studied(example("portal"), Deadline(0))
    found = strict(study)
    assert found["multipliers"]["shakedown"] == approx(20 / 7)
    assert (found["limit_curves"], found["bree"], found["histories"]) == (None, {}, [])
    assert "The time ran out" in study.warnings[-1]
    assert "the limit curves" in study.warnings[-1]


def test_a_plate_is_studied_too():
    study = studied(example("plate_hinged"))
    # Under a reversing pressure it alternates from first yield, at 16 / (3 + nu).
    assert study.bree[0].boundaries.points[1, -1] == approx([0, 2 * 4.8], rel=1e-3)
    assert "Mechanism at the collapse limit" in drawn(study)


def test_a_design_that_fails_on_the_way_up_never_passes_in_silence():
    groups = group("CHS 60.3x5"), group("CHS 76.1x3.2", strength_factor=0.3)
    model = three_bar_hanger(217e3, 180e3, groups=groups, kind="permanent")
    study = studied(model)
    assert study.multipliers["all_limits"].value < 0.7
    assert not study.verdict.passed or any("on the way up" in each for each in study.warnings)


@pytest.mark.parametrize("behaviour_factor", [None, 2.0])
def test_an_earthquake_is_scaled_like_any_case(behaviour_factor):
    """A cantilever with one mass fails when m a h is its plastic moment."""
    model = cantilever_column(3.0, 0.0, 0.0, member_checks=False)
    spectrum = Spectrum("EC8 type 1", "x", "A", 4.0, behaviour_factor=behaviour_factor)
    section = model.groups[0].section
    mass = 3 * 210e9 * section.iy / 3.0**3 * (0.3 / 2 / math.pi) ** 2
    model = replace(
        model,
        cases=(*model.cases, Case("E", -1, 1, spectrum)),
        combinations=(Combination("quake", "elastic", (1.0, 1.0)),),
        masses=(Mass(1, "x", mass),),
    )
    plateau = 2.5 * 4.0 / (behaviour_factor or 1)
    assert values(model) == approx([section.wpl * 355e6 / (mass * plateau * 3.0)] * 3, rel=1e-5)
    warned = any("behaviour factor" in warning for warning in studied(model).warnings)
    assert warned == (behaviour_factor is not None)


@pytest.mark.parametrize(
    "settings", [{"failure probability": 1.5}, {"residual energy std [J]": 5}], ids=str
)
def test_a_bad_energy_bound_is_refused_with_its_cell(tmp_path, capsys, settings):
    status, found = answer(capsys, "analyze", edited(tmp_path, "two_span_beam_energy", settings))
    assert status == 2
    assert (found["errors"][0]["sheet"], found["errors"][0]["cell"][0]) == ("Settings", "B")


@pytest.mark.parametrize(("load", "on_the_report"), [(1, 96 / 19), (10, 1)])
def test_the_report_of_the_largest_load_passes_check(tmp_path, capsys, load, on_the_report):
    model = edited(tmp_path, "two_span_beam", {"objective": "load", "volume limit [m3]": 900})
    book = openpyxl.load_workbook(model)
    book["Combinations"]["C2"] = book["Combinations"]["D2"] = load
    book.save(model)
    status, found = answer(capsys, "optimize", model)
    assert (status, found["status"]) == (0, "optimal")
    assert found["objective"] == approx(96 / 19 / load, rel=1e-5)
    report = str(tmp_path / "model.report.xlsx")
    assert answer(capsys, "check", report)[1]["status"] == "pass"
    _, found = answer(capsys, "analyze", report, "--time-limit", "0.01")
    assert found["multipliers"]["shakedown"] == approx(on_the_report, rel=2e-5)
