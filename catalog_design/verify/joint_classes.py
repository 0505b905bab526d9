"""The section classes that welded joints ask of their compressed members."""

from collections.abc import Iterator, Sequence

import numpy as np

from catalog_design.codes.en1993_1_1 import rules_of
from catalog_design.codes.joints import UNCOMPRESSED_SHARE, WORST_CLASS, worst_brace_class
from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.checks import Findings, Rule
from catalog_design.verify.buildability import joint_label
from catalog_design.verify.states import State, largest_compression

JOINT_CLASS = Rule("section class at a joint", "EN 1993-1-8 7.1.2 and table 7.8", targeted=False)


def joint_class_findings(analysis: Analysis, states: Sequence[State]) -> Iterator[Findings]:
    """The class against the worst allowed, of each chord and brace that any state compresses."""
    structure, design, model = analysis.structure, analysis.design, analysis.structure.model
    if not model.joints:
        return
    compression = np.zeros(len(model.groups))
    np.maximum.at(compression, structure.element_group, largest_compression(structure, states))
    for joint in model.joints:
        of_brace = worst_brace_class(design[joint.chord].shape, design[joint.brace].shape)
        roles = (("chord", joint.chord, WORST_CLASS), ("brace", joint.brace, of_brace))
        for role, group, worst in roles:
            section = design[group]
            fy = model.groups[group].material.yield_strength(section.thickness)
            if compression[group] > UNCOMPRESSED_SHARE * section.area * fy:
                classes = "1" if worst == 1 else "1 or 2"
                label = f"{joint_label(model, joint)}: a compressed {role} of class {classes}"
                yield Findings.single(
                    JOINT_CLASS, "", label, rules_of(section).compression_class(fy), worst
                )
