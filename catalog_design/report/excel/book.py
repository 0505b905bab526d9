"""The Excel report: the results first, then the model with its sections filled in."""

from collections.abc import Iterator
from itertools import chain
from typing import TypeVar

from openpyxl import Workbook
from openpyxl.worksheet.header_footer import HeaderFooterItem
from openpyxl.worksheet.worksheet import Worksheet

from catalog_design.report.excel import cells
from catalog_design.report.excel.pictures import Picture, draw_pictures, write_figures
from catalog_design.report.excel.summary import write_summary
from catalog_design.report.excel.table_sheets import (
    sealed_bytes,
    set_up_input,
    set_up_table,
    sheet_parts,
)
from catalog_design.report.excel.text_sheets import write_notes, write_workings
from catalog_design.report.figures.sketches import sketches
from catalog_design.report.notes import notes
from catalog_design.report.record import Record
from catalog_design.report.saving import REPORT_MARK
from catalog_design.report.tables.contents import Bulky, planned_tables
from catalog_design.report.tables.table import Table
from catalog_design.report.workings.governing import structure_workings, workings
from catalog_design.solvers.deadline import Deadline, enforced
from catalog_design.workbook import model_sheets

_Item = TypeVar("_Item")

_WORKINGS_SHARE = _TABLE_SHARE = 0.5
# However late it is, a bulky table gets this long, which is enough for most models.
_LEAST_TABLE_S = 0.15
_NO_TIME_TO_LIST = {"left out": ["Time ran out for this table. `check` on this report gives it."]}
_NO_TIME_TO_DRAW = Picture("Time ran out for more figures. `check` on this report draws them.")
_NO_TIME_TO_WORK = "Time ran out for more worked checks. `check` on this report gives them."


def report_bytes(record: Record, deadline: Deadline) -> bytes:
    """Bulky tables, worked checks and figures come only as far as the deadline allows."""
    book = Workbook()
    book.remove(book.worksheets[0])
    rows, splits = _add_tables(book, record, deadline)
    results = list(book.worksheets)
    design = None if record.verdict is None else record.verdict.design
    for given in model_sheets(record.model, design):
        sheet = book.create_sheet(given.name)
        rows[sheet] = set_up_input(sheet, given)
    _add_pages(book, record, deadline, splits)
    for sheet in book.worksheets:
        if sheet in results or sheet not in rows:
            sheet.sheet_properties.tabColor = cells.NAVY
        _add_running_heads(sheet, record.title)
    return sealed_bytes(book, REPORT_MARK, rows)


def _add_tables(
    book: Workbook, record: Record, deadline: Deadline
) -> tuple[dict[Worksheet, str], list[str]]:
    """Returns each sheet's rows, for `sealed_bytes`, and notes on the tables that were split."""
    rows, splits, target = {}, {}, record.model.settings.target_utilisation

    def add(name: str, table: Table) -> None:
        for part in sheet_parts(name, table):
            sheet = book.create_sheet(part.name)
            rows[sheet], splits[sheet] = set_up_table(sheet, part.table, target), part.note

    def add_in_time(name: str, make: Bulky) -> None:
        share = deadline.sooner(deadline.remaining * _TABLE_SHARE)
        before = len(book.worksheets)
        with enforced(share.at_least(_LEAST_TABLE_S)):
            return add(name, make())
        for unfinished in book.worksheets[before:]:
            book.remove(unfinished)
            rows.pop(unfinished, None)
        return add(name, _NO_TIME_TO_LIST)

    for name, table in planned_tables(record, deadline).items():
        if callable(table):
            add_in_time(name, table)
        else:
            add(name, table)
    return rows, [splits[sheet] for sheet in rows if splits[sheet]]


def _add_pages(book: Workbook, record: Record, deadline: Deadline, splits: list[str]) -> None:
    """From the last page to the first, each before all other sheets."""
    if (verdict := record.verdict) is not None and verdict.governing is not None:
        share = deadline.sooner(deadline.remaining * _WORKINGS_SHARE)
        blocks = chain(workings(verdict), structure_workings(verdict))
        worked = _in_time(blocks, share, (_NO_TIME_TO_WORK, []))
        write_workings(book.create_sheet("Worked checks", 0), worked)
    pictures = list(_in_time(draw_pictures(sketches(record)), deadline, _NO_TIME_TO_DRAW))
    first = pictures.pop(0) if pictures and pictures[0].png else None
    if pictures:
        write_figures(book.create_sheet("Figures", 0), pictures)
    topics = ({"Split tables": splits} if splits else {}) | notes(record)
    write_notes(book.create_sheet("Notes", 0), topics)
    write_summary(book.create_sheet("Summary", 0), record, first)


def _in_time(items: Iterator[_Item], deadline: Deadline, apology: _Item) -> Iterator[_Item]:
    """The items that can be made before the deadline, and the apology if there are more."""
    while True:
        item: _Item | None = apology
        with enforced(deadline):
            item = next(items, None)
        if item is not None:
            yield item
        if item is None or item is apology:
            return


def _add_running_heads(sheet: Worksheet, title: str) -> None:
    header, footer = HeaderFooterItem(), HeaderFooterItem()
    assert header.left is not None and footer.left is not None and footer.right is not None
    header.left.text = None if sheet.title == "Summary" else "&B&A"
    # An ampersand starts a code here, and Excel allows 255 characters in all.
    footer.left.text = "".join(filter(str.isprintable, title[:80])).replace("&", "&&")
    footer.right.text = "Page &P of &N"
    sheet.page_setup.paperSize = cells.A4
    sheet.oddHeader, sheet.oddFooter = header, footer
