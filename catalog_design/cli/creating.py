"""The `new` command."""

import os
from pathlib import Path

from catalog_design.cli import terminal
from catalog_design.cli.exits import SUCCESS, refuse
from catalog_design.model import Fault, InputError
from catalog_design.report.saving import require_writable
from catalog_design.workbook import write_example, write_template


def create_model(path: Path, example: str | None) -> int:
    path = path.expanduser()
    if path.suffix.casefold() != ".xlsx":
        return refuse([Fault(f"cannot write '{path}': a model's name must end in .xlsx")])
    if os.path.lexists(path):
        return refuse([Fault(f"'{path}' exists already, and is never overwritten")])
    try:
        require_writable(path)
        if example is None:
            write_template(path)
        else:
            write_example(example, path)
    except InputError as error:
        return refuse(error.faults)
    except KeyboardInterrupt:
        path.unlink(missing_ok=True)
        raise
    except OSError as error:
        path.unlink(missing_ok=True)
        return refuse([Fault(f"cannot write '{path}': {error.strerror or error}")])
    terminal.say(f"Wrote {path}")
    return SUCCESS
