"""The array types that the numerical layers pass around, and the operations they all need."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.intp]
Bools: TypeAlias = NDArray[np.bool_]
Sparse: TypeAlias = "sparse.csr_array[np.float64, tuple[int, int]]"


def sparse_from(values: Floats, rows: Ints, columns: Ints, shape: tuple[int, int]) -> Sparse:
    """Build a sparse matrix from entries that broadcast together; repeated ones add up."""
    data, row, column = (part.ravel() for part in np.broadcast_arrays(values, rows, columns))
    return sparse.csr_array((data.astype(float), (row, column)), shape=shape)


def applied(matrix: Sparse, values: Floats) -> Floats:
    """matrix @ values, which the type checker then knows to be dense."""
    return np.asarray(matrix @ values)


def largest_per_label(values: Floats, labels: Ints) -> Ints:
    """The index of the largest value under each label that occurs, in order of label."""
    if not len(labels):
        return np.zeros(0, np.intp)
    slots = labels - labels.min()
    peaks, first = np.full(slots.max() + 1, -np.inf), np.full(slots.max() + 1, len(labels))
    ranked = np.where(np.isnan(values), -np.inf, values)
    np.maximum.at(peaks, slots, ranked)
    reached = np.flatnonzero(ranked == peaks[slots])
    np.minimum.at(first, slots[reached], reached)
    return first[first < len(labels)]
