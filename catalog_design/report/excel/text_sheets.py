"""The sheets that are read like a page: the worked checks and the notes."""

import re
from collections.abc import Iterable, Mapping

from openpyxl.worksheet.worksheet import Worksheet

from catalog_design.report.excel import cells
from catalog_design.report.workings.steps import Step

_STEP_COLUMNS = {
    "quantity": 30.0,
    "clause": 29.0,
    "formula": 42.0,
    "with numbers": 50.0,
    "result": 12.0,
    "unit": 9.0,
}
_LINES_PER_PAGE = 38
_UNBROKEN = "Excel allows no more page breaks, so from row {} on a check may span two pages."
_NOTE_WIDTHS = [15.0, 90.0]
_GREEK = {
    "alpha": "\N{GREEK SMALL LETTER ALPHA}",
    "gamma": "\N{GREEK SMALL LETTER GAMMA}",
    "rho": "\N{GREEK SMALL LETTER RHO}",
    "epsilon": "ε",
    "lambda": "λ",
    "chi": "χ",
    "psi": "ψ",
    "Phi": "Φ",
    "pi": "π",
    "sqrt": "√",
}
_SYMBOLS = {**_GREEK, "^2": "²", "^3": "³", " * ": " \N{MULTIPLICATION SIGN} "}
_SPELT_OUT = re.compile(rf"(?<![A-Za-z])({'|'.join(_GREEK)})(?![A-Za-z])|\^[23](?![\d.])| \* ")


def typeset(formula: str) -> str:
    return _SPELT_OUT.sub(lambda match: _SYMBOLS[match[0]], formula)


def write_workings(sheet: Worksheet, workings: Iterable[tuple[str, list[Step]]]) -> None:
    """Block after block, each on one page if it fits."""
    cells.write_header(sheet, 1, [(header, header == "result") for header in _STEP_COLUMNS])
    cells.set_widths(sheet, _STEP_COLUMNS.values())
    row, on_page, unbroken = 2, 0, 0
    for heading, steps in workings:
        cells.put(sheet, row, 1, heading).font = cells.HEADING
        cells.set_height(sheet, row, 30)
        lines = 2 + sum(
            _write_step(sheet, index, step) for index, step in enumerate(steps, row + 1)
        )
        if on_page and on_page + lines > _LINES_PER_PAGE:
            if not cells.break_page(sheet, row):
                unbroken = unbroken or row
            on_page = 0
        row, on_page = row + 1 + len(steps), on_page + lines
    if unbroken:
        cells.put(sheet, row + 1, 1, _UNBROKEN.format(unbroken)).font = cells.SMALL
    sheet.freeze_panes, sheet.print_title_rows = "A2", "1:1"
    sheet.sheet_view.showGridLines = False
    cells.set_up_page(sheet, landscape=True)


def _write_step(sheet: Worksheet, row: int, step: Step) -> int:
    """Returns the number of lines that it takes."""
    texts = (step.quantity, step.clause, typeset(step.formula), typeset(step.numbers))
    result = cells.without_round_off(step.result) if isinstance(step.result, float) else step.result
    values = (*texts, result, step.unit)
    for column, value in enumerate(values, 1):
        cell = cells.put(sheet, row, column, value)
        cell.border, cell.alignment = cells.RULED, cells.aligned(column == 5, wrap=True)
        if isinstance(value, float):
            cell.number_format = cells.number_format(cells.decimals_for(abs(value), 5))
    shown = (value if isinstance(value, str) else "" for value in values)
    lines = max(map(cells.line_count, shown, _STEP_COLUMNS.values()))
    cells.set_height(sheet, row, cells.LINE_PT * lines)
    return lines


def write_notes(sheet: Worksheet, notes: Mapping[str, list[str]]) -> None:
    cells.set_widths(sheet, _NOTE_WIDTHS)
    row = 1
    for topic, lines in notes.items():
        label = cells.put(sheet, row, 1, topic)
        label.font, label.alignment = cells.HEADING, cells.WRAPPED
        for line in lines:
            cells.put(sheet, row, 2, line).alignment = cells.WRAPPED
            cells.set_height(sheet, row, cells.LINE_PT * cells.line_count(line, _NOTE_WIDTHS[1]))
            row += 1
        row += 1
    sheet.sheet_view.showGridLines = False
    cells.set_up_page(sheet, landscape=False)
