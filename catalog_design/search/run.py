"""Choose the method, and turn what it leaves in the ledger into an outcome."""

from catalog_design.mechanics.structure import Structure
from catalog_design.search.candidates import Candidates
from catalog_design.search.ledger import Ledger
from catalog_design.search.outcome import Outcome, SearchOptions, Status
from catalog_design.solvers.deadline import Deadline
from catalog_design.verify.verifier import verify


def search(structure: Structure, options: SearchOptions, deadline: Deadline) -> Outcome:
    """The cheapest passing design that the method finds before the deadline."""
    candidates = Candidates.of(structure)
    ledger = Ledger(candidates, options, deadline)
    ledger.offer(tuple((candidates.start[1:] - 1).tolist()))
    return _outcome(ledger)


def _outcome(ledger: Ledger) -> Outcome:
    seconds = ledger.deadline.elapsed
    if ledger.best is None:
        return Outcome("infeasible" if ledger.proved else "unknown", None, None, None, seconds)
    verdict = verify(ledger.candidates.structure, ledger.candidates.design(ledger.best))
    status: Status = "optimal" if ledger.proved else "feasible"
    return Outcome(status, verdict, ledger.cost, ledger.bound, seconds)
