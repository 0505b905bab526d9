"""What a checker must know to rely on a report: basis, assumptions, signs, omissions, versions."""

import math
import platform
from collections.abc import Iterator
from importlib import metadata

from catalog_design.model import GRAVITY, Model
from catalog_design.report.frame_results import FRAME_ASSUMPTIONS, FRAME_NOT_CHECKED
from catalog_design.report.json_keys import RESULT_FORMAT
from catalog_design.report.member_results import has_members, yielded_elements
from catalog_design.report.plate_results import PLATE_ASSUMPTIONS, PLATE_NOT_CHECKED
from catalog_design.report.record import Record
from catalog_design.version import VERSION

_LIBRARIES = ("numpy", "scipy", "highspy", "clarabel")

_LIMIT_STATES = {
    "elastic": "An elastic row passes on elastic forces alone.",
    "shakedown": "All shakedown rows share one residual state: the self-equilibrated forces of "
    "least complementary energy that meet the ductile yield conditions. Checks that never yield "
    "must pass on first loading too.",
    "collapse": "Each corner of a collapse row passes with residual forces of its own.",
    "serviceability": "A serviceability row keeps the limits both without and with the residual "
    "displacement that the shakedown rows leave.",
}
_BAR_ASSUMPTIONS = (
    "Bars are straight and pin-ended, and meet at the nodes without eccentricity.",
    "A bar's buckling length is its length times its buckling factor, in and out of plane.",
    "A bar yields in tension. In compression it yields only if it is class 1 and too stocky to "
    "buckle. A class 4 box works on its effective area; a class 4 tube carries no compression.",
)
_BAR_NOT_CHECKED = (
    "Bending of bars: from their own weight, from rigid joints and from eccentricities.",
    "Net sections at bolt holes.",
    "Buckling of the truss as a whole, and the stiffness of what braces it.",
)
_NOT_CHECKED = (
    "The resistance of joints, welds, bolts and supports.",
    "Fatigue, brittle fracture, fire, vibration, corrosion and erection.",
    "Whether the loads, combinations and partial factors are those that the codes require.",
)
_SIGNS = (
    "Axial force and elongation are positive in tension.",
    "Displacements, loads and reactions are positive along the global axes. A reaction is the "
    "force that the support puts on the structure.",
)
_READING = (
    "Member results give the axial force over all rows that are checked for strength, residual "
    "force included.",
    "Axial forces, Displacements and Reactions are elastic and of first order. A case stands at a "
    "factor of one, and min and max cover a combination's whole box, so they need not occur "
    "together. Rows marked 'after yielding' include the residual part, which is also listed alone.",
)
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
        "Warnings": record.warnings,
        "Advice": list(record.advice),
        "Left out": [] if record.study is None else list(record.study.omitted),
        "Basis": list(_basis(model)),
        "Assumptions": list(_assumptions(model)),
        "Signs": list(_signs(model)),
        "Tables": list(_reading(record)),
        "Not checked": [*record.unchecked, *not_checked(model)],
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
        "stands for a whole box of loads. Every check holds anywhere in that box."
    )
    used = {combination.limit_state for combination in model.combinations}
    yield from (text for state, text in _LIMIT_STATES.items() if state in used)
    if settings.self_weight_case is not None:
        carrier = model.cases[settings.self_weight_case].name
        yield f"The weight of the sections is added to case {carrier}, with g = {GRAVITY} m/s2."
    else:
        yield "The weight of the sections is NOT added to the loads."


def _assumptions(model: Model) -> Iterator[str]:
    settings = model.settings
    yield "Displacements are small, and steel is linear elastic and then perfectly plastic."
    if has_members(model, "bar"):
        yield from _BAR_ASSUMPTIONS if settings.member_checks else _BAR_ASSUMPTIONS[:1]
        if not math.isinf(settings.plastic_strain_limit):
            yield f"A bar's plastic strain is at most {settings.plastic_strain_limit:g} fy/E."
    yield from _own_notes(model)[0]
    if any(combination.limit_state == "shakedown" for combination in model.combinations):
        yield (
            "The residual state ignores unloading on the way, so its displacement is an estimate "
            "and not a bound. The analyze command tests it against load histories."
        )


def _signs(model: Model) -> Iterator[str]:
    if model.rings:
        yield "Pressure and line loads are positive downward, moments when they sag; z points up."
        return
    yield f"Gravity acts along {'-z' if model.is_space else '-y'}."
    yield from _SIGNS
    if has_members(model, "beam"):
        yield "Rotations and moments at nodes are positive anticlockwise."


def _reading(record: Record) -> Iterator[str]:
    if record.verdict is None:
        return
    if record.model.members:
        yield from (*_READING, _QUANTITIES)
        if yielded_elements(record.verdict).size:
            yield _NOT_UNIQUE
    if record.outcome is not None and record.model.settings.sizing == "catalog":
        yield _ALTERNATIVES


def not_checked(model: Model) -> Iterator[str]:
    checked = {combination.limit_state for combination in model.combinations}
    if not model.limits or "serviceability" not in checked:
        yield "Displacements, for want of Limits or of a serviceability combination."
    yield from _NOT_CHECKED
    if model.joints:
        yield "Joints are held to their range of validity only, which is no proof of resistance."
    if model.members and not model.is_space:
        yield "Loads out of the plane, and the bracing that holds every node in it."
    if has_members(model, "bar"):
        yield from _BAR_NOT_CHECKED
    yield from _own_notes(model)[1]


def _own_notes(model: Model) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """What a plate or a frame assumes, and what it leaves unchecked."""
    if model.rings:
        return PLATE_ASSUMPTIONS, PLATE_NOT_CHECKED
    if has_members(model, "beam"):
        return FRAME_ASSUMPTIONS, FRAME_NOT_CHECKED
    return (), ()


def _versions(record: Record) -> Iterator[str]:
    yield f"catalog-design {VERSION}, report format {RESULT_FORMAT}, command {record.command}."
    libraries = ", ".join(f"{name} {metadata.version(name)}" for name in _LIBRARIES)
    yield f"Python {platform.python_version()} on {platform.system()}; {libraries}."
    yield f"Input: {record.source.name}. Its sheets follow, with the sections filled in."
