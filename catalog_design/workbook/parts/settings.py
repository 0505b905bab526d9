"""The settings, and whether they suit each other and the structure."""

import math
from typing import Literal, cast

from catalog_design.model import EnergyBound, Objective, Settings
from catalog_design.model.settings import EdgeSupport
from catalog_design.workbook.bounds import MAX_CHECK_POINTS
from catalog_design.workbook.names import Index
from catalog_design.workbook.parts.layout import Layout
from catalog_design.workbook.records import Record

_FEWEST_CHECK_POINTS = 3
# EN 1993-1-1, 5.2.2(5): below this, amplified sway moments do not stand for second order.
_LEAST_AMPLIFIED_ALPHA_CR = 3


def read_settings(record: Record, cases: Index, layout: Layout) -> Settings:
    member_checks = record.text("member checks") == "EN 1993-1-1"

    def ductility(name: str, default: float) -> float:
        return record.number(name, default if member_checks and not record.has(name) else math.inf)

    def count(name: str) -> int | None:
        value = record.optional(name)
        return None if value is None else int(value)

    settings = Settings(
        title=record.text("title"),
        objective=cast(Objective, record.text("objective")),
        mass_limit=record.number("mass limit", math.inf),
        volume_limit=record.number("volume limit", math.inf),
        sizing=cast(Literal["catalog", "continuous"], record.text("sizing")),
        member_checks=member_checks,
        whole_structure_checks=record.text("whole-structure checks") == "yes",
        min_alpha_cr=record.number("min alpha cr"),
        gamma_m0=record.number("gamma M0"),
        gamma_m1=record.number("gamma M1"),
        self_weight_case=_self_weight_case(record, cases),
        buckled_bars_yield=record.text("buckled bars yield") == "yes",
        plastic_strain_limit=ductility("plastic strain limit", Settings.plastic_strain_limit),
        hinge_rotation_limit=ductility("hinge rotation limit", Settings.hinge_rotation_limit),
        axial_interaction=record.text("axial interaction") == "yes",
        check_points=count("check points"),
        energy_bound=_energy_bound(record),
        outer_edge=cast(EdgeSupport, record.text("outer edge")),
        inner_edge=cast(EdgeSupport, record.text("inner edge")),
        time_limit=record.number("time limit"),
        gap=record.number("gap"),
        target_utilisation=record.number("target utilisation"),
        max_sections=count("max sections"),
        constant_cases=tuple(cases.find_all(record, "constant cases")),
        curve_cases=_curve_cases(record, cases),
    )
    _check_ranges(record, settings)
    _check_alpha_cr(record, settings)
    _check_objective(record, settings)
    if layout.is_plate:
        _check_edges(record, settings, layout.is_solid_plate)
    return settings


def _self_weight_case(record: Record, cases: Index) -> int | None:
    name = record.text("self weight")
    if name.casefold() in ("none", "no", "false") and cases.get(name) is None:
        return None
    case = cases.find(record, "self weight")
    if case is not None and cases.records[case].text("kind") == "seismic":
        record.fault("self weight", f"the seismic case '{name}' cannot carry the self weight")
    return case


def _curve_cases(record: Record, cases: Index) -> tuple[int, int] | None:
    faults = len(record.log.faults)
    found = cases.find_all(record, "curve cases")
    if len(found) == 2:
        return found[0], found[1]
    if record.text("curve cases") and len(record.log.faults) == faults:
        record.fault("curve cases", "curve cases must be two different cases, with a comma between")
    return None


def _energy_bound(record: Record) -> EnergyBound | None:
    mean, probability = (
        record.optional("residual energy limit"),
        record.optional("failure probability"),
    )
    deviation = record.number("residual energy std", 0.0)
    if probability is not None and not 0 < probability < 1:
        message = f"failure probability is {probability:g}, but must lie between 0 and 1"
        record.fault("failure probability", message)
        return None
    if mean is None:
        for name in ("residual energy std", "failure probability"):
            if record.optional(name) is not None and not record.has("residual energy limit"):
                record.fault(name, f"{name} needs a residual energy limit")
        return None
    bound = EnergyBound(mean, deviation, probability)
    if bound.design_value < 0:
        record.fault(
            "residual energy limit",
            f"at this failure probability and residual energy std the residual energy limit has a "
            f"negative design value, {bound.design_value:.4g} J, which nothing can meet",
        )
    if deviation > 0 and probability is None:
        record.warn("residual energy std", "without a failure probability the mean is the bound")
    return bound


def _check_ranges(record: Record, settings: Settings) -> None:
    points = settings.check_points
    if points is not None and not _FEWEST_CHECK_POINTS <= points <= MAX_CHECK_POINTS:
        wanted = f"from {_FEWEST_CHECK_POINTS} to {MAX_CHECK_POINTS}, or automatic"
        record.fault("check points", f"check points is {points}, but must be {wanted}")
    for name in ("gap", "target utilisation"):
        if (value := record.number(name)) > 1:
            record.fault(name, f"{name} is {value:g}, but must be a fraction up to 1")
    for name in ("gamma M0", "gamma M1"):
        if record.number(name) < 1:
            record.warn(name, f"{name} is below 1, which raises the resistance: it is a divisor")


def _check_alpha_cr(record: Record, settings: Settings) -> None:
    least = settings.min_alpha_cr
    if least < 1:
        record.fault("min alpha cr", f"min alpha cr is {least:g}, but must be at least 1")
    elif least < _LEAST_AMPLIFIED_ALPHA_CR and record.text("whole-structure checks") == "no":
        record.fault(
            "min alpha cr",
            f"min alpha cr is {least:g}, but a value below {_LEAST_AMPLIFIED_ALPHA_CR} needs "
            "whole-structure checks",
        )


def _check_objective(record: Record, settings: Settings) -> None:
    limits = [
        name for name in ("mass limit", "volume limit") if record.number(name, math.inf) != math.inf
    ]
    if settings.objective == "load" and not limits:
        record.fault("objective", "the objective load needs a mass limit or a volume limit")
    for name in limits if settings.objective != "load" else ():
        record.warn(name, f"{name} counts only for the objective load")


def _check_edges(record: Record, settings: Settings, is_solid: bool) -> None:
    if is_solid and settings.inner_edge in ("hinged", "clamped"):
        record.fault(
            "inner edge", "a solid plate has no inner edge to support; give it a hole in Rings"
        )
    elif settings.outer_edge == settings.inner_edge == "free":
        what = "a solid plate with a free edge" if is_solid else "a plate with two free edges"
        record.fault("outer edge", f"{what} has no support; make an edge hinged or clamped")
