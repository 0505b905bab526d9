"""What a check of the whole structure gives the verifier and the search."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from catalog_design.arrays import Floats, Ints
from catalog_design.mechanics.buckling import Buckling
from catalog_design.mechanics.checks import Findings
from catalog_design.mechanics.envelope import LoadBox
from catalog_design.mechanics.structure import Structure
from catalog_design.model import Section
from catalog_design.verify.solution import Solution


@dataclass(frozen=True)
class ForceLimit:
    """In every design that passes, under the factors `corner` on the cases and with no tilt,

        weights @ the mean first-order elastic compression of `members`

    is at most the sum of capacity(group, section) over the `groups`.
    Proofs rest on this: a capacity may be too large, never too small.
    """

    corner: Floats
    members: Ints
    weights: Floats
    groups: tuple[int, ...]
    capacity: Callable[[int, Section], float]


class StructureCheck(ABC):
    """It may only fail designs that the first-order checks pass, so it makes no bound untrue."""

    # The search spares a design that has failed already the checks that take long.
    is_costly = False

    def applies(self, structure: Structure) -> bool:
        return structure.model.settings.checks_whole_structure and bool(structure.model.members)

    @abstractmethod
    def evaluate(self, solution: Solution) -> Iterator[Findings]:
        """The solution holds what the checks before this one have added to it."""

    def watched_members(self, structure: Structure) -> Ints:
        """Those whose compression it needs at its largest, however little they are used."""
        return np.zeros(0, np.intp)

    def necessary_conditions(
        self, buckling: Buckling, rows: Sequence[LoadBox], used: float
    ) -> Iterator[ForceLimit]:
        """Conditions on all designs, of which the analysed one uses more than the share `used`
        in one of these rows of strength.
        """
        return iter(())
