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

_MOST_ROUNDS = 30


def resize(ledger: Ledger, capacities: Capacities) -> Choice:
    """Analyse, give each group its cheapest section for those elastic forces, stiffen by virtual
    work where a displacement is too large, and repeat until a design comes round again. Then
    repair what the verifier still finds.

    Returns the cheapest design met that passes, or else the last. Every group needs a candidate.
    """
    candidates = ledger.candidates
    heaviest = choice = tuple((candidates.start[1:] - 1).tolist())
    # A run that is cut short should still end with a design.
    if ledger.best is None and not ledger.done:
        ledger.offer(heaviest)
    sound: dict[Choice, bool] = {}
    while choice not in sound and len(sound) < _MOST_ROUNDS and not ledger.done:
        resized, sound[choice] = _resized(ledger, capacities, choice)
        if sound[choice] and choice != heaviest:
            ledger.offer(choice)
        choice = resized
    last = repair(ledger, capacities, choice)
    for tried in sorted({last, *filter(sound.get, sound)}, key=candidates.cost_of):
        if (tried == ledger.best) if ledger.done else ledger.offer(tried):
            return tried
    return last


def _resized(ledger: Ledger, capacities: Capacities, choice: Choice) -> tuple[Choice, bool]:
    """The next design, and whether this one meets its own elastic forces and displacements."""
    candidates = ledger.candidates
    analysis = Analysis(candidates.structure, candidates.design(choice))
    stresses = elastic_stresses(analysis)
    frozen = FrozenForces(capacities, stresses)
    table, room = stiffness_needs(candidates, analysis, stresses)
    sound = bool((room >= 0).all() and (frozen.confirm(choice) <= 1).all())
    everything = np.ones(len(candidates.sections), bool)
    return pick(ledger, frozen, Needs(table, room, np.ones(len(choice)), everything)), sound
