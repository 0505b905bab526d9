"""Masses and spectra."""

from itertools import pairwise
from typing import Any

from catalog_design.model import Mass, Spectrum
from catalog_design.workbook.names import Index
from catalog_design.workbook.parts.layout import Layout, directions
from catalog_design.workbook.records import Record
from catalog_design.workbook.schema import MASSES, SPECTRA
from catalog_design.workbook.source import Source

_NEEDS = {"NTC": ("ag", "F0", "Tc*"), "EC8 type 1": ("ag",), "EC8 type 2": ("ag",), "table": ()}
_ONE_PER_CASE = ("code", "direction", "soil", "ag", "F0", "Tc*", "damping", "behaviour factor")
_POINT = ("period", "acceleration")
_IMPLAUSIBLE_ACCELERATION = 15.0


def read_masses(records: list[Record], layout: Layout) -> tuple[Mass, ...]:
    masses = []
    for record in records:
        node, mass = layout.node(record, "node"), record.number("mass")
        for direction in directions(record, "direction", layout.axes):
            if node is not None and mass:
                masses.append(Mass(node, direction, mass, record.place("mass")))
    return tuple(masses)


def read_spectra(
    source: Source, cases: Index, layout: Layout
) -> tuple[dict[int, Spectrum], tuple[Mass, ...]]:
    """The spectrum of each seismic case, and the masses that they move."""
    faults = len(source.log.faults)
    masses = read_masses(source.rows(MASSES), layout)
    masses_known = source.records[MASSES.name] is not None and len(source.log.faults) == faults
    rows: dict[int | None, list[Record]] = {}
    for record in source.rows(SPECTRA):
        rows.setdefault(cases.find(record, "case"), []).append(record)
    moving = {
        mass.direction for mass in masses if mass.direction not in layout.nodes[mass.node].held
    }
    spectra = {}
    for case, record in enumerate(cases.records):
        name = cases.names[case]
        if record.text("kind") != "seismic":
            if case in rows and record.text("kind"):
                rows[case][0].fault(
                    "case", f"case '{name}' has a spectrum, but its kind is not seismic"
                )
        elif layout.is_plate:
            record.fault("kind", f"case '{name}' is seismic, which a plate cannot be analysed for")
        else:
            if case in rows:
                spectra[case] = _spectrum(rows[case], layout)
            elif source.records[SPECTRA.name] is not None:
                record.fault(
                    "kind", f"the seismic case '{name}' has no spectrum; give it a row in Spectra"
                )
            direction = spectra[case].direction if case in spectra else None
            if masses_known and (not masses or direction not in (None, *moving)):
                where = f" that are free to move along {direction}" if masses else ""
                record.fault(
                    "kind", f"the seismic case '{name}' has no masses{where}; give them in Masses"
                )
    return spectra, masses


def _spectrum(records: list[Record], layout: Layout) -> Spectrum:
    """Each of a table's other values may stand in any of its rows."""
    name = records[0].text("case")
    given = {column: _one_row(records, column) for column in _ONE_PER_CASE}
    code: Any = given["code"].text("code")
    soil: Any = given["soil"].text("soil") or "A"
    direction: Any = given["direction"].text("direction") or "x"
    for column in ("code", *_NEEDS.get(code, ())):
        if not given[column].has(column):
            records[0].fault(column, f"the spectrum of case '{name}' needs {column}")
    if direction not in layout.axes:
        given["direction"].fault(
            "direction", "a plane model (without z in Nodes) has no direction z"
        )
    if code == "table":
        points = _points(records)
        _warn_of_unused(given, ("soil", "ag", "F0", "Tc*"), code)
    else:
        points = []
        _check_code_row(records, given, code)
    damping = given["damping"].number("damping", Spectrum.damping)
    if damping >= 1:
        given["damping"].fault(
            "damping", f"damping is {damping:g}, but must be a fraction: 0.05 is 5 %"
        )
    behaviour = given["behaviour factor"].optional("behaviour factor")
    if behaviour is not None and behaviour < 1:
        given["behaviour factor"].fault(
            "behaviour factor", "the behaviour factor must be 1 or more"
        )
    ag, f0, tc_star = (given[column].number(column) for column in _NEEDS["NTC"])
    periods, accelerations = (tuple(point.number(column) for point in points) for column in _POINT)
    return Spectrum(
        code,
        direction,
        soil,
        ag,
        f0,
        tc_star,
        damping,
        behaviour,
        periods,
        accelerations,
        records[0].place(),
    )


def _one_row(records: list[Record], column: str) -> Record:
    filled = [record for record in records if record.has(column)] or records[:1]
    for record in filled[1:]:
        if record.values[column] != filled[0].values[column]:
            record.fault(column, f"the rows of case '{record.text('case')}' differ in {column}")
    return filled[0]


def _warn_of_unused(given: dict[str, Record], columns: tuple[str, ...], code: str) -> None:
    for column in columns:
        if given[column].has(column):
            given[column].warn(column, f"{column} is not used by the code '{code}'")


def _check_code_row(records: list[Record], given: dict[str, Record], code: str) -> None:
    first, name = records[0], records[0].text("case")
    if not code:
        return
    for record in records[1:]:
        record.fault(
            "case", f"the spectrum of case '{name}' is repeated; only a table has several rows"
        )
    for column in filter(first.has, _POINT):
        first.fault(column, f"{column} belongs to the code 'table', not to '{code}'")
    if not first.has("soil"):
        first.warn("soil", f"case '{name}' has no soil, so A (rock) is taken")
    if first.number("ag") > _IMPLAUSIBLE_ACCELERATION:
        first.warn("ag", f"ag of case '{name}' is above 1.5 g; check its unit")
    if code != "NTC":
        _warn_of_unused(given, ("F0", "Tc*"), code)


def _points(records: list[Record]) -> list[Record]:
    name = records[0].text("case")
    points = [record for record in records if any(map(record.has, _POINT))]
    for record in points:
        for column in _POINT:
            if not record.has(column):
                record.fault(column, f"this point of the spectrum of case '{name}' has no {column}")
    if len(points) < 2:
        records[0].fault(
            "code", f"the table of case '{name}' needs two or more rows of period and acceleration"
        )
    points.sort(key=lambda record: record.number("period"))
    for before, record in pairwise(points):
        if before.number("period") == record.number("period"):
            record.fault("period", f"this period is repeated in the spectrum of case '{name}'")
    return points
