"""Keep freed memory for the next array."""

import numpy as np

# Just under the largest block from which glibc still learns.
_BLOCK_BYTES = 31 * 2**20


def keep_freed_memory() -> None:
    """glibc hands memory back to the system whenever it has twice the largest block that it has
    freed, and the next array then has to fault every page in again. One large block, never
    touched, raises that mark. Other allocators ignore it.
    """
    np.empty(_BLOCK_BYTES, np.uint8)
