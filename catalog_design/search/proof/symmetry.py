"""Leave out the states of self-stress that the loads never excite, whatever the design.

In a symmetric structure under symmetric loads those are most of them. Nothing here looks at the
geometry: the result is used only if it is seen to be closed under every block's flexibility.
"""

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.search.proof.tables import Blocks

_EXCITED = 1e-8
_CLOSED = 1e-10
_ATTEMPTS = 3


def excited_states(states: Floats, particular: Floats, blocks: Blocks) -> Floats:
    """Orthonormal combinations of the states (force, redundant) that hold every design's answer."""
    everything = np.eye(states.shape[1])
    sizes = np.linalg.norm(particular, axis=0)
    if not (everything.size and sizes.any()):
        return everything
    loads = particular[:, sizes > 0] / sizes[sizes > 0]
    parts = [blocks.of_force == block for block in range(blocks.count)]
    grams = np.array([states[own].T @ states[own] for own in parts])
    misfits = seeds = np.hstack([states[own].T @ loads[own] for own in parts])
    # What is closed under all the blocks is made of eigenvectors of any one blend of them.
    blend = np.tensordot(np.random.default_rng(0).random(blocks.count), grams, 1)
    values, vectors = np.linalg.eigh(blend)
    spaces = np.split(vectors, np.flatnonzero(np.diff(values) > 1e-6) + 1, axis=1)
    for _ in range(_ATTEMPTS):
        basis = np.hstack([space @ _span(space.T @ seeds) for space in spaces])
        seeds = np.hstack([misfits, *(grams @ basis)])
        if np.abs(seeds - basis @ (basis.T @ seeds)).max() <= _CLOSED:
            return basis
    return everything


def _span(columns: Floats) -> Floats:
    vectors, sizes, _ = np.linalg.svd(columns, full_matrices=False)
    return np.asarray(vectors[:, sizes > _EXCITED])
