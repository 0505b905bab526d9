"""What continuous sizing returns, also where it is cut short or finds nothing."""

from itertools import product

import numpy as np
import pytest

from catalog_design.model.catalogs import sized_section
from catalog_design.solvers.deadline import Deadline
from catalog_design.verify.verifier import passes
from tests.builders import group
from tests.continuous.builders import boxes, hanger, sized, tubes
from tests.frames.builders import portal


def test_an_optimum_is_feasible_without_a_bound_and_ends_its_history():
    heard = []
    outcome = sized(hanger(), on_progress=heard.append)
    bests = [progress.best for progress in heard if progress.best is not None]
    assert (outcome.status, outcome.bound) == ("feasible", None)
    assert outcome.history[0] > outcome.history[-1] == outcome.objective == bests[-1]
    assert bests == sorted(bests, reverse=True)


def test_the_nearest_catalog_design_is_the_next_size_up():
    """The optimum has about 11 cm2; CHS 60.3x5 has 8.7 and CHS 88.9x5 has 13.2."""
    assert sized(hanger()).nearest_catalog.design[0].name == "CHS 88.9x5 hot"


def test_a_catalog_without_a_passing_design_gives_a_warning():
    outcome = sized(hanger(groups=(tubes(stock=["CHS 48.3x5"]),)))
    assert (outcome.status, outcome.nearest_catalog) == ("feasible", None)
    assert "catalogs" in outcome.warnings[0]


def test_a_group_without_a_range_keeps_its_section():
    kept = group("CHS 60.3x5")
    assert sized(hanger(groups=(kept, tubes()))).verdict.design[0] == kept.section


@pytest.mark.parametrize(
    ("name", "status"), [("CHS 88.9x5", "feasible"), ("CHS 48.3x5", "unknown")]
)
def test_a_model_with_nothing_to_size_is_just_checked(name, status):
    assert sized(hanger(groups=(group(name),))).status == status


def test_a_range_too_small_is_named_with_what_fails():
    outcome = sized(hanger(groups=(tubes("ties", upper=0.04),)))
    advice = " ".join(outcome.advice)
    assert (outcome.status, outcome.verdict, outcome.objective) == ("unknown", None, None)
    assert "tension" in advice
    assert "Group 'ties' has a diameter of 40.0 mm" in advice


def test_a_strut_that_would_have_to_be_class_4_is_told_to_take_a_thicker_wall():
    assert "thicker wall" in " ".join(sized(hanger(-5e6)).advice)


def test_only_designs_within_the_cutoff_count():
    least = sized(hanger()).objective
    assert sized(hanger(), cutoff=0.99 * least).status == "unknown"
    assert least < sized(hanger(), cutoff=3 * least, first_found=True).objective <= 3 * least


def test_a_cancelled_search_returns_the_best_design_so_far():
    deadline, heard = Deadline(), []

    def cancel(progress):
        heard.append(progress.best)
        if len(heard) == 3:
            deadline.cancel()

    outcome = sized(hanger(), deadline, on_progress=cancel)
    assert len(heard) == 3
    assert outcome.verdict.passed
    assert outcome.objective == heard[-1]
    assert "ended before" in outcome.warnings[0]


def swaying_portal():
    groups = [boxes("columns", 0.15), boxes("beam", 0.2)]
    return portal(25e3, 30e3, down=200e3, groups=groups, limit_state="shakedown")


def hanger_with_a_strut():
    """A diagonal buckles if the side load comes before the residual forces."""
    return hanger(550e3, 80e3, groups=(tubes("diagonals"), tubes("middle")))


@pytest.mark.parametrize(("model", "sways"), [(swaying_portal, True), (hanger_with_a_strut, False)])
def test_no_cheaper_design_on_a_grid_around_the_optimum_passes(model, sways):
    outcome = sized(model())
    assert bool(outcome.verdict.second_order) == sways
    structure, design = outcome.verdict.structure, outcome.verdict.design
    ranges = [owner.size_range for owner in structure.model.groups]
    values = [s.height if s.shape == "CHS" else s.thickness for s in design]
    factors = np.exp([-0.2, -0.05, -0.01, -0.002, 0, 0.002, 0.01, 0.05, 0.2])
    grid = [
        tuple(map(sized_section, ranges, values * np.array(f))) for f in product(factors, factors)
    ]
    cheaper = [other for other in grid if structure.mass(other) < 0.9995 * outcome.objective]
    assert len(cheaper) > 25
    assert not any(passes(structure, other) for other in cheaper)
