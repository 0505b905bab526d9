"""What the checks of this model assume, and what lies outside the program's scope."""

import math
from collections.abc import Iterator

from catalog_design.mechanics.as_built import BENDING_STIFFNESS_LEFT
from catalog_design.mechanics.elements.bar_weight import weight_factor
from catalog_design.mechanics.structure import Structure
from catalog_design.model import Model
from catalog_design.report.results.members import has_members
from catalog_design.report.tables.plates import PLATE_ASSUMPTIONS, PLATE_OUT_OF_SCOPE
from catalog_design.report.units import digits
from catalog_design.verify.second_order import MATTERS


def assumptions(structure: Structure) -> Iterator[str]:
    model = structure.model
    yield "Steel is linear elastic and then perfectly plastic."
    if model.rings:
        yield from PLATE_ASSUMPTIONS
    if has_members(model, "bar"):
        yield from _bars(model)
    if has_members(model, "beam"):
        yield from _beams(model)
    if model.members and model.settings.member_checks:
        yield from _design_members(structure)
    yield from _whole_structure(structure)
    yield from _yielding(model)
    if model.masses:
        forces = " and seismic forces" * any(case.spectrum for case in model.cases)
        yield (
            f"Periods{forces} are those of the reported sections, with the listed masses alone: "
            "the members' own mass is not added."
        )


def _limit_states(model: Model) -> set[str]:
    return {row.limit_state for row in model.combinations}


def _may_yield(model: Model) -> bool:
    return bool(_limit_states(model) & {"shakedown", "collapse"})


def _bars(model: Model) -> Iterator[str]:
    settings = model.settings
    yield "Bars are pin-ended, and meet at the nodes without eccentricity."
    if factor := weight_factor(model):
        yield (
            f"A bar is bent by {digits(factor)} times its own weight, the largest factor of any "
            "row of strength. Its axial resistances are what that moment leaves."
        )
    if settings.member_checks:
        yield "A class 4 box works on its effective area; a class 4 tube carries no compression."
    if _may_yield(model):
        if settings.member_checks and not settings.buckled_bars_yield:
            yield (
                "A bar yields in tension. In compression it yields only if it is class 1 and too "
                "stocky to buckle."
            )
        if not math.isinf(settings.plastic_strain_limit):
            yield f"A bar's plastic strain is at most {settings.plastic_strain_limit:g} fy/E."


def _beams(model: Model) -> Iterator[str]:
    yield (
        "Beams are straight Euler-Bernoulli members that bend about their major axis, between node "
        "centres. Their joints are rigid and of full strength, or pinned."
    )
    if model.settings.member_checks:
        yield "A beam's class follows from its largest compression in the row."
    if _may_yield(model):
        only = " Only class 1 yields." * model.settings.member_checks
        yield f"A plastic hinge has no length and keeps its resistance as it turns.{only}"


def _design_members(structure: Structure) -> Iterator[str]:
    members = structure.members
    yield (
        "A buckling length is the one that Members gives in metres, or else the length between "
        "held nodes with its buckling factor. Worked checks say where each comes from."
    )
    if any(len(line.elements) > 1 for line in (*members.in_plane, *members.out_of_plane)):
        yield (
            "Members in line, with nothing to hold the nodes between, buckle as one design member "
            "under its largest compression."
        )
    if any(map(members.is_free_out_of_plane, members.unbraced)):
        yield (
            "A free end is not held out of the plane, so its member buckles about z over twice "
            "its length, unless Members gives that length."
        )
    if structure.model.limits and any(len(span.elements) > 1 for span in members.spans):
        yield "A limit on the deflection of a divided beam holds for its whole span."


def _whole_structure(structure: Structure) -> Iterator[str]:
    model, settings = structure.model, structure.model.settings
    if structure.tilt:
        senses = "both ways in x and in y" if model.is_space else "both ways"
        yield (
            f"Every row of strength is tilted {senses} by 1/{1 / structure.tilt:.0f}, the sway "
            "imperfection of EN 1993-1-1 5.3.2(3) with alpha_m = 1."
        )
    if not structure.checks_sway:
        yield "Displacements are small: the analysis is of first order, without imperfections."
        return
    amplified = (
        f"alpha_cr is at least {settings.min_alpha_cr:g}. Sway effects are amplified where it is "
        f"below 10{', or 15 with yielding' * _may_yield(model)}"
    )
    if not settings.checks_whole_structure:
        yield f"{amplified}. Displacements are otherwise small, and of first order."
        return
    share = f"{digits(100 * MATTERS)} %"
    yield f"{amplified}, and in any member where they add more than {share} of its resistance."
    yield (
        "Second order includes an imperfection in the shape of the buckling mode (5.3.2(11)), as "
        "far as the tilt falls short of it."
        + f" Beams keep {digits(100 * BENDING_STIFFNESS_LEFT)} % of EI in it."
        * structure.has_beams
    )
    yield (
        "Where second order is large, the governing loads are also followed through a "
        "geometrically nonlinear analysis with bowed members, which finds snap-through."
    )
    if "serviceability" in _limit_states(model) and model.limits:
        yield (
            f"A displacement is also checked in second order, without imperfections, where that "
            f"adds more than {share} of its limit."
        )
    if structure.geometry.is_pinned.any():
        yield (
            "A pin-ended member that only holds a compressed chord in line resists 1 % of the "
            "chord's force (5.3.3(4))."
        )


def _yielding(model: Model) -> Iterator[str]:
    used, is_whole = _limit_states(model), model.settings.checks_whole_structure
    if is_whole and model.members and _may_yield(model):
        yield (
            "Checks that cannot yield also hold on the way to the loads: as each corner first "
            "rises, and as another follows it. Of many corners, the most used are followed."
        )
    if is_whole and {"elastic", "shakedown"} <= used:
        yield "Elastic rows also hold with the residual forces that the shakedown rows leave."
    if "shakedown" in used:
        yield (
            "The residual state ignores unloading on the way, so its displacement is an estimate "
            "and not a bound. The analyze command tests it against load histories."
        )


def out_of_scope(model: Model) -> Iterator[str]:
    """What no model describes. A check that this one calls for stands in the verdict instead."""
    if not model.limits and "serviceability" not in _limit_states(model):
        yield "Displacements, as the model sets no limit on them."
    yield "The supports, and the connections to them."
    yield "Fatigue, brittle fracture, fire, vibration, corrosion and erection."
    yield "Whether the loads, combinations and partial factors are those that the codes require."
    if model.members and not model.is_space:
        yield "Loads out of the plane, and the design of what braces the nodes against them."
    if has_members(model, "bar"):
        yield "Bending of bars from rigid joints and eccentricities; net sections at bolt holes."
    if has_members(model, "beam"):
        yield "Bending of beams about the minor axis, their torsion and their shear deformation."
    if model.rings:
        yield from PLATE_OUT_OF_SCOPE
