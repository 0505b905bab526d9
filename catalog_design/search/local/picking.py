"""The cheapest design that meets given demands on each group and a few rows across groups."""

from dataclasses import dataclass

import numpy as np

from catalog_design.arrays import Bools, Floats, Ints, largest_per_label
from catalog_design.search.candidates import Candidates, Choice
from catalog_design.search.ledger import Ledger
from catalog_design.search.local.frozen import FrozenForces
from catalog_design.search.selection import add_selection, read_choice
from catalog_design.solvers.deadline import checkpoint
from catalog_design.solvers.milp import MilpOptions, solve_program
from catalog_design.solvers.program import ProgramBuilder
from catalog_design.verify.buildability import buildability_findings

_MOST_PICKS = 40
_NODES = 200
# Missing a demand by 1 % weighs as much as doubling the cost.
_PENALTY = 100.0


@dataclass(frozen=True)
class Needs:
    """The chosen columns of `table` (row, candidate) add up to at most `room`. A group's frozen
    utilisation is at most its `ceiling`, and its section is among the `open` ones. A `surcharge`
    is added to each candidate's cost.
    """

    table: Floats
    room: Floats
    ceiling: Floats
    open: Bools
    surcharge: Floats | float = 0.0


def pick(ledger: Ledger, frozen: FrozenForces, needs: Needs) -> Choice:
    """Where the needs cannot be met, a design that comes near."""
    candidates = ledger.candidates
    ceiling = needs.ceiling[candidates.group]
    for attempt in range(_MOST_PICKS):
        overload = np.where(needs.open, frozen.utilisation / ceiling, np.inf)
        allowed = overload <= 1
        allowed[largest_per_label(-overload, candidates.group)] = True
        before = frozen.utilisation.copy()
        choice = _greedy(candidates, allowed, needs)
        if _holds(frozen, before, choice, needs) or attempt == _MOST_PICKS - 1 or ledger.done:
            if _buildable(candidates, choice):
                break
            choice = _within_rules(ledger, allowed, before / ceiling, needs) or choice
            if _holds(frozen, before, choice, needs) or ledger.done:
                break
    return choice


def _holds(frozen: FrozenForces, expected: Floats, choice: Choice, needs: Needs) -> bool:
    """Whether the verifier's own checks bear out what was expected of these candidates."""
    return bool((frozen.confirm(choice) <= np.maximum(expected[list(choice)], needs.ceiling)).all())


def _buildable(candidates: Candidates, choice: Choice) -> bool:
    findings = buildability_findings(candidates.structure, candidates.design(choice))
    return not any(found.failing().any() for found in findings)


def _greedy(candidates: Candidates, allowed: Bools, needs: Needs) -> Choice:
    """Spend where the rows gain most for the cost, then take back what is not needed."""
    positions = np.flatnonzero(allowed)
    group, cost = candidates.group[positions], (candidates.cost + needs.surcharge)[positions]
    table = needs.table[:, positions]
    chosen = largest_per_label(-cost, group)
    # With many groups, several move at once.
    at_once = 1 + len(chosen) // 20
    while (excess := _excess(table, needs.room, chosen)) > 0:
        checkpoint()
        gain = excess - _excess_after_moves(table, needs.room, chosen, group)
        extra = cost - cost[chosen[group]]
        merit = np.where(extra >= 0, gain / (extra + 1e-9 * (cost.max() or 1.0)), 0.0)
        best = largest_per_label(merit, group)
        best = best[np.argsort(-merit[best], kind="stable")[:at_once]]
        if gain[best[0]] <= 1e-9 or merit[best[0]] <= 0:
            break
        moved = chosen.copy()
        moved[group[best[merit[best] > 0]]] = best[merit[best] > 0]
        # Moves that each help may harm together, and would then be undone in turn for ever.
        if _excess(table, needs.room, moved) > excess - gain[best[0]]:
            chosen[group[best[0]]] = best[0]
        else:
            chosen = moved
    if len(table):
        _trim(table, needs.room, chosen, group, cost)
    return tuple(positions[chosen].tolist())


def _excess(table: Floats, room: Floats, chosen: Ints) -> float:
    return float(np.maximum(table[:, chosen].sum(axis=1) - room, 0).sum())


def _excess_after_moves(table: Floats, room: Floats, chosen: Ints, group: Ints) -> Floats:
    over = table[:, chosen].sum(axis=1) - room
    return np.asarray(np.maximum(over[:, None] + table - table[:, chosen[group]], 0).sum(axis=0))


def _trim(table: Floats, room: Floats, chosen: Ints, group: Ints, cost: Floats) -> None:
    start = np.searchsorted(group, np.arange(len(chosen) + 1))
    over = table[:, chosen].sum(axis=1) - room
    for index in np.argsort(-cost[chosen], kind="stable"):
        own = np.arange(start[index], start[index + 1])
        after = over[:, None] + table[:, own] - table[:, [chosen[index]]]
        fits = (after <= np.maximum(over, 0)[:, None]).all(axis=0) | (own == chosen[index])
        best = int(np.where(fits, cost[own], np.inf).argmin())
        chosen[index], over = own[best], after[:, best]


def _within_rules(ledger: Ledger, allowed: Bools, overload: Floats, needs: Needs) -> Choice | None:
    """The rules of building tie groups together, which takes a small MILP."""
    candidates = ledger.candidates
    options = MilpOptions(solver=ledger.options.solver, gap=1e-3, node_limit=_NODES)
    for mask in (allowed, np.ones_like(allowed)):
        builder = ProgramBuilder()
        selection = add_selection(builder, candidates, mask)
        owned = candidates.group[mask] == np.arange(candidates.group_count)[:, None]
        table = np.vstack([needs.table[:, mask], owned * np.minimum(overload[mask], _PENALTY)])
        room = np.concatenate([needs.room, np.ones(len(owned))])
        missed = builder.add_variables(len(room), 0.0, cost=_PENALTY)
        builder.add_rows([(table, selection), (-np.eye(len(room)), missed)], upper=room)
        values = solve_program(builder.build(), ledger.deadline, options).values
        if values is not None:
            return read_choice(candidates, mask, values[selection])
    return None
