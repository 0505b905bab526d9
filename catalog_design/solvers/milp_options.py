"""How a program is to be solved."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

from catalog_design.arrays import Floats
from catalog_design.solvers.program import Solution

# Hears of a better point, or of a better bound alone, while a solver runs.
Listener: TypeAlias = Callable[[Solution], None]


@dataclass(frozen=True)
class MilpOptions:
    """`solver` names one of PuLP's; None is HiGHS itself. A limit on nodes, unlike one on time,
    stops every run at the same point; of PuLP's solvers only CBC takes one.

    `start` is NaN where the solver is to fill it in. `on_solution` hears of each improving point,
    in the caller's thread, and the solver is stopped once `enough` says so.
    """

    solver: str | None = None
    gap: float = 1e-6
    node_limit: int | None = None
    presolve: bool = True
    start: Floats | None = None
    on_solution: Callable[[Floats], None] | None = None
    enough: Callable[[], bool] | None = None

    @property
    def content(self) -> bool:
        return self.enough is not None and self.enough()
