"""When nothing passes: what stands in the way, and what would help."""

from catalog_design.search.advice.nearest import nearest_verdict
from catalog_design.search.advice.remedies import remedies
from catalog_design.search.advice.rules import conflicting_rules, empty_groups
from catalog_design.search.capacities import Capacities
from catalog_design.search.ledger import Ledger
from catalog_design.solvers.deadline import Deadline

__all__ = ["advise"]

# Advice may overrun the search's time limit by the first, and never takes more than the second.
_LEAST_SECONDS, _MOST_SECONDS = 0.7, 10.0


class _Allowance(Deadline):
    """A little time of its own, which Ctrl-C on the search's deadline also ends."""

    def __init__(self, search: Deadline) -> None:
        super().__init__(min(max(search.remaining, _LEAST_SECONDS), _MOST_SECONDS))
        self._search = search

    @property
    def remaining(self) -> float:
        return 0.0 if self._search.cancelled else super().remaining


def advise(ledger: Ledger, capacities: Capacities) -> tuple[str, ...]:
    """Sentences for the user. Should a design pass on the way, the ledger is offered it, and
    there are none.
    """
    candidates, deadline = ledger.candidates, _Allowance(ledger.deadline)
    if advice := empty_groups(candidates) or conflicting_rules(candidates, deadline):
        return tuple(advice)
    choice, verdict = nearest_verdict(capacities, deadline)
    if verdict.passed:
        ledger.offer(choice)
        return ()
    return tuple(remedies(capacities, verdict, deadline))
