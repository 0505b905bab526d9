"""Columns of the user's own may repeat in words what was read, but not contradict it."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping

from catalog_design.model import Group
from catalog_design.workbook.files.grid import Unreadable
from catalog_design.workbook.parts.layout import Layout
from catalog_design.workbook.parts.stated_ends import Ends, is_end_condition
from catalog_design.workbook.parts.stated_units import UNIT_HEADER, is_surely_unit, unit_conflict
from catalog_design.workbook.records import Record
from catalog_design.workbook.schema import CATALOG, GROUPS, LOADS, MATERIALS, MEMBERS, NODES, RINGS
from catalog_design.workbook.source import Source
from catalog_design.workbook.table import Table
from catalog_design.workbook.text import DASHES, key, listed, name_of
from catalog_design.workbook.topics import is_remark, words_of
from sections.names import process_in, without_process, without_shape

_LONGEST = 100
_GRADE = re.compile(r"\b[sq] ?(235|275|345|355|420|450|460|500|550|690)(?!\d)", re.IGNORECASE)
_OLD_GRADES = {"fe360": 235, "st37": 235, "fe430": 275, "st44": 275, "fe510": 355, "st52": 355}
_OLD_GRADES |= {"a36": 250} | {str(fy): fy for fy in (235, 275, 355, 420, 460)}
_GRADE_HEADER = re.compile(r"\b(mat|material|grade|steel|quality|stahl\w*|güte|werkstoff|acier)\b")
_PROCESS_HEADER = re.compile(r"\b(process|finish|form(ed|ing)|manufactur|fabricat|standard|spec)")
_OTHER_PARTS = re.compile(r"\b(bolt|weld|gusset|anchor|(end|base) ?plate|alt|previous|old)")
_POINT = re.compile(r"(point|concentrated|nodal)( loads?| force)?")
_SPREAD = re.compile(r"(udl|uniform(ly distributed)?|distributed|line)( loads?)?")
_AREA = re.compile(r"(area|surface)( loads?)?")


def check_stated(source: Source, layout: Layout, groups: Mapping[int, Group]) -> None:
    judge = _Judge(layout, groups)
    refused = {fault.place for fault in source.log.faults}
    for name, table in source.tables.items():
        records = {NODES.name: layout.node_names, MEMBERS.name: layout.member_names}
        records[GROUPS.name] = layout.group_names
        rows = records[name].records if name in records else source.rows(table.sheet)
        for at, header in _own_columns(table):
            if table.place(table.header_row, at) in refused:
                continue
            cells = {
                number: name_of(cell)[:_LONGEST]
                for number, record in enumerate(rows)
                if (cell := table.rows[record.row].get(at, "-")) not in DASHES
                and not isinstance(cell, Unreadable)
            }
            kinds = _kinds(header, set(cells.values()))
            for number, text in cells.items() if kinds else ():
                if conflict := judge.conflict(kinds, number, rows[number], header, text):
                    row = rows[number].row
                    source.log.fault(
                        f"'{header}' says '{text}', but {conflict}", table.place(row, at)
                    )


def _own_columns(table: Table) -> Iterator[tuple[int, str]]:
    for at, column in () if table.sheet.per_case else table.columns.items():
        if column.field is None and not is_remark(column.title):
            yield at, column.title


def _kinds(header: str, texts: set[str]) -> set[str]:
    """What a column speaks of. One mark in a list may look like a grade or a unit by chance."""
    title = words_of(header)

    def mostly(count: int) -> bool:
        return 2 * count >= len(texts)

    found = {
        "unit": UNIT_HEADER.search(title) or mostly(sum(map(is_surely_unit, texts))),
        "process": _PROCESS_HEADER.search(title) or any(map(_is_process, texts)),
        "grade": not _OTHER_PARTS.search(title)
        and (_GRADE_HEADER.search(title) or mostly(sum(bool(_GRADE.match(t)) for t in texts))),
        "end": any(map(is_end_condition, texts)),
        "load": any(
            each.fullmatch(words_of(t)) for t in texts for each in (_POINT, _SPREAD, _AREA)
        ),
    }
    return {kind for kind, is_found in found.items() if is_found}


def _is_process(text: str) -> bool:
    """`cold formed SHS`, but not `cold store` or the mark `CF1`."""
    if process_in(text) is None:
        return False
    rest = without_shape(without_process(text))
    return not re.search(r"\w", re.sub(rf"{_GRADE.pattern}\w*|steel|tubes?|sections?", "", rest))


def _grade_in(text: str) -> int | None:
    return int(match[1]) if (match := _GRADE.search(text)) else _OLD_GRADES.get(key(text))


def _grade_conflict(text: str, name: str, fy: float) -> str | None:
    """A material that is not named after a grade may have a reduced strength."""
    said, own = _grade_in(text), _grade_in(name)
    if said is None or (said == own if own else not fy > (said + 0.5) * 1e6):
        return None
    return f"the material that is read is {name}; a grade belongs in 'material' of Groups"


def _load_conflict(record: Record, text: str) -> str | None:
    words, is_spread = words_of(text), record.has("qx") or record.has("qy")
    is_point = any(map(record.has, ("Fx", "Fy", "Fz")))
    if is_spread and not is_point and (_POINT.fullmatch(words) or _AREA.fullmatch(words)):
        return "qx and qy are read per metre, along the whole member"
    if is_point and not is_spread and record.has("member") and _SPREAD.fullmatch(words):
        return "Fx and Fy are read as a point load; a uniform load is qx or qy"
    return None


class _Judge:
    def __init__(self, layout: Layout, groups: Mapping[int, Group]) -> None:
        self._layout, self._groups, self._ends = layout, groups, Ends(layout)
        self._members: defaultdict[int, list[int]] = defaultdict(list)
        for number, member in layout.members.items():
            self._members[member.group].append(number)
        self._materials: defaultdict[str, dict[str, float]] = defaultdict(dict)
        for number, group in groups.items():
            catalogs = layout.group_names.records[number].text("catalog")
            for name in (catalogs, *listed(catalogs)):
                self._materials[key(name)][group.material.name] = group.material.fy
        self._processes: dict[int, set[str | None]] = {}

    def conflict(
        self, kinds: set[str], number: int, record: Record, header: str, text: str
    ) -> str | None:
        """What was read in place of what the cell says. `number` is the row's in its index."""
        return (
            (unit_conflict(record, text) if "unit" in kinds else None)
            or (self._process(record, text) if "process" in kinds else None)
            or (self._grade(record, text) if "grade" in kinds else None)
            or (self._end(number, record, header, text) if "end" in kinds else None)
            or (_load_conflict(record, text) if "load" in kinds and record.sheet is LOADS else None)
        )

    def _group_of(self, record: Record) -> int | None:
        if record.sheet not in (GROUPS, MEMBERS, RINGS):
            return None
        number = self._layout.group_names.get(record.text("group"))
        return number if number in self._groups else None

    def _process(self, record: Record, text: str) -> str | None:
        read: set[str | None] = set()
        if record.sheet is CATALOG:
            own = process_in(record.text("section")) or record.text("process")
            read = {own or process_in(record.text("catalog"))}
        elif (number := self._group_of(record)) is not None:
            if number not in self._processes:
                group = self._groups[number]
                sections = (*group.candidates, group.section)
                self._processes[number] = {each.process for each in sections if each}
            read = self._processes[number]
        if (said := process_in(text)) and (others := read - {said, None}):
            return (
                f"sections are read as {others.pop()}; the catalog and the section's name say which"
            )
        return None

    def _grade(self, record: Record, text: str) -> str | None:
        read: dict[str, float] = {}
        if record.sheet is CATALOG:
            read = self._materials[key(record.text("catalog"))]
        elif record.sheet is MATERIALS:
            read = {record.text("material"): record.number("fy")}
        elif (number := self._group_of(record)) is not None:
            material = self._groups[number].material
            read = {material.name: material.fy}
        return next(filter(None, (_grade_conflict(text, *each) for each in read.items())), None)

    def _end(self, number: int, record: Record, header: str, text: str) -> str | None:
        if record.sheet is NODES:
            return self._ends.node_conflict(number, record, text)
        members = {MEMBERS.name: [number], GROUPS.name: self._members.get(number, [])}
        conflicts = (
            self._ends.member_conflict(member, header, text)
            for member in members.get(record.sheet.name, [])
        )
        return next(filter(None, conflicts), None)
