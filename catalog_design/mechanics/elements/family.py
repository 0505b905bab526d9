"""What the layers above know of an element.

All elements of one kind form a family. An element's generalised forces are chosen so that its
stiffness matrix is diagonal, each entry a constant times the section's area or its second moment.
Every structure is then a truss in all but name: B Q = F, and Q = k (B'u - plastic deformation).
Each check point has two resultants: (N, 0) in a bar, (N, M) in a beam, the radial and the hoop
moment in a plate.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from catalog_design.arrays import Bools, Floats, Ints, Sparse
from catalog_design.mechanics.checks import Findings, Rule
from catalog_design.mechanics.domain import Domain
from catalog_design.mechanics.envelope import Envelope
from catalog_design.model import LimitState, Section


@dataclass(frozen=True)
class Elements:
    """The linear part of a family, with its forces and points numbered from zero.

    Resultants are `resultants @ Q + local`, with rows 2p and 2p + 1 for point p. `local`
    (point, 2, pattern) is what loads along an element cause while its nodes are held, and `loads`
    (dof, pattern) what they then put on the nodes; neither may depend on the section. An element
    is a position in the model's members or rings, and `point_position` is the distance from the
    member's start or the plate's centre.
    """

    equilibrium: Sparse
    force_element: Ints
    force_bends: Bools
    unit_stiffness: Floats
    resultants: Sparse
    point_element: Ints
    point_position: Floats
    loads: Floats
    local: Floats


@dataclass(frozen=True)
class Probes:
    """Displacements that are limited from `lower` to `upper`.

    Each is `nodal @ u + local @ pattern factors / iy + plastic @ plastic strains`, with the iy of
    its `group`, and with u over all dofs and the strains of the whole structure's points.
    `element` and `group` are -1 for a node. `bubble` is its share of a bow of that element between
    held nodes.
    """

    labels: tuple[str, ...]
    element: Ints
    group: Ints
    lower: Floats
    upper: Floats
    nodal: Sparse
    local: Floats
    plastic: Sparse
    bubble: Floats

    @cached_property
    def first(self) -> Ints:
        """Where each limit's probes begin. They follow one another, and share a label."""
        changes = [own != other for own, other in pairwise(("", *self.labels))]
        return np.flatnonzero(changes)


@dataclass(frozen=True)
class Gauges:
    """Plastic deformations, `matrix @ plastic strains`, whose size is limited."""

    rule: Rule
    element: Ints
    matrix: Sparse
    limit: Floats


class Family(ABC):
    """Methods number points as the whole structure does: this family's start at `first_point`.

    A method that takes a group is asked only about those in `groups`.
    """

    elements: Elements
    groups: tuple[int, ...]
    first_point: int

    @abstractmethod
    def domain(self, group: int, section: Section, envelopes: Sequence[Envelope]) -> Domain:
        """The conditions that the verifier enforces, given the elastic resultants of a state."""

    def domains(self, design: Sequence[Section], envelopes: Sequence[Envelope]) -> list[Domain]:
        """The same for all groups, which a family may do faster at once."""
        return [self.domain(group, design[group], envelopes) for group in self.groups]

    @abstractmethod
    def bearings(self, group: int) -> tuple[Ints, Floats]:
        """Points, and a direction for each, in which the search compares demand with `reach`."""

    @abstractmethod
    def reach(self, group: int, section: Section, limit_state: LimitState) -> Floats:
        """For each bearing, a value that direction @ resultants cannot pass in a passing design.

        Proofs rest on this: it may be too large, never too small. Infinity is not allowed.
        """

    def brittle(self, group: int, section: Section) -> Bools | None:
        """Which bearings are checks that never yield, if the bearings are the domain itself.

        That lets the search solve residual states on its own. None where they are not.
        """
        return None

    def member_checks(
        self,
        group: int,
        section: Section,
        limit_state: LimitState,
        envelopes: Sequence[Envelope],
        residual: Floats,
    ) -> list[Findings]:
        """Checks of a state that are no rows of the domain. None of them yields."""
        return []

    def all_member_checks(
        self,
        design: Sequence[Section],
        limit_state: LimitState,
        envelopes: Sequence[Envelope],
        residual: Floats,
    ) -> Iterator[Findings]:
        """The same for all groups, which a family may do faster at once."""
        for group in self.groups:
            yield from self.member_checks(group, design[group], limit_state, envelopes, residual)

    def yield_checks(
        self,
        design: Sequence[Section],
        envelopes: Sequence[Envelope],
        residual: Floats,
        yielding: Ints,
    ) -> list[Findings]:
        """What must hold for the points in `yielding` to be as ductile as the domain took them."""
        return []

    def section_checks(self, group: int, section: Section) -> list[Findings]:
        """Checks that depend on no load, so that a section which fails one is no candidate."""
        return []

    def probes(self, point_count: int) -> list[Probes]:
        """The model's limits that lie inside this family's elements."""
        return []

    @property
    def held_sags(self) -> tuple[Ints, Floats]:
        """Elements that loads along them bend, and EI times the deflection (element, pattern) in
        the middle of each while its nodes are held.
        """
        return np.zeros(0, np.intp), np.zeros((0, self.elements.loads.shape[1]))

    def gauges(self, design: Sequence[Section], point_count: int) -> list[Gauges]:
        """The ductility limits."""
        return []

    def cautions(
        self, design: Sequence[Section], displacements: Sequence[Envelope], residual: Floats
    ) -> list[str]:
        """Where the element's theory stops holding, given elastic and residual displacements."""
        return []
