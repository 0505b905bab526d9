"""The ranges in which EN 1993-1-8:2005 chapter 7 applies to welded hollow-section joints.

Meeting them does not prove a joint's resistance. Each condition is (what, value, most).
"""

from typing import TypeAlias

from catalog_design.codes.en1993_1_1 import rules_of
from catalog_design.model import Group, Joint, Model, Section

Condition: TypeAlias = tuple[str, float, float]

# 7.1.2(2), for any compressed member.
WORST_CLASS = 2
# Below this share of its squash load, a member's compression is round-off.
UNCOMPRESSED_SHARE = 1e-6
_HIGHEST_FY = 460e6
HOLLOW_SHAPES = ("CHS", "SHS", "RHS", "BOX")


def _is_round(shape: str) -> bool:
    if shape not in HOLLOW_SHAPES:
        raise NotImplementedError(f"no EN 1993-1-8 joint rules for the shape '{shape}'")
    return shape == "CHS"


def worst_brace_class(chord_shape: str, brace_shape: str) -> int:
    """Of a compressed brace. Table 7.8 asks class 1 of a round one on a rectangular chord."""
    round_chord, round_brace = _is_round(chord_shape), _is_round(brace_shape)
    return 1 if round_brace and not round_chord else WORST_CLASS


class JointClasses:
    """What the class limits say of one group's section, whatever the other groups have."""

    def __init__(self, model: Model) -> None:
        self._groups = model.groups
        self._joined = {group for joint in model.joints for group in (joint.chord, joint.brace)}
        boxes = {group for group in self._joined if not _may_be_round(model.groups[group])}
        self._on_boxes = {joint.brace for joint in model.joints if joint.chord in boxes}

    def forbid_compression(self, group: int, section: Section) -> bool:
        """Proofs rest on this: it may overlook a section, but never forbid one too many."""
        if group not in self._joined:
            return False
        worst = worst_brace_class("RHS", section.shape) if group in self._on_boxes else WORST_CLASS
        fy = self._groups[group].material.yield_strength(section.thickness)
        return rules_of(section).compression_class(fy) > worst


def _may_be_round(group: Group) -> bool:
    options = (*group.candidates, group.section, group.size_range)
    return any(option is not None and option.shape == "CHS" for option in options)


def joint_conditions(model: Model, joint: Joint, chord: Section, brace: Section) -> list[Condition]:
    """7.1.1(4) to (6), with table 7.1 for a round chord and table 7.8 for a rectangular one."""
    chord_fy = model.groups[joint.chord].material.yield_strength(chord.thickness)
    brace_fy = model.groups[joint.brace].material.yield_strength(brace.thickness)
    conditions = [
        ("chord steel of at most 460 MPa", chord_fy, _HIGHEST_FY),
        ("brace steel of at most 460 MPa", brace_fy, _HIGHEST_FY),
        ("chord wall of at least 2.5 mm", 2.5e-3, chord.thickness),
        ("brace wall of at least 2.5 mm", 2.5e-3, brace.thickness),
        ("chord wall of at most 25 mm", chord.thickness, 25e-3),
    ]
    if _is_round(chord.shape):
        return conditions + _on_round_chord(chord, brace, joint.kind)
    return conditions + _on_flat_chord(chord, brace, joint.kind)


def _on_round_chord(chord: Section, brace: Section, kind: str) -> list[Condition]:
    ratio, wall = brace.width / chord.width, chord.width / chord.thickness
    most = 40.0 if kind == "X" else 50.0
    return [
        ("a round brace on a round chord", 1.0 if _is_round(brace.shape) else 2.0, 1.0),
        ("di/d0 at least 0.2", 0.2, ratio),
        ("di/d0 at most 1", ratio, 1.0),
        ("d0/t0 at least 10", 10.0, wall),
        (f"d0/t0 at most {most:g}", wall, most),
        ("di/ti at most 50", brace.width / brace.thickness, 50.0),
    ]


def _on_flat_chord(chord: Section, brace: Section, kind: str) -> list[Condition]:
    """Both members stand with their height in the plane of the truss."""
    ratio = brace.width / chord.width
    conditions = _box_proportions("chord", chord)
    if _is_round(brace.shape):
        return [
            *conditions,
            ("di/b0 at least 0.4", 0.4, ratio),
            ("di/b0 at most 0.8", ratio, 0.8),
            ("di/ti at most 50", brace.width / brace.thickness, 50.0),
        ]
    conditions += [*_box_proportions("brace", brace), ("bi/b0 at most 1", ratio, 1.0)]
    if kind not in ("K", "N"):
        return [*conditions, ("bi/b0 at least 0.25", 0.25, ratio)]
    least = max(0.35, 0.1 + 0.01 * chord.width / chord.thickness)
    return [*conditions, ("bi/b0 at least 0.35 and 0.1 + 0.01 b0/t0", least, ratio)]


def _box_proportions(role: str, box: Section) -> list[Condition]:
    long, short = max(box.height, box.width), min(box.height, box.width)
    return [
        (f"{role} b/t and h/t at most 35", long / box.thickness, 35.0),
        (f"{role} h/b from 0.5 to 2", long / short, 2.0),
    ]
