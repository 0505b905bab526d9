"""Programs whose answers are known without a solver."""

from itertools import product

import numpy as np

from catalog_design.solvers.program import ProgramBuilder


def knapsack(seed=0, count=10):
    """A program with every kind of row and bound, and its optimum by enumeration."""
    rng = np.random.default_rng(seed)
    worth, weight = rng.uniform(1, 9, (2, count))
    builder = ProgramBuilder()
    taken = builder.add_variables(count, 0.0, 1.0, -worth, integer=True)
    below_zero = builder.add_variables(1, cost=0.25)
    builder.add_variables(1, 2.0, 3.0, cost=1.0)
    builder.add_variables(1, 2.0, 3.0)
    builder.add_rows([(weight[None], taken)], 5.0, 20.0)
    builder.add_rows([(weight[None], taken), (np.ones((1, 1)), below_zero)], 0.0, 0.0)
    builder.add_rows([(np.zeros((1, count)), taken)], upper=1.0)
    picks = np.array(list(product((0, 1), repeat=count)))
    picks = picks[(picks @ weight >= 5) & (picks @ weight <= 20)]
    return builder.build(), 2.0 - (picks @ (worth + 0.25 * weight)).max()


def odd_sum():
    """Feasible for fractions only."""
    builder = ProgramBuilder()
    builder.add_rows([(np.full((1, 3), 2.0), builder.add_variables(3, 0, 5, 1.0, True))], 3.0, 3.0)
    return builder.build()


def market_split(rows=6):
    """Easy to find a point for, and far too hard to prove. No point costs less than zero."""
    weights = np.random.default_rng(1).integers(0, 100, (rows, 10 * (rows - 1))).astype(float)
    builder = ProgramBuilder()
    taken = builder.add_variables(weights.shape[1], 0.0, 1.0, integer=True)
    over, under = (builder.add_variables(rows, 0.0, cost=1.0) for _ in range(2))
    half = weights.sum(axis=1) // 2
    builder.add_rows([(weights, taken), (-np.eye(rows), over), (np.eye(rows), under)], half, half)
    return builder.build()
