"""Warnings about the conditions on welded joints that sizes alone do not settle."""

from collections.abc import Iterator, Sequence

import numpy as np

from catalog_design.codes.compression import compression_class
from catalog_design.codes.joints import HIGHEST_FY, WORST_COMPRESSED_CLASS
from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.elements.bar import NEGLIGIBLE_SHARE
from catalog_design.verify.states import State, largest_compression


def joint_cautions(analysis: Analysis, states: Sequence[State]) -> Iterator[str]:
    structure, model = analysis.structure, analysis.structure.model
    if not model.joints:
        return
    squeeze = np.zeros(len(model.groups))
    np.maximum.at(squeeze, structure.element_group, largest_compression(structure, states))
    for index in dict.fromkeys(g for joint in model.joints for g in (joint.chord, joint.brace)):
        group, section = model.groups[index], analysis.design[index]
        fy = group.material.yield_strength(section.thickness)
        own_class = compression_class(section, fy)
        outside = f"The joints of group '{group.name}' lie outside EN 1993-1-8 chapter 7"
        if fy > HIGHEST_FY:
            yield f"{outside}, which ends at a yield strength of {HIGHEST_FY / 1e6:g} MPa."
        is_compressed = squeeze[index] > NEGLIGIBLE_SHARE * section.area * fy
        if is_compressed and own_class > WORST_COMPRESSED_CLASS:
            yield (
                f"{outside}: {section.name} is compressed and of class {own_class}, where 7.1.2 "
                "asks for class 1 or 2. Give the group a thicker wall."
            )
