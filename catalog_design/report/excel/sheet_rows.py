"""The rows of a table as XML.

openpyxl sets a sheet up and writes its header. It needs seconds for the rows of a large model, so
those are made here, and put into the saved workbook.
"""

import io
import re
import zipfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, partial
from html import escape
from typing import Any, Literal

from openpyxl import Workbook
from openpyxl.cell.cell import Cell
from openpyxl.styles import Alignment
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from catalog_design.report.excel import cells
from catalog_design.report.json_keys import RESULT_FORMAT
from catalog_design.report.saving import SEAL
from catalog_design.solvers.deadline import checkpoint
from catalog_design.version import VERSION

WIDEST = 60


@dataclass
class Column:
    """`decimals` is one count for all numbers, `own` for five digits of each, or `exact`."""

    header: str
    values: Sequence[Any]
    decimals: int | Literal["own", "exact"] = "own"

    @cached_property
    def stored(self) -> dict[Any, Any]:
        """Each different value as a cell holds it. Most of a large table is repetition."""
        checkpoint()
        return {value: cells.storable(value) for value in set(self.values)}

    @cached_property
    def numbers(self) -> list[float]:
        return [value for value in self.stored.values() if isinstance(value, int | float)]

    @cached_property
    def longest(self) -> int:
        """In characters."""
        texts = [value for value in self.stored.values() if isinstance(value, str)]
        if self.decimals == "exact":
            texts += [f"{number:.9g}" for number in self.numbers]
        else:
            decimals = 3 if self.decimals == "own" else self.decimals
            texts.append(f"-{max(map(abs, self.numbers), default=0):.{decimals}f}")
        return max(map(len, texts), default=0)


def rows_xml(sheet: Worksheet, columns: Sequence[Column]) -> str:
    """The rows under the header, for `sealed_bytes`."""
    written = [_cells(sheet, get_column_letter(at), each) for at, each in enumerate(columns, 1)]
    rows = enumerate(zip(_heights(columns), *written, strict=True), 2)
    return "".join(f'<row r="{at}"{height}>{"".join(row)}</row>' for at, (height, *row) in rows)


def sealed_bytes(book: Workbook, mark: str, rows: Mapping[Worksheet, str]) -> bytes:
    """The file, with the mark and the seal by which a later run knows that it may replace it."""
    book.properties.creator = f"catalog-design {VERSION}"
    book.properties.category = f"{mark}, format {RESULT_FORMAT}"
    book.properties.keywords = SEAL
    buffer = io.BytesIO()
    book.save(buffer)
    return _with_rows(buffer.getvalue(), rows)


def _with_rows(workbook: bytes, rows: Mapping[Worksheet, str]) -> bytes:
    """The saved workbook, sealed, with each table's rows under its header."""
    sheets, buffer = {sheet.path.lstrip("/"): sheet for sheet in rows}, io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(workbook)) as saved,
        zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as whole,
    ):
        whole.comment = SEAL.encode()
        for name in saved.namelist():
            part = saved.read(name)
            if (sheet := sheets.get(name)) is not None:
                head, tail = part.decode().split("</sheetData>")
                extent = f'<dimension ref="{sheet.auto_filter.ref}"'
                head = re.sub(r'<dimension ref="[^"]*"', extent, head, count=1)
                part = f"{head}{rows[sheet]}</sheetData>{tail}".encode()
            whole.writestr(name, part)
    return buffer.getvalue()


def _heights(columns: Sequence[Column]) -> list[str]:
    """Not every program makes room for wrapped text by itself."""
    lines = [1] * len(columns[0].values)
    for column in (each for each in columns if each.longest > WIDEST):
        needed = (cells.line_count(str(value), 0.9 * WIDEST) for value in column.values)
        lines = list(map(max, lines, needed))
    points = (min(count * cells.LINE_PT, cells.TALLEST_ROW_PT) for count in lines)
    return [f' ht="{each}" customHeight="1"' if each > cells.LINE_PT else "" for each in points]


def _cells(sheet: Worksheet, letter: str, column: Column) -> list[str]:
    checkpoint()
    alignment = cells.aligned(bool(column.numbers), wrap=column.longest > WIDEST)
    style = cache(partial(_style, sheet, alignment))

    def content(value: Any) -> str:
        if isinstance(value, str):
            text = f'<is><t xml:space="preserve">{escape(value, quote=False)}</t></is>'
            return f' s="{style("text")}" t="inlineStr">{text}'
        decimals = column.decimals
        if decimals != "exact":
            value = cells.without_round_off(value)
        if decimals == "own":
            decimals = cells.decimals_for(abs(value), 5) if isinstance(value, float) else 0
        return f' s="{style(decimals)}"><v>{value}</v>'

    known = {value: content(each) for value, each in column.stored.items() if each is not None}
    return [
        f'<c r="{letter}{row}"{known[value]}</c>' if value in known else ""
        for row, value in enumerate(column.values, 2)
    ]


def _style(sheet: Worksheet, alignment: Alignment, shown: int | Literal["text", "exact"]) -> int:
    """Registers the style of a number, or of text that stays text if it is edited."""
    sample = Cell(sheet, 1, 1)
    sample.alignment, sample.quotePrefix = alignment, shown == "text"
    if isinstance(shown, int):
        sample.number_format = cells.number_format(shown)
    return sample.style_id
