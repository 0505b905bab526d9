"""A greedy descent that asks the verifier alone, and so misses nothing that the rows do not see."""

from collections.abc import Iterator
from itertools import combinations, islice

import numpy as np

from catalog_design.search.candidates import Choice
from catalog_design.search.local.context import Context
from catalog_design.solvers.deadline import checkpoint

# A group's position after a step.
_Move = tuple[int, int]
_MOST_STEPS = 5


def descend(context: Context, trials: int) -> None:
    """Move from the best design to a cheaper neighbour that passes, while trials last."""
    ledger = context.ledger
    while (best := ledger.best) is not None and trials > 0:
        for choice in islice(_neighbours(context, best), trials):
            trials -= 1
            if ledger.done or (context.visited.get(choice, True) and ledger.offer(choice)):
                break
        if ledger.done or ledger.best == best:
            return


def _neighbours(context: Context, choice: Choice) -> Iterator[Choice]:
    """Cheaper designs: one group a step down; then with another a step up; one group further
    down; and two groups down for one up.
    """
    down, further, up = _moves(context, choice)
    cost = context.candidates.cost

    def saving(moves: tuple[_Move, ...]) -> float:
        return float(sum(cost[choice[group]] - cost[position] for group, position in moves))

    def changes() -> Iterator[tuple[_Move, ...]]:
        yield from sorted(((move,) for move in down), key=saving, reverse=True)
        yield from sorted(((less, more) for less in down for more in up), key=saving)
        yield from ((move,) for move in further)
        yield from ((*less, more) for less in combinations(down, 2) for more in up)

    for moves in changes():
        checkpoint()
        changed = dict(moves)
        if len(changed) == len(moves) and saving(moves) > 1e-9 * cost[list(choice)].sum():
            yield tuple(changed.get(group, position) for group, position in enumerate(choice))


def _moves(context: Context, choice: Choice) -> tuple[list[_Move], list[_Move], list[_Move]]:
    """Each group's next cheaper candidate, a few after it, and its next dearer one."""
    candidates = context.candidates
    moves: tuple[list[_Move], list[_Move], list[_Move]] = ([], [], [])
    for group, position in enumerate(choice):
        own = np.flatnonzero((candidates.group == group) & context.efficient)
        own = own[np.argsort(candidates.cost[own], kind="stable")]
        cheaper = own[candidates.cost[own] < candidates.cost[position]][::-1].tolist()
        dearer = own[candidates.cost[own] > candidates.cost[position]].tolist()
        for listed, found in zip(
            moves, (cheaper[:1], cheaper[1:_MOST_STEPS], dearer[:1]), strict=True
        ):
            listed += [(group, other) for other in found]
    return moves
