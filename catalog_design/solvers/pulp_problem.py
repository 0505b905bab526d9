"""A program in the terms of PuLP 3 or PuLP 4."""

import math
from collections.abc import Mapping
from typing import Any

import pulp

from catalog_design.arrays import Floats
from catalog_design.solvers.program import Program

_KINDS = ("Continuous", "Integer")


def pulp_problem(program: Program, names: Mapping[int, str]) -> tuple[Any, list[Any]]:
    """The problem, and its variables in the program's order."""
    problem = pulp.LpProblem("sizing", pulp.LpMinimize)
    create = getattr(problem, "add_variable", pulp.LpVariable)
    columns = zip(program.lower, program.upper, program.integer, strict=True)
    variables = [
        create(names.get(index, f"x{index}"), _finite(lower), _finite(upper), _KINDS[bool(whole)])
        for index, (lower, upper, whole) in enumerate(columns)
    ]
    # With its zeros, so that PuLP keeps the variables that stand in no row.
    problem += _expression(variables, program.cost)
    matrix = program.matrix
    for row, (lower, upper) in enumerate(zip(program.row_lower, program.row_upper, strict=True)):
        entries = slice(matrix.indptr[row], matrix.indptr[row + 1])
        total = _expression([variables[i] for i in matrix.indices[entries]], matrix.data[entries])
        if lower == upper:
            problem += total == float(lower)
            continue
        if math.isfinite(lower):
            problem += total >= float(lower)
        if math.isfinite(upper):
            problem += total <= float(upper)
    return problem, variables


def _finite(bound: float) -> float | None:
    return float(bound) if math.isfinite(bound) else None


def _expression(variables: list[Any], coefficients: Floats) -> Any:
    terms = list(zip(variables, coefficients.tolist(), strict=True))
    return getattr(pulp, "lpSum_vars_coefs", pulp.LpAffineExpression)(terms)
