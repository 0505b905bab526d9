"""How much of a time limit is left for the search."""

import time
from contextvars import ContextVar

from catalog_design.mechanics.structure import Structure
from catalog_design.solvers.deadline import Deadline

# The seconds that the program took to start. Only the command line counts them.
START_UP: ContextVar[float] = ContextVar("start_up", default=0.0)

_REPORT_S, _REPORT_S_PER_MEMBER = 1.0, 3e-4
# A short limit must still leave the search most of its time.
_LARGEST_OVERHEAD_SHARE = 0.4


def search_deadline(structure: Structure, time_limit: float | None, started: float) -> Deadline:
    """Users count all that they wait for against the limit: start-up, reading and the report."""
    limit = structure.model.settings.time_limit if time_limit is None else time_limit
    overhead = START_UP.get() + _REPORT_S + _REPORT_S_PER_MEMBER * len(structure.element_names)
    spent = time.monotonic() - started
    return Deadline(limit - spent - min(overhead, _LARGEST_OVERHEAD_SHARE * limit))
