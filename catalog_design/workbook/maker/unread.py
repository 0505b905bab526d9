"""What a maker's table or a stock list holds beside sizes, prices and the compared properties."""

import re
from collections.abc import Collection, Iterator, Sequence

from catalog_design.workbook.files.grid import Row, address
from catalog_design.workbook.maker.sizes import GRADE
from catalog_design.workbook.text import holds_numbers

_PROPERTY = re.compile(
    r"radi|gyration|modulus|moment|tors|surface|perimeter|ratio|resistance|class|shear|inertia"
    r"|per tonne|bending|compression|\b[cm]?m[2-6]\b",
    re.IGNORECASE,
)
_MOST_COLUMNS = 6


def unread_in(headers: Sequence[Row], rows: Sequence[Row], read: Collection[int]) -> Iterator[str]:
    """Each phrase is completed by the table's name. Properties follow from the size anyway."""
    columns: dict[int, list[object]] = {}
    for row in rows:
        for at, cell in row.items():
            columns.setdefault(at, []).append(cell)
    titles = {
        at: " ".join(str(row[at]) for row in headers if at in row and len(row) > 1)
        for at in sorted(columns)
        if at not in read and holds_numbers(columns[at])
    }
    others = [at for at, title in titles.items() if not _PROPERTY.search(title)]
    for at in others[:_MOST_COLUMNS]:
        yield f"column '{titles[at][:60]}'" if titles[at] else f"column {address(0, at)[:-1]}"
    if rest := len(titles) - len(others[:_MOST_COLUMNS]):
        kind = "" if len(others) > _MOST_COLUMNS else " with section properties"
        yield f"{rest} further column{'s' * (rest > 1)}{kind}"
    texts = {cell for cells in columns.values() for cell in cells if isinstance(cell, str)}
    if any(GRADE.search(text.casefold()) for text in texts):
        yield "the steel grades"
