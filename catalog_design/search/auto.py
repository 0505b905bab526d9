"""The default method: designs from resizing and local MILPs, the proof from the box search."""

from catalog_design.search.candidates import Choice
from catalog_design.search.capacities import Capacities
from catalog_design.search.ledger import Ledger
from catalog_design.search.local.improve import improve_locally
from catalog_design.search.proof.search import BoxSearch


def find_and_prove(ledger: Ledger, capacities: Capacities, start: Choice) -> None:
    boxes, effort = BoxSearch(ledger, capacities), 0
    while not ledger.done:
        boxes.run(3000 * 2**effort)
        effort += 1
        if not ledger.done:
            improve_locally(ledger, capacities, ledger.best or start, effort)
