"""Load multipliers: how far the loads can rise before the verifier first fails."""

import math
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.structure import Structure
from catalog_design.model import Design
from catalog_design.solvers.program import UndecidedError
from catalog_design.studies.first_limit import PRECISION, Bracket, first_limit
from catalog_design.studies.koiter import Mechanism, find_mechanism
from catalog_design.studies.loading import Loading, boxes_of, rising, strength_boxes
from catalog_design.studies.trials import run_trial
from catalog_design.verify.verdict import Check

# Loads whose elastic effect is this small are round-off.
_ELASTIC_CEILING = 1e11
# A structure that carries this many times its elastic limit has no mechanism.
_PLASTIC_CEILING = 1e4
_AGREES = 5e-3


@dataclass(frozen=True)
class Multiplier:
    """`value` is infinite where the loads never reach a limit, and NaN where it is not known.

    `check` is the first to fail. `mechanism` is there where yielding governs.
    """

    value: float
    governs: str
    check: Check | None = None
    mechanism: Mechanism | None = None


def elastic_limit(
    structure: Structure, design: Design, loading: Loading, precision: float = PRECISION
) -> Bracket:
    attempt = partial(run_trial, structure, design, loading.judged_as(structure.model, "elastic"))
    preloaded = any(box.low.any() or box.high.any() for box in loading.fixed)
    return first_limit(attempt, 0.0 if preloaded else 1.0, _ELASTIC_CEILING, precision)


def limit_above(
    structure: Structure,
    design: Design,
    loading: Loading,
    elastic: float,
    precision: float = PRECISION,
) -> Bracket:
    """The first failure of a loading that is known to leave the design elastic up to a value."""
    attempt = partial(run_trial, structure, design, loading)
    if math.isinf(elastic):
        return first_limit(attempt, 0.0, _ELASTIC_CEILING, precision)
    return first_limit(attempt, elastic, _PLASTIC_CEILING * max(elastic, 1.0), precision)


def overall_limit(
    structure: Structure, design: Design, precision: float = PRECISION
) -> tuple[Loading, Bracket]:
    """Each row in its own limit state, with every limit. Serviceability rows are not scaled."""
    loading = rising(structure.model, strength_boxes(structure))
    elastic = elastic_limit(structure, design, loading).value
    loading = loading.holding(boxes_of(structure, "serviceability"))
    return loading, limit_above(structure, design, loading, elastic, precision)


def explained(
    structure: Structure, design: Design, loading: Loading, bracket: Bracket
) -> Multiplier:
    """With what governs, in words."""
    failure = bracket.failure
    if failure is None or failure.check is None:
        return Multiplier(math.inf, "unbounded: these loads can never reach a limit")
    if math.isinf(failure.use) and failure.unsettled is None:
        # Exactly on a mechanism any plastic deformation is possible, and a ductility limit fails.
        beyond = run_trial(structure, design, loading, failure.multiplier * (1 + 2 * PRECISION))
        if beyond.unsettled is not None:
            return explained(structure, design, loading, Bracket(bracket.value, beyond))
    check, mechanism = failure.check, None
    words = check.rule.name + ("" if check.subject == "structure" else f" of {check.subject}")
    if failure.unsettled is not None and bracket.value > 0:
        analysis, found = Analysis(structure, design), None
        with suppress(UndecidedError):
            found = find_mechanism(analysis, failure.unsettled, loading, failure.multiplier)
        # They differ where the failure is a jump, as when a section changes its class.
        if found is not None and math.isclose(found.kinematic, bracket.value, rel_tol=_AGREES):
            mechanism, words = found, found.kind
    if check.combination:
        words += f" under {check.combination}"
    if bracket.value == 0:
        words += ", whatever the multiplier"
    return Multiplier(bracket.value, words, check, mechanism)
