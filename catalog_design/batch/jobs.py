"""What a batch is asked to do, and what comes of each job."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from catalog_design.batch.variants import Variant
from catalog_design.model import Fault, Place
from catalog_design.report.json_keys import empty_json, error_entries
from catalog_design.search.outcome import Method


@dataclass(frozen=True)
class Options:
    """`jobs` run at once, each on `threads`. A job is ended after `timeout` seconds."""

    method: Method = "auto"
    time_limit: float | None = None
    gap: float | None = None
    solver: str | None = None
    threads: int | None = None
    timeout: float | None = None
    jobs: int | None = None
    scheduler: str | None = None
    fresh: bool = False
    force: bool = False


@dataclass(frozen=True)
class Job:
    """`key` tells the job from all others, also in a later run. So does `name`, to the user."""

    source: Path
    variant: Variant | None
    key: str
    name: str
    report: Path


@dataclass(frozen=True)
class Finished:
    """`found` is the JSON result without its members. It is `reused` from an earlier run or new."""

    job: Job
    found: dict[str, Any]
    report: Path | None = None
    reused: bool = False

    @property
    def status(self) -> str:
        return str(self.found["status"])

    @property
    def passed(self) -> bool:
        return self.status in ("optimal", "feasible")

    @property
    def problems(self) -> list[str]:
        """Why there is no design, or no report."""
        faults = (
            Fault(error["message"], Place(error["sheet"] or "", error["cell"] or ""))
            for error in self.found["errors"]
        )
        return [*map(str, faults), *self.found["advice"]]

    @property
    def reservations(self) -> list[tuple[str, str]]:
        """What the verdict does not cover, by kind."""
        unread = (("not read", f"The numbers in {place}.") for place in self.found["unread"])
        return [*(("not checked", text) for text in self.found["unchecked"]), *unread]


def without_members(found: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in found.items() if key != "members"}


def refused(job: Job, faults: Iterable[Fault]) -> Finished:
    return Finished(job, without_members(empty_json("error")) | {"errors": error_entries(faults)})


def unfinished(job: Job, reason: str, interrupted: bool = False) -> Finished:
    """Nothing is known of the model, which may well be sound."""
    found = refused(job, [Fault(reason)]).found
    return Finished(job, found | {"status": "unknown", "interrupted": interrupted})
