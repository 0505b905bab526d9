"""What a run returns."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from catalog_design.api.loading import AnyPath
from catalog_design.api.time_budget import GRACE_S
from catalog_design.report.json_result import group_entries, member_entries, result_json
from catalog_design.report.record import Record
from catalog_design.report.saving import Saved, report_path, require_replaceable, save_report
from catalog_design.report.wording import verdict_lines
from catalog_design.solvers.deadline import Deadline

if TYPE_CHECKING:
    import pandas as pd


class Result:
    """The properties are the keys of the JSON result, and None where that has null."""

    def __init__(self, record: Record) -> None:
        self._record = record

    @property
    def status(self) -> str:
        """`optimal`, `feasible`, `infeasible` or `unknown`; of a given design, `pass` or `fail`."""
        return self._record.status

    @property
    def passed(self) -> bool:
        """Whether there is a design, and it passes the checks that were made."""
        return self._record.passed

    @property
    def unchecked(self) -> list[str]:
        """A sentence for each check that applies to the model and was not made."""
        return list(self._record.unchecked)

    @property
    def mass_kg(self) -> float | None:
        return self._record.mass

    @property
    def volume_m3(self) -> float | None:
        return self._record.volume

    @property
    def utilisation(self) -> float | None:
        return self._record.utilisation

    @property
    def objective(self) -> float | None:
        return self._record.objective

    @property
    def bound(self) -> float | None:
        """No design in the catalogs beats this objective."""
        return self._record.bound

    @property
    def gap(self) -> float | None:
        return self._record.gap

    @property
    def warnings(self) -> list[str]:
        return self._record.warnings

    @property
    def groups(self) -> "pd.DataFrame":
        """A row per group, indexed by name."""
        return _by_name(group_entries(self._record), "group")

    @property
    def members(self) -> "pd.DataFrame":
        """A row per member or ring, indexed by name."""
        return _by_name(member_entries(self._record), "member")

    def tables(self) -> "dict[str, pd.DataFrame]":
        """The report's tables of results, by the name of their sheet."""
        import pandas as pd

        from catalog_design.report.tables.contents import result_tables

        tables = result_tables(self._record, Deadline())
        return {name: pd.DataFrame(table) for name, table in tables.items()}

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        return result_json(self._record)

    def write_report(self, path: AnyPath | None = None, *, force: bool = False) -> Path:
        """Write the Excel report, by default beside the model, and return where it went.

        If `path` cannot be written, the report gets another name or folder. So it does if it
        has no design and an earlier report has. Raises InputError if `path` is the model itself,
        no .xlsx file, or a file that is not a report. `force` replaces anything but the model.
        """
        target = report_path(self._record.source, path)
        if not force and os.path.isfile(target):  # noqa: PTH113
            require_replaceable(target, "force=True")
        return _write_report(self._record, target, Deadline(), force).path

    def __str__(self) -> str:
        return "\n".join(verdict_lines(self._record))

    def __repr__(self) -> str:
        return f"<Result {self.status}, mass_kg={self.mass_kg}>"


def write_report_in_time(result: Result, target: Path, force: bool) -> Saved:
    """Like `Result.write_report`, but within the run's time limit, as the command line has it."""
    return _write_report(result._record, target, result._record.extras, force)


def hurry(result: Result) -> None:
    """Have `write_report_in_time` end soon."""
    result._record.extras.shorten(GRACE_S)


def _write_report(record: Record, target: Path, deadline: Deadline, force: bool) -> Saved:
    from catalog_design.report.excel.book import report_bytes

    return save_report(report_bytes(record, deadline), target, record.verdict is not None, force)


def _by_name(entries: dict[str, dict[str, Any]], noun: str) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame.from_dict(entries, orient="index").rename_axis(noun)
