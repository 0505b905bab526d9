"""All the multipliers of a design, by name."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from itertools import pairwise

from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.structure import Structure
from catalog_design.model import Design
from catalog_design.solvers.deadline import Deadline
from catalog_design.studies.collapse import collapse_limit
from catalog_design.studies.corners import corner_count
from catalog_design.studies.loading import (
    Loading,
    boxes_of,
    counts_ductility,
    rising,
    strength_boxes,
    under,
    unlimited,
)
from catalog_design.studies.multipliers import (
    Multiplier,
    elastic_limit,
    explained,
    limit_above,
    overall_limit,
)
from catalog_design.verify.displacement import DISPLACEMENT
from catalog_design.verify.verdict import Verdict
from catalog_design.verify.verifier import first_failure

_STRENGTH = ("elastic", "shakedown", "collapse")
_SAME = 1e-4
_CHEAP_CORNERS = 256


def strength_multipliers(
    structure: Structure, design: Design, deadline: Deadline
) -> dict[str, Multiplier]:
    """Of strength and stability alone, but for the energy bound on shakedown."""
    if not strength_boxes(structure):
        words = "unbounded: every row of Combinations is for serviceability"
        return dict.fromkeys(_STRENGTH, Multiplier(math.inf, words))
    bare = unlimited(structure, energy=True)
    loading = rising(bare.model, strength_boxes(bare))
    elastic = explained(bare, design, loading, elastic_limit(bare, design, loading))
    return {
        "elastic": elastic,
        "shakedown": shakedown_multiplier(bare, design, elastic.value),
        "collapse": _collapse_multiplier(bare, design, elastic.value, deadline),
    }


def shakedown_multiplier(structure: Structure, design: Design, elastic: float) -> Multiplier:
    loading = shakedown_loading(structure)
    return explained(structure, design, loading, limit_above(structure, design, loading, elastic))


def shakedown_loading(structure: Structure) -> Loading:
    model = structure.model
    return rising(model, strength_boxes(structure)).judged_as(model, "shakedown")


def _collapse_multiplier(
    structure: Structure, design: Design, elastic: float, deadline: Deadline
) -> Multiplier:
    loading = rising(structure.model, strength_boxes(structure))
    limit = collapse_limit(structure, design, loading, elastic, deadline)
    found = explained(structure, design, limit.loading, limit.bracket)
    if limit.known:
        return found
    cases = max(int((box.low < box.high).sum()) for box in loading.at(1.0))
    words = f"not known: the corners of {cases} varying cases were not all checked"
    if math.isfinite(found.value):
        words += f"; at most {found.value:.5g}, by {found.governs}"
    return Multiplier(math.nan, words)


def _ductile_collapse(
    structure: Structure, design: Design, strength: Mapping[str, Multiplier], deadline: Deadline
) -> Multiplier:
    """Plastic deformation grows with the load, so limits that hold at collapse hold below it."""
    model, collapse = structure.model, strength["collapse"]
    if math.isfinite(collapse.value) and collapse.mechanism is None:
        boxes = (
            rising(model, strength_boxes(structure)).judged_as(model, "collapse").at(collapse.value)
        )
        few = max(map(corner_count, boxes)) <= _CHEAP_CORNERS
        if few and first_failure(Analysis(under(structure, boxes), design), boxes) is None:
            return collapse
    return _collapse_multiplier(structure, design, strength["elastic"].value, deadline)


def further_multipliers(
    structure: Structure, design: Design, strength: Mapping[str, Multiplier]
) -> Iterator[tuple[str, Callable[[Deadline], Multiplier]]]:
    """Those that the model's other limits call for, each with the way to work it out."""
    model, settings, elastic = structure.model, structure.model.settings, strength["elastic"].value
    if not strength_boxes(structure):
        if model.limits:
            yield "displacement", lambda _: _displacement_multiplier(structure, design)
        return
    if settings.energy_bound is not None:
        yield (
            "shakedown_without_energy_bound",
            lambda _: shakedown_multiplier(unlimited(structure), design, elastic),
        )
    dissipates = any(row.dissipation_limit is not None for row in model.combinations)
    gauged = any(family.gauges(design, structure.point_count) for family in structure.families)
    if dissipates or gauged:
        ductile = unlimited(structure, ductility=True, energy=True)
        yield "shakedown_ductility", lambda _: shakedown_multiplier(ductile, design, elastic)
        yield (
            "collapse_ductility",
            partial(_ductile_collapse, ductile, design, strength),
        )
    if model.limits and boxes_of(structure, "serviceability"):
        yield "displacement", lambda _: _displacement_multiplier(structure, design)
    yield "all_limits", lambda _: explained(structure, design, *overall_limit(structure, design))


def _displacement_multiplier(structure: Structure, design: Design) -> Multiplier:
    """The serviceability rows rise together with the shakedown rows, whose yielding they show."""
    bare = unlimited(structure)
    loading = rising(bare.model, boxes_of(bare, "serviceability", "shakedown"))
    found = explained(bare, design, loading, limit_above(bare, design, loading, math.inf))
    if found.check is None or found.check.rule is DISPLACEMENT:
        return found
    return replace(found, governs=f"not reached; first comes {found.governs}")


def multiplier_warnings(verdict: Verdict, found: Mapping[str, Multiplier]) -> Iterator[str]:
    for name in _STRENGTH:
        if not math.isfinite(found[name].value):
            yield f"The {name} multiplier is {found[name].governs}."
    for first, second in pairwise(_STRENGTH):
        if found[second].value < found[first].value * (1 - _SAME):
            yield f"The {second} multiplier lies below the {first} one, by {found[second].governs}."
    model = verdict.structure.model
    for row in model.combinations:
        if row.limit_state == "elastic" and counts_ductility(model, row):
            yield (
                f"Row '{row.name}' stays elastic in every multiplier: its behaviour factor already "
                "allows for ductility."
            )


def failures_on_the_way(verdict: Verdict, found: Mapping[str, Multiplier]) -> Iterator[str]:
    overall = found.get("all_limits")
    if verdict.passed and overall is not None and overall.value < 1 - _SAME:
        yield (
            "The design passes at its loads, but fails on the way up to them, at "
            f"{overall.value:.4g} times: {overall.governs}."
        )
