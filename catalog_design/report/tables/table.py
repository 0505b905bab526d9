"""A table of results: columns by header, with the unit in brackets. None or NaN is no value."""

from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np

from catalog_design.solvers.deadline import checkpoint

Table: TypeAlias = dict[str, list[Any]]


def from_rows(rows: Iterable[Mapping[str, Any]]) -> Table:
    listed = list(rows)
    headers = dict.fromkeys(header for row in listed for header in row)
    return from_columns({header: [row.get(header) for row in listed] for header in headers})


def from_columns(columns: Mapping[str, Any]) -> Table:
    """Columns that hold no value at all are left out."""
    table = {}
    for header, column in columns.items():
        checkpoint()
        listed = column.tolist() if isinstance(column, np.ndarray) else list(column)
        if not all(map(is_empty, listed)):
            table[header] = listed
    return table


def is_empty(value: object) -> bool:
    return value is None or value == "" or value != value
