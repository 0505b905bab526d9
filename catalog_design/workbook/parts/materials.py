"""The user's materials and the built-in grades."""

import re
from dataclasses import replace

from catalog_design.model import Material
from catalog_design.model.catalogs import GRADES
from catalog_design.workbook.names import Index
from catalog_design.workbook.records import Record
from catalog_design.workbook.schema import MATERIALS
from catalog_design.workbook.source import Source
from catalog_design.workbook.text import suggestion

_GRADE = re.compile(r"(S\d{3})(JR|J0|J2|K2|[NM]L?)?H?")
# Beyond any real material: the unit is probably wrong.
_IMPLAUSIBLE = {"E": 1300e9, "fy": 5000e6, "density": 25_000.0}


class Materials:
    def __init__(self, source: Source) -> None:
        self._readable = source.records[MATERIALS.name] is not None
        self._names = Index("material", source.records[MATERIALS.name])
        self._names.report_repeats()
        self._own = [_material(record) for record in self._names.records]

    def of(self, group: Record) -> Material | None:
        name = group.text("material")
        if (position := self._names.get(name)) is not None:
            return self._own[position]
        grade = _grade(name)
        if grade is None and name and self._readable:
            hint = suggestion(name, (*self._names.names, *GRADES))
            group.fault(
                "material", f"unknown material '{name}' in group '{group.text('group')}'{hint}"
            )
        if grade is not None and (position := self._names.get(grade.name)) is not None:
            return self._own[position]
        return grade


def _grade(name: str) -> Material | None:
    match = _GRADE.fullmatch(name.upper().replace(" ", ""))
    return GRADES.get(match[1]) if match else None


def _material(record: Record) -> Material:
    name = record.text("material")
    grade = _grade(name)
    for column, most in _IMPLAUSIBLE.items():
        if column != "density" and grade is None and not record.has(column):
            record.fault(column, f"{column} of material '{name}' is empty")
        if record.number(column) > most:
            record.warn(
                column, f"{column} of material '{name}' is beyond any metal; check its unit"
            )
    if record.number("nu") >= 0.5:
        record.fault("nu", f"nu of material '{name}' must be below 0.5")
    material = Material(
        name,
        record.number("E", grade.modulus if grade else 0.0),
        record.number("fy", grade.fy if grade else 0.0),
        record.number("density"),
        record.number("nu"),
        record.optional("price"),
    )
    return (
        replace(material, fy_steps=grade.fy_steps)
        if grade and material.fy == grade.fy
        else material
    )
