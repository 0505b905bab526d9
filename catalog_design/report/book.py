"""The Excel report: the results first, then the model with its sections filled in."""

import io
from itertools import islice

from openpyxl import Workbook
from openpyxl.worksheet.header_footer import HeaderFooterItem
from openpyxl.worksheet.worksheet import Worksheet

from catalog_design.report import cells
from catalog_design.report.contents import result_tables
from catalog_design.report.json_keys import RESULT_FORMAT
from catalog_design.report.notes import notes
from catalog_design.report.pictures import draw_pictures, write_figures
from catalog_design.report.record import Record
from catalog_design.report.saving import REPORT_MARK
from catalog_design.report.sketches import sketches
from catalog_design.report.summary import write_summary
from catalog_design.report.table_sheets import set_up_input, set_up_table, with_rows
from catalog_design.report.text_sheets import write_notes, write_workings
from catalog_design.report.workings import workings
from catalog_design.version import VERSION
from catalog_design.workbook import model_sheets


def report_bytes(record: Record) -> bytes:
    book = Workbook()
    book.remove(book.worksheets[0])
    _add_pages(book, record)
    rows, target = {}, record.model.settings.target_utilisation
    for name, table in result_tables(record).items():
        sheet = book.create_sheet(name)
        rows[sheet] = set_up_table(sheet, table, target)
    for sheet in book.worksheets:
        sheet.sheet_properties.tabColor = cells.NAVY
    design = None if record.verdict is None else record.verdict.design
    for given in model_sheets(record.model, design):
        sheet = book.create_sheet(given.name)
        rows[sheet] = set_up_input(sheet, given)
    for sheet in book.worksheets:
        _add_running_heads(sheet, record.title)
    book.properties.creator = f"catalog-design {VERSION}"
    book.properties.category = f"{REPORT_MARK}, format {RESULT_FORMAT}"
    buffer = io.BytesIO()
    book.save(buffer)
    return with_rows(buffer.getvalue(), rows)


def _add_pages(book: Workbook, record: Record) -> None:
    # Who presses Ctrl-C wants an end, and `check` draws the other figures from the report.
    pictures = draw_pictures(islice(sketches(record), 1 if record.interrupted else None))
    first = pictures.pop(0) if pictures and pictures[0].png else None
    write_summary(book.create_sheet("Summary"), record, first)
    write_notes(book.create_sheet("Notes"), notes(record))
    if pictures:
        write_figures(book.create_sheet("Figures"), pictures)
    if record.verdict is not None and (worked := list(workings(record.verdict))):
        write_workings(book.create_sheet("Worked checks"), worked)


def _add_running_heads(sheet: Worksheet, title: str) -> None:
    header, footer = HeaderFooterItem(), HeaderFooterItem()
    assert header.left is not None and footer.left is not None and footer.right is not None
    header.left.text = None if sheet.title == "Summary" else "&B&A"
    # An ampersand starts a code here, and Excel allows 255 characters in all.
    footer.left.text = "".join(filter(str.isprintable, title[:80])).replace("&", "&&")
    footer.right.text = "Page &P of &N"
    sheet.page_setup.paperSize = cells.A4
    sheet.oddHeader, sheet.oddFooter = header, footer
