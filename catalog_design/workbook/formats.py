"""The format that a model needs, so that an older release refuses what it would misread."""

from collections.abc import Mapping
from dataclasses import replace

from catalog_design.workbook.fields import Field
from catalog_design.workbook.files.grid import Row
from catalog_design.workbook.schema import SETTING_FIELDS, SETTINGS
from catalog_design.workbook.table import Table, column_for, new_table
from catalog_design.workbook.text import DASHES

_FORMAT = SETTING_FIELDS.by_name["format"]


def in_oldest_format(tables: Mapping[str, Table]) -> dict[str, Table]:
    """The tables with the oldest format that holds their values, and nothing newer than that."""
    settings = tables.get(SETTINGS.name) or new_table(SETTINGS)
    names, values = (settings.position(each) or 0 for each in ("setting", "value"))
    named = {
        number: column_for(str(row.get(names, "")), SETTING_FIELDS).field
        for number, row in settings.rows.items()
    }
    used = [named[number] for number, row in settings.rows.items() if _is_filled(row, values)]
    used += [
        column.field
        for table in tables.values()
        for at, column in table.columns.items()
        if _since(column.field) > 1 and any(_is_filled(row, at) for row in table.rows.values())
    ]
    needed = max(map(_since, used), default=1)
    rows = {n: row for n, row in settings.rows.items() if _since(named[n]) <= needed}
    if needed > 1 or _FORMAT in used:
        after = max(settings.rows, default=settings.header_row) + 1
        number = next((number for number in rows if named[number] is _FORMAT), after)
        rows[number] = {names: _FORMAT.name, values: float(needed)}
    older = {name: _without_newer_columns(table, needed) for name, table in tables.items()}
    return older | {SETTINGS.name: replace(settings, rows=rows)}


def _since(known: Field | None) -> int:
    return 1 if known is None else known.since


def _is_filled(row: Row, at: int) -> bool:
    return row.get(at, "-") not in DASHES


def _without_newer_columns(table: Table, newest: int) -> Table:
    kept = {at: each for at, each in table.columns.items() if _since(each.field) <= newest}
    return replace(table, columns=kept)
