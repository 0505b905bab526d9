"""The exit statuses, and the ways in which a command ends without a result."""

from collections.abc import Sequence

from catalog_design.cli import terminal
from catalog_design.model import Fault
from catalog_design.report.json_keys import empty_json, error_entries

SUCCESS, NO_DESIGN, BAD_INPUT = 0, 1, 2


def refuse(faults: Sequence[Fault], as_json: bool = False) -> int:
    for fault in faults:
        terminal.say(f"Error: {fault}", "red", stderr=True)
    if as_json:
        terminal.show_json(empty_json("error") | {"errors": error_entries(faults)})
    return BAD_INPUT


def abandon(as_json: bool) -> int:
    terminal.say("Interrupted before there was a result.", stderr=True)
    if as_json:
        terminal.show_json(empty_json("unknown") | {"interrupted": True})
    return NO_DESIGN
