"""The necessary conditions of the whole-structure checks, in terms of the candidates."""

from collections.abc import Iterator

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.mechanics.buckling import Buckling
from catalog_design.search.candidates import Candidates
from catalog_design.verify.checks import CHECKS, ForceLimit


def force_limits(buckling: Buckling, used: float) -> Iterator[ForceLimit]:
    """Those of which the analysed design uses more than this share."""
    for check in CHECKS:
        if check.applies(buckling.analysis.structure):
            yield from check.necessary_conditions(buckling, used)


def capacity_of(candidates: Candidates, limit: ForceLimit) -> Floats:
    """By candidate."""
    capacity = np.zeros(len(candidates.sections))
    for group in limit.groups:
        own = candidates.of_group(group)
        capacity[own] = [limit.capacity(group, section) for section in candidates.sections[own]]
    return capacity
