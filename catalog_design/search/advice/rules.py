"""Advice where no design is allowed at all, whatever the loads."""

from dataclasses import replace

import numpy as np

from catalog_design.codes.joints import joint_conditions
from catalog_design.mechanics.checks import Findings
from catalog_design.mechanics.elements.bar import OWN_WEIGHT
from catalog_design.mechanics.structure import Structure
from catalog_design.model import Joint, Model, Section, SizeRule
from catalog_design.search.advice.wording import at_least, listed
from catalog_design.search.candidates import Candidates
from catalog_design.search.selection import add_selection
from catalog_design.solvers.deadline import Deadline, checkpoint
from catalog_design.solvers.milp import MilpOptions, solve_program
from catalog_design.solvers.program import ProgramBuilder
from catalog_design.verify.buildability import joint_findings, joint_label

# A rule of building; a number is the most different sections.
_Rule = SizeRule | Joint | int


def empty_groups(candidates: Candidates) -> list[str]:
    empty = np.flatnonzero(np.diff(candidates.start) == 0).tolist()
    return [_why_empty(candidates.structure, group) for group in empty]


def _why_empty(structure: Structure, index: int) -> str:
    group = structure.model.groups[index]
    if not group.candidates:
        return f"Group '{group.name}' has no section to choose from; widen its filters."

    def worst(section: Section) -> Findings:
        families = [family for family in structure.families if index in family.groups]
        found = [f for family in families for f in family.section_checks(index, section)]
        return max(found, key=lambda findings: findings.utilisation.max())

    best = min(group.candidates, key=lambda section: worst(section).utilisation.max())
    row = int((found := worst(best)).utilisation.argmax())
    slenderness, element = float(found.demand[row]), int(found.element[row])
    if found.rule is OWN_WEIGHT:
        return (
            f"No section of group '{group.name}' spans member {structure.element_names[element]} "
            f"under its own weight. The best, {best.name}, is bent to {found.utilisation[row]:.3g} "
            "times its resistance: allow deeper sections, or support the bar."
        )
    return (
        f"No section of group '{group.name}' meets its max slenderness of "
        f"{group.max_slenderness:g}. The stockiest, {best.name}, is too slender for member "
        f"{structure.element_names[element]}: raise max slenderness to {at_least(slenderness)}, "
        "allow larger sections, or shorten the buckling length."
    )


def conflicting_rules(candidates: Candidates, deadline: Deadline) -> list[str]:
    """Rules that no choice of sections meets together, of which none can be spared."""
    model = candidates.structure.model
    most = model.settings.max_sections
    rules: list[_Rule] = [*model.size_rules, *model.joints, *([] if most is None else [most])]
    if not rules or _may_be_met(candidates, rules, deadline):
        return []
    for rule in list(rules):
        checkpoint()
        others = [other for other in rules if other is not rule]
        if not _may_be_met(candidates, others, deadline):
            rules = others
    names = listed(list(dict.fromkeys(_name(model, rule) for rule in rules)))
    together = " together; drop or ease one of them" if len(rules) > 1 else ""
    advice = [f"Whatever the loads, no choice of sections meets {names}{together}."]
    for rule in rules:
        if isinstance(rule, int):
            advice += _enough_sections(candidates, rules, deadline)
        elif len(rules) == 1:
            advice.append(
                _nearest_joint(candidates, rule)
                if isinstance(rule, Joint)
                else _nearest_size(candidates, rule)
            )
    return advice


def _may_be_met(candidates: Candidates, rules: list[_Rule], deadline: Deadline) -> bool:
    """False only where the solver has shown that they cannot."""
    model = candidates.structure.model
    most = next((rule for rule in rules if isinstance(rule, int)), None)
    model = replace(
        model,
        size_rules=tuple(rule for rule in rules if isinstance(rule, SizeRule)),
        joints=tuple(rule for rule in rules if isinstance(rule, Joint)),
        settings=replace(model.settings, max_sections=most),
    )
    ruled = replace(candidates, structure=replace(candidates.structure, model=model))
    builder = ProgramBuilder()
    add_selection(builder, ruled, np.ones(len(candidates.sections), bool))
    program = builder.build()
    program = replace(program, cost=np.zeros_like(program.cost))
    return solve_program(program, deadline, MilpOptions()).status != "infeasible"


def _name(model: Model, rule: _Rule) -> str:
    if isinstance(rule, int):
        return f"max sections of {rule}"
    if isinstance(rule, SizeRule):
        return f"the rule '{rule.name}'"
    return f"the joint of {joint_label(model, rule)}"


def _enough_sections(candidates: Candidates, rules: list[_Rule], deadline: Deadline) -> list[str]:
    *others, most = rules
    assert isinstance(most, int)
    for count in range(most + 1, candidates.group_count + 1):
        if _may_be_met(candidates, [*others, count], deadline) and not deadline.expired:
            return [f"The groups' catalogs need max sections of at least {count}."]
    return []


def _nearest_size(candidates: Candidates, rule: SizeRule) -> str:
    groups, total, parts = candidates.structure.model.groups, 0.0, []
    for group in dict.fromkeys(term.group for term in rule.terms):
        sections = candidates.sections[candidates.of_group(group)]
        terms = [term for term in rule.terms if term.group == group]
        sums = np.array(
            [sum(t.coefficient * s.dimension(t.dimension) for t in terms) for s in sections]
        )
        if np.isnan(sums).all():
            return f"The catalog of group '{groups[group].name}' lacks a dimension that it needs."
        total += float(np.nanmin(sums))
        parts.append(f"{sections[int(np.nanargmin(sums))].name} in '{groups[group].name}'")
    areas = all(term.dimension == "area" for term in rule.terms)
    missed = at_least((total - rule.limit) * (1e4 if areas else 1e3)) + (" cm2" if areas else " mm")
    return f"With {listed(parts)} it is missed least, by {missed}: ease it, or widen the filters."


def _nearest_joint(candidates: Candidates, joint: Joint) -> str:
    model = candidates.structure.model
    chords, braces = (
        candidates.sections[candidates.of_group(g)] for g in (joint.chord, joint.brace)
    )

    def overload(pair: tuple[Section, Section]) -> float:
        conditions = joint_conditions(model, joint, *pair)
        return float(np.nan_to_num(max(value / most for _, value, most in conditions), nan=np.inf))

    chord, brace = min(((c, b) for c in chords for b in braces), key=overload)
    findings = joint_findings(model, joint, chord, brace)
    missed = [
        findings.labels[row].rpartition(": ")[2] for row in np.flatnonzero(findings.failing())
    ]
    return (
        f"{brace.name} on {chord.name} comes nearest, and lacks {listed(missed)}: change "
        "the filters or the steel of either group, or design this joint by other means."
    )
