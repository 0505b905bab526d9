"""A program that is written in SI units and solved in numbers of order one."""

import math
from dataclasses import replace
from typing import TypeAlias

import numpy as np
from scipy import sparse

from catalog_design.arrays import Floats, Ints, Sparse
from catalog_design.solvers.deadline import checkpoint
from catalog_design.solvers.program import Program, ProgramBuilder

# A vector that is linear in the variables: the sum of matrix @ x[variables].
Terms: TypeAlias = list[tuple[Sparse, Ints]]

# HiGHS drops smaller entries; doing so here gives every solver the same program.
_NEGLIGIBLE = 1e-9


def each(variables: Ints, factors: Floats | float = 1.0) -> Terms:
    """The variables themselves, each times its factor."""
    diagonal = np.broadcast_to(factors, len(variables)).astype(float)
    return [(sparse.diags_array(diagonal, format="csr"), variables)]


def times(factor: float, terms: Terms) -> Terms:
    return [(matrix * factor, variables) for matrix, variables in terms] if factor else []


def rows_of(terms: Terms, rows: Ints) -> Terms:
    return [(matrix[rows], variables) for matrix, variables in terms]


def largest_per_row(matrix: Sparse) -> Floats:
    largest = np.zeros(matrix.shape[0])
    filled = np.flatnonzero(np.diff(matrix.indptr))
    largest[filled] = np.maximum.reduceat(np.abs(matrix.data), matrix.indptr[filled])
    return largest


class ScaledBuilder(ProgramBuilder):
    """The solver sees each quantity in a unit of its own, and each row over its largest entry."""

    def __init__(self) -> None:
        super().__init__()
        self._units = np.zeros(0)

    @property
    def units(self) -> Floats:
        added = np.ones(self.variable_count - len(self._units))
        self._units = np.concatenate([self._units, added])
        return self._units

    def add_quantities(
        self, units: Floats, lower: Floats | float = -math.inf, upper: Floats | float = math.inf
    ) -> Ints:
        variables = self.add_variables(len(units), lower, upper)
        self.units[variables] = np.where(units > 0, units, 1.0)
        return variables

    def size_of(self, terms: Terms) -> Floats:
        """The order of magnitude of each entry."""
        units = self.units
        sizes = [largest_per_row(m @ each(v, units[v])[0][0]) for m, v in terms]
        return np.asarray(np.max(sizes, axis=0))

    def name(self, terms: Terms) -> Ints:
        """Variables that equal the terms, so that the rows which use them stay short."""
        variables = self.add_quantities(self.size_of(terms))
        self.add_rows([*terms, *each(variables, -1.0)], 0.0, 0.0)
        return variables

    def build(self) -> Program:
        program, units = super().build(), self.units
        checkpoint()
        matrix = program.matrix
        matrix.data *= units[matrix.indices]
        size = largest_per_row(matrix)
        size[size == 0] = 1.0
        matrix.data /= np.repeat(size, np.diff(matrix.indptr))
        matrix.data[np.abs(matrix.data) <= _NEGLIGIBLE] = 0.0
        matrix.eliminate_zeros()
        return replace(
            program,
            row_lower=program.row_lower / size,
            row_upper=program.row_upper / size,
            lower=program.lower / units,
            upper=program.upper / units,
        )
