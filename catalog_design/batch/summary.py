"""The summary workbook: a row for each job, a chart that compares them, and their sections."""

from collections.abc import Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.chart import BarChart, Reference
from openpyxl.chart.data_source import AxDataSource, StrRef
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from catalog_design.batch.jobs import Finished
from catalog_design.report.excel import cells
from catalog_design.report.excel.table_sheets import sealed_bytes, set_up_table, sheet_parts
from catalog_design.report.saving import SUMMARY_MARK
from catalog_design.report.tables.table import Table, from_rows

_MOST_BARS = 50
_MASS, _BOUND = "mass [kg]", "lower bound [kg]"
_BAR_COLOURS = {_MASS: cells.NAVY[2:], _BOUND: "A9B8CE"}


def summary_bytes(rows: Sequence[Finished]) -> bytes:
    book = Workbook()
    book.remove(book.worksheets[0])
    tables = {
        "Summary": _jobs(rows),
        "Comparison": _comparison(rows),
        "Sections": _sections(rows),
        "Messages": _messages(rows),
    }
    parts = [part for name, table in tables.items() for part in sheet_parts(name, table)]
    parts += sheet_parts("Notes", from_rows({"note": part.note} for part in parts if part.note))
    written = {}
    for part in parts:
        sheet = book.create_sheet(part.name)
        written[sheet] = set_up_table(sheet, part.table, 1.0)
    for status in ("error", "infeasible", "unknown"):
        cells.mark_failures(book["Summary"], f"B2:B{len(rows) + 1}", "equal", f'"{status}"')
    if tables["Comparison"]:
        _add_chart(book["Comparison"], tables["Comparison"], sum(row.passed for row in rows))
    return sealed_bytes(book, SUMMARY_MARK, written)


def _jobs(rows: Sequence[Finished]) -> Table:
    varied = from_rows(dict(row.job.variant.cells) if row.job.variant else {} for row in rows)
    results = from_rows(map(_result, rows))
    names = {header: results.pop(header) for header in ("job", "status")}
    return names | {f"{h} (set)" if h in results else h: c for h, c in varied.items()} | results


def _result(row: Finished) -> dict[str, Any]:
    found, problems = row.found, row.problems
    more = [f"(and {len(problems) - 1} more in Messages)"] * (len(problems) > 1)
    by_mass = found["objective"] == found["mass_kg"] or found["lower_bound_kg"] is not None
    return {
        "job": row.job.name,
        "status": row.status,
        _MASS: found["mass_kg"],
        _BOUND: found["lower_bound_kg"],
        "objective": None if by_mass else found["objective"],
        "bound": None if by_mass else found["bound"],
        "gap [%]": None if found["gap"] is None else round(100 * found["gap"], 4),
        "utilisation": found["utilisation"],
        "governing check": found["governing"] and found["governing"]["check"],
        "not checked": " ".join(found["unchecked"]),
        "not read": "; ".join(found["unread"]),
        "warnings": len(found["warnings"]) or None,
        "time [s]": found["seconds"] and round(found["seconds"], 2),
        "from an earlier run": row.reused or None,
        "problem": " ".join(problems[:1] + more),
        "report": row.report and (row.report.name if row.report == row.job.report else row.report),
        "model": row.job.source,
        "variant": row.job.variant and row.job.variant.name,
    }


def _comparison(rows: Sequence[Finished]) -> Table:
    ranked = sorted((row for row in rows if row.passed), key=lambda row: row.found["mass_kg"])
    return from_rows(
        {
            "job": row.job.name,
            _MASS: row.found["mass_kg"],
            _BOUND: row.found["lower_bound_kg"],
            "over the lightest [%]": 100 * (row.found["mass_kg"] / ranked[0].found["mass_kg"] - 1),
        }
        for row in ranked
    )


def _sections(rows: Sequence[Finished]) -> Table:
    groups = [
        {
            "job": row.job.name,
            "group": name,
            "section": group["section"],
            _MASS: group["mass_kg"],
            "utilisation": group["utilisation"],
            "check": group["check"],
        }
        for row in rows
        for name, group in row.found["groups"].items()
    ]
    return from_rows(groups)


def _messages(rows: Sequence[Finished]) -> Table:
    messages = [
        {"job": row.job.name, "kind": kind, "message": message}
        for row in rows
        for kind, message in (
            *(("problem", text) for text in row.problems),
            *row.reservations,
            *(("warning", text) for text in row.found["warnings"]),
        )
    ]
    return from_rows(messages)


def _add_chart(sheet: Worksheet, table: Table, count: int) -> None:
    shown = min(count, _MOST_BARS)
    chart = BarChart(barDir="bar", gapWidth=50)
    chart.title = "Mass of the designs that pass [kg]" + f", {shown} lightest" * (shown < count)
    for column, header in enumerate(table, 1):
        if header in _BAR_COLOURS:
            chart.add_data(Reference(sheet, column, 1, column, shown + 1), titles_from_data=True)
            series = chart.series[-1]
            series.cat = AxDataSource(strRef=StrRef(str(Reference(sheet, 1, 2, 1, shown + 1))))
            series.graphicalProperties = GraphicalProperties(solidFill=_BAR_COLOURS[header])
    # Unless told otherwise, Excel hides the axes and lays the title and legend over the bars.
    chart.x_axis.delete = chart.y_axis.delete = False
    assert chart.title is not None
    chart.title.overlay = chart.legend.overlay = False
    chart.x_axis.scaling.orientation, chart.y_axis.scaling.min = "maxMin", 0
    chart.legend.position, chart.y_axis.number_format = "b", "0"
    chart.width, chart.height = 20, 5 + 0.7 * shown
    sheet.print_options.gridLines = False
    sheet.add_chart(chart, f"{get_column_letter(len(table) + 2)}2")
