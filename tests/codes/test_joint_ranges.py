"""The validity ranges of EN 1993-1-8 tables 7.1 and 7.8, on both sides of each limit."""

from dataclasses import replace

import numpy as np
import pytest

from catalog_design.model import Joint
from catalog_design.model.catalogs import named_section
from catalog_design.verify.buildability import JOINT_RANGE, joint_findings, joint_holds
from tests.builders import checked, group, three_bar_hanger

HANGER = three_bar_hanger(0, 0)


def missed(chord, brace, kind):
    chord, brace = named_section(chord, "hot"), named_section(brace, "hot")
    found = joint_findings(HANGER, Joint(0, 1, kind), chord, brace)
    assert joint_holds(HANGER, Joint(0, 1, kind), chord, brace) != found.failing().any()
    return [found.labels[row].partition(": ")[2] for row in np.flatnonzero(found.failing())]


@pytest.mark.parametrize(
    ("kind", "at_the_limit", "beyond", "condition"),
    [
        ("K", "CHS 100x2.5, CHS 50x3", "CHS 100x2.4, CHS 50x3", "chord wall of at least"),
        ("K", "CHS 100x4, CHS 50x2.5", "CHS 100x4, CHS 50x2.4", "brace wall of at least"),
        ("K", "CHS 400x25, CHS 100x4", "CHS 400x26, CHS 100x4", "chord wall of at most"),
        ("T", "CHS 200x8, CHS 40x3", "CHS 200x8, CHS 39x3", "di/d0 at least 0.2"),
        ("T", "CHS 200x8, CHS 200x5", "CHS 200x8, CHS 201x5", "di/d0 at most 1"),
        ("K", "CHS 100x10, CHS 50x3", "CHS 99x10, CHS 50x3", "d0/t0 at least 10"),
        ("K", "CHS 200x4, CHS 50x3", "CHS 201x4, CHS 50x3", "d0/t0 at most 50"),
        ("X", "CHS 200x5, CHS 50x3", "CHS 201x5, CHS 50x3", "d0/t0 at most 40"),
        ("K", "CHS 200x8, CHS 150x3", "CHS 200x8, CHS 151x3", "di/ti at most 50"),
        ("K", "CHS 200x8, CHS 100x4", "CHS 200x8, SHS 100x4", "a round brace"),
        *(
            (kind, "SHS 200x8, SHS 50x3", "SHS 200x8, SHS 49x3", "bi/b0 at least 0.25")
            for kind in "TYX"
        ),
        ("K", "SHS 200x10, SHS 70x3", "SHS 200x10, SHS 69x3", "bi/b0 at least 0.35"),
        ("N", "SHS 150x5, SHS 60x3", "SHS 150x5, SHS 59x3", "bi/b0 at least 0.35 and 0.1"),
        ("T", "RHS 200x100x8, SHS 100x4", "RHS 200x100x8, SHS 101x4", "bi/b0 at most 1"),
        ("T", "RHS 175x100x5, SHS 60x3", "RHS 176x100x5, SHS 60x3", "chord b/t and h/t"),
        ("T", "SHS 200x8, SHS 105x3", "SHS 200x8, SHS 106x3", "brace b/t and h/t"),
        ("T", "RHS 200x100x8, SHS 60x3", "RHS 201x100x8, SHS 60x3", "chord h/b"),
        ("T", "SHS 150x8, RHS 100x50x4", "SHS 150x8, RHS 101x50x4", "brace h/b"),
        ("K", "SHS 200x8, CHS 80x3", "SHS 200x8, CHS 79x3", "di/b0 at least 0.4"),
        ("K", "SHS 200x8, CHS 160x4", "SHS 200x8, CHS 161x4", "di/b0 at most 0.8"),
        ("K", "SHS 200x8, CHS 150x3", "SHS 200x8, CHS 151x3", "di/ti at most 50"),
    ],
)
def test_each_condition_alone(kind, at_the_limit, beyond, condition):
    assert missed(*at_the_limit.split(", "), kind) == []
    (failed,) = missed(*beyond.split(", "), kind)
    assert failed.startswith(condition)


def jointed(down, chord, steel=None):
    owner = group(chord, name="chord")
    owner = replace(owner, material=replace(owner.material, fy=steel or 355e6))
    model = three_bar_hanger(down, 0, groups=(owner, group("CHS 76.1x4", name="brace")))
    return checked(replace(model, joints=(Joint(0, 1),)))


def test_a_joint_out_of_range_fails_the_design():
    verdict = jointed(10e3, "CHS 60.3x5")
    assert not verdict.passed
    assert verdict.governing.rule is JOINT_RANGE
    assert verdict.utilisation == pytest.approx(76.1 / 60.3)


def test_steel_beyond_460_fails():
    assert jointed(10e3, "CHS 193.7x8", 460e6).passed
    verdict = jointed(10e3, "CHS 193.7x8", 690e6)
    assert not verdict.passed
    assert verdict.utilisation == pytest.approx(690 / 460)
    assert "460 MPa" in verdict.governing.subject
