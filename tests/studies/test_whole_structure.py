"""The studies of structures that a check of the whole structure governs."""

import math
from dataclasses import replace

import pytest
from pytest import approx
from scipy.optimize import brentq

from catalog_design.mechanics.assembly import assemble
from catalog_design.model import Case, Combination, History, NodeLoad
from catalog_design.report.tables.studies import study_json
from catalog_design.search.outcome import SearchOptions
from catalog_design.solvers.deadline import Deadline
from catalog_design.studies import maximise_load
from catalog_design.studies.scaled_model import scaled_model
from tests.builders import checked, group, three_bar_hanger
from tests.slender import arch, level_strut, mast, tripod
from tests.studies.builders import multipliers, studied, with_settings

TUBE = group("CHS 114.3x5")
RELIEVED = group("CHS 60.3x5"), group("CHS 76.1x3.2", strength_factor=0.3)
MODELS = {
    "arch": arch(TUBE),
    "mast": mast(TUBE, group("CHS 48.3x5")),
    "light strut": level_strut(group("CHS 60.3x5"), 3e3),
    "heavy strut": level_strut(group("CHS 60.3x5"), 60e3),
    "tripod": tripod(TUBE),
    "relieved strut": three_bar_hanger(145e3, 120e3, groups=RELIEVED, kind="permanent"),
}


@pytest.mark.parametrize("name", MODELS)
def test_check_passes_the_model_at_its_multiplier_and_fails_it_just_above(name):
    model = MODELS[name]
    found = multipliers(model)[model.combinations[0].limit_state].value
    assert checked(scaled_model(model, found)).passed
    # A limit load is found to 0.2 %.
    assert not checked(scaled_model(model, 1.004 * found)).passed


def test_the_weight_that_bends_a_strut_rises_with_the_multiplier():
    """By 6.61, with curve a, Cm = 0.95 and kyy = Cm (1 + 0.8 n), as the strut is slender."""
    model = MODELS["light strut"]
    (tube,) = model.named_design()
    slenderness = 6 / math.pi * math.sqrt(tube.area * 355e6 / (210e9 * tube.iy))
    phi = (1 + 0.21 * (slenderness - 0.2) + slenderness**2) / 2
    n = 3e3 * (phi + math.sqrt(phi**2 - slenderness**2)) / (tube.area * 355e6)
    m = 9.81 * 7850 * tube.area * 6**2 / 8 / (tube.wpl * 355e6)
    expected = brentq(lambda t: t * n + 0.95 * (1 + 0.8 * t * n) * t * m - 1, 0.1, 20)
    assert multipliers(model)["elastic"].value == approx(expected, rel=1e-3)


def test_no_multiplier_of_an_arch_reaches_the_snap_of_a_perfect_one():
    snap = 2 * 210e9 * TUBE.section.area * (0.1 / math.hypot(2, 0.1)) ** 3 / math.sqrt(27) / 30e3
    for found in multipliers(arch(TUBE)).values():
        assert 0.5 * snap < found.value < snap
        assert found.governs.startswith("snap-through")


def test_the_limit_curves_of_a_space_truss_pass_check():
    model = tripod(TUBE)
    model = replace(
        model,
        cases=(Case("G", 1.0, 1.0), Case("W", 1.0, 1.0)),
        loads=(*model.loads, NodeLoad(1, 0, "y", 5e3)),
        combinations=(Combination("ULS", "elastic", (1.0, 1.0)),),
    )
    points = studied(model).curves.boundaries.points[0]
    for point in (points[0], points[len(points) // 2], points[-1]):
        for share, passed in ((1.0, True), (1.01, False)):
            row = Combination("ULS", "elastic", tuple(share * point))
            assert checked(replace(model, combinations=(row,))).passed == passed


def test_a_history_that_would_snap_an_arch_through_gives_a_warning():
    histories = History("mild", ((1.0,),)), History("overload", ((1.0,), (4.0,)))
    study = studied(replace(arch(TUBE, 5e3), histories=histories))
    (warning,) = [each for each in study.warnings if "istory" in each]
    assert warning.startswith("History 'overload' is followed in first order")
    assert "snap-through" in warning
    assert {entry["analysis"] for entry in study_json(study)["histories"]} == {"first order"}


def test_the_largest_load_of_a_sagging_strut_is_the_best_of_those_within_the_limit():
    sections = "CHS 48.3x5", "CHS 60.3x3.2", "CHS 60.3x5", "CHS 76.1x3.2", "CHS 88.9x5"
    model = with_settings(level_strut(group(*sections), 3e3), objective="load", mass_limit=45.0)
    outcome = maximise_load(assemble(model), SearchOptions(), Deadline())
    each = [multipliers(level_strut(group(name), 3e3))["elastic"].value for name in sections[:-1]]
    assert outcome.status == "optimal"
    assert outcome.objective == approx(max(each), rel=1e-5)
