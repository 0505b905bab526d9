"""The finished jobs of a results folder, a line each, so that a rerun can skip them."""

import json
import os
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

from catalog_design.batch.jobs import Finished, Job
from catalog_design.report.saving import is_report

_FILE = ".catalog-design-batch.jsonl"
_FIELDS = {"key": str, "name": str, "fingerprint": str, "found": dict}


class Journal:
    """Lines are only added, so a crash can spoil the last one at most. A later line wins."""

    def __init__(self, folder: Path) -> None:
        self._path = folder / _FILE
        self._lock = threading.Lock()
        self._entries: dict[str, dict[str, Any]] = {}
        with suppress(OSError):
            for line in self._path.read_bytes().splitlines():
                with suppress(ValueError):
                    if _is_whole(entry := json.loads(line)):
                        self._entries[entry["key"]] = entry

    @property
    def names(self) -> dict[str, str]:
        return {key: entry["name"] for key, entry in self._entries.items()}

    def earlier(self, job: Job, fingerprint: str) -> Finished | None:
        """The result of the same input, if its report is still there."""
        entry = self._entries.get(job.key)
        if entry is None or entry["fingerprint"] != fingerprint or not is_report(job.report):
            return None
        return Finished(job, entry["found"], job.report, reused=True)

    def forget(self, job: Job) -> None:
        """Before a report is replaced, lest a crash leave it standing for the earlier input."""
        if job.key in self._entries:
            self.record(job, "", {})

    def record(self, job: Job, fingerprint: str, found: dict[str, Any]) -> None:
        """A line that cannot be written only means that the job is run again."""
        line = json.dumps(dict(zip(_FIELDS, (job.key, job.name, fingerprint, found), strict=True)))
        with self._lock, suppress(OSError), self._path.open("ab") as file:
            file.write(f"\n{line}".encode())
            file.flush()
            os.fsync(file.fileno())


def _is_whole(entry: object) -> bool:
    return (
        isinstance(entry, dict)
        and all(isinstance(entry.get(field), kind) for field, kind in _FIELDS.items())
        and Path(entry["name"]).name == entry["name"]
    )
