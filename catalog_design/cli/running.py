"""What the commands do around a run: guard the files, write the report, show the result."""

import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path

from catalog_design.api import InputError, Result
from catalog_design.api.result import hurry, write_report_in_time
from catalog_design.api.time_budget import START_UP
from catalog_design.cli import terminal
from catalog_design.cli.exits import NO_DESIGN, SUCCESS, refuse
from catalog_design.interrupts import on_interrupt
from catalog_design.model import Fault
from catalog_design.report.json_keys import error_entries
from catalog_design.report.saving import report_path, require_replaceable, require_writable

_LONG_RUN_S = 1.0


def run_model(
    action: Callable[[Path], Result],
    model: Path,
    output: Path | None,
    as_json: bool,
    force: bool,
    launched: float | None,
) -> int:
    START_UP.set(0.0 if launched is None else time.monotonic() - launched)
    with _report_made_ready():
        try:
            target = report_path(model, output)
            # A model that is missing is the fault to name, not the folder that it would be in.
            if os.path.lexists(model):
                require_writable(target)
                if not force:
                    require_replaceable(target)
            result = action(model)
        except InputError as error:
            return refuse(error.faults, as_json)
        with on_interrupt(lambda: hurry(result)):
            return _deliver(result, target, as_json, force)


@contextmanager
def _report_made_ready() -> Iterator[None]:
    """A long run loads the report's libraries on the way, so that it ends promptly."""
    loading = threading.Timer(_LONG_RUN_S, import_module, ["catalog_design.report.excel.book"])
    loading.start()
    try:
        yield
    finally:
        loading.cancel()
        loading.join()


def _deliver(result: Result, target: Path, as_json: bool, force: bool) -> int:
    """The report comes first, in case nobody is listening; the result is shown even if it fails."""
    found, written = result.to_dict(), None
    try:
        saved = write_report_in_time(result, target, force)
        written = saved.path
        if saved.warning:
            found["warnings"].append(saved.warning)
            if as_json:
                terminal.warn(saved.warning)
    except OSError as error:
        unwritten = [Fault(f"cannot write '{target}' or another file: {error.strerror or error}")]
        found["errors"] = error_entries(unwritten)
        return refuse(unwritten)
    finally:
        if as_json:
            terminal.show_json(found, written)
        else:
            terminal.show_result(str(result), found, written)
    return SUCCESS if result.passed else NO_DESIGN
