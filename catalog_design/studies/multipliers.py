"""Load multipliers: how far the loads can rise before the verifier first fails."""

import math
from dataclasses import dataclass
from functools import partial

from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.conditions import Conditions
from catalog_design.mechanics.structure import Structure
from catalog_design.model import Design, LimitState
from catalog_design.studies.first_limit import PRECISION, Bracket, first_limit
from catalog_design.studies.koiter import Mechanism, find_mechanism
from catalog_design.studies.loading import Loading, boxes_of, rising, strength_boxes
from catalog_design.studies.trials import run_trial
from catalog_design.verify.verdict import Check

# Loads whose elastic effect is this small are round-off.
_ELASTIC_CEILING = 1e11
# A structure that carries this many times its elastic limit has no mechanism.
_PLASTIC_CEILING = 1e4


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
    return first_limit(attempt, 0.0, _ELASTIC_CEILING, precision)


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
    check, state = failure.check, failure.unsettled
    words = f"{check.rule.name} of {check.subject}"
    mechanism = None
    if state is not None and bracket.value > 0:
        conditions = Conditions.over(state.domain.take(state.domain.ductile), state.envelopes)
        own = _rows_in(loading, state.limit_state)
        mechanism = find_mechanism(Analysis(structure, design), conditions, own, bracket.value)
        words = check.rule.name if mechanism is None else mechanism.kind
    if check.combination:
        words += f" under {check.combination}"
    if bracket.value == 0:
        words += ", whatever the multiplier"
    return Multiplier(bracket.value, words, check, mechanism)


def _rows_in(loading: Loading, limit_state: LimitState) -> Loading:
    own = [i for i, box in enumerate(loading.fixed) if box.combination.limit_state == limit_state]
    return Loading(tuple(loading.fixed[i] for i in own), tuple(loading.growing[i] for i in own))
