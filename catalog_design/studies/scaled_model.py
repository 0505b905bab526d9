"""A model under multiplied loads."""

from dataclasses import replace

from catalog_design.model import CellValue, Combination, InputSheet, Model
from catalog_design.studies.loading import rising_shares


def scaled_model(model: Model, multiplier: float) -> Model:
    """Every row but those for serviceability is scaled, and its name says so."""
    shares = 1 + (multiplier - 1) * rising_shares(model)
    rows = tuple(
        row
        if row.limit_state == "serviceability"
        else replace(
            row,
            name=f"{row.name} x {multiplier:.6g}",
            factors=tuple((shares * row.factors).tolist()),
        )
        for row in model.combinations
    )
    sheets = tuple(
        _with_rows(sheet, model, rows) if _key(sheet.name) == "combinations" else sheet
        for sheet in model.sheets
    )
    return replace(model, combinations=rows, sheets=sheets)


def _with_rows(sheet: InputSheet, model: Model, rows: tuple[Combination, ...]) -> InputSheet:
    """The sheet as it would be read to give these rows, which are in its order."""
    header = [_key(cell) for cell in sheet.rows[0]]
    name_column = header.index("combination")
    remaining = iter(rows)
    lines = [sheet.rows[0]]
    for line in sheet.rows[1:]:
        cells: dict[str, CellValue] = {}
        if _key(line[name_column]):
            row = next(remaining)
            cells = {_key(c.name): f for c, f in zip(model.cases, row.factors, strict=True) if f}
            cells["combination"] = row.name
        lines.append(tuple(cells.get(key, cell) for key, cell in zip(header, line, strict=True)))
    return replace(sheet, rows=tuple(lines))


def _key(cell: CellValue) -> str:
    text = f"{cell:g}" if isinstance(cell, float) else cell or ""
    return text.strip().casefold()
