"""Step-by-step histories against closed forms, and the warnings that they give."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from catalog_design.mechanics.history import CollapseError, Instant, load_to
from catalog_design.model import Combination, History, Limit
from catalog_design.solvers.deadline import Deadline
from catalog_design.studies import histories
from catalog_design.studies.corners import resultants
from catalog_design.studies.cycles import run_cycles
from catalog_design.studies.history_checks import history_failures
from catalog_design.studies.reserves import shakedown_loading
from tests.builders import analysed, checked, example, three_bar_hanger
from tests.studies.builders import (
    MIDDLE_SHARE,
    ROOT2,
    YIELD_FORCE,
    YIELD_STRETCH,
    ductile_model,
    hanger,
    multipliers,
    studied,
)


def followed(model, *steps):
    analysis = analysed(model)
    (path,) = histories.given_paths(analysis, History("test", steps))
    return histories.trace_path(analysis, path, Deadline())


def test_loading_unloading_and_reversal_match_the_closed_form():
    """At a load F the diagonals carry F - 1, so the tip is at sqrt 2 (F - 1) yield stretches."""
    ends = followed(hanger((0, 1, "y")), (2.2,), (0.0,), (-2.0,), (0.0,)).cycles.ends
    down, up = ROOT2 * 1.2 - 1, ROOT2 * 1.0 - 1
    stretch = [end.strains[1, 0] / YIELD_STRETCH for end in ends]
    assert stretch == approx([down, down, -up, -up])
    tip = [-end.displacements[1] / YIELD_STRETCH for end in ends]
    assert tip == approx(MIDDLE_SHARE * np.array([down, down, -up, -up]))
    assert ends[1].residual[1, 0] / YIELD_FORCE == approx(1 - 2.2 * MIDDLE_SHARE)
    assert ends[-1].dissipation == approx((2 * down + up) * YIELD_FORCE * YIELD_STRETCH)


def test_a_load_beyond_collapse_is_not_followed():
    analysis = analysed(hanger((0, 1, "y")))
    rows = analysis.structure.domain(analysis.design, [])
    beyond = 1.001 * (1 + ROOT2) * analysis.response().resultants[..., 0]
    with pytest.raises(CollapseError):
        list(load_to(analysis, rows, Instant.unloaded(analysis.structure), beyond))


def test_a_ratcheting_beam_dissipates_the_closed_form_in_each_cycle():
    """A span's moment is 13/64 and the support's 3/16 of P L. To relieve them in turn, the residual
    moment at the support swings by d = 19/32 P L - 3 Mp, which turns its hinge by 2 d L / 3 EI and
    the span's by twice that. This cycle has two such swings.
    """
    load = 1.02 * 96 / 19
    one, both, other = (load, 0.0), (load, load), (0.0, load)
    traced = followed(example("two_span_beam"), *(one, both, other, both) * 4)
    work = np.diff([end.dissipation for end in traced.cycles.ends[3::4]])
    excess = 19 / 32 * load * 25e3 * 4 - 3 * 100e3
    assert work[1:] == approx([2 * 3 * 100e3 * (2 * excess * 4 / (3 * 8e6))] * 2, rel=1e-6)


@pytest.mark.parametrize("seed", range(10))
def test_dissipation_dies_out_below_the_shakedown_limit_and_not_above(seed):
    model = ductile_model(seed)
    analysis, limit = analysed(model), multipliers(model)["shakedown"]
    rows = analysis.structure.domain(analysis.design, [])
    loading = shakedown_loading(analysis.structure)
    below, above = histories.governing_paths(analysis, loading, limit)
    every_corner = next(histories.generated_paths(analysis, loading.at(below.multiplier)))

    def cycled(path):
        loads = [resultants(analysis, load) for load in path.loads]
        return run_cycles(analysis, rows, loads, range(1, 400), Deadline(), steps=2)

    for path in (below, every_corner):
        assert cycled(path).behaviour in ("elastic", "shakedown")
    cycles = cycled(above)
    if limit.mechanism.kind == "plastic collapse":
        assert cycles.behaviour == "collapse"
    elif cycles.behaviour != "collapse":
        assert cycles.behaviour in ("ratcheting", "alternating plasticity")
        assert (
            cycles.dissipation[-1] == approx(cycles.dissipation[-2], rel=0.05)
            or len(cycles.legs) == 2
        )


def test_one_varying_load_leaves_what_the_estimate_says():
    (tip,) = studied(hanger((0, 2.2, "y"))).residual_ranges
    left = -MIDDLE_SHARE * (ROOT2 * 1.2 - 1) * YIELD_STRETCH
    assert (tip.label, tip.estimate) == ("node tip, y", approx(left))
    assert [tip.least, tip.greatest] == approx([left, left])


def test_a_history_that_passes_a_displacement_limit_gives_a_warning():
    model = hanger((0, 1, "y"))
    model = replace(
        model,
        combinations=(*model.combinations, Combination("SLS", "serviceability", (1.0,))),
        limits=(Limit("y", -0.7 * YIELD_STRETCH, math.inf, node=0),),
        histories=(History("overload", ((2.2,), (0.0,))), History("mild", ((1.5,),))),
    )
    study = studied(model)
    share = MIDDLE_SHARE * ROOT2 * 1.2 / 0.7
    assert study.verdict.passed
    (warning,) = study.warnings
    assert warning.startswith("Along history 'overload', displacement of node tip, y")
    assert f"reaches {share:.3f} times its limit" in warning


def test_a_strut_buckles_only_if_the_side_load_comes_first():
    model = three_bar_hanger(550e3, 80e3, whole_structure_checks=False)
    verdict = checked(model)
    (check,) = history_failures(verdict, followed(model, (0.0, 1.0), (1.0, 1.0)))
    assert (check.rule.name, check.subject) == ("buckling", "member right")
    assert check.utilisation == approx(1.58, abs=0.005)
    assert not list(history_failures(verdict, followed(model, (1.0, 1.0), (0.0, 1.0))))


def test_a_history_that_collapses_gives_a_warning():
    model = replace(hanger((0, 1, "y")), histories=(History("too much", ((2.5,),)),))
    assert studied(model).warnings == ("The structure collapses along history 'too much'.",)


def test_the_generated_cycles_find_the_order_that_buckles_the_strut():
    warnings = studied(three_bar_hanger(550e3, 80e3, whole_structure_checks=False)).warnings
    (warning,) = [each for each in warnings if each.startswith("Along history 'corners")]
    assert "buckling of member right reaches 1.58" in warning
