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
        self._static: StaticSearch | None = None
        self._blended = 0.0

    def search_boxes(self, work: float) -> None:
        if self._boxes is not None:
            self._boxes.run(work)

    def add_equilibrium(self) -> None:
        """Once, when the boxes have not settled the matter at their first try."""
        has_mechanisms = self._boxes is not None and self._boxes.has_mechanisms
        if not has_mechanisms and suits_static_search(self._capacities):
            self._static = StaticSearch(self._ledger, self._capacities)
        else:
            self._blended = self._solve_equilibrium(nodes=0)

    def take_turn(self, work: float) -> None:
        static, boxes = self._static, self._boxes
        if static is not None:
            static.run(work)
            work /= 2
            if static.finished or (boxes is not None and static.bound < boxes.bound):
                self._static = None
        elif boxes is not None and boxes.bound < _LAGGING * self._blended:
            self._solve_equilibrium(nodes=round(work / _WORK_A_NODE))
            work *= _LAGGARDS_SHARE
        self.search_boxes(work)

    def _solve_equilibrium(self, nodes: int) -> float:
        deadline = self._ledger.deadline
        share = deadline.sooner(deadline.remaining * _RELAXATION_SHARE)
        bound = equilibrium_bound(self._capacities, share, nodes)
        self._ledger.raise_bound(bound)
        return bound
