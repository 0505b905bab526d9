from dataclasses import replace

from catalog_design.mechanics.assembly import assemble
from catalog_design.model import SizeRule, SizeTerm
from catalog_design.search.outcome import SearchOptions
from catalog_design.search.run import search
from catalog_design.solvers.deadline import Deadline
from tests.builders import group, three_bar_hanger


def test_the_rule_that_bars_a_strong_enough_section_is_named():
    """Three CHS 60.3x5 carry (1 + sqrt 2) * 308 = 744 kN at the very most."""
    groups = tuple(group("CHS 60.3x5", "CHS 168.3x8", name=name) for name in "ab")
    slim = SizeRule("slim", (SizeTerm(1, 0, "width"), SizeTerm(1, 1, "width")), 0.15)
    model = replace(three_bar_hanger(900e3, 0, "elastic", groups), size_rules=(slim,))
    found = search(assemble(model), SearchOptions(), Deadline())
    assert found.status == "infeasible"
    assert any("barred by the rule 'slim'" in line for line in found.advice)
