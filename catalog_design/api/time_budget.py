"""How a time limit is shared between the search and what follows it."""

import time
from contextvars import ContextVar
from dataclasses import dataclass

from catalog_design.mechanics.structure import Structure
from catalog_design.solvers.deadline import Deadline

# The seconds that the program took to start. Only the command line counts them.
START_UP: ContextVar[float] = ContextVar("start_up", default=0.0)

# Kept for the report: this share of the limit within these seconds, and more for each member.
_REPORT_SHARE, _LEAST_REPORT_S, _MOST_REPORT_S, _REPORT_S_PER_MEMBER = 0.05, 1.0, 10.0, 3e-4
# The tables list each member's forces under each combination. They may take that share again.
_TABLE_S_PER_FORCE = 2e-5
# A short limit must still leave the search most of its time.
_LARGEST_OVERHEAD_SHARE = 0.4
# Of the two seconds that a run may take after its limit or Ctrl-C. The rest is for what the
# report cannot do without, and for the piece of work that is under way.
GRACE_S = 0.7


@dataclass(frozen=True)
class TimeBudget:
    """`extras` is for the warnings and the report's slow parts, which `check` can make up for."""

    search: Deadline
    extras: Deadline

    @classmethod
    def of(cls, structure: Structure, time_limit: float | None, started: float) -> "TimeBudget":
        """Users count all that they wait for against the limit: start-up, reading, the report."""
        limit = structure.model.settings.time_limit if time_limit is None else time_limit
        members, rows = len(structure.element_names), len(structure.model.combinations)
        tables = min(_TABLE_S_PER_FORCE * members * rows, _REPORT_SHARE * limit)
        report = max(_REPORT_SHARE * limit, _LEAST_REPORT_S) + tables
        report = min(report, _MOST_REPORT_S) + _REPORT_S_PER_MEMBER * members
        left = limit - (time.monotonic() - started)
        overhead = min(START_UP.get() + report, _LARGEST_OVERHEAD_SHARE * limit)
        return cls(Deadline(left - overhead), Deadline(left - START_UP.get() + GRACE_S))

    def interrupt(self) -> None:
        self.search.cancel()
        self.extras.shorten(GRACE_S)
