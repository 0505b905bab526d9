"""A verdict's numbers by member, in SI units. What does not apply to a member is NaN."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import wraps
from typing import Literal, TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from catalog_design.arrays import Floats, Ints
from catalog_design.mechanics.checks import Findings
from catalog_design.mechanics.elements.bar import Bars
from catalog_design.mechanics.structure import Structure
from catalog_design.model import Model
from catalog_design.verify.states import State
from catalog_design.verify.verdict import Check, Verdict

# Less than this share of the largest plastic work is round-off.
_NO_WORK = 1e-6

_Found = TypeVar("_Found")


def _once(function: Callable[[Verdict], _Found]) -> Callable[[Verdict], _Found]:
    """The words, the JSON and several sheets ask, and the answer walks every combination."""
    known: WeakKeyDictionary[Verdict, _Found] = WeakKeyDictionary()

    @wraps(function)
    def remembered(verdict: Verdict) -> _Found:
        if verdict not in known:
            known[verdict] = function(verdict)
        return known[verdict]

    return remembered


@dataclass(frozen=True)
class AxialResults:
    """`lowest` and `highest` cover all rows that are checked for strength, with their residual
    forces. `residual` and `plastic_elongation` are what the shakedown rows leave.
    """

    lowest: Floats
    highest: Floats
    residual: Floats
    plastic_elongation: Floats
    tension_resistance: Floats
    compression_resistance: Floats


@_once
def axial_results(verdict: Verdict) -> AxialResults:
    structure, count = verdict.structure, len(verdict.structure.element_names)
    if structure.model.rings:
        return AxialResults(*np.full((6, count), np.nan))
    states = [(e, s.residual.resultants) for s in strength_states(verdict) for e in s.envelopes]
    lowest = -largest_by_element(structure, (-(e.lower() + left)[:, 0] for e, left in states))
    highest = largest_by_element(structure, ((e.upper() + left)[:, 0] for e, left in states))
    residual, elongation = np.zeros((2, count))
    if verdict.shakedown is not None:
        left, element = verdict.shakedown.residual, structure.elements.point_element
        residual[element] = left.resultants[:, 0]
        if left.flow is not None:
            np.add.at(elongation, element, left.flow.strains[:, 0])
    return AxialResults(lowest, highest, residual, elongation, *_bar_resistances(verdict))


def largest_by_element(structure: Structure, by_point: Iterable[Floats]) -> Floats:
    largest = np.full(len(structure.element_names), np.nan)
    for values in by_point:
        np.fmax.at(largest, structure.elements.point_element, values)
    return largest


def _bar_resistances(verdict: Verdict) -> Floats:
    structure = verdict.structure
    resistances = np.full((2, len(structure.element_names)), np.nan)
    for family, group in structure.parts:
        if isinstance(family, Bars):
            rows = family.domain(group, verdict.design[group])
            compressed = (rows.direction[:, 0] < 0).astype(np.intp)
            resistances[compressed, structure.elements.point_element[rows.point]] = rows.resistance
    return resistances


def plastic_work(verdict: Verdict) -> Floats:
    """By element, on the way to shakedown."""
    work = np.zeros(len(verdict.structure.element_names))
    if verdict.shakedown is not None and (flow := verdict.shakedown.residual.flow) is not None:
        np.add.at(work, verdict.structure.elements.point_element[flow.point], flow.work)
    return work


def yielded_elements(verdict: Verdict) -> Ints:
    work = plastic_work(verdict)
    return np.flatnonzero(work > _NO_WORK * work.max())


def yielded_bars(verdict: Verdict) -> Ints:
    members, yielded = verdict.structure.model.members, yielded_elements(verdict)
    return np.array([element for element in yielded if members[element].kind == "bar"], np.intp)


def has_members(model: Model, kind: Literal["bar", "beam"]) -> bool:
    return any(member.kind == kind for member in model.members)


def strength_states(verdict: Verdict) -> tuple[State, ...]:
    return (*verdict.states, *verdict.idle_states, *verdict.second_order, *verdict.further)


def group_checks(verdict: Verdict) -> dict[int, Check]:
    """Each group's most used check."""
    checks = sorted(verdict.element_checks.values(), key=lambda c: (c.utilisation, -c.element))
    return {int(verdict.structure.element_group[check.element]): check for check in checks}


@_once
def rule_checks(verdict: Verdict) -> tuple[tuple[Check, int], ...]:
    """The worst of each rule under each combination, and at how many places it fails."""
    worst: dict[tuple[str, str], tuple[float, Findings]] = {}
    for findings in (each for each in verdict.findings if each.element.size):
        key, used = (findings.rule.name, findings.combination), findings.utilisation.max()
        if key not in worst or used > worst[key][0]:
            worst[key] = used, findings
    failing: dict[tuple[str, str], set[object]] = {key: set() for key in worst}
    for findings in verdict.failures:
        places = findings.labels or findings.element.tolist()
        failing[findings.rule.name, findings.combination].update(places)
    found = [(verdict.worst_check(own), len(failing[key])) for key, (_, own) in worst.items()]
    return tuple(sorted(found, key=lambda pair: (not pair[1], -pair[0].utilisation)))
