"""The ranges in which EN 1993-1-8:2005 chapter 7 applies to welded hollow-section joints.

Meeting them does not prove a joint's resistance. Each condition is (what, value, most).
"""

from typing import TypeAlias

from catalog_design.model import Section

Condition: TypeAlias = tuple[str, float, float]

# 7.1.2(2) and 7.1.1(4): conditions that depend on the steel and the forces as well as on sizes.
WORST_COMPRESSED_CLASS = 2
HIGHEST_FY = 460e6


def joint_conditions(chord: Section, brace: Section, kind: str) -> list[Condition]:
    """7.1.1(5) and (6), with table 7.1 for a round chord and table 7.8 for a rectangular one."""
    conditions = [
        ("chord wall of at least 2.5 mm", 2.5e-3, chord.thickness),
        ("brace wall of at least 2.5 mm", 2.5e-3, brace.thickness),
        ("chord wall of at most 25 mm", chord.thickness, 25e-3),
    ]
    if chord.shape == "CHS":
        return conditions + _on_round_chord(chord, brace, kind)
    return conditions + _on_flat_chord(chord, brace, kind)


def _on_round_chord(chord: Section, brace: Section, kind: str) -> list[Condition]:
    ratio, wall = brace.width / chord.width, chord.width / chord.thickness
    most = 40.0 if kind == "X" else 50.0
    return [
        ("a round brace on a round chord", 1.0 if brace.shape == "CHS" else 2.0, 1.0),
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
    if brace.shape == "CHS":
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
