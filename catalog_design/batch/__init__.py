"""Many models, or variants of one, on local processes or a Dask cluster."""

from catalog_design.batch.jobs import Finished, Options
from catalog_design.batch.run import Batch, run_batch

__all__ = ["Batch", "Finished", "Options", "run_batch"]
