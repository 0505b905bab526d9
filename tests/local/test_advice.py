"""What the advice says when nothing passes, and that following it helps."""

import math
import re
from dataclasses import replace

import pytest

from catalog_design.mechanics.assembly import assemble
from catalog_design.model import Joint, SizeRule, SizeTerm
from catalog_design.model.catalogs import builtin_catalog, named_section
from catalog_design.search.advice import advise
from catalog_design.search.advice.wording import at_least
from catalog_design.search.outcome import SearchOptions
from catalog_design.search.run import search
from catalog_design.solvers.deadline import Deadline
from tests.builders import example, group, three_bar_hanger
from tests.local.builders import FY, E, chain, opened, rods, searched, with_group
from tests.random_models import enumerate_optimum


def advice(model):
    return " ".join(advise(*opened(model)))


def figure(pattern, text):
    return float(re.search(pattern.replace("#", r"([\d.]*\d)"), text)[1])


@pytest.mark.parametrize(("value", "shown"), [(1.2301, "1.24"), (1.23, "1.23"), (4567, "4570")])
def test_figures_are_rounded_up(value, shown):
    assert at_least(value) == shown


def test_the_best_utilisation_and_the_group_at_fault():
    text = advice(chain([1.5e6, 0.5e6]))
    assert (
        figure(r"tension \(member 1, under 'ULS'\) at #", text)
        == math.ceil(2e8 / (FY * 40e-4)) / 100
    )
    assert "Group 'bar 1' fails" in text
    assert "Group 'bar 2' fails" not in text


def test_the_limit_that_would_do_does():
    needed = figure("is 1 mm; # mm would do", advice(chain([500e3], limit=1e-3)))
    assert needed == pytest.approx(500e3 * 2 / (E * 40e-4) * 1e3, abs=0.01)
    assert searched(chain([500e3], limit=needed * 1e-3)).best is not None


def test_a_target_utilisation_that_is_out_of_reach():
    text = advice(chain([0.895 * FY * 40e-4], target_utilisation=0.8))
    assert "target utilisation raised from 0.8 to 0.895" in text


def test_a_group_that_max_slenderness_leaves_empty():
    tube = named_section("CHS 76.1x3.2", "hot")
    text = advice(with_group(three_bar_hanger(1e3, 0), 1, max_slenderness=50))
    assert "group 'vertical'" in text
    assert figure("raise max slenderness to #", text) == math.ceil(
        3 / math.sqrt(tube.iy / tube.area)
    )


def test_the_filter_to_widen_and_the_section_it_lets_in():
    tubes = builtin_catalog("CHS hot")
    model = with_group(chain([2e6]), 0, candidates=tuple(s for s in tubes if s.height < 0.1))
    lightest = next(section for section in tubes if section.area * FY >= 2e6)
    text = advice(model)
    assert f"needs {lightest.name}" in text
    assert f"height {lightest.height * 1e3:g} mm" in text


def test_a_rule_that_keeps_out_the_section_which_would_carry_the_load():
    rule = SizeRule("slim", (SizeTerm(1.0, 0, "area"),), 10e-4)
    text = advice(replace(chain([500e3]), size_rules=(rule,)))
    assert "A15 would carry it, but the design then fails by size rule (slim)" in text


def test_only_the_rules_that_conflict_are_named():
    def rule(name, sense, index, cm2):
        return SizeRule(name, (SizeTerm(sense, index, "area"),), sense * cm2 * 1e-4)

    rules = (rule("small", 1, 0, 10), rule("harmless", 1, 1, 30), rule("large", -1, 0, 20))
    text = advice(replace(chain([1e3, 1e3]), size_rules=rules))
    assert "the rule 'small' and the rule 'large' together" in text
    assert "harmless" not in text
    assert "by 10 cm2" in advice(replace(chain([1e3]), size_rules=(rule("huge", -1, 0, 50),)))


def test_max_sections_with_catalogs_that_share_nothing():
    model = with_group(chain([1e3, 1e3], max_sections=1), 1, candidates=tuple(rods([50, 60])))
    assert "max sections of at least 2" in advice(model)


def test_a_joint_that_no_pair_fits():
    groups = (group("CHS 60.3x5", name="chord"), group("CHS 76.1x3.2", name="brace"))
    text = advice(replace(three_bar_hanger(1e3, 0, groups=groups), joints=(Joint(0, 1),)))
    assert "the joint of 'brace' on 'chord'" in text
    assert "di/d0 at most 1" in text


def test_a_frame_of_small_sections():
    model = example("two_bay_frame")
    small = [tuple(s for s in g.candidates if s.height <= 0.12) for g in model.groups]
    for index, candidates in enumerate(small):
        model = with_group(model, index, candidates=candidates)
    assert "Group 'floor beams' needs RHS" in advice(model)


def test_a_design_that_passes_goes_to_the_ledger():
    ledger, capacities = opened(chain([1e5]))
    assert advise(ledger, capacities) == ()
    assert ledger.best is not None


def priced(*names):
    return tuple(replace(named_section(f"SHS {n}", "cold"), price_per_metre=10.0) for n in names)


@pytest.mark.parametrize("objective", ["mass", "cost", "resistance"])
@pytest.mark.parametrize("joints", [(), (Joint(0, 1, "K"),)])
def test_only_the_group_at_fault_is_named_with_the_least_that_will_do(objective, joints):
    """A standard size has no price, which must not make the largest as good as any."""
    stock = priced("50x50x3", "60x60x4", "80x80x4", "100x100x5")
    model = replace(chain([900e3, 250e3], objective=objective), joints=joints)
    model = with_group(with_group(model, 0, candidates=stock), 1, candidates=stock)
    standard = builtin_catalog("SHS cold")
    least = next(
        section
        for section in standard
        if enumerate_optimum(assemble(with_group(model, 0, candidates=(section,)))).design
    )
    text = advice(model)
    assert re.findall(r"Group '(.*?)' (fails|needs)", text) == [
        ("bar 1", "fails"),
        ("bar 1", "needs"),
    ]
    assert f"needs {least.name}" in text and "the lightest that will do" in text
    assert "may be barred" not in text


def test_a_limit_that_one_group_can_meet_widens_one_group():
    """Two equal bars in a row under 100 kN: both have to be stiff, but the first is so already."""
    model = chain([0, 100e3], limit=1.2e-3)
    model = with_group(model, 0, candidates=priced("60x60x4", "200x200x10"))
    model = with_group(model, 1, candidates=priced("50x50x3"))
    left = 1.2e-3 - 100e3 * 2 / (E * priced("200x200x10")[0].area)
    least = next(s for s in builtin_catalog("SHS cold") if 100e3 * 2 / (E * s.area) <= left)
    assert re.findall(r"Group '(.*?)' needs (.*? cold)", advice(model)) == [("bar 2", least.name)]


def test_a_bar_that_no_section_spans_under_its_own_weight():
    model = three_bar_hanger(1e3, 0, groups=(group("CHS 21.3x2.3"),) * 2, self_weight_case=0)
    nodes = [replace(n, position=tuple(6 * x for x in n.position)) for n in model.nodes]
    found = search(assemble(replace(model, nodes=tuple(nodes))), SearchOptions(), Deadline())
    assert found.status == "infeasible"
    assert "spans member left under its own weight" in found.advice[0]
