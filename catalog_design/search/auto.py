"""The default method: designs from resizing and local MILPs, the proof from the box search."""

from concurrent.futures import ThreadPoolExecutor
from itertools import count

from catalog_design.search.candidates import Choice
from catalog_design.search.capacities import Capacities
from catalog_design.search.ledger import Ledger
from catalog_design.search.local.improve import improve_locally
from catalog_design.search.proof.search import BoxSearch, is_searchable
from catalog_design.search.relaxation import equilibrium_bound

# Enough for the box search to finish most small models before any MILP is built.
_FIRST_WORK = 2500
_MOST_RELAXED_FORCES = 3000


def find_and_prove(ledger: Ledger, capacities: Capacities, start: Choice) -> None:
    """Take turns of growing length. They are measured in work, not in time, so that a search
    which finishes has taken the same path on any machine.
    """
    with ThreadPoolExecutor(ledger.options.threads) as threads:
        boxes = BoxSearch(ledger, capacities, threads) if is_searchable(capacities) else None
        for turn in count(1):
            if boxes is not None:
                boxes.run(_FIRST_WORK * turn**2)
            if ledger.done:
                return
            improve_locally(ledger, capacities, ledger.best or start, effort=turn)
            if turn == 1 and len(ledger.candidates.structure.force_group) <= _MOST_RELAXED_FORCES:
                ledger.raise_bound(equilibrium_bound(capacities, ledger.deadline))
