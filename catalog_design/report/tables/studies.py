"""A study as JSON and as tables."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from catalog_design.arrays import Floats
from catalog_design.studies import Study
from catalog_design.studies.histories import Traced
from catalog_design.studies.koiter import Mechanism
from catalog_design.studies.plane import BOUNDARIES, Boundaries

_MM_PER_M = 1e3
_FIRST_ORDER = "first order"
_Row = tuple[Any, ...]


def study_json(study: Study) -> dict[str, Any]:
    """A value that is unbounded or not known is null, and `governs` says which."""
    multipliers = study.multipliers.items()
    curves = study.curves
    return {
        "multipliers": {name: _finite(each.value) for name, each in multipliers},
        "governs": {name: each.governs for name, each in multipliers},
        "mechanisms": {
            name: {
                "kind": each.mechanism.kind,
                "static": each.value,
                "kinematic": float(each.mechanism.kinematic),
                "dissipation_shares": _shares(study, each.mechanism),
            }
            for name, each in multipliers
            if each.mechanism is not None
        },
        "reliability": {
            where: {
                "residual_energy_J": _finite(found.energy),
                "design_bound_J": found.bound.design_value,
                "index": _finite(found.index),
                "target_index": _finite(found.target_index),
                "failure_probability": _finite(found.failure_probability),
            }
            for where, found in study.reliability.items()
        },
        "residual_energy_curve": _points(study.energy_curve),
        "limit_curves": curves
        and {"cases": list(curves.cases), "rows": list(curves.rows), **_lines(curves.boundaries)},
        "bree": {
            bree.row: {
                "design_point": bree.region(1.0, 1.0),
                **_lines(bree.boundaries),
                "ratchet": _points(bree.ratchet),
            }
            for bree in study.bree
        },
        "histories": [_history_entry(traced) for traced in study.histories],
        "residual_displacements_mm": {
            each.label: {
                "estimate": _finite(each.estimate * _MM_PER_M),
                "least": _finite(each.least * _MM_PER_M),
                "greatest": _finite(each.greatest * _MM_PER_M),
            }
            for each in study.residual_ranges
        },
        "omitted": list(study.omitted),
    }


def study_tables(study: Study) -> dict[str, pd.DataFrame]:
    """By sheet name. The first is the short table of multipliers."""
    sheets = {
        "Multipliers": (_multiplier_rows, ["limit", "multiplier", "what governs"]),
        "Mechanisms": (
            _mechanism_rows,
            ["limit", "mechanism", "static", "kinematic", "yields in", "share of dissipation"],
        ),
        "Reliability": (
            _reliability_rows,
            [
                *("at", "residual energy [J]", "design bound [J]"),
                *("reliability index", "target index", "failure probability"),
            ],
        ),
        "Residual energy": (_energy_rows, ["multiplier", "residual energy [J]"]),
        "Limit curves": (
            _curve_rows,
            ["curve", "first case", "its multiplier", "second case", "and its multiplier"],
        ),
        "Bree diagrams": (
            _bree_rows,
            ["row", "boundary", "constant load", "cyclic load", "region"],
        ),
        "History results": (
            _history_rows,
            [
                *("history", "multiplier", "outcome", "cycles", "dissipation [J]"),
                *("in the last cycle [J]", "moves most", "residual displacement [mm]"),
                "analysis",
            ],
        ),
        "History steps": (
            _step_rows,
            [
                *("history", "cycle", "load", "factors", "dissipation so far [J]"),
                "residual displacement [mm]",
            ],
        ),
        "Residual range": (
            _range_rows,
            ["displacement", "least-energy estimate [mm]", "least [mm]", "greatest [mm]"],
        ),
        "Not analysed": (lambda study: ((reason,) for reason in study.omitted), ["reason"]),
    }
    tables = {name: (list(rows(study)), header) for name, (rows, header) in sheets.items()}
    return {
        name: pd.DataFrame(rows, columns=header).replace([math.inf, -math.inf], math.nan)
        for name, (rows, header) in tables.items()
        if rows
    }


def _finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def _points(points: Floats) -> list[list[float]]:
    return [point.tolist() for point in points if np.isfinite(point).all()]


def _lines(boundaries: Boundaries) -> dict[str, list[list[float]]]:
    """A boundary that is not known, or that has shrunk to the origin, is empty."""
    lines = zip(BOUNDARIES, boundaries.points, strict=True)
    return {name: _points(line) if line.any() else [] for name, line in lines}


def _shares(study: Study, mechanism: Mechanism) -> dict[str, float]:
    """Of the dissipation, by member or ring, the largest first."""
    structure, flows = study.verdict.structure, mechanism.flows
    shares = np.bincount(structure.elements.point_element[flows.point], flows.share)
    order = np.argsort(-shares.round(9), kind="stable")
    return {structure.element_names[i]: float(shares[i]) for i in order if shares[i] > 1e-4}


def _history_entry(traced: Traced) -> dict[str, Any]:
    return {
        "name": traced.path.name,
        "multiplier": traced.path.multiplier or 1.0,
        "analysis": _FIRST_ORDER,
        "outcome": traced.outcome,
        "dissipation_per_cycle_J": traced.cycles.dissipation.tolist(),
        "moves_most": traced.watched,
        "residual_displacement_mm": (traced.motion[1:] * _MM_PER_M).tolist(),
    }


def _multiplier_rows(study: Study) -> Iterator[_Row]:
    for name, each in study.multipliers.items():
        yield name.replace("_", " "), each.value, each.governs


def _mechanism_rows(study: Study) -> Iterator[_Row]:
    noun = "ring" if study.verdict.structure.model.rings else "member"
    for name, each in study.multipliers.items():
        if (found := each.mechanism) is not None and name.endswith(
            ("shakedown", "collapse", "bound")
        ):
            for element, share in _shares(study, found).items():
                limit = name.replace("_", " ")
                yield limit, found.kind, each.value, found.kinematic, f"{noun} {element}", share


def _reliability_rows(study: Study) -> Iterator[_Row]:
    for where, found in study.reliability.items():
        indices = found.index, found.target_index, found.failure_probability
        yield where.replace("_", " "), found.energy, found.bound.design_value, *indices


def _energy_rows(study: Study) -> Iterator[_Row]:
    return (tuple(point) for point in _points(study.energy_curve))


def _curve_rows(study: Study) -> Iterator[_Row]:
    if (curves := study.curves) is not None:
        for name, line in _lines(curves.boundaries).items():
            yield from ((name, curves.cases[0], x, curves.cases[1], y) for x, y in line)


def _bree_rows(study: Study) -> Iterator[_Row]:
    for bree in study.bree:
        yield bree.row, "design point", 1.0, 1.0, bree.region(1.0, 1.0)
        for name, line in (_lines(bree.boundaries) | {"ratchet": _points(bree.ratchet)}).items():
            yield from ((bree.row, name, x, y, "") for x, y in line)


def _history_rows(study: Study) -> Iterator[_Row]:
    for traced in study.histories:
        label, values = traced.watched, traced.motion
        path, cycles = traced.path, traced.cycles
        last = cycles.dissipation[-1] if len(cycles.dissipation) else math.nan
        yield (
            *(path.name, path.multiplier or 1.0, traced.outcome, len(cycles.legs)),
            *(cycles.last.dissipation, last, label if values.any() else "", values[-1] * _MM_PER_M),
            _FIRST_ORDER,
        )


def _step_rows(study: Study) -> Iterator[_Row]:
    cases = study.verdict.structure.model.cases
    for traced in study.histories:
        steps = zip(traced.cycles.ends, traced.motion[1:], strict=True)
        for step, (instant, moved) in enumerate(steps):
            cycle, load = divmod(step, len(traced.path.loads))
            acting = zip(cases, traced.path.loads[load].high, strict=True)
            factors = ", ".join(f"{case.name} {factor:.4g}" for case, factor in acting if factor)
            where = traced.path.name, cycle + 1, load + 1, factors or "no load"
            yield *where, instant.dissipation, moved * _MM_PER_M


def _range_rows(study: Study) -> Iterator[_Row]:
    for each in study.residual_ranges:
        yield each.label, *(v * _MM_PER_M for v in (each.estimate, each.least, each.greatest))
