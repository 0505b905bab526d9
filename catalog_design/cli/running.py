"""What the commands do around a run: guard the files, write the report, show the result."""

from collections.abc import Callable
from pathlib import Path

from catalog_design.api import InputError, Result
from catalog_design.api.interrupts import on_interrupt
from catalog_design.cli import terminal
from catalog_design.cli.terminal import BAD_INPUT, NO_DESIGN, SUCCESS
from catalog_design.model import Fault
from catalog_design.report.json_result import error_json, interrupted_json
from catalog_design.report.saving import report_path, require_writable
from catalog_design.workbook import write_example, write_template


def run_model(
    action: Callable[[Path], Result], model: Path, output: Path | None, as_json: bool
) -> int:
    try:
        model = model.expanduser()
        target = report_path(model, output)
        # A model that is missing is the fault to name, not the folder that it would be in.
        if model.exists():
            require_writable(target)
        result = action(model)
    except InputError as error:
        return refuse(error, as_json)
    except KeyboardInterrupt:
        terminal.warn("Interrupted before there was a result.")
        if as_json:
            terminal.show_json(interrupted_json() | {"report": None})
        return NO_DESIGN
    with on_interrupt(lambda: terminal.warn("Finishing the report.")):
        return _deliver(result, target, as_json)


def _deliver(result: Result, target: Path, as_json: bool) -> int:
    """The result is shown whatever becomes of the report."""
    found, written = result.to_dict(), None
    if not as_json:
        terminal.show_result(str(result), found)
    try:
        written = result.write_report(target)
        if written != target:
            moved = f"'{target}' could not be written, so the report is '{written}'."
            found["warnings"].append(moved)
            terminal.warn(moved)
    except OSError as error:
        unwritten = Fault(f"cannot write '{target}' or any other file: {error.strerror or error}")
        found["errors"] = error_json([unwritten])["errors"]
        return refuse(InputError([unwritten]))
    finally:
        if as_json:
            terminal.show_json(found | {"report": written and str(written)})
        elif written:
            terminal.say(f"Report: {written}")
    return SUCCESS if result.passed else NO_DESIGN


def refuse(error: InputError, as_json: bool = False) -> int:
    for fault in error.faults:
        terminal.show_error(str(fault))
    if as_json:
        terminal.show_json(error_json(error.faults) | {"report": None})
    return BAD_INPUT


def refuse_usage(message: str, as_json: bool) -> int:
    return refuse(InputError([Fault(f"{message} (see catalog-design --help)")]), as_json)


def create_model(path: Path, example: str | None) -> int:
    try:
        path = path.expanduser()
        if path.suffix.casefold() != ".xlsx":
            raise InputError([Fault(f"cannot write '{path}': its name must end in .xlsx")])
        if path.exists():
            raise InputError([Fault(f"'{path}' exists already, and is never overwritten")])
        require_writable(path)
        if example is None:
            write_template(path)
        else:
            write_example(example, path)
    except InputError as error:
        return refuse(error)
    except OSError as error:
        return refuse(InputError([Fault(f"cannot write '{path}': {error.strerror or error}")]))
    terminal.say(f'Wrote {path}. Next: catalog-design optimize "{path}"')
    return SUCCESS
