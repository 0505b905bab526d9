"""What must hold on the way to a load, and after other loads have yielded the structure."""

import math
from dataclasses import replace

import numpy as np
import pytest

from catalog_design.mechanics.history import Instant, load_to
from catalog_design.mechanics.load_path import LoadPaths
from catalog_design.model import Combination, EnergyBound, Member, Model, NodeLoad, Settings
from catalog_design.verify.checks.load_path import AFTER_YIELDING, ON_THE_WAY
from catalog_design.verify.plasticity import DISSIPATION, RESIDUAL_ENERGY, dissipation
from tests.builders import (
    analysed,
    case,
    checked,
    first_order,
    group,
    node,
    scaled,
    three_bar_hanger,
)
from tests.frames.builders import multiplier, portal

AREA = group("CHS 60.3x5").section.area
YIELD, ROOT = AREA * 355e6, math.sqrt(2)


def at_stage(verdict, stage):
    """The largest utilisation among the first-order findings of a stage."""
    return max(
        f.utilisation.max()
        for f in verdict.findings
        if f.combination.endswith(stage) and "second" not in f.combination
    )


def star(supports, loads, strength, kind, limit_state="shakedown"):
    """Equal bars from one node. The first never yields, and has `strength` times their resistance.

    Loads are (x, y) in yield forces, a case each.
    """
    checked_only = group("CHS 60.3x5", plastic=False, strength_factor=strength)
    # So short that they do not buckle.
    supports = [(x / 30, y / 30) for x, y in supports]
    return Model(
        groups=(checked_only, group("CHS 60.3x5")),
        nodes=(node("hub", 0, 0), *(node(place, *place, held="x y") for place in supports)),
        members=tuple(Member(f"bar {i}", 0, i + 1, min(i, 1)) for i in range(len(supports))),
        cases=tuple(case(str(index), kind) for index in range(len(loads))),
        loads=tuple(
            NodeLoad(index, 0, axis, value * YIELD)
            for index, load in enumerate(loads)
            for axis, value in zip("xy", load, strict=True)
        ),
        combinations=(Combination("ULS", limit_state, (1.0,) * len(loads)),),
    )


@pytest.mark.parametrize("limit_state", ["shakedown", "collapse"])
def test_a_strut_that_is_relieved_only_late(limit_state):
    """The strut carries (side - down + the vertical's force)/sqrt 2, and the vertical yields."""
    groups = group("CHS 60.3x5"), group("CHS 76.1x3.2", strength_factor=0.3)
    model = three_bar_hanger(217e3, 180e3, limit_state, groups, "permanent")
    at_full_load, verdict = checked(first_order(model)), checked(model)
    assert at_full_load.passed
    assert not verdict.passed
    area = groups[1].section.area
    vertical = 0.3 * area * 355e6
    first_yield = vertical / (217e3 * area / (area + AREA / ROOT))

    def force(share, tilt=0.0):
        return (share * (180e3 + tilt * 217e3 - 217e3) + vertical) / ROOT

    expected = at_full_load.element_checks[2].utilisation * force(first_yield, 1 / 200) / force(1)
    assert at_stage(verdict, ON_THE_WAY) == pytest.approx(expected)


@pytest.mark.parametrize("idle_cases", [0, 5])
def test_a_bar_that_passes_elastic_and_shaken_down_but_not_under_one_load_alone(idle_cases):
    loads = np.array([(-2.0, -4.0), (0.0, 6.0)]) * 0.502
    supports = [(0, 3), (-3, 3), (0, -3), (-3, -3)]
    model = star(supports, [*loads, *[(1e-6, 0)] * idle_cases], 1.165, "variable")
    assert checked(first_order(model)).passed
    # Under the upward load alone the bar below yields. The diagonals and the bar above share the
    # rest as 1/sqrt 2 to 1.
    expected = (loads[1, 1] - 1) / (1 + 1 / ROOT) / 1.165
    assert expected > 1.01
    verdict = checked(model)
    assert not verdict.passed
    assert at_stage(verdict, ON_THE_WAY) == pytest.approx(expected, rel=0.01)
    assert checked(star(supports, loads, 1.25, "variable")).passed


def test_a_strut_must_hold_where_a_variable_load_has_not_yet_relieved_it():
    """The worst load lies on an edge of the box: all of the side load, and the down load at which
    the vertical just yields.
    """
    groups = group("CHS 60.3x5"), group("CHS 76.1x3.2", strength_factor=0.3)
    model = three_bar_hanger(217e3, 60e3, "shakedown", groups)
    model = replace(model, cases=(case("down", "variable"), case("side")))
    sloped = replace(model, loads=(*model.loads, NodeLoad(0, 0, "x", 150e3)))
    area = groups[1].section.area
    vertical = 0.3 * area * 355e6
    share = vertical / (217e3 * area / (area + AREA / ROOT))
    force = (60e3 + share * (150e3 + 217e3 / 200 - 217e3) + vertical) / ROOT
    found = [f for f in checked(sloped).findings if f.combination == f"ULS{ON_THE_WAY}"]
    assert max(f.demand.max() for f in found) == pytest.approx(force)


def test_an_elastic_row_meets_what_the_shakedown_rows_leave():
    """The vertical is left with its yield force less its elastic one."""
    model = three_bar_hanger(500e3, 0.0)
    rows = Combination("down", "shakedown", (1.0, 0.0)), Combination("up", "elastic", (-0.02, 0.0))
    verdict = checked(replace(model, combinations=rows))
    area = model.groups[1].section.area
    share = area / (area + AREA / ROOT)
    left = 500e3 * share - area * 355e6
    found = [f for f in verdict.findings if f.combination == f"up{AFTER_YIELDING}"]
    compression = max(f.demand[f.element == 1].max() for f in found if f.rule.name == "buckling")
    assert compression == pytest.approx(left + 0.02 * 500e3 * share)


@pytest.mark.parametrize("side", [20e3, 60e3, 90e3])
def test_events_give_the_residual_forces_of_many_small_steps(side):
    model = first_order(portal(30e3, side, limit_state="collapse"))
    model = scaled(model, 0.995 * multiplier(model, "collapse", precision=1e-3))
    analysis = analysed(model)
    envelope = analysis.envelope(analysis.structure.boxes()[0])
    domain, elastic = analysis.structure.domain(analysis.design, [envelope]), envelope.middle()
    *_, stepped = load_to(analysis, domain, Instant.unloaded(analysis.structure), elastic, steps=60)
    events = list(LoadPaths(analysis, domain).follow(0 * elastic, elastic, 0 * analysis.stiffness))
    assert len(events) > 1
    size = np.abs(stepped.residual).max()
    assert analysis.structure.resultants_of(events[-1][1]) == pytest.approx(
        stepped.residual, abs=0.01 * size
    )


@pytest.mark.parametrize("limit_state", ["shakedown", "collapse"])
def test_second_order_work_beyond_a_limit(limit_state):
    groups = [group("SHS 200x200x10"), group("RHS 200x120x8")]
    model = portal(30e3, 60e3, 300e3, groups=groups, limit_state=limit_state)
    model = scaled(model, 0.98 * multiplier(model, limit_state, precision=1e-2))
    free = checked(model)
    first, second = (max(map(dissipation, states)) for states in (free.states, free.second_order))
    assert second > 1.1 * first

    def limited(work, **settings):
        row = replace(model.combinations[0], dissipation_limit=work)
        return checked(replace(model, combinations=(row,), settings=Settings(**settings)))

    assert {found.rule for found in limited(1.05 * first + 1).failures} == {DISSIPATION}
    assert limited(1.01 * second).passed
    if limit_state == "shakedown":
        bound = EnergyBound(1.01 * free.shakedown.residual.energy)
        assert [found.rule for found in limited(None, energy_bound=bound).failures] == [
            RESIDUAL_ENERGY
        ]
