"""Resizing at frozen forces, as commercial programs do it: the baseline, and a start."""

import numpy as np

from catalog_design.mechanics.analysis import Analysis
from catalog_design.search.candidates import Choice
from catalog_design.search.capacities import Capacities
from catalog_design.search.ledger import Ledger
from catalog_design.search.local.frozen import FrozenForces
from catalog_design.search.local.picking import Needs, pick
from catalog_design.search.local.repair import repair, stiffness_needs
from catalog_design.search.local.stress import elastic_stresses

# The rounds end once so many in a row have brought no better design.
_MOST_ROUNDS, _PATIENCE = 30, 3
# Each round after the second adds this to the surcharge on a change of a beam's stiffness.
_RELUCTANCE = 0.15


def resize(ledger: Ledger, capacities: Capacities) -> Choice:
    """Analyse, give each group its cheapest section for those elastic forces, stiffen by virtual
    work where a displacement is too large, and repeat. Then repair what the verifier still finds.

    In a redundant structure a stiffer group draws more force, so the rounds settle only under a
    growing surcharge on changes. The repair starts from the design that would cost least if it
    were scaled up by its overload.

    Returns the cheapest design met that passes, or else the last. Every group needs a candidate.
    """
    candidates = ledger.candidates
    heaviest = choice = candidates.heaviest
    # A run that is cut short should still end with a design.
    if ledger.best is None and not ledger.done:
        ledger.offer(heaviest)
    overloads: dict[Choice, float] = {}

    def scaled_cost(tried: Choice) -> float:
        return candidates.cost_of(tried) * max(overloads[tried], 1.0)

    while choice not in overloads and len(overloads) < _MOST_ROUNDS and not ledger.done:
        resized, overloads[choice] = _resized(ledger, capacities, choice, len(overloads))
        if overloads[choice] <= 1 and candidates.cost_of(choice) < ledger.cost:
            ledger.offer(choice)
        choice = resized
        if min(overloads, key=scaled_cost) in list(overloads)[:-_PATIENCE] and len(overloads) > 5:
            break
    # The heaviest sections are no start for a repair, which only adds steel.
    near = [tried for tried, overload in overloads.items() if overload > 1 and tried != heaviest]
    has_settled = overloads.get(choice, np.inf) <= 1 or not near
    last = repair(ledger, capacities, choice if has_settled else min(near, key=scaled_cost))
    sound = (tried for tried, overload in overloads.items() if overload <= 1)
    for tried in sorted({last, *sound}, key=candidates.cost_of):
        if (tried == ledger.best) if ledger.done else ledger.offer(tried):
            return tried
    return last


def _resized(
    ledger: Ledger, capacities: Capacities, choice: Choice, rounds: int
) -> tuple[Choice, float]:
    """The next design, and how far this one is used by its own elastic forces and displacements."""
    candidates, boxes = ledger.candidates, ledger.governing_boxes
    analysis = Analysis(candidates.structure, candidates.design(choice))
    stresses = elastic_stresses(analysis, boxes)
    frozen = FrozenForces(capacities, stresses)
    table, room = stiffness_needs(candidates, analysis, boxes, stresses)
    excess = table[:, list(choice)].sum(axis=1) - room
    used = max(1 + excess.max(initial=-1.0), frozen.confirm(choice).max())
    surcharge = _RELUCTANCE * max(rounds - 1, 0) * candidates.distances(choice)
    everything = np.ones(len(candidates.sections), bool)
    return pick(
        ledger, frozen, Needs(table, room, np.ones(len(choice)), everything, surcharge)
    ), float(used)
