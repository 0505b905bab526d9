"""The default method: designs from resizing and local MILPs, the proof from the box search."""

from concurrent.futures import Executor, ThreadPoolExecutor, wait
from itertools import count

from catalog_design.search.candidates import Choice
from catalog_design.search.capacities import Capacities
from catalog_design.search.ledger import Ledger
from catalog_design.search.local.improve import improve_locally
from catalog_design.search.proof.prover import Prover

# Enough for the box search to finish most small models before any MILP is built.
_FIRST_WORK = 3000
# The proof's turn grows by the first after a local search that helped, else by the second.
_GROWTH = 1.5, 3.0
_SECOND_WORK = 12_000


def find_and_prove(ledger: Ledger, capacities: Capacities, start: Choice) -> None:
    """Take turns of growing length. They are measured in work, not in time, so that a search
    which finishes has taken the same path on any machine.
    """
    with ThreadPoolExecutor(ledger.options.threads) as threads:
        prover = Prover(ledger, capacities, threads)
        prover.search_boxes(_FIRST_WORK)
        improve_locally(ledger, capacities, ledger.best or start, effort=1)
        work: float = _SECOND_WORK
        for effort in count(2):
            if ledger.done:
                return
            cost, gap = ledger.cost, ledger.cost - prover.box_bound
            with ThreadPoolExecutor(1) as aside:
                _turn(ledger, capacities, start, effort, prover, work, aside)
            stalled = ledger.best is not None and ledger.cost == cost
            work *= _GROWTH[stalled]
            # A gap that the boxes are closing fast is best left to them, on every thread.
            if stalled and cost - prover.box_bound < gap / 2:
                prover.search_boxes(work)


def _turn(
    ledger: Ledger,
    capacities: Capacities,
    start: Choice,
    effort: int,
    prover: Prover,
    work: float,
    aside: Executor,
) -> None:
    """Both searches side by side. What the local one finds counts only once the turn is over."""
    copy = ledger.fork()
    arguments = copy, capacities, ledger.best or start, effort
    local = aside.submit(improve_locally, *arguments) if ledger.options.threads > 1 else None
    try:
        prover.take_turn(work)
        if ledger.done and not ledger.out_of_time:
            return
        if local is None:
            improve_locally(*arguments)
        else:
            # In short waits, since Windows delivers no Ctrl-C to a thread that is blocked.
            while not wait([local], timeout=0.1).done:
                pass
            local.result()
        ledger.merge(copy)
    finally:
        copy.deadline.cancel()
