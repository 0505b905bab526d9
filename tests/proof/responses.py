"""The search's view of a model, and the verifier's responses to compare it with."""

from dataclasses import replace

import numpy as np

from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.assembly import assemble
from catalog_design.search.candidates import Candidates
from catalog_design.search.capacities import Capacities
from catalog_design.search.proof.dense import ForceMethod
from catalog_design.search.proof.tables import Blocks, Columns
from tests.builders import first_order


def true_responses(responder, choice):
    """(column, observable), by the verifier's own analysis."""
    capacities = responder.capacities
    structure, design = capacities.candidates.structure, capacities.candidates.design(tuple(choice))
    sizes = np.array([*(section.area for section in design), 1.0])[structure.patterns.group]
    mix = sizes[:, None] * responder.columns.share
    found = Analysis(structure, design).respond(structure.elements.loads @ mix, mix)
    demands = np.einsum("nic,ni->nc", found.resultants[capacities.point], capacities.direction)
    limited = np.isfinite(np.concatenate([structure.probes.upper, structure.probes.lower]))
    return np.vstack([demands, np.vstack([found.probes, -found.probes])[limited]]).T


def responder_of(model, method=ForceMethod):
    candidates = Candidates.of(assemble(model))
    return method(
        Capacities.of(candidates), Blocks.of(candidates), Columns.of(candidates.structure)
    )


def heavy(model):
    """Self weight as large as the other loads, so that its share in the bound is tested."""
    groups = [replace(g, material=replace(g.material, density=4e6)) for g in model.groups]
    # No bar of such steel would span under its own weight.
    return first_order(replace(model, groups=tuple(groups)))
