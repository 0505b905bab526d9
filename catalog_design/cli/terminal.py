"""All printing. Users' names are shown as they are, never read as markup."""

import json
import re
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from rich import box
from rich.console import Console
from rich.live import Live
from rich.table import Table
from rich.text import Text

_MOST_GROUPS = 30
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_RESERVATIONS = ("Not checked:", "Not read:")
_STATUS_STYLES = {"optimal": "green", "pass": "green", "feasible": "yellow", "unknown": "yellow"}


def _console(stderr: bool = False) -> Console:
    console = Console(stderr=stderr, markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        console.width = 200
    return console


def _plain(text: str, style: str = "") -> Text:
    return Text(_CONTROL.sub(" ", text), style)


def say(text: str, style: str = "", stderr: bool = False) -> None:
    _console(stderr).print(_plain(text, style), soft_wrap=True)


def warn(text: str) -> None:
    say(f"Warning: {text}", "yellow", stderr=True)


def show_json(found: dict[str, Any], report: Path | None = None) -> None:
    print(json.dumps(found | {"report": report and str(report)}, allow_nan=False), flush=True)


def show_table(headers: Sequence[str], rows: Iterable[Sequence[str]], left: Sequence[int]) -> None:
    """`left` lists the columns of text; the others hold numbers."""
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for index, header in enumerate(headers):
        table.add_column(
            Text(header), justify="left" if index in left else "right", overflow="fold"
        )
    for row in rows:
        table.add_row(*map(_plain, row))
    _console().print(table)


def show_result(words: str, found: dict[str, Any], report: Path | None) -> None:
    headline, *lines = words.split("\n")
    say(headline, f"bold {_STATUS_STYLES.get(found['status'], 'red')}")
    for line in lines:
        say(line, "yellow" if line.startswith(_RESERVATIONS) else "")
    if found["groups"]:
        _show_groups(found["groups"])
    for warning in found["warnings"]:
        warn(warning)
    if report is not None:
        say(f"Report: {report}")


def _show_groups(groups: dict[str, dict[str, Any]]) -> None:
    rows = [
        (name, g["section"], f"{g['mass_kg']:.1f}", _ratio(g["utilisation"]), g["check"] or "")
        for name, g in list(groups.items())[:_MOST_GROUPS]
    ]
    say("")
    show_table(("Group", "Section", "Mass [kg]", "Utilisation", "Check"), rows, left=(0, 1, 4))
    if len(groups) > len(rows):
        say(f"and {len(groups) - len(rows)} more groups in the report")
    say("")


def _ratio(utilisation: float | None) -> str:
    return "unbounded" if utilisation is None else f"{utilisation:.3f}"


@contextmanager
def progress_line() -> Iterator[Callable[[float | None, float], None] | None]:
    """A line on stderr that follows the search, if anyone is there to watch it."""
    console = _console(stderr=True)
    if not console.is_terminal:
        yield None
        return
    started, standing = time.monotonic(), ["no design yet"]

    def tell(best: float | None, bound: float) -> None:
        parts = ["no design yet" if best is None else f"best {best:.7g}"]
        if 0 < bound < float("inf"):
            parts.append(f"bound {bound:.7g}")
            parts += [f"gap {100 * abs(best - bound) / best:.2f} %"] if best else []
        standing[0] = "   ".join(parts)

    def line() -> Text:
        seconds = time.monotonic() - started
        return Text(f"{standing[0]}   {seconds:.0f} s   (Ctrl-C keeps the best)", no_wrap=True)

    with Live(console=console, get_renderable=line, transient=True, redirect_stdout=False):
        yield tell
