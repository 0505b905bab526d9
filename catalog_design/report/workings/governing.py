"""The worked check of the member that governs each group, and those of the structure as a whole."""

from collections.abc import Iterator

import numpy as np

from catalog_design.mechanics.checks import Rule
from catalog_design.report.results.members import group_checks, rule_checks
from catalog_design.report.units import rule_unit
from catalog_design.report.workings.bar import worked_bar, worked_duty
from catalog_design.report.workings.beam import worked_beam
from catalog_design.report.workings.plate import worked_ring
from catalog_design.report.workings.steps import CODE, Step, number
from catalog_design.solvers.deadline import checkpoint
from catalog_design.verify.checks.bracing import BRACING_FORCE, STEPPED_CHORD
from catalog_design.verify.checks.nonlinear import LIMIT_LOAD
from catalog_design.verify.displacement import DISPLACEMENT
from catalog_design.verify.second_order import CRITICAL_LOAD, OWN_CRITICAL_LOAD, SECOND_ORDER
from catalog_design.verify.verdict import Check, Verdict


def workings(verdict: Verdict) -> Iterator[tuple[str, list[Step]]]:
    """Headings with their steps. A check that governs and is not among them closes the list."""
    structure = verdict.structure
    noun = "ring" if structure.model.rings else "member"
    for group, check in sorted(group_checks(verdict).items()):
        checkpoint()
        steps = _worked_member(verdict, check)
        ratio = steps[-1].result if steps else ""
        if isinstance(ratio, str) or abs(ratio - check.utilisation) > 1e-5:
            steps += _closing_steps(verdict, check, "Governs")
        name, section = structure.model.groups[group].name, verdict.design[group].name
        yield f"Group {name}: {section}, {noun} {structure.element_names[check.element]}", steps


def structure_workings(verdict: Verdict) -> Iterator[tuple[str, list[Step]]]:
    """The worst of each check that belongs to no member."""
    worst: dict[Rule, Check] = {}
    governing = [] if verdict.governing is None else [verdict.governing]
    for check in (*governing, *(check for check, _ in rule_checks(verdict) if check.combination)):
        if check.element < 0:
            worst.setdefault(check.rule, check)
    for rule, check in worst.items():
        yield f"The structure: {rule.name}", _closing_steps(verdict, check, "Utilisation")


def _worked_member(verdict: Verdict, check: Check) -> list[Step]:
    model = verdict.structure.model
    if model.rings:
        return worked_ring(verdict, check)
    if check.rule in (BRACING_FORCE, STEPPED_CHORD):
        return worked_duty(verdict, check)
    if model.members[check.element].kind == "bar":
        return worked_bar(verdict, check)
    return worked_beam(verdict, check)


def _closing_steps(verdict: Verdict, check: Check, label: str) -> list[Step]:
    unit = rule_unit(check.rule)
    demand, limit = (number(unit.of(max(v, 0.0))) for v in (check.demand, check.resistance))
    where = ", ".join(filter(None, (check.rule.name, check.subject, check.combination)))
    formula = f"demand / limit, in {unit.name}" if unit.name else "demand / limit"
    numbers = f"{demand} / {limit}"
    ratio = Step(f"{label}: {where}", check.rule.clause, formula, numbers, check.utilisation)
    return [*_terms(verdict, check), ratio]


def _terms(verdict: Verdict, check: Check) -> Iterator[Step]:
    """What the demand and the limit are, where they come from an analysis and not a formula."""
    if check.rule in (CRITICAL_LOAD, OWN_CRITICAL_LOAD):
        source = check.rule.clause
        if check.demand > verdict.structure.model.settings.min_alpha_cr:
            source = "above the setting, as beams soften near their resistance"
        yield Step("Least factor allowed", source, "demand", "", check.demand)
        name, clause = "Factor on the loads at buckling", f"{CODE} 5.2.1(3), worst corner"
        yield Step(name, clause, "limit = alpha_cr", "", check.resistance)
    elif check.rule is LIMIT_LOAD:
        name = "Largest factor on the loads with a stable equilibrium"
        yield Step(name, "nonlinear analysis", "limit", "", check.resistance)
    elif check.rule is DISPLACEMENT:
        yield from _second_order_displacement(verdict, check)


def _second_order_displacement(verdict: Verdict, check: Check) -> Iterator[Step]:
    """No lines for a check of first order."""
    row = check.combination.removesuffix(SECOND_ORDER)
    demands = [
        float(found.demand[np.array(found.labels) == check.subject].max(initial=0))
        for found in verdict.findings
        if found.rule is DISPLACEMENT and found.combination == row != check.combination
    ]
    if demands:
        first, total = max(demands) * 1e3, check.demand * 1e3
        yield Step("Displacement in first order", row, "u", "", first, "mm")
        yield Step("Added by second order", f"{CODE} 5.2.2", "du", "", total - first, "mm")
        numbers = f"{number(first)} + {number(total - first)}"
        yield Step("Displacement", "", "demand = u + du", numbers, total, "mm")
