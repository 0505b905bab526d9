"""A whole batch: find the jobs, run them side by side, and write the summary."""

import os
import threading
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import TYPE_CHECKING

from catalog_design.api.runs import require_options
from catalog_design.batch.cores import share_cores, usable_cores
from catalog_design.batch.finding import find_models
from catalog_design.batch.jobs import Finished, Job, Options
from catalog_design.batch.journal import Journal
from catalog_design.batch.naming import name_jobs
from catalog_design.batch.pool import POLL_SECONDS, Pool
from catalog_design.batch.runner import Runner
from catalog_design.batch.variants import read_variants
from catalog_design.interrupts import on_interrupt
from catalog_design.model import Fault, InputError
from catalog_design.report.saving import Earlier, require_writable, save_report
from catalog_design.solvers.milp import check_solver

if TYPE_CHECKING:
    from catalog_design.batch.cluster import Cluster

MAX_JOBS = 50_000


@dataclass(frozen=True)
class Batch:
    """The rows are in the order of the input. `summary` is an error if it could not be written."""

    rows: list[Finished]
    passed_over: list[Path]
    summary: Path | OSError
    interrupted: bool


def run_batch(
    paths: Sequence[Path],
    folder: Path,
    variants: Path | None,
    options: Options,
    tell: Callable[[Finished | None, int], None],
) -> Batch:
    """`tell` hears of the start and of each job that ends, with the number of jobs.

    Raises InputError, before any job starts, for what would spoil them all. Ctrl-C ends the jobs
    that are under way, and the summary holds those that had finished.
    """
    _require_sound(options)
    journal = Journal(folder)
    jobs, passed_over = _plan(paths, folder, variants, journal)
    stop = threading.Event()
    with ExitStack() as stack:
        runner, at_once = _runner(stack, len(jobs), journal, options, stop)
        summary = _summary_path(folder)
        stack.enter_context(on_interrupt(stop.set))
        tell(None, len(jobs))
        rows = {}
        for row in stack.enter_context(closing(_as_finished(jobs, runner, at_once, stop))):
            rows[row.job.key] = row
            if not row.found["interrupted"]:
                tell(row, len(jobs))
        # A section table among the models is known only once a model has pointed to it.
        tables = {job.source for job in jobs if Path(os.path.realpath(job.source)) in runner.tables}
        tables -= {row.job.source for row in rows.values() if row.status != "error"}
        kept = [rows[job.key] for job in jobs if job.source not in tables]
        interrupted = any(row.found["interrupted"] for row in kept)
        return Batch(kept, [*passed_over, *sorted(tables)], _write(kept, summary), interrupted)


def _require_sound(options: Options) -> None:
    require_options(options.method, options.time_limit, options.gap, options.threads)
    if options.jobs is not None and options.jobs < 1:
        raise InputError([Fault(f"the number of jobs is 1 or more, not {options.jobs}")])
    if options.timeout is not None and not options.timeout > 0:
        problem = f"the timeout is a number of seconds above zero, not {options.timeout:g}"
        raise InputError([Fault(problem)])
    if options.solver is not None and options.scheduler is None:
        check_solver(options.solver)


def _plan(
    paths: Sequence[Path], folder: Path, table: Path | None, journal: Journal
) -> tuple[list[Job], list[Path]]:
    variants = [None] if table is None else read_variants(table)
    models, passed_over = find_models(paths)
    if table is not None and len(models) > 1:
        # The table may be a sheet of the one model, or lie in a folder of several.
        named = {os.path.realpath(path) for path in paths}
        own = {os.path.realpath(table)} - named
        passed_over += [model for model in models if os.path.realpath(model) in own]
        models = [model for model in models if os.path.realpath(model) not in own]
    if not models:
        others = "; lock files and earlier reports are passed over" if passed_over else ""
        where = ", ".join(f"'{path}'" for path in paths[:5])
        raise InputError([Fault(f"there is no model in {where}{others}")])
    if (count := len(models) * len(variants)) > MAX_JOBS:
        raise InputError([Fault(f"this batch has {count:,} jobs; the most is {MAX_JOBS:,}")])
    return name_jobs(models, variants, folder, journal.names), passed_over


def _runner(
    stack: ExitStack, count: int, journal: Journal, options: Options, stop: threading.Event
) -> tuple[Runner, int]:
    """The runner, and how many jobs to give it at once."""
    cores, pool = usable_cores(), stack.enter_context(closing(Pool()))
    solvers: Pool | Cluster = pool
    if options.scheduler is None:
        at_once, threads = share_cores(cores, count, options.jobs, options.threads)
        reading = at_once
    else:
        solvers = cluster = stack.enter_context(closing(_connect(options.scheduler)))
        at_once, threads, reading = options.jobs or cluster.capacity, options.threads or 1, cores
    slots = threading.Semaphore(reading)
    options = replace(options, threads=threads)
    return Runner(pool, slots, solvers, journal, options, stop.is_set), at_once


def _connect(address: str) -> "Cluster":
    try:
        from catalog_design.batch.cluster import Cluster
    except ModuleNotFoundError as error:
        advice = 'install it with: pip install "dask[distributed]"'
        raise InputError([Fault(f"--scheduler needs Dask; {advice}")]) from error
    return Cluster(address)


def _summary_path(folder: Path) -> Path:
    """The first such name that is free, or that of a summary which the user has not edited."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError([Fault(f"cannot make the folder '{folder}': {error.strerror}")]) from error
    path, number = folder / "summary.xlsx", 1
    while os.path.lexists(path) and Earlier.at(path) != Earlier("summary"):
        path = folder / f"summary-{(number := number + 1)}.xlsx"
    require_writable(path)
    return path


def _as_finished(
    jobs: list[Job], runner: Runner, at_once: int, stop: threading.Event
) -> Generator[Finished, None, None]:
    ended: SimpleQueue[Future[Finished]] = SimpleQueue()
    with ThreadPoolExecutor(at_once) as threads:
        try:
            for job in jobs:
                threads.submit(runner.run, job).add_done_callback(ended.put)
            left = len(jobs)
            while left:
                # On Windows, Ctrl-C does not end a wait that has no time limit.
                with suppress(Empty):
                    yield ended.get(timeout=POLL_SECONDS).result()
                    left -= 1
        finally:
            stop.set()


def _write(rows: list[Finished], path: Path) -> Path | OSError:
    from catalog_design.batch.summary import summary_bytes

    try:
        return save_report(summary_bytes(rows), path).path
    except OSError as error:
        return error
