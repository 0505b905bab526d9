"""From a workbook to a model."""

import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from catalog_design.model import InputError, Model, Place
from catalog_design.workbook import schema
from catalog_design.workbook.echo import input_sheets
from catalog_design.workbook.names import Index
from catalog_design.workbook.other_sheets import check_other_sheets
from catalog_design.workbook.overrides import Override
from catalog_design.workbook.parts.cases import read_cases, read_combinations, read_histories
from catalog_design.workbook.parts.catalogs import Catalogs
from catalog_design.workbook.parts.coverage import check_coverage
from catalog_design.workbook.parts.drawing import check_drawing
from catalog_design.workbook.parts.groups import read_groups
from catalog_design.workbook.parts.layout import Layout, read_layout
from catalog_design.workbook.parts.limits import read_limits
from catalog_design.workbook.parts.loads import read_loads
from catalog_design.workbook.parts.materials import Materials
from catalog_design.workbook.parts.needs import check_needs
from catalog_design.workbook.parts.outside import is_table_row, sheets_with_tables, table_file
from catalog_design.workbook.parts.rules import read_joints, read_rules
from catalog_design.workbook.parts.seismic import read_spectra
from catalog_design.workbook.parts.settings import read_settings
from catalog_design.workbook.parts.stated import check_stated
from catalog_design.workbook.source import Source, read_source
from catalog_design.workbook.text import key

_STRUCTURE = (schema.NODES, schema.MEMBERS, schema.RINGS)


def read_model(path: Path, overrides: Iterable[Override] = ()) -> Model:
    """Reads a workbook or a folder of CSV files. Raises InputError with every fault."""
    source = read_source(Path(path), overrides)
    for sheet in (schema.GROUPS, schema.CASES, schema.COMBINATIONS):
        if source.lacks(sheet):
            source.log.fault(f"the sheet {sheet.name} is missing or empty", Place(sheet.name))
    if any(source.records[sheet.name] is None for sheet in _STRUCTURE):
        # Without its kind of structure, the other sheets would be judged as those of another.
        source.log.raise_faults()
    catalogs = Catalogs(source)
    layout = read_layout(source)
    model = _build(source, layout, catalogs)
    check_other_sheets(source, sheets_with_tables(source))
    source.log.raise_faults()
    check_coverage(model, source.log)
    source.log.raise_faults()
    sheets = input_sheets(source.tables, catalogs.tables)
    warnings = check_drawing(layout) + source.log.warnings()
    return replace(model, warnings=warnings, sheets=sheets, unread=source.log.unread_phrases())


def _build(source: Source, layout: Layout, catalogs: Catalogs) -> Model:
    """The model is sound only if no fault was logged."""
    case_names = Index("case", source.rows(schema.CASES) or None)
    settings = read_settings(source.settings, case_names, layout)
    groups = read_groups(layout, Materials(source), catalogs, settings)
    check_needs(groups, layout, catalogs, settings)
    check_stated(source, layout, groups)
    spectra, masses = read_spectra(source, case_names, layout)
    cases = read_cases(case_names, spectra)
    return Model(
        groups=tuple(groups.values()),
        cases=cases,
        loads=read_loads(source.rows(schema.LOADS), case_names, layout),
        combinations=read_combinations(source.rows(schema.COMBINATIONS), cases),
        nodes=tuple(layout.nodes.values())[: layout.node_count],
        members=tuple(layout.members.values()),
        rings=tuple(layout.rings.values()),
        limits=read_limits(source.rows(schema.LIMITS), layout),
        masses=masses,
        histories=read_histories(source.rows(schema.HISTORIES), cases),
        size_rules=read_rules(source.rows(schema.RULES), layout, groups),
        joints=read_joints(source.rows(schema.JOINTS), layout, groups),
        settings=settings,
    )


def input_files(path: Path, overrides: Iterable[Override] = ()) -> tuple[Path, ...]:
    """Every existing file that the model is read from, the tables that Catalog points to last.

    It does not raise for a faulty model, which is `read_model`'s to report.
    """
    path = Path(path)
    try:
        source = read_source(path, overrides)
    except InputError:
        return tuple(
            each for each in (sorted(path.iterdir()) if path.is_dir() else [path]) if each.is_file()
        )
    names = {key(sheet.name) for sheet in schema.SHEETS}
    own = sorted(file for name, file in source.book.files.items() if key(name) in names) or [path]
    tables = [table_file(row, source) for row in source.rows(schema.CATALOG) if is_table_row(row)]
    # Path.is_file raises for a name that is too long, and a cell may hold anything.
    existing = [file for file in tables if file and os.path.isfile(file)]  # noqa: PTH113
    return tuple(dict.fromkeys((*own, *existing)))
