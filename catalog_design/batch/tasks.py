"""The two steps of a job. Each runs in a worker process, and only the first touches the disk."""

import hashlib
import pickle
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from catalog_design import api
from catalog_design.batch.jobs import Options, without_members
from catalog_design.batch.variants import Variant, varied_model
from catalog_design.mechanics.assembly import assemble
from catalog_design.solvers.deadline import Deadline
from catalog_design.version import VERSION
from catalog_design.workbook import input_files, read_model


@dataclass(frozen=True)
class Prepared:
    """A model that needs no file any more. `tables` are the outside files that it was read from.

    The fingerprint covers the input as it was understood, so saving a workbook again or changing
    its formats keeps it.
    """

    pickled: bytes
    fingerprint: str
    time_limit: float
    tables: tuple[Path, ...]


@dataclass(frozen=True)
class Solved:
    found: dict[str, Any]
    report: bytes


def prepare(source: Path, variant: Variant | None, options: Options) -> Prepared:
    model = read_model(source) if variant is None else varied_model(source, variant)
    asked = (VERSION, options.method, options.time_limit, options.gap, options.solver)
    fingerprint = hashlib.sha256(ascii((asked, model.sheets, model.warnings)).encode()).hexdigest()
    limit = options.time_limit or model.settings.time_limit
    has_catalog = any(sheet.name == "Catalog" for sheet in model.sheets)
    files = input_files(source, variant.overrides if variant else ()) if has_catalog else ()
    tables = tuple(file for file in files if file != source)
    return Prepared(pickle.dumps(model), fingerprint, limit, tables)


def solve(pickled: bytes, file_name: str, options: Options) -> Solved:
    """The file's name is text, as a Windows path cannot be unpickled on a Linux cluster."""
    from catalog_design.report.excel.book import report_bytes

    result = api.optimize(
        api.Model(Path(file_name), assemble(pickle.loads(pickled))),
        method=options.method,
        time_limit=options.time_limit,
        gap=options.gap,
        solver=options.solver,
        threads=options.threads,
    )
    return Solved(without_members(result.to_dict()), report_bytes(result._record, Deadline()))
