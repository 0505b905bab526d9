"""The largest value over a load box of quantities that are linear in the loads."""

import numpy as np

from catalog_design.arrays import Floats, Ints
from catalog_design.search.exact.loads import ColumnBox
from catalog_design.search.exact.scaled import ScaledBuilder, Terms, each, rows_of, times


class Envelopes:
    """`values` has the quantities under each column. Those of one `line` are equal but for their
    sign, as tension and compression are, and share their variables.
    """

    def __init__(self, builder: ScaledBuilder, values: list[Terms], line: Ints) -> None:
        self._builder, self._values, self._line = builder, values, line
        self._first = np.unique(line, return_index=True)[1]
        self._sizes: dict[int, Ints] = {}

    def upper(self, box: ColumnBox, sense: float = 1.0) -> Terms:
        """At least the sum over the columns of middle * value + half the range * |value|."""
        terms = each(np.zeros(len(self._line), np.intp), 0.0)
        for column, (low, high) in enumerate(zip(box.low, box.high, strict=True)):
            terms += times(sense * (low + high) / 2, self._values[column])
            if high > low:
                terms += each(self._size(column)[self._line], (high - low) / 2)
        return terms

    def make_exact(self, column: int, rows: Ints, largest: Floats) -> None:
        """Hold the sizes of some quantities to |value| itself, with a binary for each sign."""
        lines = np.unique(self._line[rows])
        first = self._first[lines]
        size, value = each(self._size(column)[lines]), rows_of(self._values[column], first)
        positive, span = self._builder.add_variables(len(lines), 0, 1, 0, True), 2 * largest[first]
        self._builder.add_rows([*size, *times(-1.0, value), *each(positive, span)], upper=span)
        self._builder.add_rows([*size, *value, *each(positive, -span)], upper=0.0)

    def _size(self, column: int) -> Ints:
        if column not in self._sizes:
            value = rows_of(self._values[column], self._first)
            self._sizes[column] = size = self._builder.add_quantities(
                self._builder.size_of(value), 0
            )
            for sense in (1.0, -1.0):
                self._builder.add_rows([*each(size), *times(sense, value)], lower=0.0)
        return self._sizes[column]


def lines_of(point: Ints, direction: Floats) -> Ints:
    """Number bearings so that two which point opposite ways get the same number."""
    leading = np.where(np.abs(direction[:, 0]) > 1e-12, direction[:, 0], direction[:, 1])
    keys = np.column_stack([point, (direction * np.sign(leading)[:, None]).round(12) + 0.0])
    return np.unique(keys, axis=0, return_inverse=True)[1].ravel()
