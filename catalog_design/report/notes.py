"""What a checker must know to rely on a report: basis, assumptions, signs, omissions, versions."""

import platform
from collections.abc import Iterator
from importlib import metadata

from catalog_design.model import GRAVITY, Model
from catalog_design.report.assumptions import assumptions, out_of_scope
from catalog_design.report.json_keys import RESULT_FORMAT
from catalog_design.report.record import Record
from catalog_design.report.results.members import has_members, yielded_elements
from catalog_design.verify.checks.load_path import AFTER_YIELDING, ON_THE_WAY
from catalog_design.verify.checks.nonlinear import NONLINEAR
from catalog_design.verify.first_loading import FIRST_LOADING
from catalog_design.verify.second_order import SECOND_ORDER
from catalog_design.version import VERSION

_LIBRARIES = ("numpy", "scipy", "highspy", "clarabel")

_LIMIT_STATES = {
    "elastic": "An elastic row passes without yielding.",
    "shakedown": "All shakedown rows share one residual state: the self-equilibrated forces of "
    "least complementary energy that meet the ductile yield conditions. Checks that never yield "
    "must pass on first loading too.",
    "collapse": "Each corner of a collapse row passes with residual forces of its own.",
}
_SERVICE_AFTER_YIELDING = (
    "A serviceability row keeps the limits both without and with the residual displacement that "
    "the shakedown rows leave."
)
_SIGNS = (
    "Axial force and elongation are positive in tension.",
    "Displacements, loads and reactions are positive along the global axes. A reaction is the "
    "force that the support puts on the structure.",
)
_READING = (
    "Member results give the axial force over all rows that are checked for strength, in each "
    "stage at which they are checked, residual force included.",
    "Axial forces, Displacements and Reactions are elastic and of first order. A case stands at a "
    "factor of one, and min and max cover a combination's whole box, so they need not occur "
    "together. Rows marked 'after yielding' include the residual part, which is also listed alone.",
)
_TILTED = (
    "In those tables a row that is checked for strength covers all its tilts, so it may differ a "
    "little from the sum of its cases. Cases and serviceability rows are not tilted."
)
_STAGES = {
    SECOND_ORDER: "the row again, with what its axial forces add on the displaced structure",
    NONLINEAR: "a single governing load of the row, in a geometrically nonlinear analysis",
    FIRST_LOADING: "a single load of the row, reached from the unloaded structure",
    ON_THE_WAY: "the worst moment while the row's loads rise, or follow one another",
    AFTER_YIELDING: "an elastic row, with the residual forces that shakedown rows leave",
}
_QUANTITIES = "The bill of materials runs between node centres, without joints or waste."
_NOT_UNIQUE = (
    "Members in series share their plastic deformation in no unique way. Tables and figures show "
    "an even share. The limits are checked on the worst share, so Checks may show more."
)
_ALTERNATIVES = (
    "Why not lighter changes one group at a time and verifies the whole structure again. Its "
    "utilisation is the whole structure's, and two of its changes together may not pass."
)


def notes(record: Record) -> dict[str, list[str]]:
    """Sentences by topic."""
    model = record.model
    topics = {
        "Not checked": list(record.unchecked),
        "Not read": [f"The numbers in {place}." for place in model.unread],
        "Warnings": record.warnings,
        "Advice": list(record.advice),
        "Left out": [] if record.study is None else list(record.study.omitted),
        "Basis": list(_basis(model)),
        "Assumptions": list(assumptions(record.structure)),
        "Signs": list(_signs(model)),
        "Tables": list(_reading(record)),
        "Out of scope": list(out_of_scope(model)),
        "Versions": list(_versions(record)),
    }
    return {topic: lines for topic, lines in topics.items() if lines}


def _basis(model: Model) -> Iterator[str]:
    settings = model.settings
    code = "EN 1993-1-1:2005" if settings.member_checks else "Plastic section resistance alone"
    if model.rings:
        code = "Plastic bending by the von Mises condition"
    yield f"{code}, with gamma M0 = {settings.gamma_m0:g} and gamma M1 = {settings.gamma_m1:g}."
    yield f"A check passes up to a utilisation of {settings.target_utilisation:g}, within 1e-6."
    yield (
        "Each case varies on its own between its least and greatest factor, so a combination "
        "stands for a whole box of loads. A check that passes holds anywhere in that box."
    )
    used = {combination.limit_state for combination in model.combinations}
    yield from (text for state, text in _LIMIT_STATES.items() if state in used)
    if {"shakedown", "serviceability"} <= used and model.limits:
        yield _SERVICE_AFTER_YIELDING
    if settings.self_weight_case is not None:
        carrier = model.cases[settings.self_weight_case].name
        yield f"The weight of the sections is added to case {carrier}, with g = {GRAVITY} m/s2."
    else:
        yield "The weight of the sections is NOT added to the loads."


def _signs(model: Model) -> Iterator[str]:
    if model.rings:
        yield "Pressure and line loads are positive downward, moments when they sag; z points up."
        return
    yield f"Gravity acts along {'-z' if model.is_space else '-y'}."
    yield from _SIGNS
    if has_members(model, "beam"):
        yield "Rotations and moments at nodes are positive anticlockwise."
        yield (
            "A moment in a beam is positive where it stretches the side to the right, looking from "
            "its start to its end: sagging, for a beam drawn from left to right."
        )


def _reading(record: Record) -> Iterator[str]:
    if record.verdict is None:
        return
    if record.model.members:
        yield from _READING
        if record.structure.tilt:
            yield _TILTED
        names = {findings.combination for findings in record.verdict.findings}
        for stage, meaning in _STAGES.items():
            if any(stage in name for name in names):
                yield f"A combination marked{stage} is {meaning}."
        yield _QUANTITIES
        if yielded_elements(record.verdict).size:
            yield _NOT_UNIQUE
    if record.outcome is not None and record.model.settings.sizing == "catalog":
        yield _ALTERNATIVES


def _versions(record: Record) -> Iterator[str]:
    yield f"catalog-design {VERSION}, report format {RESULT_FORMAT}, command {record.command}."
    libraries = ", ".join(f"{name} {metadata.version(name)}" for name in _LIBRARIES)
    yield f"Python {platform.python_version()} on {platform.system()}; {libraries}."
    yield f"Input: {record.source.name}. Its sheets follow, with the sections filled in."
