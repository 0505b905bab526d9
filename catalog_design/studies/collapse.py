"""The collapse multiplier, which is the least over the corners of the boxes."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from catalog_design.arrays import Bools
from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.structure import Structure
from catalog_design.model import Design
from catalog_design.solvers.deadline import Deadline
from catalog_design.studies import corners
from catalog_design.studies.first_limit import PRECISION, Bracket
from catalog_design.studies.koiter import weakest_flows
from catalog_design.studies.loading import Loading
from catalog_design.studies.multipliers import limit_above
from catalog_design.verify.verifier import first_failure

# Up to this many corners in a box all are followed, if a failure could pass as the load rises.
_FOLLOWED = 16
# Up to this many, all are checked even when the time is up.
_MOST_WALKED = 1 << 12
_ALWAYS_CHECKED = 256
_FIRST_CORNERS = 2


@dataclass(frozen=True)
class CollapseLimit:
    """Unless `known`, some corners are unchecked and the bracket is only an upper bound."""

    bracket: Bracket
    loading: Loading
    known: bool = True


def collapse_limit(
    structure: Structure,
    design: Design,
    loading: Loading,
    elastic: float,
    deadline: Deadline,
    precision: float = PRECISION,
) -> CollapseLimit:
    """Follow a few governing corners, check the others at the result, and add any that fails."""
    loading = loading.judged_as(structure.model, "collapse")
    most = max(corners.corner_count(box) for box in loading.at(1.0))
    # Sway stability and dissipation are judged for a box as a whole.
    whole = structure.checks_sway or any(
        b.combination.dissipation_limit is not None for b in loading.fixed
    )
    followed_up_to = _FIRST_CORNERS if _only_yields(structure, design) else _FOLLOWED
    if most <= (_ALWAYS_CHECKED if whole else followed_up_to):
        return CollapseLimit(limit_above(structure, design, loading, elastic, precision), loading)
    pool = _Pool(Analysis(structure, design), loading)
    walks = most <= _MOST_WALKED and not whole
    while True:
        followed = pool.followed()
        bracket = limit_above(structure, design, followed, elastic, precision)
        if bracket.value > 0 and pool.add_worst_for(bracket):
            continue
        if pool.passes_whole(bracket.value, elastic):
            return CollapseLimit(bracket, followed)
        if not walks or bracket.failure is None:
            return CollapseLimit(bracket, followed, known=False)
        for box, high in pool.others():
            if most > _ALWAYS_CHECKED and deadline.expired:
                return CollapseLimit(bracket, followed, known=False)
            if pool.add_if_failing(box, high, bracket.value):
                break
        else:
            return CollapseLimit(bracket, followed)


def _only_yields(structure: Structure, design: Design) -> bool:
    """Whether the static theorems alone decide, with no check or limit that yielding can fail."""
    model = structure.model
    if model.settings.member_checks and model.members:
        return False
    gauged = any(family.gauges(design, structure.point_count) for family in structure.families)
    limited = any(row.dissipation_limit is not None for row in model.combinations)
    return bool(structure.domain(design, []).ductile.all()) and not gauged and not limited


class _Pool:
    """The corners that are followed, each a box's position and its `high`."""

    def __init__(self, analysis: Analysis, loading: Loading) -> None:
        self._analysis, self._loading = analysis, loading
        self._corners: dict[tuple[int, bytes], Bools] = {}
        states = [box.combination.limit_state for box in loading.fixed]
        self._boxes = {i: box for i, box in enumerate(loading.at(1.0)) if states[i] == "collapse"}
        for index, box in self._boxes.items():
            envelope = analysis.envelope(box)
            rows = analysis.structure.domain(analysis.design, [envelope])
            for high in corners.critical_sides(envelope, rows, _FIRST_CORNERS):
                self._add(index, high)

    def followed(self) -> Loading:
        """With the rows that stay elastic, whole."""
        whole = [i for i in range(len(self._loading.fixed)) if i not in self._boxes]
        fixed, growing = (
            (
                *(corners.corner(boxes[i], high) for (i, _), high in self._corners.items()),
                *(boxes[i] for i in whole),
            )
            for boxes in (self._loading.fixed, self._loading.growing)
        )
        return Loading(fixed, growing)

    def others(self) -> Iterator[tuple[int, Bools]]:
        for index, box in self._boxes.items():
            sides = corners.every_side(box)
            yield from ((index, s) for s in sides if (index, s.tobytes()) not in self._corners)

    def add_worst_for(self, bracket: Bracket) -> bool:
        """Add each corner that drives the mechanism found so far harder."""
        if bracket.failure is None or (state := bracket.failure.unsettled) is None:
            return False
        if (flows := weakest_flows(self._analysis, state.yield_conditions())) is None:
            return False
        boxes, added = self._loading.at(bracket.value), False
        for index in self._boxes:
            work = flows.work(self._analysis.envelope(boxes[index]))
            if work.upper()[0] > 1 + PRECISION:
                added |= self._add(index, corners.worst_sides(work)[0])
        return added

    def add_if_failing(self, index: int, high: Bools, multiplier: float) -> bool:
        load = corners.corner(self._loading.at(multiplier)[index], high)
        return first_failure(self._analysis, [load]) is not None and self._add(index, high)

    def passes_whole(self, multiplier: float, elastic: float) -> bool:
        """Whether the boxes stay elastic or, where everything can yield, shake down."""
        if multiplier <= elastic * (1 + PRECISION):
            return True
        structure = self._analysis.structure
        if math.isinf(multiplier) or not _only_yields(structure, self._analysis.design):
            return False
        boxes = self._loading.judged_as(structure.model, "shakedown").at(
            multiplier * (1 - PRECISION)
        )
        return all(first_failure(self._analysis, [box]) is None for box in boxes)

    def _add(self, index: int, high: Bools) -> bool:
        new = (index, high.tobytes()) not in self._corners
        self._corners[index, high.tobytes()] = high
        return new
