"""The result as one JSON object. A number that is not finite becomes null."""

import math
from typing import Any

import numpy as np

from catalog_design.report.json_keys import empty_json
from catalog_design.report.record import Record
from catalog_design.report.results.members import axial_results, group_checks, rule_checks
from catalog_design.report.units import rule_unit
from catalog_design.verify.verdict import Check, Verdict


def result_json(record: Record) -> dict[str, Any]:
    verdict, outcome = record.verdict, record.outcome
    found = empty_json(record.status) | {
        "mass_kg": record.mass,
        "volume_m3": record.volume,
        "utilisation": record.utilisation,
        "objective": record.objective,
        "bound": record.bound,
        "gap": record.gap,
        "lower_bound_kg": record.bound if record.model.settings.objective == "mass" else None,
        "groups": group_entries(record),
        "members": member_entries(record),
        "warnings": record.warnings,
        "unchecked": record.unchecked,
        "unread": record.model.unread,
        "advice": record.advice,
        "seconds": record.seconds,
        "interrupted": record.interrupted,
    }
    if verdict is not None:
        found["periods_s"] = verdict.periods
        found["governing"] = verdict.governing and _check_entry(verdict.governing)
        found["failures"] = [_check_entry(check) for check, fails in rule_checks(verdict) if fails]
    if outcome is not None and outcome.nearest_catalog is not None:
        found["nearest_catalog"] = _design_entry(outcome.nearest_catalog)
    if record.study is not None:
        from catalog_design.report.tables.studies import study_json

        found |= study_json(record.study)
    return {key: _strict(value) for key, value in found.items()}


def group_entries(record: Record) -> dict[str, dict[str, Any]]:
    return {} if record.verdict is None else _group_entries(record.verdict)


def _group_entries(verdict: Verdict) -> dict[str, dict[str, Any]]:
    structure, checks = verdict.structure, group_checks(verdict)
    return {
        group.name: {
            "section": section.name,
            "area_cm2": math.nan if section.shape == "PL" else section.area * 1e4,
            "thickness_mm": round(section.thickness * 1e3, 9),
            "mass_kg": structure.group_mass(index, section),
            "utilisation": float(verdict.group_utilisation[index]),
            "check": checks[index].rule.name if index in checks else None,
        }
        for index, (group, section) in enumerate(
            zip(structure.model.groups, verdict.design, strict=True)
        )
    }


def member_entries(record: Record) -> dict[str, dict[str, Any]]:
    if (verdict := record.verdict) is None:
        return {}
    structure, axial = verdict.structure, axial_results(verdict)
    checks = [verdict.element_checks.get(index) for index in range(len(structure.element_names))]
    columns = {
        "group": [structure.model.groups[group].name for group in structure.element_group],
        "utilisation": verdict.element_utilisation.tolist(),
        "check": [check and check.rule.name for check in checks],
        "combination": [check and check.combination for check in checks],
        "min_force_kN": (axial.lowest / 1e3).tolist(),
        "max_force_kN": (axial.highest / 1e3).tolist(),
        "residual_force_kN": (axial.residual / 1e3).tolist(),
        "plastic_elongation_mm": (axial.plastic_elongation * 1e3).tolist(),
    }
    rows = zip(structure.element_names, *columns.values(), strict=True)
    return {name: dict(zip(columns, row, strict=True)) for name, *row in rows}


def _check_entry(check: Check) -> dict[str, Any]:
    unit = rule_unit(check.rule)
    return {
        "check": check.rule.name,
        "subject": check.subject,
        "combination": check.combination,
        "demand": unit.of(check.demand),
        "limit": unit.of(check.resistance),
        "unit": unit.name,
        "utilisation": check.utilisation,
    }


def _design_entry(verdict: Verdict) -> dict[str, Any]:
    return {
        "mass_kg": verdict.structure.mass(verdict.design),
        "volume_m3": verdict.structure.volume(verdict.design),
        "utilisation": verdict.utilisation,
        "groups": _group_entries(verdict),
    }


def _strict(value: object) -> object:
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, dict):
        return {key: _strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(item) for item in value]
    return _strict(value.tolist()) if isinstance(value, np.generic | np.ndarray) else value
