"""Gathers faults and warnings, so that all of them are told at once, and each cause once."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace

from catalog_design.model import Fault, InputError, Place

_MOST_FAULTS_PER_SHEET = 200
_MOST_WARNINGS_PER_SHEET = 30
_MOST_UNREAD = 50
_FEWEST_ALIKE = 3
_MOST_CELLS_NAMED = 5
_ROW_NOUNS = "node|member|ring|group|material|catalog|case|combination|history|rule|chord"
# The name of the row at fault and any figures do not tell causes apart; other quoted words do.
_PARTICULARS = re.compile(
    rf"(?<!unknown )\b(?:{_ROW_NOUNS}) '.*?'(?!\w)|((?<!\w)'.*?'(?!\w))|-?\d[\d.,]*"
)


@dataclass
class Log:
    """`unread` has a phrase for each thing that holds numbers and was not read."""

    faults: list[Fault] = field(default_factory=list)
    notes: list[Fault] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)

    def fault(self, message: str, place: Place) -> None:
        self.faults.append(Fault(message, place))

    def warn(self, message: str, place: Place) -> None:
        self.notes.append(Fault(message, place))

    def raise_faults(self) -> None:
        if self.faults:
            raise InputError(_shortened(self.faults, _MOST_FAULTS_PER_SHEET, "faults"))

    def warnings(self) -> tuple[str, ...]:
        return tuple(map(str, _shortened(self.notes, _MOST_WARNINGS_PER_SHEET, "warnings")))

    def unread_phrases(self) -> tuple[str, ...]:
        phrases = list(dict.fromkeys(self.unread))
        rest = len(phrases) - _MOST_UNREAD
        return (*phrases[:_MOST_UNREAD], f"{rest:,} more") if rest > 1 else tuple(phrases)


def _shortened(entries: list[Fault], most: int, noun: str) -> list[Fault]:
    counts: Counter[str] = Counter()
    kept = []
    for entry in _once_for_each_cause(list(dict.fromkeys(entries))):
        counts[entry.place.sheet] += 1
        if counts[entry.place.sheet] <= most:
            kept.append(entry)
    return kept + [
        Fault(f"and {count - most:,} more {noun} on this sheet", Place(sheet))
        for sheet, count in counts.items()
        if count > most
    ]


def _once_for_each_cause(entries: list[Fault]) -> list[Fault]:
    """Entries that say the same of several cells in one column become the first, with a count."""
    causes: dict[tuple[str, str, str], list[Fault]] = {}
    for entry in entries:
        wording = _PARTICULARS.sub(lambda match: match[1] or "", entry.message[:1000])
        column = entry.place.cell.rstrip("0123456789")
        causes.setdefault((entry.place.sheet, column, wording), []).append(entry)
    told: dict[Fault, Fault | None] = {}
    for first, *others in causes.values():
        cells = list(dict.fromkeys(each.place.cell for each in (first, *others)))
        if len(cells) >= _FEWEST_ALIKE:
            told |= dict.fromkeys(others)
            told[first] = replace(first, message=f"{first.message} ({_counted(cells)})")
    return [kept for entry in entries if (kept := told.get(entry, entry))]


def _counted(cells: list[str]) -> str:
    named = cells if len(cells) <= _MOST_CELLS_NAMED else [*cells[:3], "...", cells[-1]]
    return f"{len(cells):,} cells like this: {', '.join(named)}"
