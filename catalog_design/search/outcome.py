"""What a search is asked, what it tells on the way, and what it returns."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypeAlias

from catalog_design.verify.verdict import Verdict

Method: TypeAlias = Literal["auto", "milp", "resize"]
Status: TypeAlias = Literal["optimal", "feasible", "infeasible", "unknown"]


@dataclass(frozen=True)
class Progress:
    """In the objective's unit. `best` is None until a design has passed."""

    best: float | None
    bound: float
    seconds: float


@dataclass(frozen=True)
class SearchOptions:
    """Only designs that cost at most `cutoff` count; `first_found` is content with any of them."""

    method: Method = "auto"
    gap: float = 1e-6
    solver: str | None = None
    threads: int = 2
    cutoff: float = math.inf
    first_found: bool = False
    on_progress: Callable[[Progress], None] | None = None


@dataclass(frozen=True)
class Outcome:
    """`verdict` is that of the best design, and has passed; None where there is none.

    No design in the catalogs beats `bound`, which is None for continuous sizing and where none
    exists. `resized` is the objective that plain resizing reached. `advice` says, where there is
    no design, what stands in the way. Continuous sizing adds its `history` of objectives and the
    `nearest_catalog` design that passes. A search has `timed_out` if it left off to be in time.
    """

    status: Status
    verdict: Verdict | None
    objective: float | None
    bound: float | None
    seconds: float
    resized: float | None = None
    advice: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    history: tuple[float, ...] = ()
    nearest_catalog: Verdict | None = None
    timed_out: bool = False

    @property
    def gap(self) -> float | None:
        if self.objective is None or self.bound is None:
            return None
        difference = abs(self.objective - self.bound)
        return difference / abs(self.objective) if difference else 0.0
