"""The user's own catalogs, beside the built-in ones."""

import re
from dataclasses import replace
from typing import cast

from catalog_design.model import Place, Process, Section
from catalog_design.model.catalogs import BUILTIN_CATALOGS, builtin_catalog, named_section
from catalog_design.workbook.bounds import MAX_CATALOG_ROWS
from catalog_design.workbook.inches import doubt_of_inches
from catalog_design.workbook.maker import cheaper
from catalog_design.workbook.parts.outside import is_table_row, read_outside_table
from catalog_design.workbook.records import Record
from catalog_design.workbook.schema import CATALOG, GROUPS
from catalog_design.workbook.source import Source
from catalog_design.workbook.text import key, listed, nearest, suggestion
from sections.names import process_in

# The columns of Catalog, and the attribute of a section that each one sets.
PROPERTIES = {"A": "area", "Iy": "iy", "Iz": "iz", "Wel": "wel", "Wpl": "wpl"}
PROPERTIES |= {
    "It": "torsion_constant",
    "height": "height",
    "width": "width",
    "thickness": "thickness",
}
_AGREEMENT = 0.02
_SLIP = 0.75
_MOST_QUERIED = 20
_BUILTIN_BY_KEY = {key(name): name for name in BUILTIN_CATALOGS} | {
    key(" ".join(reversed(name.split()))): name for name in BUILTIN_CATALOGS
}


class Catalogs:
    """`tables` holds the sections of each row of Catalog that stands for a whole table."""

    def __init__(self, source: Source) -> None:
        self.tables: dict[int, list[Section]] = {}
        self._readable = source.records[CATALOG.name] is not None
        self._own: dict[str, dict[str, Section]] = {}
        self._flawed: set[str] = set()
        self._rows: dict[int, Record] = {}
        self._joined: dict[tuple[str, ...], tuple[Section, ...]] = {}
        self._spellings = _spellings(source)
        for record in source.rows(CATALOG):
            self._add(record, source)
            if sum(map(len, self.tables.values())) > MAX_CATALOG_ROWS:
                record.fault(
                    "file", f"the tables have more than {MAX_CATALOG_ROWS:,} sections, the most"
                )
                self._readable = False
                break

    def _add(self, record: Record, source: Source) -> None:
        name = self._spellings[record.text("catalog")]
        sections = self._own.setdefault(name, {})
        if is_table_row(record):
            for column in ("section", "curve", "class", "price", *PROPERTIES):
                if record.has(column):
                    record.fault(column, f"a row that names a file or a sheet takes no {column}")
            found = self.tables[record.row] = read_outside_table(record, source)
        else:
            found = [section] if (section := _section(record)) else []
        if not found:
            self._flawed.add(name)
        for section in found:
            if section.name in sections:
                first = self._rows[id(sections[section.name])]
                if first.text("catalog") == record.text("catalog"):
                    message = f"section '{section.name}' is repeated in catalog '{name}'"
                    record.fault("section", message)
                elif cheaper(sections[section.name], section) is not section:
                    continue
            sections[section.name] = section
            self._rows[id(section)] = record

    def place(self, section: Section, column: str) -> Place | None:
        """Where a property of one of the user's sections stands, or is missing."""
        record = self._rows.get(id(section))
        return record.place(column) if record else None

    def of(self, group: Record) -> tuple[Section, ...] | None:
        """The sections of a group's catalogs, by rising area. None after a fault."""
        text = group.text("catalog")
        names = [
            self._resolve(name, group)
            for name in ([text] if text in self._spellings else listed(text))
        ]
        known = tuple(name for name in names if name is not None and name not in self._flawed)
        if len(known) < len(names):
            return None
        if known not in self._joined:
            self._joined[known] = self._join(known, group)
        return self._joined[known]

    def _resolve(self, name: str, group: Record) -> str | None:
        alike = [own for own in self._own if _folded(own) == _folded(name)]
        if name in self._own or len(alike) == 1:
            return name if name in self._own else alike[0]
        if key(name) not in _BUILTIN_BY_KEY and self._readable:
            hint = suggestion(name, (*self._own, *BUILTIN_CATALOGS))
            if key(name) in ("chs", "shs", "rhs"):
                hint = f"; say '{name.upper()} hot' or '{name.upper()} cold'"
            group.fault(
                "catalog", f"unknown catalog '{name}' in group '{group.text('group')}'{hint}"
            )
        return _BUILTIN_BY_KEY.get(key(name))

    def _join(self, names: tuple[str, ...], group: Record) -> tuple[Section, ...]:
        """A section that several catalogs offer counts once, at its lowest price."""
        joined: dict[str, Section] = {}
        for name in names:
            for section in self._own[name].values() if name in self._own else builtin_catalog(name):
                other = joined.setdefault(section.name, section)
                if other is section:
                    continue
                if repr(replace(other, price_per_metre=section.price_per_metre)) != repr(section):
                    group.fault(
                        "catalog", f"these catalogs differ on section '{section.name}'; rename one"
                    )
                joined[section.name] = cheaper(other, section)
        return tuple(sorted(joined.values(), key=lambda section: section.area))


def _folded(name: str) -> str:
    return re.sub(r"[\s_]", "", name.casefold())


def _spellings(source: Source) -> dict[str, str]:
    """The catalog that each name in Catalog stands for.

    `Yard` and `yard` are one, unless Groups uses both. A name that no group uses, but that is
    nearly one in use, is probably a slip that takes its row out of the search.
    """
    texts = {record.text("catalog") for record in source.rows(GROUPS)}
    used = texts | {name for text in texts for name in listed(text)}
    firsts = {record.text("catalog"): record for record in reversed(source.rows(CATALOG))}
    alike: dict[str, list[str]] = {}
    for name in sorted(firsts, key=lambda name: (name not in used, firsts[name].row)):
        alike.setdefault(_folded(name), []).append(name)
    spellings = {}
    for first, *others in alike.values():
        spellings[first] = first
        for name in others:
            spellings[name] = name if name in used else first
            if name in used:
                message = f"'{name}' and '{first}' are two catalogs, as Groups uses both names"
                firsts[name].warn("catalog", message)
    folded = set(map(_folded, used))
    idle = [names[0] for each, names in alike.items() if each not in folded]
    for name in idle[:_MOST_QUERIED]:
        if meant := nearest(name, firsts.keys() & used, _SLIP):
            firsts[name].warn("catalog", f"no group uses '{name}'; did you mean '{meant}'?")
    return spellings


def _section(record: Record) -> Section | None:
    name = record.text("section")
    if not record.has("section"):
        record.fault("section", "give a section, or a file or a sheet with a table of sections")
    if not name or None in record.values.values():
        return None
    given = {
        attribute: record.number(column)
        for column, attribute in PROPERTIES.items()
        if record.has(column)
    }
    process = cast(Process | None, record.text("process") or process_in(record.text("catalog")))
    try:
        section = named_section(name, process)
        _compare(record, section)
        if doubt := doubt_of_inches(section, name):
            record.warn("section", doubt)
    except ValueError as error:
        if "area" not in given:
            record.fault("section", f"{error}; or else give its area A")
            return None
        section = Section(name, "custom", given["area"], process=process)
    section = replace(
        section,
        curve=record.text("curve") or None,
        section_class=int(record.text("class")) if record.has("class") else None,
        price_per_metre=record.optional("price"),
        **given,  # type: ignore[arg-type]
    )
    if section.wel > section.wpl * (1 + _AGREEMENT):
        record.fault("Wel", f"Wel of section '{name}' is above its Wpl, which cannot be")
    return section


def _compare(record: Record, standard: Section) -> None:
    for column, attribute in PROPERTIES.items():
        ratio = record.number(column) / getattr(standard, attribute)
        if abs(ratio - 1) > _AGREEMENT:
            message = f"{column} is {ratio:.3g} times that of the geometry of {standard.name}"
            record.warn(column, f"{message}; yours is used")
