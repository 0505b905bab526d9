"""Good points of a local program that has no multipliers, far sooner than a MILP solver's."""

import numpy as np

from catalog_design.arrays import Floats, Ints
from catalog_design.search.local.program import PRICE_OF_OPTIMISM
from catalog_design.search.local.pruning import binding_rows, usable_columns
from catalog_design.search.local.rows import Rows
from catalog_design.solvers.deadline import checkpoint

# A partial design is ranked by its relative cost plus this much of the rows' summed excess.
_PRICE_OF_EXCESS = 0.3


def cheapest_fits(
    rows: Rows,
    group: Ints,
    cost: Floats,
    centre: Ints,
    below: float,
    allowance: float,
    breadth: int,
    surcharge: Floats | float = 0.0,
) -> Ints:
    """Designs (design, group) as columns, best first, that pass no row by over the allowance.

    Group after group is decided, the rest staying at the `centre`, and the `breadth` most
    promising partial designs are kept. So a design may be missed. A `surcharge` on each column
    counts in the ranking only.
    """
    usable = usable_columns(rows, group, allowance)
    kept = binding_rows(rows, group, usable, allowance, thin=True)
    # The cost is one more row, which must not be passed either.
    scale = float(cost[centre].sum()) or 1.0
    table = np.vstack([cost / scale, rows.table[kept]]).T
    room = np.append(below / scale, rows.room[kept] + allowance)
    change = (table - table[centre[group]]).astype(np.float32)
    extra = np.broadcast_to(surcharge / scale, len(cost))
    columns = [np.flatnonzero(usable & (group == index)) for index in range(len(centre))]
    relief = np.array([change[own].min(axis=0) for own in columns])

    designs, excess = centre[None], (table[centre].sum(axis=0) - room)[None].astype(np.float32)
    spent, to_come = np.zeros(1, np.float32), relief.sum(axis=0)
    for index in np.argsort(-cost[centre], kind="stable"):
        checkpoint()
        own, to_come = columns[index], to_come - relief[index]
        grown = (excess[:, None] + change[own]).reshape(-1, len(room))
        alive = np.flatnonzero((grown + to_come <= 1e-7).all(axis=1))
        spent = (spent[:, None] + change[own, 0] + extra[own]).ravel()
        merit = spent[alive] + _PRICE_OF_EXCESS * np.maximum(grown[alive, 1:], 0).sum(axis=1)
        alive = alive[np.argsort(merit, kind="stable")[:breadth]]
        designs, excess, spent = designs[alive // len(own)], grown[alive], spent[alive]
        designs[:, index] = own[alive % len(own)]
    passed = np.maximum(excess[:, 1:] + allowance, 0).max(axis=1, initial=0)
    designs = designs[np.argsort(spent + PRICE_OF_OPTIMISM * passed, kind="stable")]
    return np.asarray(designs[cost[designs].sum(axis=1) <= below])
