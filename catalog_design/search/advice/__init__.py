"""When nothing passes: what stands in the way, and what would help."""

from collections.abc import Iterable
from contextlib import suppress

from catalog_design.model import InputError
from catalog_design.search.advice.nearest import nearest_verdict
from catalog_design.search.advice.remedies import remedies
from catalog_design.search.advice.rules import conflicting_rules, empty_groups
from catalog_design.search.capacities import Capacities
from catalog_design.search.ledger import Ledger
from catalog_design.solvers.deadline import Deadline, enforced

__all__ = ["advise"]

# Advice may overrun the search's time limit by the first, and never takes more than the second.
_LEAST_SECONDS, _MOST_SECONDS = 0.7, 10.0
_CUT_SHORT = "Time ran out while looking for what stands in the way, so there may be more."


def advise(ledger: Ledger, capacities: Capacities) -> tuple[str, ...]:
    """Sentences for the user, as many as there is time for. Should a design pass on the way, the
    ledger is offered it, and there are none.
    """
    seconds = min(max(ledger.deadline.remaining, _LEAST_SECONDS), _MOST_SECONDS)
    deadline, sentences = ledger.deadline.afresh(seconds), list[str]()
    # A design of the advice's own making that cannot be analysed is no fault of the input.
    with suppress(InputError), enforced(deadline):
        for sentence in _sentences(ledger, capacities, deadline):
            sentences.append(sentence)
    if deadline.expired and ledger.best is None:
        sentences.append(_CUT_SHORT)
    return tuple(sentences)


def _sentences(ledger: Ledger, capacities: Capacities, deadline: Deadline) -> Iterable[str]:
    candidates = ledger.candidates
    if advice := empty_groups(candidates) or conflicting_rules(candidates, deadline):
        return advice
    choice, verdict = nearest_verdict(capacities, deadline)
    if verdict.passed:
        ledger.offer(choice, verdict)
        return ()
    return remedies(capacities, verdict, deadline)
