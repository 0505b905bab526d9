"""Share the work of a proof among the bounds that suit a model."""

from concurrent.futures import Executor

from catalog_design.search.capacities import Capacities
from catalog_design.search.ledger import Ledger
from catalog_design.search.proof.search import BoxSearch, is_searchable
from catalog_design.search.proof.static import StaticSearch, suits_static_search
from catalog_design.search.relaxation import equilibrium_bound

_RELAXATION_SHARE = 0.4
# While the boxes' bound is below this share of equilibrium's, they get this share of a turn.
_LAGGING, _LAGGARDS_SHARE = 0.75, 0.15
_WORK_A_NODE = 50


class Prover:
    """The box search does most of the work. Equilibrium alone gives the bound where it is weak."""

    def __init__(self, ledger: Ledger, capacities: Capacities, threads: Executor) -> None:
        self._ledger, self._capacities = ledger, capacities
        self._boxes = BoxSearch(ledger, capacities, threads) if is_searchable(capacities) else None
        has_mechanisms = self._boxes is not None and self._boxes.has_mechanisms
        matches = not has_mechanisms and suits_static_search(capacities)
        self._static = StaticSearch(ledger, capacities) if matches else None
        self._blended: float | None = None

    @property
    def box_bound(self) -> float:
        return 0.0 if self._boxes is None else self._boxes.bound

    def search_boxes(self, work: float) -> None:
        if self._boxes is not None:
            self._boxes.run(work)

    def take_turn(self, work: float) -> None:
        static, boxes = self._static, self._boxes
        if static is not None and not static.finished:
            work /= 2
            static.run(work)
            static.finished |= static.bound < self.box_bound
        if self._blended is None:
            self._blended = self._solve_equilibrium(nodes=0)
        if static is None and boxes is not None and boxes.bound < _LAGGING * self._blended:
            self._solve_equilibrium(nodes=round(work / _WORK_A_NODE))
            work *= _LAGGARDS_SHARE
        self.search_boxes(work)

    def _solve_equilibrium(self, nodes: int) -> float:
        if self._ledger.done:
            return 0.0
        deadline = self._ledger.deadline
        share = deadline.sooner(deadline.remaining * _RELAXATION_SHARE)
        bound = equilibrium_bound(self._capacities, share, nodes, self._ledger.governing_boxes)
        self._ledger.raise_bound(bound)
        return bound
