"""Groups: their material, their named section and their candidates."""

import math
from itertools import compress, product

from catalog_design.model import Dimension, Group, Section, Settings
from catalog_design.model.catalogs import named_section
from catalog_design.workbook.inches import doubt_of_inches
from catalog_design.workbook.parts.catalogs import Catalogs
from catalog_design.workbook.parts.layout import Layout
from catalog_design.workbook.parts.materials import Materials
from catalog_design.workbook.parts.size_range import size_range
from catalog_design.workbook.records import Record
from catalog_design.workbook.text import suggestion

_DIMENSIONS: tuple[Dimension, ...] = ("area", "height", "width", "thickness")
_TOLERANCE = 1e-9


def read_groups(
    layout: Layout, materials: Materials, catalogs: Catalogs, settings: Settings
) -> dict[int, Group]:
    """The groups in use that have no fault."""
    groups = {}
    for number, record in enumerate(layout.group_names.records):
        material, catalog = materials.of(record), catalogs.of(record)
        if not record.has("catalog") and record.text("fixed") == "no":
            record.fault("catalog", f"catalog of group '{record.text('group')}' is empty")
        if catalog is None or (number >= layout.group_count > 0):
            continue
        section, is_fixed = _named(record, catalog), record.text("fixed") == "yes"
        if is_fixed and not record.has("section"):
            record.fault("section", f"group '{record.text('group')}' is fixed, but has no section")
        candidates = ((section,) if section else ()) if is_fixed else _candidates(record, catalog)
        if material is None or not candidates:
            continue
        is_sized = settings.sizing == "continuous" and not is_fixed
        groups[number] = Group(
            record.text("group"),
            material,
            candidates,
            section,
            size_range(record, candidates, material, layout.is_plate) if is_sized else None,
            record.optional("max slenderness"),
            record.text("plastic") == "yes",
            record.number("strength factor"),
            record.place(),
            record.place("section"),
        )
    _warn_of_unused_sizes(layout, settings)
    return groups


def _warn_of_unused_sizes(layout: Layout, settings: Settings) -> None:
    for column in ("thickness", "width") if settings.sizing == "catalog" else ():
        for record in [record for record in layout.group_names.records if record.has(column)][:1]:
            message = f"{column} is for continuous sizing only; min and max {column} are filters"
            record.warn(column, message)


def _candidates(record: Record, catalog: tuple[Section, ...]) -> tuple[Section, ...]:
    candidates = catalog
    for dimension, end in product(_DIMENSIONS, ("min", "max")):
        column = f"{end} {dimension}"
        if candidates and record.has(column) and record.optional(column) is not None:
            candidates = _filtered(record, candidates, end, dimension)
    return candidates


def _filtered(
    record: Record, sections: tuple[Section, ...], end: str, dimension: Dimension
) -> tuple[Section, ...]:
    name, column = record.text("group"), f"{end} {dimension}"
    sizes = [each.dimension(dimension) for each in sections]
    if lacking := [each for each in sections if math.isnan(each.dimension(dimension))]:
        message = f"group '{name}' has a {column}, but section '{lacking[0].name}'"
        record.fault(column, f"{message} has no {dimension}")
        return ()
    bound, sign = record.number(column), 1 if end == "max" else -1
    passing = tuple(
        compress(sections, (sign * (size - bound) <= _TOLERANCE * bound for size in sizes))
    )
    if not passing:
        scale, unit = (1e4, "cm2") if dimension == "area" else (1e3, "mm")
        record.fault(
            column,
            f"{column} leaves group '{name}' no candidate section: before this filter the "
            f"{dimension} runs from {min(sizes) * scale:.4g} to {max(sizes) * scale:.4g} {unit}",
        )
    return passing


def _named(record: Record, catalog: tuple[Section, ...]) -> Section | None:
    """From the catalog if it is there, so that it keeps its price; otherwise of any size."""
    name = record.text("section")
    if not name:
        return None
    if catalog and catalog[0].shape == "PL" and name[0].isdigit():
        name = f"PL {name}"
    by_name = {section.name: section for section in catalog}
    if name in by_name:
        return by_name[name]
    alike = [
        each
        for each in catalog
        if each.shape == "custom" and each.name.casefold() == name.casefold()
    ]
    if len(alike) == 1:
        return alike[0]
    try:
        section = _standard(name, by_name)
    except ValueError as error:
        hint = suggestion(name, (each.name for each in catalog if each.shape == "custom"))
        record.fault("section", f"group '{record.text('group')}': {error}{hint}")
        return None
    if doubt := doubt_of_inches(section, name):
        record.warn("section", doubt)
    return by_name.get(section.name, section)


def _standard(name: str, catalog: dict[str, Section]) -> Section:
    """The catalog settles hot or cold if it has only one of them, of this size or at all."""
    hot = named_section(name, "hot")
    if hot.shape == "PL":
        return hot
    try:
        cold = named_section(name, "cold")
    except ValueError:
        cold = None
    listed = [each for each in (hot, cold) if each and each.name in catalog]
    if len(listed) == 1:
        return listed[0]
    alike = [each for each in catalog.values() if each.shape == hot.shape] or catalog.values()
    processes = {each.process for each in alike} - {None}
    return named_section(name, processes.pop() if len(processes) == 1 else None)
