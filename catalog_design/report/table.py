"""A table of results: columns by header, with the unit in brackets. None or NaN is no value."""

from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np

Table: TypeAlias = dict[str, list[Any]]


def from_rows(rows: Iterable[Mapping[str, Any]]) -> Table:
    listed = list(rows)
    headers = dict.fromkeys(header for row in listed for header in row)
    return from_columns({header: [row.get(header) for row in listed] for header in headers})


def from_columns(columns: Mapping[str, Any]) -> Table:
    """Columns that hold no value at all are left out."""
    lists = {h: c.tolist() if isinstance(c, np.ndarray) else list(c) for h, c in columns.items()}
    return {header: column for header, column in lists.items() if not all(map(is_empty, column))}


def is_empty(value: object) -> bool:
    return value is None or value == "" or value != value
