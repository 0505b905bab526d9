"""The command line. It loads nothing slow before it can take Ctrl-C, and the numerical stack
only once a command needs it.
"""

import gc
import sys
import time
from collections.abc import Sequence

from catalog_design.cli.streams import set_up_streams
from catalog_design.interrupts import signals_as_interrupts

# Loading the libraries and writing a report make many objects and little garbage.
_OBJECTS_PER_COLLECTION = 50_000
# What Typer returns for a KeyboardInterrupt.
_INTERRUPTED = 130


def main() -> None:
    # Python has done nothing but compute so far, so its CPU time is the age of the process.
    launched = time.monotonic() - time.process_time()
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    arguments = sys.argv[1:]
    set_up_streams("--json" in arguments)
    try:
        with signals_as_interrupts():
            status = run(arguments, launched)
    except KeyboardInterrupt:
        from catalog_design.cli.exits import abandon

        status = abandon("--json" in arguments)
    # Spares the user the wait for a last search for garbage.
    gc.freeze()
    sys.exit(status)


def run(arguments: Sequence[str], launched: float | None = None) -> int:
    """Carry out one command line, and return its exit status. Time limits run from `launched`."""
    import typer

    from catalog_design.cli.commands import app
    from catalog_design.cli.exits import abandon, refuse
    from catalog_design.model import Fault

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
    return abandon("--json" in arguments) if status == _INTERRUPTED else int(status or 0)
