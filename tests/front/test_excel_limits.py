"""Nothing is dropped where a report meets one of Excel's limits."""

import pytest
from openpyxl import Workbook, load_workbook

import catalog_design
from catalog_design.report.excel import cells
from catalog_design.report.excel.table_sheets import sheet_parts
from catalog_design.report.excel.text_sheets import write_workings
from catalog_design.report.workings.steps import Step
from tests.front.desk import hanger, rows_of, text_of


@pytest.mark.parametrize(
    ("count", "lengths"), [(1_048_575, [1_048_575]), (1_048_576, [1_048_575, 1])]
)
def test_a_sheet_has_room_for_its_header(count, lengths):
    parts = sheet_parts("Long", {"row": list(range(count))})
    assert [len(part.table["row"]) for part in parts] == lengths


def test_each_part_of_a_wide_table_names_its_rows():
    table = {"member": ["a"]} | {f"c{index}": [index] for index in range(16_384)}
    first, second = sheet_parts("Wide", table)
    assert len(first.table) == 16_384 and first.table | second.table == table
    assert (second.name, second.table) == ("Wide (2)", {"member": ["a"], "c16383": [16_383]})


def test_a_split_table_is_whole_and_its_report_still_opens(tmp_path, monkeypatch, no_figures):
    result = catalog_design.check(hanger(tmp_path / "m.xlsx", 100))
    whole = rows_of(result.write_report(tmp_path / "whole.xlsx"), "Displacements")
    monkeypatch.setattr(cells, "MOST_ROWS", 4)
    report = result.write_report()
    names = [name for name in load_workbook(report).sheetnames if name.startswith("Displacements")]
    assert len(names) > 1 and [row for name in names for row in rows_of(report, name)] == whole
    assert f"'Displacements (2)' has its rows 4 to {min(6, len(whole))}" in text_of(report, "Notes")
    again = catalog_design.check(report)
    assert again.passed and again.warnings == result.warnings


def test_worked_checks_go_on_beyond_the_last_page_break(monkeypatch):
    monkeypatch.setattr("catalog_design.report.excel.text_sheets._LINES_PER_PAGE", 3)
    sheet = Workbook().active
    write_workings(sheet, ((f"g{n}", [Step("Area", "", "A", "", 1.0)]) for n in range(1030)))
    *rows, last = (row[0] for row in sheet.values)
    assert len(sheet.row_breaks.brk) == 1023 and "g1029" in rows
    assert f"from row {rows.index('g1024') + 1} on" in last


@pytest.mark.parametrize("letter", ["x", "\N{BRIDGE AT NIGHT}"])
def test_a_text_that_is_cut_says_so(letter):
    fitting = letter * (32_767 // (len(letter.encode("utf-16-le")) // 2))
    assert cells.storable(fitting) == fitting
    cut = cells.storable(fitting + letter)
    assert len(cut.encode("utf-16-le")) <= 2 * 32_767 and "[CUT" in cut
