"""The command line. Nothing here loads the numerical stack until a command needs it."""

import gc
import io
import os
import sys
import time
from collections.abc import Sequence

import typer

from catalog_design.cli.commands import app
from catalog_design.cli.exits import refuse
from catalog_design.model import Fault

# Loading the libraries and writing a report make many objects and little garbage.
_OBJECTS_PER_COLLECTION = 50_000


def main() -> None:
    # Python has done nothing but compute so far, so its CPU time is the age of the process.
    launched = time.monotonic() - time.process_time()
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    arguments = sys.argv[1:]
    if "--json" in arguments:
        _reserve_stdout()
    for stream in (sys.stdout, sys.stderr):
        # A Windows console or pipe may lack the letters of a user's names.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    status = run(arguments, launched)
    # Spares the user the wait for a last search for garbage.
    gc.freeze()
    sys.exit(status)


def run(arguments: Sequence[str], launched: float | None = None) -> int:
    """Carry out one command line, and return its exit status. Time limits run from `launched`."""
    command = typer.main.get_command(app)
    try:
        status = command.main(
            list(arguments or ["--help"]), "catalog-design", standalone_mode=False, obj=launched
        )
    except Exception as error:
        # Typer keeps the class of its usage errors private, and has moved it between versions.
        if not hasattr(error, "format_message"):
            raise
        fault = Fault(f"{error.format_message()} (see catalog-design --help)")
        return refuse([fault], "--json" in arguments)
    return int(status or 0)


def _reserve_stdout() -> None:
    """Keep standard output for Python, and send what solvers print themselves to stderr."""
    sys.stdout.flush()
    sys.stdout = os.fdopen(os.dup(1), "w", encoding="utf-8")
    os.dup2(2, 1)
