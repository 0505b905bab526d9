"""A linear program, perhaps with integers, as sparse arrays that any back end can take."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import sparse

from catalog_design.arrays import Bools, Floats, Ints, Sparse, sparse_from
from catalog_design.model import Fault, InputError
from catalog_design.solvers.deadline import checkpoint


class UndecidedError(InputError):
    """A solver failed where its answer was needed. The design has neither passed nor failed."""

    @classmethod
    def about(cls, subject: str) -> "UndecidedError":
        cause = "the stiffnesses or resistances may be too far apart"
        return cls([Fault(f"{subject} could not be solved reliably; {cause}")])


@dataclass(frozen=True)
class Program:
    """Minimise cost @ x with row_lower <= matrix @ x <= row_upper and lower <= x <= upper."""

    cost: Floats
    matrix: Sparse
    row_lower: Floats
    row_upper: Floats
    lower: Floats
    upper: Floats
    integer: Bools


@dataclass(frozen=True)
class Solution:
    """`stopped` means by a limit or Ctrl-C; `values` is then the best point found, if any.

    No feasible point costs less than `bound`. `failed` says nothing about the program; it comes
    with a `breakdown` where the solver died or reported an error, which the user should hear of.
    """

    status: Literal["optimal", "infeasible", "unbounded", "stopped", "failed"]
    values: Floats | None = None
    objective: float = math.inf
    bound: float = -math.inf
    row_duals: Floats | None = None
    breakdown: str = ""


class ProgramBuilder:
    """Collects variables and blocks of rows."""

    def __init__(self) -> None:
        self._columns: list[Floats] = []
        self._entries: list[tuple[Floats, Ints, Ints]] = []
        self._row_bounds: list[Floats] = []
        self.variable_count = 0
        self.row_count = 0

    def add_variables(
        self,
        count: int,
        lower: Floats | float = -math.inf,
        upper: Floats | float = math.inf,
        cost: Floats | float = 0.0,
        integer: bool = False,
    ) -> Ints:
        """Return the new variables' indices."""
        parts = (cost, lower, upper, float(integer))
        self._columns.append(np.array([np.broadcast_to(part, count) for part in parts], float))
        self.variable_count += count
        return np.arange(self.variable_count - count, self.variable_count)

    def add_rows(
        self,
        terms: Sequence[tuple["Sparse | Floats", Ints]],
        lower: Floats | float = -math.inf,
        upper: Floats | float = math.inf,
    ) -> Ints:
        """Add lower <= sum of matrix @ x[variables] <= upper, and return the rows' indices."""
        checkpoint()
        count = terms[0][0].shape[0]
        for matrix, variables in terms:
            block = sparse.coo_array(matrix)
            rows = block.coords[0].astype(np.intp) + self.row_count
            self._entries.append((block.data, rows, variables[block.coords[1]]))
        self._row_bounds.append(np.array([np.broadcast_to(b, count) for b in (lower, upper)]))
        self.row_count += count
        return np.arange(self.row_count - count, self.row_count)

    def build(self) -> Program:
        cost, lower, upper, integer = np.concatenate(self._columns, axis=1)
        row_lower, row_upper = np.concatenate(self._row_bounds, axis=1)
        values, rows, columns = (np.concatenate(part) for part in zip(*self._entries, strict=True))
        checkpoint()
        matrix = sparse_from(values, rows, columns, (self.row_count, self.variable_count))
        return Program(cost, matrix, row_lower, row_upper, lower, upper, integer > 0)
