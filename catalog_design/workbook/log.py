"""Gathers faults and warnings, so that all of them are told at once."""

from collections import Counter
from dataclasses import dataclass, field

from catalog_design.model import Fault, InputError, Place

_MOST_FAULTS_PER_SHEET = 200
_MOST_WARNINGS_PER_SHEET = 30


@dataclass
class Log:
    faults: list[Fault] = field(default_factory=list)
    notes: list[Fault] = field(default_factory=list)

    def fault(self, message: str, place: Place) -> None:
        self.faults.append(Fault(message, place))

    def warn(self, message: str, place: Place) -> None:
        self.notes.append(Fault(message, place))

    def raise_faults(self) -> None:
        if self.faults:
            raise InputError(_shortened(self.faults, _MOST_FAULTS_PER_SHEET, "faults"))

    def warnings(self) -> tuple[str, ...]:
        return tuple(map(str, _shortened(self.notes, _MOST_WARNINGS_PER_SHEET, "warnings")))


def _shortened(entries: list[Fault], most: int, noun: str) -> list[Fault]:
    counts: Counter[str] = Counter()
    kept = []
    for entry in dict.fromkeys(entries):
        counts[entry.place.sheet] += 1
        if counts[entry.place.sheet] <= most:
            kept.append(entry)
    return kept + [
        Fault(f"and {count - most:,} more {noun} on this sheet", Place(sheet))
        for sheet, count in counts.items()
        if count > most
    ]
