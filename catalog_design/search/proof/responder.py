"""The elastic response of many designs at once."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from catalog_design.arrays import Bools, Floats, Ints, Sparse
from catalog_design.search.capacities import Capacities
from catalog_design.search.proof.tables import Blocks, Columns

_MOST_BOXES = 64
_MOST_EFFORT = 400


def times(stack: Floats, matrix: Floats) -> Floats:
    """stack @ matrix as one product, which is far faster than NumPy's loop over the stack."""
    flat = stack.reshape(math.prod(stack.shape[:-1]), stack.shape[-1]) @ matrix
    return flat.reshape(*stack.shape[:-1], matrix.shape[1])


def applied(matrices: Floats, vectors: Floats) -> Floats:
    """Each of a stack of matrices times its own vector."""
    return np.asarray((matrices @ vectors[:, :, None])[..., 0])


@dataclass(frozen=True)
class Trial:
    """Designs, which need not be in the catalog, and their response by load column.

    `forces` is (design, column, coordinate). `values` is (design, column, observable).
    """

    flexibility: Floats
    areas: Floats
    scale: Floats
    forces: Floats
    values: Floats
    solver: object


class Responder(ABC):
    """An observable is a bearing's demand or, after those, a limited displacement in one sense.

    With z the scaled forces under pattern p, and f the flexibility of their blocks, it is

        constant[p] + imposed @ (z - particular[p]) + sum(f * z * virtual) + f @ direct[:, p]

    A bearing has only the first two terms and a displacement only the last two. `particular` and
    `virtual` are in equilibrium with the pattern and with a unit load. `direct` is the share of
    the forces that no redundant can change, which is known exactly for any design.
    """

    block_of: Ints
    particular: Floats
    constant: Floats
    direct: Floats
    determinate: Bools

    def __init__(self, capacities: Capacities, blocks: Blocks, columns: Columns) -> None:
        structure = capacities.candidates.structure
        self.capacities, self.blocks, self.columns = capacities, blocks, columns
        probes = structure.probes
        limits = np.concatenate([probes.upper, -probes.lower])
        senses = np.flatnonzero(np.isfinite(limits))
        self.limits = limits[senses]
        self.bearing_count = len(capacities.point)
        along = structure.strains_along(capacities.point, capacities.direction)
        root = sparse.diags_array(np.sqrt(blocks.reference))
        self._equilibrium: Sparse = sparse.csr_array(structure.equilibrium @ root)
        self._bearings: Sparse = sparse.csr_array(along @ structure.elements.resultants @ root)
        self._local = np.asarray(
            along @ structure.elements.local.reshape(2 * structure.point_count, -1)
        )
        self._loads = structure.elements.loads[structure.free]
        nodal = probes.nodal[:, structure.free]
        self._unit_loads: Sparse = sparse.vstack([nodal, -nodal], format="csr")[senses]
        group = np.tile(probes.group, 2)[senses]
        sag = np.vstack([probes.local, -probes.local])[senses]
        self.direct = np.zeros((len(senses), blocks.count, structure.patterns.count))
        inside = np.flatnonzero(group >= 0)
        bending = blocks.count - capacities.candidates.group_count + group[inside]
        self.direct[inside, bending] = sag[inside] / blocks.reference_inertia[group[inside], None]

    @property
    @abstractmethod
    def effort(self) -> float:
        """Roughly the work of bounding one box, where one of a small truss is 1."""

    @property
    def batch_size(self) -> int:
        """So many boxes at once that NumPy's overhead fades, but Ctrl-C is still answered soon."""
        return int(np.clip(_MOST_EFFORT / self.effort, 1, _MOST_BOXES))

    @cached_property
    def in_block(self) -> Floats:
        """(coordinate, block): multiplying by it sums over each block."""
        return np.equal.outer(self.block_of, np.arange(self.blocks.count)).astype(float)

    def at(self, choices: Ints) -> Trial:
        """Of catalog designs (design, group)."""
        return self.analyse(self.blocks.at(choices), self.capacities.candidates.area[choices])

    @abstractmethod
    def analyse(self, flexibility: Floats, areas: Floats) -> Trial: ...

    @abstractmethod
    def sources(self, observables: Ints) -> tuple[Floats, Floats]:
        """`imposed` and `virtual` for each, with a last axis of coordinates."""

    @abstractmethod
    def sum_of_forces(self, weights: Floats) -> tuple[Floats, Floats]:
        """`constant` and `imposed` for a weighted sum of the generalised forces."""

    @abstractmethod
    def self_stress(self, trial: Trial, imposed: Floats) -> Floats:
        """The forces that deformations (design, term, coordinate) cause."""
