"""Conditions on the sections themselves, whatever the loads."""

from collections.abc import Iterator

import numpy as np

from catalog_design.codes.joints import joint_conditions
from catalog_design.mechanics.checks import TOLERANCE, Findings, Rule
from catalog_design.mechanics.structure import Structure
from catalog_design.model import Design, Joint, Model, Section, SizeRule

SIZE_RULE = Rule("size rule", "Rules", targeted=False)
SECTION_COUNT = Rule("different sections", "Settings: max sections", targeted=False)
JOINT_RANGE = Rule("joint validity", "EN 1993-1-8 7.1.1, tables 7.1 and 7.8", targeted=False)


def buildability_findings(structure: Structure, design: Design) -> Iterator[Findings]:
    model = structure.model
    for family, group in structure.parts:
        yield from family.section_checks(group, design[group])
    for rule in model.size_rules:
        yield _size_findings(rule, design)
    for joint in model.joints:
        yield joint_findings(model, joint, design[joint.chord], design[joint.brace])
    if model.settings.max_sections is not None:
        count = len({design[group].name for _, group in structure.parts})
        yield Findings.single(SECTION_COUNT, "", "structure", count, model.settings.max_sections)


def _size_findings(rule: SizeRule, design: Design) -> Findings:
    """With each term on the side where it is positive, so that the ratio means something."""
    terms = [t.coefficient * design[t.group].dimension(t.dimension) for t in rule.terms]
    values = np.array([*terms, -rule.limit])
    demand, room = np.maximum(values, 0).sum(), np.maximum(-values, 0).sum()
    return Findings.single(SIZE_RULE, "", rule.name, demand, room)


def joint_label(model: Model, joint: Joint) -> str:
    return f"'{model.groups[joint.brace].name}' on '{model.groups[joint.chord].name}'"


def joint_holds(model: Model, joint: Joint, chord: Section, brace: Section) -> bool:
    conditions = joint_conditions(model, joint, chord, brace)
    return all(value <= most * (1 + TOLERANCE) for _, value, most in conditions)


def joint_findings(model: Model, joint: Joint, chord: Section, brace: Section) -> Findings:
    names, values, most = zip(*joint_conditions(model, joint, chord, brace), strict=True)
    where = joint_label(model, joint)
    labels = tuple(f"{where}: {name}" for name in names)
    nowhere = np.full(len(labels), -1)
    return Findings(JOINT_RANGE, "", nowhere, np.array(values), np.array(most), labels)
