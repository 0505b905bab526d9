"""Resolves the names by which rows refer to each other."""

from collections import Counter
from collections.abc import Sequence

from catalog_design.workbook.records import Record
from catalog_design.workbook.text import listed, suggestion

_MOST_SUGGESTIONS = 10


class Index:
    """The position of each named row. `records` is None where their sheet could not be read.

    No reference to such a sheet is a fault of its own, so that one cause gives one message.
    """

    def __init__(self, noun: str, records: Sequence[Record] | None) -> None:
        self.noun = noun
        self.records = list(records or ())
        self.names = [record.text(noun) for record in self.records]
        self._complete = records is not None
        self._positions: dict[str, int] = {}
        self._suggestions = 0
        for position, name in enumerate(self.names):
            if name:
                self._positions.setdefault(name, position)
        counts = Counter(name.casefold() for name in self._positions)
        self._folded = {
            name.casefold(): position
            for name, position in self._positions.items()
            if counts[name.casefold()] == 1
        }

    def report_repeats(self) -> None:
        for position, (name, record) in enumerate(zip(self.names, self.records, strict=True)):
            if name and self._positions[name] != position:
                first = self.records[self._positions[name]].place(self.noun).cell
                record.fault(self.noun, f"{self.noun} '{name}' is repeated; it is also in {first}")

    def get(self, name: str) -> int | None:
        """By exact name, or regardless of letter case where that leaves no doubt."""
        position = self._positions.get(name)
        return self._folded.get(name.casefold()) if position is None else position

    def find(self, record: Record, column: str, name: str | None = None) -> int | None:
        """The row that a cell names. An unknown name is a fault; an empty cell is None."""
        name = record.text(column) if name is None else name
        position = self.get(name)
        if position is None and name and self._complete:
            self._suggestions += 1
            hint = (
                suggestion(name, self._positions) if self._suggestions <= _MOST_SUGGESTIONS else ""
            )
            first = record.sheet.fields[0].name
            owner = record.text(first) if first != column and record.cells is None else ""
            where = f" in {first} '{owner}'" if owner else ""
            record.fault(column, f"unknown {self.noun} '{name}'{where}{hint}")
        return position

    def find_all(self, record: Record, column: str) -> list[int]:
        """The rows that a cell names, separated by commas."""
        text = record.text(column)
        names = [text] if self.get(text) is not None else listed(text)
        positions = (self.find(record, column, name) for name in names)
        return list(dict.fromkeys(position for position in positions if position is not None))

    def means_all(self, name: str) -> bool:
        return name.casefold() == "all" and name not in self._positions


def used_first(noun: str, records: Sequence[Record] | None, names: set[str]) -> tuple[Index, int]:
    """An index with the rows that are not among `names` last, and the number before them."""
    index = Index(noun, records)
    index.report_repeats()
    used = {index.get(name) for name in names} - {None}
    if records is None or len(used) == len(records):
        return index, len(used)
    order = sorted(range(len(records)), key=lambda position: position not in used)
    return Index(noun, [records[position] for position in order]), len(used)
