"""The lighter and heavier sections that are tried for each group."""

import pytest

from catalog_design.search.alternatives import alternatives
from catalog_design.solvers.deadline import Deadline
from tests.builders import checked
from tests.local.builders import FY, chain, rods, with_group


def verdict_with(*areas_cm2):
    model = chain([300e3, 200e3])
    for index, section in enumerate(rods(areas_cm2)):
        model = with_group(model, index, section=section)
    return checked(model)


def test_lighter_sections_fail_in_tension_and_heavier_ones_pass():
    first = [found for found in alternatives(verdict_with(15, 6), Deadline()) if found.group == 0]
    assert [found.section.name for found in first] == ["A14", "A13", "A12", "A16", "A17", "A18"]
    for found in first:
        assert found.lighter == (not found.passed) == (found.section.area < 15e-4)
        assert found.mass_change == pytest.approx(7850 * 2 * (found.section.area - 15e-4))
        if found.lighter:
            assert (found.check.rule.name, found.check.subject) == ("tension", "member 1")
            assert found.check.utilisation == pytest.approx(500e3 / (FY * found.section.area))


def test_a_lighter_section_that_passes_is_said_to():
    found = alternatives(verdict_with(15, 7), Deadline())
    lighter = [(a.section.name, a.passed) for a in found if a.group == 1 and a.lighter]
    assert lighter == [("A6", True), ("A5", False), ("A4", False)]


def test_every_group_says_when_time_ran_out():
    found = alternatives(verdict_with(15, 6), Deadline(0))
    assert [(a.group, a.cut_short) for a in found] == [(0, True), (1, True)]
