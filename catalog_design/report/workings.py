"""For each group, the worked check of the member that governs it."""

from collections.abc import Iterator

from catalog_design.report.bar_workings import worked_bar
from catalog_design.report.frame_workings import worked_beam
from catalog_design.report.member_results import group_checks
from catalog_design.report.plate_workings import worked_ring
from catalog_design.report.steps import Step
from catalog_design.report.units import digits, rule_unit
from catalog_design.solvers.deadline import checkpoint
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
            steps.append(_ratio_step(check))
        name, section = structure.model.groups[group].name, verdict.design[group].name
        yield f"Group {name}: {section}, {noun} {structure.element_names[check.element]}", steps


def _worked_member(verdict: Verdict, check: Check) -> list[Step]:
    model = verdict.structure.model
    if model.rings:
        return worked_ring(verdict, check)
    if model.members[check.element].kind == "bar":
        return worked_bar(verdict, check)
    return worked_beam(verdict, check)


def _ratio_step(check: Check) -> Step:
    unit = rule_unit(check.rule)
    demand, limit = (digits(unit.of(max(v, 0.0)), 5) for v in (check.demand, check.resistance))
    where = ", ".join(filter(None, (check.rule.name, check.subject, check.combination)))
    formula = f"demand / limit, in {unit.name}" if unit.name else "demand / limit"
    numbers = f"{demand} / {limit}"
    return Step(f"Governs: {where}", check.rule.clause, formula, numbers, check.utilisation)
