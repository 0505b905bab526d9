"""The Excel report, read back as a checker would."""

import json
import math
import re
import zipfile

import pandas as pd
import pytest
from openpyxl import load_workbook

import catalog_design
from tests.builders import EXAMPLES
from tests.front.desk import (
    DENSITY,
    FY,
    TILTED,
    E,
    gable,
    hanger,
    rows_of,
    settings,
    stock,
    strict_json,
    text_of,
    tube_area,
)

HOSTILE = ("=1+1", "$x_$ & G+Q/W [1]", "#1 <b>", "@SUM(A1)")


def report_of(run, model, folder, **options):
    return run(model, **options).write_report(folder / "report.xlsx")


def pictures_in(report):
    return sum(name.endswith(".png") for name in zipfile.ZipFile(report).namelist())


@pytest.fixture(scope="module")
def gable_report(tmp_path_factory):
    folder = tmp_path_factory.mktemp("gable")
    rows = [
        ("combination", "limit state", "G"),
        ("ULS", "elastic", 1.5),
        ("SLS", "serviceability", 1),
    ]
    model = gable(folder / "m.xlsx", -360, Combinations=rows, Settings=settings(title="A & B"))
    return report_of(catalog_design.check, model, folder)


def test_the_summary_comes_first_and_prints_on_one_page(gable_report):
    summary = load_workbook(gable_report).worksheets[0]
    values = {row[0]: row[1] for row in summary.values}
    assert (summary.title, summary["A1"].value) == ("Summary", "A & B")
    assert values["Mass [kg]"] == pytest.approx(tube_area(168.3, 5) * 1e-5 * DENSITY)
    assert values["rafters"] == "CHS 168.3x5 hot"
    assert "buckling" in values["Governs"]
    assert summary.sheet_properties.pageSetUpPr.fitToPage
    assert (summary.page_setup.fitToWidth, summary.page_setup.fitToHeight) == (1, 1)
    assert pictures_in(gable_report) == 4


def test_forces_displacements_and_reactions_are_those_of_statics(gable_report):
    member = rows_of(gable_report, "Member results")[0]
    assert member["min N [kN]"] == pytest.approx(-450 * TILTED)
    assert member["tension resistance [kN]"] == pytest.approx(tube_area(168.3, 5) * FY / 1e3)
    assert rows_of(gable_report, "Axial forces")[0]["case G [kN]"] == pytest.approx(-300)
    (ridge,) = [row for row in rows_of(gable_report, "Displacements") if row["node"] == "C"]
    sag = 300e3 * 5000 / (E * tube_area(168.3, 5)) / 0.6
    assert (ridge["load"], ridge["min y [mm]"]) == ("SLS", pytest.approx(-sag))
    reactions = {(r["node"], r["load"]): r for r in rows_of(gable_report, "Reactions")}
    assert reactions["A", "ULS"]["max Fx [kN]"] == pytest.approx(360)
    assert reactions["B", "case G"]["min Fx [kN]"] == pytest.approx(-240)
    assert reactions["B", "ULS"]["max Fy [kN]"] == pytest.approx(270 * TILTED)
    total = rows_of(gable_report, "Bill of materials")[-1]
    assert (total["members"], total["total length [m]"]) == (2, 10)


def test_tables_are_ready_to_read_and_print(gable_report):
    sheet = load_workbook(gable_report)["Member results"]
    assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("B2", sheet.dimensions)
    assert sheet.print_title_rows == "$1:$1" and len(sheet.conditional_formatting) == 1


def test_the_notes_say_what_is_not_checked(gable_report):
    notes = text_of(gable_report, "Notes")
    assert "resistance of the welded joints" in notes and "positive in tension" in notes
    assert "Displacements, as Limits has no rows" in notes and "NOT added" in notes
    assert f"catalog-design {catalog_design.__version__}, report format 1" in notes


def test_a_yielded_member_is_listed_and_drawn(tmp_path):
    squash = tube_area(60.3, 5) * FY / 1e3
    report = report_of(catalog_design.check, hanger(tmp_path / "m.xlsx", 1.9 * squash), tmp_path)
    (row,) = rows_of(report, "Yielded bars")
    left = squash * (1 - 1.9 / (1 + math.sqrt(0.5)))
    assert (row["member"], row["residual N [kN]"]) == ("M", pytest.approx(left))
    assert row["plastic work [J]"] == pytest.approx(squash * row["plastic elongation [mm]"])
    residual = [r for r in rows_of(report, "Reactions") if r["load"].startswith("residual")]
    assert [r["max Fy [kN]"] for r in residual] == pytest.approx([-left / 2, left, -left / 2])
    assert "Yielded bars" in text_of(report, "Figures")


@pytest.mark.usefixtures("no_figures")
def test_why_not_lighter_and_a_report_of_a_report(tmp_path):
    model = gable(tmp_path / "m.xlsx", 300, **stock("60.3x3.2", "76.1x3.2", "88.9x4"))
    report = report_of(catalog_design.optimize, model, tmp_path)
    lighter, heavier = rows_of(report, "Why not lighter")
    assert (lighter["instead"], lighter["result"]) == ("CHS 60.3x3.2 hot", "fails")
    assert lighter["utilisation"] == pytest.approx(250e3 * TILTED / (tube_area(60.3, 3.2) * FY))
    assert lighter["reason"].startswith("tension")
    assert (heavier["instead"], heavier["result"]) == ("CHS 88.9x4 hot", "passes")
    again = catalog_design.optimize(report).write_report()
    assert load_workbook(again).sheetnames == load_workbook(report).sheetnames
    checked = catalog_design.check(again)
    assert (checked.status, checked.warnings) == ("pass", [])
    assert checked.groups.loc["rafters", "section"] == "CHS 76.1x3.2 hot"


@pytest.mark.usefixtures("no_figures")
def test_a_group_without_a_heavier_substitute_says_so(tmp_path):
    model = gable(tmp_path / "m.xlsx", 300, **stock("60.3x3.2", "76.1x3.2"))
    _, remark = rows_of(report_of(catalog_design.optimize, model, tmp_path), "Why not lighter")
    assert remark["reason"].startswith("no heavier section")


def test_where_nothing_passes_the_report_gives_advice_and_the_input(tmp_path):
    model = gable(tmp_path / "m.xlsx", 3000, **stock("60.3x3.2", "76.1x3.2"))
    report = report_of(catalog_design.optimize, model, tmp_path)
    assert re.search(r"INFEASIBLE.*Advice.*rafters", text_of(report, "Summary"), re.DOTALL)
    assert catalog_design.optimize(report).status == "infeasible"


def test_continuous_sizing_shows_its_history_and_the_nearest_catalog_design(tmp_path):
    groups = [("group", "catalog", "material", "thickness"), ("rafters", "CHS hot", "S355", 4)]
    model = gable(tmp_path / "m.xlsx", 300, Groups=groups, Settings=settings(sizing="continuous"))
    report = report_of(catalog_design.optimize, model, tmp_path)
    fully_stressed = 250e3 * TILTED / FY * 1e-5 * DENSITY
    assert rows_of(report, "Convergence")[-1]["mass [kg]"] == pytest.approx(fully_stressed, 1e-4)
    (nearest,) = rows_of(report, "Nearest catalog design")
    assert nearest["mass [kg]"] > fully_stressed and nearest["utilisation"] <= 1
    assert catalog_design.check(report).passed


def test_users_text_stays_text_and_breaks_no_figure(tmp_path):
    model = gable(tmp_path / "m.xlsx", 300, names=HOSTILE, Settings=settings(title="=A1 &P"))
    report = report_of(catalog_design.analyze, model, tmp_path)
    cells = [cell for sheet in load_workbook(report) for row in sheet for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert rows_of(report, "Member results")[0]["member"] == "=1+1"
    assert "could not be drawn" not in text_of(report, "Figures")
    assert list(catalog_design.check(report).groups.index) == [HOSTILE[1]]


def test_a_figure_that_fails_costs_only_that_figure(tmp_path, monkeypatch):
    monkeypatch.setattr("catalog_design.report.figures.members.utilisation_figure", lambda _: 1 / 0)
    report = report_of(catalog_design.check, gable(tmp_path / "m.xlsx", 300), tmp_path)
    assert "could not be drawn" in text_of(report, "Figures") and pictures_in(report) == 3


@pytest.mark.parametrize("example", ["twenty_five_bar", "two_bay_frame", "plate_catalog"])
def test_every_kind_of_structure_gets_a_whole_report_that_passes_its_check(tmp_path, example):
    result = catalog_design.optimize(EXAMPLES / f"{example}.xlsx", method="resize")
    report = result.write_report(tmp_path / "report.xlsx")
    assert "could not be drawn" not in text_of(report, "Figures") and pictures_in(report) >= 2
    assert text_of(report, "Worked checks").count("Group ") == len(result.groups)
    assert catalog_design.check(report).mass_kg == pytest.approx(result.mass_kg)


HELD = [
    ("node", "x", "y", "support"),
    *((n, x, 0, "x y") for n, x in zip("ABC", (0, 8, 4), strict=True)),
]
SPARE = [
    ("group", "catalog", "material", "section"),
    *((g, "CHS hot", "S355", "CHS 168.3x5") for g in ("spare", "rafters")),
]
ODD_MODELS = {
    "nothing can move": {"Nodes": HELD},
    "a group without members": {"Groups": SPARE},
    "collapse": {
        "load": 9000,
        "Combinations": [("combination", "limit state", "G"), ("ULS", "collapse", 1)],
    },
    "a class 4 strut": {"section": "CHS 508x4"},
}


@pytest.mark.parametrize("odd", ODD_MODELS)
def test_an_odd_model_still_gets_a_whole_result(tmp_path, odd):
    result = catalog_design.check(gable(tmp_path / "m.xlsx", **{"load": -300} | ODD_MODELS[odd]))
    assert result.passed == (odd not in ("collapse", "a class 4 strut"))
    assert strict_json(json.dumps(result.to_dict()))["status"] == result.status
    report = result.write_report()
    assert str(result).splitlines()[0] in text_of(report, "Summary")
    assert "could not be drawn" not in text_of(report, "Figures")


def test_tables_read_the_same_in_other_programs(gable_report):
    tables = catalog_design.check(gable_report).tables()
    for engine in ("openpyxl", "calamine"):
        read = pd.read_excel(gable_report, list(tables), engine=engine)
        assert all(read[name].shape == table.shape for name, table in tables.items())
        assert read["Reactions"]["max Fx [kN]"].max() == pytest.approx(360)
