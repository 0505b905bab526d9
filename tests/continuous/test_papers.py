"""The continuous optima of the papers: the nine-bar truss, the plate and the six-storey frame."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from catalog_design.model.catalogs import named_section
from catalog_design.verify.verifier import passes
from tests.builders import example
from tests.continuous.builders import areas, sized

# Volume [m3], areas [cm2], plastic elongations [mm] and residual forces [kN].
TABLE_1 = {
    "nine_bar_c1": (
        0.2599,
        [76.684, 69.206, 54.974],
        [-1.096, 0, 0, 0.450, 0.084, 0, 0, 0, 0],
        [105.50, 55.197, -1.397, 14.954, -76.683, -20.090, 47.820, -92.185, 12.892],
    ),
    "nine_bar_c2": (
        0.2651,
        [89.090, 76.171, 37.485],
        [0, 0, 0, 0, 0.438, 0, 0, 0, 0],
        [37.988, -2.281, -9.656, 26.188, -49.766, -42.391, 14.044, -4.201, 31.228],
    ),
}


@cache
def optimum(name):
    return sized(example(name))


def volume(outcome):
    return outcome.verdict.structure.volume(outcome.verdict.design)


@pytest.mark.parametrize("name", TABLE_1)
def test_the_nine_bar_truss_reproduces_table_1(name):
    expected_volume, expected_areas, elongations, forces = TABLE_1[name]
    outcome = optimum(name)
    residual = outcome.verdict.shakedown.residual
    assert round(volume(outcome), 4) == expected_volume
    assert np.array(areas(outcome)) * 1e4 == pytest.approx(expected_areas, rel=5e-4)
    assert residual.flow.strains[:, 0] * 1e3 == pytest.approx(elongations, abs=0.01)
    assert residual.forces / 1e3 == pytest.approx(forces, abs=0.1)


@pytest.mark.parametrize(("name", "expected"), [("nine_bar_c1", 0.25849), ("nine_bar_c2", 0.26476)])
def test_the_nine_bar_truss_with_the_modulus_of_the_papers_text(name, expected):
    model = example(name)
    groups = tuple(replace(g, material=replace(g.material, modulus=210e9)) for g in model.groups)
    assert volume(sized(replace(model, groups=groups))) == pytest.approx(expected, abs=2e-5)


def test_the_nine_bar_truss_without_yielding():
    model = example("nine_bar_c2")
    groups = tuple(replace(group, plastic=False) for group in model.groups)
    assert volume(sized(replace(model, groups=groups))) == pytest.approx(0.27112, abs=2e-5)


def test_the_plate_comes_near_the_papers():
    outcome = optimum("plate")
    assert volume(outcome) == pytest.approx(0.07541, rel=0.015)
    centre, *others = np.array(areas(outcome)) * 1e3
    assert others == pytest.approx([31.6, 31.6, 30.9, 29.5, 27.3], rel=0.06)
    # The optimum is flat in the innermost ring, so round-off decides where the descent stops.
    assert centre == pytest.approx(31.6, rel=0.08)


def test_the_plate_without_its_deflection_limit_matches_an_independent_program():
    outcome = sized(replace(example("plate"), limits=()))
    assert volume(outcome) == pytest.approx(0.07553, rel=1e-3)


@pytest.mark.parametrize("name", ["nine_bar_c1", "plate"])
def test_the_names_of_the_sections_give_back_the_verified_design(name):
    verdict = optimum(name).verdict
    assert tuple(named_section(section.name) for section in verdict.design) == verdict.design


@pytest.mark.parametrize("name", ["nine_bar_c2", "plate"])
def test_the_nearest_catalog_design_is_from_the_catalogs_and_passes(name):
    outcome = optimum(name)
    structure, design = outcome.verdict.structure, outcome.nearest_catalog.design
    assert all(s in g.candidates for s, g in zip(design, structure.model.groups, strict=True))
    assert passes(structure, design)
    assert structure.mass(design) < 1.1 * outcome.objective


def test_the_six_storey_frame_gets_below_the_volume_of_benfratello_et_al():
    model = example("six_storey")
    outcome = sized(model, cutoff=1.08 * 7850, first_found=True)
    assert outcome.verdict.passed
    assert 0.97 <= volume(outcome) <= 1.08
