"""Figures as pictures on a sheet."""

import io
import math
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from matplotlib.figure import Figure
from openpyxl.drawing.image import Image
from openpyxl.worksheet.worksheet import Worksheet

from catalog_design.report.excel.cells import (
    HEADING,
    LINE_PT,
    break_page,
    put,
    set_up_page,
    set_widths,
)
from catalog_design.report.figures.sketches import Sketch
from catalog_design.solvers.deadline import OutOfTimeError, checkpoint

_DPI = 160
_ROW_PX = 20
_WIDTH_PX, _WIDTH_CHARACTERS, _ROWS_PER_PAGE = 760, 110, 54


@dataclass(frozen=True)
class Picture:
    """Without `png`, the caption says what went wrong."""

    caption: str
    png: bytes | None = None


def draw_pictures(sketches: Iterable[Sketch]) -> Iterator[Picture]:
    """A figure that cannot be drawn costs that figure, and never the report."""
    for sketch in sketches:
        checkpoint()
        try:
            with _any_letters():
                figures = sketch()
        except OutOfTimeError:
            raise
        except Exception as error:
            yield Picture(f"A figure could not be drawn: {error!r}")
            continue
        for caption, figure in figures.items():
            checkpoint()
            yield _picture(caption, figure)


@contextmanager
def _any_letters() -> Iterator[None]:
    """The font lacks some of the letters that users' names may have."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", message="Glyph|Matplotlib currently does not support")
        yield


def _picture(caption: str, figure: Figure) -> Picture:
    buffer = io.BytesIO()
    try:
        with _any_letters():
            figure.savefig(buffer, format="png", dpi=_DPI, pil_kwargs={"compress_level": 3})
    except Exception as error:
        return Picture(f"The figure '{caption}' could not be drawn: {error!r}")
    return Picture(caption, buffer.getvalue())


def place(sheet: Worksheet, row: int, picture: Picture, width: int) -> int:
    """Put a picture `width` pixels wide at a row, and return the number of rows it covers."""
    if picture.png is None:
        return 0
    image = Image(io.BytesIO(picture.png))
    image.width, image.height = width, round(width * image.height / image.width)
    sheet.add_image(image, f"A{row}")
    rows = math.ceil(image.height / _ROW_PX) + 1
    for covered in range(row, row + rows):
        sheet.row_dimensions[covered].height = LINE_PT
    return rows


def write_figures(sheet: Worksheet, pictures: Iterable[Picture]) -> None:
    """One under another, with no page break through any."""
    set_widths(sheet, [_WIDTH_CHARACTERS / 5] * 5)
    row = top_of_page = 1
    for picture in pictures:
        put(sheet, row, 1, picture.caption).font = HEADING
        end = row + 1 + place(sheet, row + 1, picture, _WIDTH_PX)
        if end - top_of_page > _ROWS_PER_PAGE and row > top_of_page:
            break_page(sheet, row)
            top_of_page = row
        row = end
    sheet.sheet_view.showGridLines = False
    sheet.print_area = f"A1:E{row - 1}"
    set_up_page(sheet, landscape=False)
