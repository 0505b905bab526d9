"""From continuous sizes to the catalogs (Atkočiūnas and Blaževičius, 3.3)."""

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.mechanics.structure import Structure
from catalog_design.model import Design
from catalog_design.search.candidates import Candidates, Choice
from catalog_design.search.capacities import Capacities
from catalog_design.search.ledger import Ledger
from catalog_design.search.local.repair import repair
from catalog_design.search.outcome import SearchOptions
from catalog_design.search.resize import resize
from catalog_design.solvers.deadline import Deadline, enforced
from catalog_design.verify.verdict import Verdict

# Sections are tried that fall short of the continuous ones by up to these shares.
_SHORTFALLS = (0.0, 0.03, 0.1)


def nearest_catalog(structure: Structure, design: Design, deadline: Deadline) -> Verdict | None:
    """Give each group its cheapest section that is as strong and as stiff as its continuous one,
    or nearly so, and strengthen what then fails. The cheapest outcome that passes is kept.
    """
    candidates = Candidates.of(structure)
    if deadline.expired or not np.diff(candidates.start).all():
        return None
    ledger, capacities = Ledger(candidates, SearchOptions(), deadline), Capacities.of(candidates)
    with enforced(deadline):
        shares = _shares(candidates, design)
        for choice in dict.fromkeys(_cheapest(candidates, shares, 1 - s) for s in _SHORTFALLS):
            if not ledger.offer(choice):
                repair(ledger, capacities, choice)
        if ledger.best is None:
            resize(ledger, capacities)
    return ledger.verdict


def _shares(candidates: Candidates, design: Design) -> Floats:
    """Each candidate's least share of its group's continuous stiffnesses and resistances."""
    structure = candidates.structure
    areas = np.array([section.area for section in design])
    shares: Floats = candidates.area / areas[candidates.group]
    for family, group in structure.parts:
        own, wanted = candidates.of_group(group), family.reach(group, design[group], "elastic")
        if structure.group_bending_size[group]:
            shares[own] = np.minimum(shares[own], candidates.inertia[own] / design[group].iy)
        strengths = [
            (family.reach(group, section, "elastic") / wanted).min()
            for section in candidates.sections[own]
        ]
        shares[own] = np.minimum(shares[own], strengths)
    return shares


def _cheapest(candidates: Candidates, shares: Floats, least: float) -> Choice:
    """A group without a section that good takes its best."""
    choice = []
    for own in map(candidates.of_group, range(candidates.group_count)):
        enough = shares[own] >= min(least, shares[own].max())
        choice.append(own.start + int(np.where(enough, candidates.cost[own], np.inf).argmin()))
    return tuple(choice)
