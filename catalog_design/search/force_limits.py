"""The necessary conditions of the whole-structure checks, in terms of the candidates."""

from collections.abc import Iterator, Sequence

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.mechanics.buckling import Buckling
from catalog_design.mechanics.envelope import LoadBox
from catalog_design.search.candidates import Candidates
from catalog_design.verify.checks import CHECKS, ForceLimit


def force_limits(
    buckling: Buckling, used: float, boxes: Sequence[LoadBox] = ()
) -> Iterator[ForceLimit]:
    """Those of which the analysed design uses more than this share, in these boxes or in any."""
    boxes = boxes or buckling.analysis.structure.boxes()
    rows = [b for b in boxes if b.combination.limit_state != "serviceability" and b.sway in (0, 1)]
    for check in CHECKS:
        if check.applies(buckling.analysis.structure):
            yield from check.necessary_conditions(buckling, rows, used)


def capacity_of(candidates: Candidates, limit: ForceLimit) -> Floats:
    """By candidate."""
    capacity = np.zeros(len(candidates.sections))
    for group in limit.groups:
        own = candidates.of_group(group)
        capacity[own] = [limit.capacity(group, section) for section in candidates.sections[own]]
    return capacity
