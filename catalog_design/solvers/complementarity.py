"""Which of many yield conditions are active, by the dual method of Goldfarb and Idnani."""

from collections.abc import Callable

import numpy as np
from scipy.linalg import lapack

from catalog_design.arrays import Floats, Ints
from catalog_design.solvers.deadline import checkpoint

# A row that keeps less than this share of its stiffness makes a mechanism with the active ones.
_DEPENDENT = 1e-9
_MET = 1e-9


def active_multipliers(
    excess: Floats, columns_of: Callable[[Ints], Floats], stiffness: Floats, guess: Ints
) -> tuple[Ints, Floats] | None:
    """Rows and their multipliers x >= 0 with M x >= excess, and equality in those rows.

    M is symmetric, and `columns_of` gives its columns when they are needed. `stiffness` is a
    bound on its diagonal. None where the rows that would have to be active are not stable: M is
    not positive definite on them.
    """
    active, columns, amounts = _from_guess(excess, columns_of, stiffness, guess)
    for _ in range(50 + 4 * len(excess)):
        checkpoint()
        over = excess - columns @ amounts
        new = int(over.argmax())
        if over[new] <= _MET or new in active:
            return active, amounts
        column, left, amount = columns_of(np.array([new]))[:, 0], over[new], 0.0
        while True:
            relief = np.linalg.solve(columns[active], column[active]) if active.size else amounts
            pivot = column[new] - column[active] @ relief
            full = left / pivot if pivot > _DEPENDENT * stiffness[new] else np.inf
            falls = relief * np.sqrt(stiffness[active] / stiffness[new]) > _DEPENDENT
            limits = np.where(falls, amounts / np.where(falls, relief, 1.0), np.inf)
            step = min(full, limits.min(initial=np.inf))
            if np.isinf(step):
                return None
            amounts, amount, left = amounts - step * relief, amount + step, left - step * pivot
            if step == full:
                break
            kept = np.arange(len(active)) != limits.argmin()
            active, columns, amounts = active[kept], columns[:, kept], amounts[kept]
        active, amounts = np.append(active, new), np.append(amounts, amount)
        columns = np.column_stack([columns, column])
    return None


def _from_guess(
    excess: Floats, columns_of: Callable[[Ints], Floats], stiffness: Floats, active: Ints
) -> tuple[Ints, Floats, Floats]:
    """Those of the guessed rows that can be active together."""
    columns = columns_of(active) if active.size else np.zeros((len(excess), 0))
    while active.size:
        factor, amounts, failed = lapack.dposv(columns[active], excess[active])
        if failed or (np.diag(factor) ** 2 <= _DEPENDENT * stiffness[active]).any():
            break
        if (amounts >= 0).all():
            return active, columns, amounts
        active, columns = active[amounts > 0], columns[:, amounts > 0]
    return active[:0], columns[:, :0], np.zeros(0)
