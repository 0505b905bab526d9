"""What a check of the whole structure gives the verifier and the search."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from catalog_design.arrays import Floats, Ints
from catalog_design.mechanics.buckling import Buckling
from catalog_design.mechanics.checks import Findings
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

    def applies(self, structure: Structure) -> bool:
        return structure.model.settings.checks_whole_structure and bool(structure.model.members)

    @abstractmethod
    def evaluate(self, solution: Solution) -> Iterator[Findings]:
        """The solution holds what the checks before this one have added to it."""

    def necessary_conditions(self, buckling: Buckling, used: float) -> Iterator[ForceLimit]:
        """Conditions on all designs, of which the analysed one uses more than the share `used`."""
        return iter(())
