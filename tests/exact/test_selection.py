"""The rows that pick one section a group, against the rules of building."""

from dataclasses import replace

import numpy as np
import pytest

from catalog_design.model import Joint, Section, SizeRule, SizeTerm
from catalog_design.search.selection import add_selection, cost_scale, exclude_choice, read_choice
from catalog_design.solvers.deadline import Deadline
from catalog_design.solvers.milp import MilpOptions, solve_program
from catalog_design.solvers.program import ProgramBuilder
from catalog_design.verify.buildability import buildability_findings
from tests.builders import group, three_bar_hanger
from tests.exact.solving import admits, capacities_of, every_choice, everything

SIZES = ("SHS 40x40x4", "SHS 100x100x5", "RHS 100x50x4", "CHS 76.1x3.2", "SHS 200x200x5")
WIDTHS = (SizeTerm(1.0, 0, "width"), SizeTerm(-1.0, 1, "width"))
HEIGHTS = (SizeTerm(1.0, 0, "height"), SizeTerm(1.0, 1, "height"))


def hanger(sizes=SIZES, **settings):
    return three_bar_hanger(1.0, 1.0, groups=(group(*sizes), group(*SIZES)), **settings)


@pytest.mark.parametrize(
    "model",
    [
        hanger(max_sections=1),
        replace(hanger(), size_rules=(SizeRule("no wider", WIDTHS),)),
        replace(hanger(), size_rules=(SizeRule("narrower", WIDTHS, -0.05),)),
        replace(hanger(), size_rules=(SizeRule("within the tolerance", HEIGHTS, 0.2 - 1e-7),)),
        replace(hanger(), joints=(Joint(0, 1, "K"),)),
        replace(hanger(), joints=(Joint(1, 0, "T"), Joint(1, 1, "X"))),
        replace(
            hanger((Section("no width", "custom", 1e-3), *SIZES), member_checks=False),
            size_rules=(SizeRule("no wider", WIDTHS),),
        ),
    ],
)
def test_the_rows_admit_just_what_can_be_built(model):
    candidates, builder = capacities_of(model).candidates, ProgramBuilder()
    selection = add_selection(builder, candidates, everything(candidates))
    program, verdicts = builder.build(), set()
    for choice in every_choice(candidates):
        findings = buildability_findings(candidates.structure, candidates.design(choice))
        buildable = not any(found.failing().any() for found in findings)
        assert admits(program, selection, choice) == buildable
        verdicts.add(buildable)
    assert verdicts == {True, False}


def test_excluding_each_optimum_lists_the_allowed_designs_by_cost():
    candidates, builder = capacities_of(hanger()).candidates, ProgramBuilder()
    allowed = np.arange(len(candidates.sections)) % 2 == 1
    selection = add_selection(builder, candidates, allowed)
    for expected in (choice for choice in every_choice(candidates) if allowed[list(choice)].all()):
        found = solve_program(builder.build(), Deadline(), MilpOptions())
        assert read_choice(candidates, allowed, found.values[selection]) == expected
        cost = found.objective * cost_scale(candidates, allowed)
        assert cost == pytest.approx(candidates.cost_of(expected))
        exclude_choice(builder, allowed, selection, expected)
    assert solve_program(builder.build(), Deadline(), MilpOptions()).status == "infeasible"
