"""Groups that take one size, where the number of different sections is limited."""

from dataclasses import replace
from itertools import permutations

import numpy as np

from catalog_design.mechanics.objective import design_cost
from catalog_design.search.continuous.trial import Trial


def with_shared_sizes(trial: Trial) -> Trial:
    """Raise the groups of one size to a larger one, at the least cost, until few enough are left
    or no two can be joined. The groups that were joined stay so.
    """
    most = trial.structure.model.settings.max_sections
    while most is not None and _distinct(trial) > most and (joinings := _joinings(trial)):
        trial = min(joinings, key=lambda joined: design_cost(joined.structure, joined.design))
    return trial


def _distinct(trial: Trial) -> int:
    """Sizes that only happen to be equal count apart, as the next step may part them."""
    sizes = trial.sizes
    given = {sizes.given[g].name for _, g in trial.structure.parts if g not in sizes.groups}
    return len(given) + len(set(sizes.leaders))


def _joinings(trial: Trial) -> list[Trial]:
    sizes, values, found = trial.sizes, trial.values, []
    leaders = np.array(sizes.leaders)
    for smaller, larger in permutations(sorted(set(sizes.leaders)), 2):
        own, size = leaders == smaller, values[larger]
        fits = values[smaller] <= size <= sizes.upper[own].min()
        if fits and sizes.section(smaller, size).name == sizes.section(larger, size).name:
            joined = replace(sizes, leaders=tuple(np.where(own, larger, leaders).tolist()))
            found.append(replace(trial, sizes=joined, values=joined.admitted(values)))
    return found
