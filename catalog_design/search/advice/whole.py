"""Advice where a check of the structure as a whole is what fails."""

import math
from collections.abc import Iterator
from dataclasses import replace

from catalog_design.mechanics.assembly import assemble
from catalog_design.search.advice.wording import at_least, at_most
from catalog_design.verify.checks.load_path import AFTER_YIELDING, ON_THE_WAY
from catalog_design.verify.checks.nonlinear import LIMIT_LOAD, NONLINEAR
from catalog_design.verify.second_order import (
    CRITICAL_LOAD,
    DRIFT_SENSITIVITY,
    OWN_CRITICAL_LOAD,
    SECOND_ORDER,
)
from catalog_design.verify.verdict import Verdict
from catalog_design.verify.verifier import passes

_STIFFER_FRAME = "add bracing, fix the feet, or allow deeper sections"
_STIFFER_TRUSS = "make it wider or deeper, brace it, or allow sections of more area"


def whole_structure_advice(verdict: Verdict) -> Iterator[str]:
    failed = sorted(map(verdict.worst_check, verdict.failures), key=lambda c: -c.utilisation)
    is_frame = verdict.structure.has_beams
    cure = _STIFFER_FRAME if is_frame else _STIFFER_TRUSS
    critical = [check for check in failed if check.rule in (CRITICAL_LOAD, OWN_CRITICAL_LOAD)]
    # Theta is the stricter of the two.
    for check in ([c for c in failed if c.rule is DRIFT_SENSITIVITY] or critical)[:1]:
        fault = "frame sways too easily" if is_frame else "truss is too near buckling as a whole"
        yield (
            f"The {fault} under '{check.combination}' and needs {at_least(check.utilisation)} "
            f"times its {'lateral ' * is_frame}stiffness: {cure}."
        )
    if critical and verdict.structure.model.settings.checks_whole_structure:
        yield _least_alpha(verdict, min(check.resistance for check in critical))
    for check in [check for check in failed if check.rule is LIMIT_LOAD][:1]:
        row = check.combination.removesuffix(NONLINEAR).removesuffix(SECOND_ORDER)
        yield (
            f"The structure snaps through or loses its stability at {at_most(check.resistance)} "
            f"times the load of '{row}': give a shallow arch or roof more rise, or {cure}."
        )
    if failed and failed[0].combination.endswith((ON_THE_WAY, AFTER_YIELDING)):
        yield (
            f"The order of the loads matters: {failed[0].subject} fails before yielding relieves "
            "it, or under the forces that yielding leaves. Strengthen it, or whatever yields."
        )


def _least_alpha(verdict: Verdict, alpha: float) -> str:
    """A lower setting lets the second-order checks run, so its effect has to be verified."""
    model, lower = verdict.structure.model, math.floor(100 * alpha) / 100
    least = model.settings.min_alpha_cr
    opening = f"Its alpha_cr is {at_most(alpha)}, and the setting min alpha cr is {least:g}"
    eased = replace(model, settings=replace(model.settings, min_alpha_cr=lower))
    if 1 <= lower < least and passes(assemble(eased), verdict.design):
        return f"{opening}; {lower:g} would do."
    return f"{opening}, but lowering that alone would not do."
