"""One job from its file to its saved report. Whatever goes wrong costs that job alone."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Protocol

from catalog_design.batch.jobs import Finished, Job, Options, refused, unfinished
from catalog_design.batch.journal import Journal
from catalog_design.batch.pool import JobLostError, Pool, Stopped, T
from catalog_design.batch.tasks import Solved, prepare, solve
from catalog_design.model import Fault, InputError
from catalog_design.report.json_keys import error_entries
from catalog_design.report.saving import (
    require_other_than,
    require_replaceable,
    require_writable,
    save_report,
)

# The largest workbook that is accepted reads in a small part of this.
_READING_SECONDS = 120.0
# A search keeps to its time limit, so only a job that is stuck takes this much longer.
_OVERRUN_FACTOR, _OVERRUN_SECONDS = 1.5, 20.0


class Backend(Protocol):
    def call(self, task: Callable[[], T], seconds: float, stopped: Stopped) -> T: ...


@dataclass(frozen=True)
class Runner:
    """Models are read by `readers` on this machine, and solved by `solvers` anywhere.

    `tables` gathers the files that models point to.
    """

    readers: Pool
    reading_slots: threading.Semaphore
    solvers: Backend
    journal: Journal
    options: Options
    stopped: Stopped
    tables: set[Path] = field(default_factory=set)

    def run(self, job: Job) -> Finished:
        try:
            return self._run(job)
        except InputError as error:
            return refused(job, error.faults)
        except JobLostError as error:
            if self.stopped():
                return unfinished(job, "the batch was interrupted before it ended", True)
            return unfinished(job, str(error))

    def _run(self, job: Job) -> Finished:
        options = self.options
        with self.reading_slots:
            if self.stopped():
                raise JobLostError
            reading = partial(prepare, job.source, job.variant, options)
            prepared = self.readers.call(reading, options.timeout or _READING_SECONDS, self.stopped)
        self.tables.update(table.resolve() for table in prepared.tables)
        if not options.fresh and (earlier := self.journal.earlier(job, prepared.fingerprint)):
            return earlier
        require_other_than(job.source, job.report)
        require_writable(job.report)
        if not options.force:
            require_replaceable(job.report)
        solving = partial(solve, prepared.pickled, job.source.resolve().name, options)
        timeout = options.timeout or _OVERRUN_FACTOR * prepared.time_limit + _OVERRUN_SECONDS
        solved = self.solvers.call(solving, timeout, self.stopped)
        return self._save(job, prepared.fingerprint, solved)

    def _save(self, job: Job, fingerprint: str, solved: Solved) -> Finished:
        """The summary keeps the result even if its report cannot be written."""
        has_design, force = bool(solved.found["groups"]), self.options.force
        try:
            saved = save_report(solved.report, job.report, has_design, force, edits=True)
        except OSError as error:
            fault = Fault(f"cannot write '{job.report}' or another file: {error.strerror or error}")
            return Finished(job, solved.found | {"errors": error_entries([fault])})
        if saved.warning:
            solved.found["warnings"].append(saved.warning)
        done = Finished(job, solved.found, saved.path)
        if saved.path == job.report or saved.spares:
            self.journal.record(done, fingerprint, solved.report)
        return done
