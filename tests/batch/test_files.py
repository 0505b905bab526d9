"""Which files become jobs, where their reports go, and what a rerun skips."""

import errno
import shutil
import zipfile
from pathlib import Path

import pytest
from openpyxl import load_workbook

import catalog_design
from catalog_design.batch.cores import share_cores
from tests.batch.models import LARGE, MEDIUM, SMALL, as_csv_folder, by_job, ties
from tests.front.desk import rows_of, write_book

pytestmark = pytest.mark.usefixtures("no_processes")


def masses(ran):
    return {name: job["mass_kg"] for name, job in by_job(ran.json).items()}


def reused(ran):
    return {name for name, job in by_job(ran.json).items() if job["reused"]}


def test_files_folders_and_csv_folders_each_give_a_row_and_a_report(batch):
    ties(Path("in/light.xlsx"))
    ties(Path("in/deeper/heavy.xlsx"), 600)
    as_csv_folder(ties(Path("single.xlsx"), 400), Path("in/sheets"))
    ran = batch("in", "single.xlsx", "in/light.xlsx", "-o", "new/out", "--json")
    expected = {"heavy": LARGE, "light": SMALL, "sheets": MEDIUM, "single": MEDIUM}
    assert (ran.status, ran.json["status"]) == (0, "optimal")
    assert masses(ran) == pytest.approx(expected)
    rows = rows_of("new/out/summary.xlsx", "Summary")
    assert {row["job"]: row["mass [kg]"] for row in rows} == pytest.approx(expected)
    for row in rows:
        checked = catalog_design.check(Path("new/out", row["report"]))
        assert checked.passed and checked.mass_kg == pytest.approx(row["mass [kg]"])
    assert "[4/4]" in ran.err


def test_the_chart_compares_the_passing_designs_lightest_first(batch):
    for name, tension in (("a", 600), ("b", 9000), ("c", 300)):
        ties(Path(f"in/{name}.xlsx"), tension)
    assert batch("in", "-o", "out").status == 1
    rows = rows_of("out/summary.xlsx", "Comparison")
    assert [row["job"] for row in rows] == ["c", "a"]
    assert rows[1]["over the lightest [%]"] == pytest.approx(100 * (LARGE / SMALL - 1))
    chart = zipfile.ZipFile("out/summary.xlsx").read("xl/charts/chart1.xml").decode()
    assert "'Comparison'!$A$2:$A$3" in chart and "'Comparison'!$B$2:$B$3" in chart


def test_bad_and_missing_files_cost_a_row_each_and_give_the_worst_status(batch):
    ties(Path("in/good.xlsx"))
    ties(Path("in/overloaded.xlsx"), 9000)
    ties(Path("in/typo.xlsx"), Loads=[("case", "node", "Fy"), ("G", "nowhere", 1)])
    Path("in/rubbish.xlsx").write_bytes(b"PK rubbish")
    ran = batch("in", "missing.xlsx", "-o", "out", "--json")
    jobs = by_job(ran.json)
    assert (ran.status, ran.json["status"]) == (2, "error")
    assert [job["status"] for job in jobs.values()] == ["optimal", "infeasible", *["error"] * 3]
    assert [(e["sheet"], e["cell"]) for e in jobs["typo"]["errors"]] == [("Loads", "B2")]
    assert "Loads!B2" in rows_of("out/summary.xlsx", "Summary")[3]["problem"]


def test_lock_files_reports_and_section_tables_are_passed_over(batch):
    ties(Path("model.xlsx"), Catalog=[("catalog", "file", "process"), ("stock", "t.xlsx", "hot")])
    write_book("t.xlsx", {"Stock": [("section",), ("CHS 114.3x5",)]})
    Path("~$model.xlsx").write_bytes(b"owner")
    assert batch(".", "-o", ".").status == 0
    shutil.copy("model.report.xlsx", "renamed.xlsx")
    for paths in (["."], ["*.xlsx"], sorted(Path().glob("*.xlsx"))):
        ran = batch(*paths, "-o", ".", "--json")
        assert masses(ran) == pytest.approx({"model": LARGE})
        assert len(ran.json["passed_over"]) == 5


def test_equal_names_are_kept_apart_also_between_runs(batch):
    ties(Path("a/x/roof.xlsx"), 300)
    ties(Path("b/x/ROOF.xlsx"), 400)
    ties(Path("c/roof.xlsx"), 600)
    ties(Path("d/roof.xlsx"), 400)
    runs = [batch(*paths, "-o", "out", "--json") for paths in (("a", "b"), ("c",), ("d",))]
    reports = [job["report"] for ran in runs for job in ran.json["jobs"]]
    assert len({report.casefold() for report in reports}) == 4
    found = [catalog_design.check(report).mass_kg for report in reports]
    assert found == pytest.approx([SMALL, MEDIUM, LARGE, MEDIUM])
    again = batch("d", "c", "b", "a", "-o", "out", "--json").json["jobs"]
    assert [job["report"] for job in again] == reports[::-1]
    assert all(job["reused"] for job in again)


def test_a_model_named_summary_is_not_overwritten(batch):
    before = ties(Path("summary.xlsx")).read_bytes()
    assert batch(".", "-o", ".", "--json").json["report"] == "summary-2.xlsx"
    assert Path("summary.xlsx").read_bytes() == before


def test_a_rerun_does_only_what_has_changed_or_gone(batch):
    for name in ("same", "resaved", "changed", "deleted", "cut"):
        ties(Path(f"p/in/{name}.xlsx"))
    pointing = [("catalog", "file", "process"), ("stock", "../stock.csv", "hot")]
    ties(Path("p/in/pointing.xlsx"), Catalog=pointing)
    Path("p/stock.csv").write_text("section\nCHS 60.3x5\n")
    batch("p/in", "-o", "p/out")
    load_workbook("p/in/resaved.xlsx").save("p/in/resaved.xlsx")
    ties(Path("p/in/changed.xlsx"), 400)
    Path("p/stock.csv").write_text("section\nCHS 114.3x5\n")
    Path("p/out/deleted.report.xlsx").unlink()
    Path("p/out/cut.report.xlsx").write_bytes(b"PK")
    with Path("p/out/.catalog-design-batch.jsonl").open("ab") as journal:
        journal.write(b'\n[]\n{"key": "torn \xff')
    Path("p").rename("moved")
    ran = batch("moved/in", "-o", "moved/out", "--json")
    assert reused(ran) == {"same", "resaved"}
    assert [masses(ran)[name] for name in ("same", "changed", "pointing")] == pytest.approx(
        [SMALL, MEDIUM, LARGE]
    )
    assert len(reused(batch("moved/in", "-o", "moved/out", "--json"))) == 6


@pytest.mark.parametrize("options", [["--fresh"], ["--gap", 0.1], ["--time-limit", 99]])
def test_other_options_run_a_job_again(batch, options):
    batch(ties(Path("model.xlsx")), "-o", "out")
    assert not reused(batch("model.xlsx", "-o", "out", "--json", *options))


def test_a_report_that_is_open_costs_its_row_and_a_summary_stops_the_start(batch):
    ties(Path("in/a.xlsx"))
    ties(Path("in/b.xlsx"))
    batch("in", "-o", "out")
    Path("out/~$a.report.xlsx").touch()
    jobs = by_job(batch("in", "-o", "out", "--fresh", "--json").json)
    assert "open in Excel" in jobs["a"]["errors"][0]["message"]
    assert jobs["b"]["status"] == "optimal"
    Path("out/~$summary.xlsx").touch()
    ran = batch("in", "-o", "out")
    assert ran.status == 2 and "open in Excel" in ran.err and "[1/2]" not in ran.err


def test_a_full_disk_still_leaves_the_result_in_the_json(batch, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("catalog_design.report.saving._save", full)
    ran = batch(ties(Path("model.xlsx")), "-o", "out", "--json")
    assert ran.status == 2 and ran.json["report"] is None
    assert masses(ran) == pytest.approx({"model": SMALL})


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["empty", "-o", "out"], "no model in 'empty'"),
        (["model.xlsx", "-o", "model.xlsx"], "cannot make the folder"),
        (["model.xlsx", "-o", "out", "--jobs", 0], "number of jobs"),
        (["model.xlsx", "-o", "out", "--timeout", "nan"], "timeout"),
        (["model.xlsx", "-o", "out", "--time-limit", -1], "time limit"),
        (["model.xlsx", "-o", "out", "--solver", "abacus"], "abacus"),
        (["model.xlsx"], "--output"),
    ],
)
def test_what_would_spoil_every_job_is_refused_first(batch, arguments, words):
    ties(Path("model.xlsx"))
    Path("empty").mkdir()
    ran = batch(*arguments, "--json")
    assert ran.status == 2 and words in ran.json["errors"][0]["message"]
    assert not Path("out").exists()


@pytest.mark.parametrize(
    ("asked", "shared"),
    [
        ((8, 40, None, None), (8, 1)),
        ((8, 3, None, None), (3, 2)),
        ((8, 40, 2, None), (2, 4)),
        ((8, 40, None, 3), (2, 3)),
        ((2, 40, 5, None), (5, 1)),
        ((2, 40, None, 4), (1, 4)),
    ],
)
def test_jobs_share_the_cores(asked, shared):
    assert share_cores(*asked) == shared


def test_only_the_report_that_a_job_wrote_stands_for_it(batch):
    ties(Path("in/a.xlsx"))
    ties(Path("in/b.xlsx"), 600)
    batch("in", "-o", "out")
    shutil.copy("out/a.report.xlsx", "out/b.report.xlsx")
    assert reused(batch("in", "-o", "out", "--json")) == {"a"}
    assert catalog_design.check("out/b.report.xlsx").mass_kg == pytest.approx(LARGE)


def test_a_rerun_keeps_designs_edits_and_other_workbooks(batch):
    for name in ("overloaded", "edited", "displaced"):
        ties(Path(f"in/{name}.xlsx"))
    batch("in", "-o", "out")
    ties(Path("in/overloaded.xlsx"), 9000)
    for name in ("out/edited.report.xlsx", "out/summary.xlsx"):
        load_workbook(name).save(name)
    ties(Path("out/displaced.report.xlsx"))
    before = {path: path.read_bytes() for path in Path("out").glob("*.xlsx")}
    jobs = by_job(batch("in", "-o", "out", "--json").json)
    assert "not a report" in jobs["displaced"]["errors"][0]["message"]
    for name in ("overloaded", "edited"):
        assert Path(jobs[name]["report"]).name == f"{name}.report-2.xlsx"
        assert "is kept" in jobs[name]["warnings"][-1]
    assert all(path.read_bytes() == content for path, content in before.items())
    assert reused(batch("in", "-o", "out", "--json", "--force")) == {"overloaded", "edited"}
    assert catalog_design.check("out/displaced.report.xlsx").passed


def test_a_summary_too_long_for_a_sheet_goes_on_in_the_next(batch, monkeypatch):
    monkeypatch.setattr("catalog_design.report.excel.cells.MOST_ROWS", 3)
    batch(*(ties(Path(f"{name}.xlsx")) for name in "abc"), "-o", "out")
    assert [row["job"] for row in rows_of("out/summary.xlsx", "Sections (2)")] == ["c"]
    assert "'Summary (2)' has its rows 3 to 3" in rows_of("out/summary.xlsx", "Notes")[1]["note"]


def test_what_was_not_checked_stands_in_each_line_row_and_job(batch):
    models = [ties(Path(f"{name}.xlsx")) for name in "ab"]
    ran = batch(*models, "-o", "out")
    (joints,) = by_job(batch(*models, "-o", "out", "--json").json)["a"]["unchecked"]
    assert "welded joints" in joints and ran.err.count("1 NOT CHECKED") == 2
    assert f"Not checked in a and 1 more: {joints}" in ran.out
    assert [row["not checked"] for row in rows_of("out/summary.xlsx", "Summary")] == [joints] * 2
    message = {"job": "a", "kind": "not checked", "message": joints}
    assert message in rows_of("out/summary.xlsx", "Messages")
