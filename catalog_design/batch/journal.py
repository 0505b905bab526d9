"""The finished jobs of a results folder, a line each, so that a rerun can skip them."""

import hashlib
import json
import os
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

from catalog_design.batch.jobs import Finished, Job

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
        """The result of the same input, if the very report that it gave is still there."""
        entry = self._entries.get(job.key)
        if entry is None or entry["fingerprint"] != fingerprint:
            return None
        # The first release noted no reports, and its jobs are run again.
        report = job.report.parent / Path(str(entry.get("report"))).name
        with suppress(OSError, ValueError):
            if report.is_file() and _digest(report.read_bytes()) == entry.get("digest"):
                return Finished(job, entry["found"], report, reused=True)
        return None

    def record(self, done: Finished, fingerprint: str, report: bytes) -> None:
        """A line that cannot be written only means that the job is run again."""
        assert done.report is not None
        values = (done.job.key, done.job.name, fingerprint, done.found)
        entry = dict(zip(_FIELDS, values, strict=True))
        line = json.dumps(entry | {"report": done.report.name, "digest": _digest(report)})
        with self._lock, suppress(OSError), self._path.open("ab") as file:
            file.write(f"\n{line}".encode())
            file.flush()
            os.fsync(file.fileno())


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _is_whole(entry: object) -> bool:
    return (
        isinstance(entry, dict)
        and all(isinstance(entry.get(field), kind) for field, kind in _FIELDS.items())
        and Path(entry["name"]).name == entry["name"]
    )
