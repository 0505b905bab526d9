"""From the design that fails by least to the limits and filters that would have to give."""

from collections.abc import Collection, Iterator, Sequence

import numpy as np

from catalog_design.mechanics.checks import TOLERANCE, Rule
from catalog_design.mechanics.elements.bar import PLASTIC_STRAIN
from catalog_design.mechanics.elements.beam.family import HINGE_ROTATION
from catalog_design.model import Model, Section
from catalog_design.search.advice.whole import whole_structure_advice
from catalog_design.search.advice.widening import larger_sections
from catalog_design.search.advice.wording import at_least, described, listed
from catalog_design.search.capacities import Capacities
from catalog_design.search.local.frozen import element_use
from catalog_design.search.local.stress import verified_stresses
from catalog_design.solvers.deadline import Deadline, enforced
from catalog_design.verify.displacement import DISPLACEMENT
from catalog_design.verify.plasticity import DISSIPATION, RESIDUAL_ENERGY
from catalog_design.verify.verdict import Check, Verdict
from catalog_design.verify.verifier import verify

_MOST_GROUPS = 4
_MOST_LIMITS = 3
# For each group, how many stronger sections are verified.
_MOST_TRIALS = 6
_OWN_LIMITS = (DISPLACEMENT, PLASTIC_STRAIN, HINGE_ROTATION)


def remedies(capacities: Capacities, verdict: Verdict, deadline: Deadline) -> Iterator[str]:
    model, governing = verdict.structure.model, verdict.governing
    assert governing is not None
    pairs = zip(model.groups, verdict.design, strict=True)
    sections = [f"{section.name} in '{group.name}'" for group, section in pairs]
    design = f" It has {listed(sections)}." if len(sections) <= _MOST_GROUPS else ""
    yield f"The design that came nearest fails by {described(governing)}.{design}"
    failed = _failed_checks(verdict)
    if all(check.rule.targeted and check.utilisation <= 1 + TOLERANCE for check in failed):
        target = model.settings.target_utilisation
        needed = at_least(min(governing.utilisation, 1.0))
        yield f"It would pass with the target utilisation raised from {target:g} to {needed}."
    yield from _displacement_limits(verdict, [c for c in failed if c.rule is DISPLACEMENT])
    worst_of_rule = {check.rule: check for check in reversed(failed)}
    yield from filter(None, (_setting(verdict, check) for check in worst_of_rule.values()))
    yield from whole_structure_advice(verdict)
    weak, curable = _weak_groups(verdict), []
    for group, check in list(weak.items())[:_MOST_GROUPS]:
        name, conflict = model.groups[group].name, _conflict(capacities, verdict, group, deadline)
        yield f"Group '{name}' fails by {described(check)}.{conflict}"
        curable += [group] if conflict else []
    if rules := _rules_on(model, curable):
        yield f"Stronger sections may be barred by {listed(rules)}; try relaxing that first."
    yield from larger_sections(verdict, weak, deadline)


def _rules_on(model: Model, groups: Collection[int]) -> list[str]:
    """The buildability rules that restrict any of these groups."""
    rules = [
        f"the rule '{rule.name}'"
        for rule in model.size_rules
        if any(term.group in groups for term in rule.terms)
    ]
    if any(joint.chord in groups or joint.brace in groups for joint in model.joints):
        rules.append("the Joints sheet")
    if groups and model.settings.max_sections is not None:
        rules.append("the setting max sections")
    return list(dict.fromkeys(rules))


def _failed_checks(verdict: Verdict) -> list[Check]:
    """The worst first. Of each rule and box, that of each group or else the worst few."""
    checks, owner = [], np.append(verdict.structure.element_group, -1)
    for findings in verdict.failures:
        order = np.argsort(-findings.utilisation, kind="stable")
        firsts = order[np.unique(owner[findings.element[order]], return_index=True)[1]]
        rows = order if findings.labels else firsts
        checks += [verdict.check(findings, row) for row in rows.tolist()]
    return sorted(checks, key=lambda check: -check.utilisation)


def _weak_groups(verdict: Verdict) -> dict[int, Check]:
    """Those that fail a check of strength or member stability, the worst first."""
    weak: dict[int, Check] = {}
    for check in _failed_checks(verdict):
        if check.element >= 0 and check.rule not in _OWN_LIMITS:
            weak.setdefault(int(verdict.structure.element_group[check.element]), check)
    return weak


def _displacement_limits(verdict: Verdict, failed: Sequence[Check]) -> Iterator[str]:
    target = verdict.structure.model.settings.target_utilisation
    worst: dict[str, Check] = {}
    for check in failed:
        worst.setdefault(check.subject, check)
    for check in list(worst.values())[:_MOST_LIMITS]:
        yield (
            f"The limit on {check.subject} is {check.resistance * 1e3:g} mm; "
            f"{at_least(check.demand / target * 1e3)} mm would do."
        )
    if len(worst) > _MOST_LIMITS:
        factor = at_least(failed[0].utilisation / target)
        yield f"In all, {len(worst)} limits are exceeded; {factor} times each would do."


def _setting(verdict: Verdict, check: Check) -> str | None:
    settings, rule = verdict.structure.model.settings, check.rule
    if rule is PLASTIC_STRAIN:
        needed = at_least(settings.plastic_strain_limit * check.utilisation)
        return f"The plastic strain limit is {settings.plastic_strain_limit:g}; {needed} would do."
    if rule is HINGE_ROTATION:
        needed = at_least(check.demand)
        return f"The hinge rotation limit is {check.resistance:g} rad; {needed} rad would do."
    if rule is DISSIPATION:
        limit = f"The dissipation limit of '{check.combination}' is {check.resistance / 1e3:g} kJ"
        return f"{limit}; {at_least(check.demand / 1e3)} kJ would do."
    if rule is RESIDUAL_ENERGY:
        bound = f"The bound on residual energy comes to {check.resistance:g} J"
        return f"{bound}; {at_least(check.demand)} J would do."
    return None


def _conflict(capacities: Capacities, verdict: Verdict, group: int, deadline: Deadline) -> str:
    """What fails instead, where the group has a section that is strong enough."""
    candidates, cured = capacities.candidates, None
    with enforced(deadline):
        cured = _cure(verdict, group, candidates.sections[candidates.of_group(group)], deadline)
    if cured is None:
        return ""

    def place(check: Check) -> tuple[Rule, int | str]:
        owner = int(verdict.structure.element_group[check.element])
        return check.rule, check.subject if check.element < 0 else owner

    before = set(map(place, _failed_checks(verdict)))
    new = [check for check in _failed_checks(cured) if place(check) not in before]
    then = f", but the design then fails by {described(new[0])}" if new else ""
    return f" {cured.design[group].name} would carry it{then}."


def _cure(
    verdict: Verdict, group: int, sections: Sequence[Section], deadline: Deadline
) -> Verdict | None:
    """The verdict with the lightest of these sections that leaves no member of the group weak."""
    structure, design, stresses = verdict.structure, verdict.design, verified_stresses(verdict)
    allowed, own = structure.model.settings.target_utilisation, structure.element_group == group
    trials = _MOST_TRIALS
    for section in sections:
        if deadline.expired or not trials:
            break
        changed = (*design[:group], section, *design[group + 1 :])
        if section != design[group] and all(
            element_use(structure, changed, stress).worst[own].max() <= allowed * (1 + TOLERANCE)
            for stress in stresses
        ):
            trials -= 1
            if group not in _weak_groups(other := verify(structure, changed)):
                return other
    return None
