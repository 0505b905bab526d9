"""The tables of a plate, and what its report assumes and leaves out."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from catalog_design.arrays import Ints
from catalog_design.report.results.loads import reaction_rows
from catalog_design.report.results.plates import (
    plate_deflections,
    plate_moments,
    rings_of,
    shakedown_flow,
)
from catalog_design.report.tables.table import Table, from_columns, from_rows
from catalog_design.verify.verdict import Verdict

PLATE_ASSUMPTIONS = (
    "The plate is thin (Kirchhoff's theory), and its shape, supports and loads are the same all "
    "round. All rings share one mid-plane and are joined at full strength.",
    "A section yields all at once, where Mr^2 - Mr Mt + Mt^2 reaches the square of fy t^2 / 4 "
    "(von Mises). The outer fibres yield from two thirds of that moment on, which is ignored.",
    "Mr is the radial and Mt the hoop moment, per metre. Plate moments give their range over all "
    "rows that are checked for strength, residual moments included; deflections are elastic, "
    "with the residual values beside them. Reactions are elastic unless marked otherwise.",
    "A plastic curvature is the mean over the band of radii named, so a hinge circle shows as a "
    "large value in its band.",
)
PLATE_OUT_OF_SCOPE = (
    "Membrane forces, and buckling of the plate under forces in its plane.",
    "Loads that vary round the plate, and stress concentrations where the thickness steps.",
    "The size of plastic curvatures, and low-cycle fatigue of outer fibres that yield both ways.",
)
_COMPONENTS = ("Mr", "Mt")


def plate_tables(verdict: Verdict) -> dict[str, Table]:
    """By the name of their sheet."""
    tables = {
        "Plate moments": _moment_table(verdict),
        "Plate deflections": _deflection_table(verdict),
        "Plastic curvatures": _curvature_table(verdict),
        "Edge reactions": _reaction_table(verdict),
    }
    return {name: table for name, table in tables.items() if table}


def _ring_names(verdict: Verdict, ring: Ints) -> list[str]:
    return [verdict.structure.element_names[index] for index in ring]


def _moment_table(verdict: Verdict) -> Table:
    moments, by_case = plate_moments(verdict), verdict.analysis.response().resultants
    pairs = {"min": moments.lowest, "max": moments.highest}
    if moments.residual.any():
        pairs["residual"] = moments.residual
    for index, case in enumerate(verdict.structure.model.cases):
        pairs[f"case {case.name}:"] = by_case[:, :, index]
    columns: dict[str, Any] = {
        "ring": _ring_names(verdict, moments.ring),
        "radius [m]": moments.radius,
        "utilisation": moments.utilisation,
        "limit moment [kNm/m]": moments.limit / 1e3,
    }
    for name, values in pairs.items():
        for component, column in zip(_COMPONENTS, values.T, strict=True):
            columns[f"{name} {component} [kNm/m]"] = column / 1e3
    # Inside a ring, two elements of the mesh meet at a radius with the same moments.
    numbers = np.column_stack([moments.ring, *list(columns.values())[1:]]).round(3)
    first = np.unique(np.nan_to_num(numbers), axis=0, return_index=True)[1]
    return _some_rows(columns, np.sort(first))


def _some_rows(columns: Mapping[str, Any], rows: Ints) -> Table:
    return from_columns({header: np.asarray(column)[rows] for header, column in columns.items()})


def _deflection_table(verdict: Verdict) -> Table:
    deflections = plate_deflections(verdict)
    columns: dict[str, Any] = {
        "ring": _ring_names(verdict, deflections.ring),
        "radius [m]": deflections.radius,
    }
    for name, (low, high) in deflections.ranges.items():
        columns[f"min z under {name} [mm]"] = low * 1e3
        columns[f"max z under {name} [mm]"] = high * 1e3
    columns["residual z [mm]"] = deflections.residual * 1e3
    return from_columns(columns)


def _curvature_table(verdict: Verdict) -> Table:
    """A row for each element of the mesh that yields."""
    if (flow := shakedown_flow(verdict)) is None:
        return {}
    rings = rings_of(verdict)
    radii, element = rings.mesh.radii, rings.stations[0]
    area = math.pi * np.diff(radii**2)
    radial, hoop = (np.bincount(element, strain) / area for strain in flow.strains.T)
    work = np.bincount(element[flow.point], flow.work, len(area))
    columns = {
        "ring": _ring_names(verdict, rings.mesh.ring),
        "from radius [m]": radii[:-1],
        "to radius [m]": radii[1:],
        "radial plastic curvature [mrad/m]": radial * 1e3,
        "hoop plastic curvature [mrad/m]": hoop * 1e3,
        "plastic work [J]": work,
    }
    return _some_rows(columns, np.flatnonzero(work > 0))


def _reaction_table(verdict: Verdict) -> Table:
    """Per metre of each supported edge: the upward force, and the sagging moment if clamped."""
    dofs, rows = verdict.structure.dofs, []
    for edge, node, outward in (("inner", 0, -1), ("outer", -1, 1)):
        if not dofs.held[node, 0]:
            continue
        senses = np.array([1, outward if dofs.held[node, 1] else np.nan])
        per_metre = senses / (2 * math.pi * dofs.positions[node, 0]) / 1e3
        for name, *ends in reaction_rows(verdict):
            force, moment = np.sort([end.reshape(-1, 2)[node] * per_metre for end in ends], 0).T
            rows.append((edge, name, *force, *moment))
    headers = ["min force [kN/m]", "max force [kN/m]", "min Mr [kNm/m]", "max Mr [kNm/m]"]
    return from_rows(dict(zip(["edge", "load", *headers], row, strict=True)) for row in rows)
