"""A shape without rules is refused, and never checked as another shape."""

from dataclasses import replace
from typing import get_args

import pytest

from catalog_design.codes.en1993_1_1 import rules_of
from catalog_design.codes.joints import joint_conditions, worst_brace_class
from catalog_design.mechanics.assembly import assemble
from catalog_design.model import Combination, Joint, Member, Model, NodeLoad, Settings, Shape
from catalog_design.model.catalogs import named_section
from catalog_design.search.outcome import SearchOptions
from catalog_design.search.run import search
from catalog_design.solvers.deadline import Deadline
from tests.builders import case, checked, group, node

RHS = named_section("RHS 300x150x8 hot")
OPEN = replace(RHS, name="IPE 300", shape="I")


def one_member(section, kind, force=-1e3):
    return Model(
        groups=(group(section),),
        nodes=(node("a", 0, 0, held="x y"), node("b", 8, 0, held="y")),
        members=(Member("member", 0, 1, 0, kind),),
        cases=(case("G"),),
        loads=(NodeLoad(0, 1, "x", force),),
        combinations=(Combination("ULS", "elastic", (1.0,)),),
        settings=Settings(),
    )


@pytest.mark.parametrize("shape", sorted(set(get_args(Shape)) - {"PL"}))
def test_every_shape_of_a_member_has_rules(shape):
    assert rules_of(replace(RHS, shape=shape)).compression_class(235e6) in (1, 2, 3)


@pytest.mark.parametrize(
    "section", [OPEN, replace(OPEN, curve="a", section_class=1), named_section("PL 20")]
)
def test_any_other_shape_has_none(section):
    with pytest.raises(NotImplementedError, match=section.name):
        rules_of(section)


@pytest.mark.parametrize("force", [-1e3, 1e3])
@pytest.mark.parametrize("kind", ["bar", "beam"])
def test_a_member_without_rules_is_neither_passed_nor_chosen(kind, force):
    assert checked(one_member(RHS, kind, force)).passed
    model = one_member(OPEN, kind, force)
    with pytest.raises(NotImplementedError, match="IPE 300"):
        checked(model)
    with pytest.raises(NotImplementedError, match="IPE 300"):
        search(assemble(model), SearchOptions(), Deadline())


@pytest.mark.parametrize("hollow", [RHS, named_section("CHS 168.3x8 hot")])
@pytest.mark.parametrize("order", [1, -1])
def test_joint_rules_are_for_hollow_sections_only(hollow, order):
    chord, brace = (hollow, OPEN)[::order]
    with pytest.raises(NotImplementedError, match="joint rules"):
        joint_conditions(one_member(RHS, "bar"), Joint(0, 0, "K"), chord, brace)
    with pytest.raises(NotImplementedError, match="joint rules"):
        worst_brace_class(chord.shape, brace.shape)
