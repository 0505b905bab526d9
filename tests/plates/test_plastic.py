"""Yield, shakedown and residual deflection of plates."""

from dataclasses import replace

import numpy as np
import pytest

from catalog_design.mechanics.assembly import assemble
from catalog_design.mechanics.flow import PlasticFlow
from catalog_design.mechanics.residual import residual_state
from catalog_design.model import EdgeLoad
from catalog_design.report.results.plates import plate_deflections
from tests.builders import analysed, checked, example
from tests.plates.builders import (
    M0,
    NU,
    STEEL,
    limit_at,
    paper_plate,
    plate,
    shakedown_conditions,
    shakedown_multiplier,
)
from tests.plates.references import hencky_deflection, hinged_collapse

NEAR_OPTIMUM = np.array([33.2, 32.9, 32.0, 30.9, 29.3, 27.3])


def deflection(verdict):
    (found,) = (f for f in verdict.findings if f.rule.name == "displacement")
    return found.demand


@pytest.mark.parametrize("radii", [(0, 1), (0, 0.07, 0.5, 0.52, 0.97, 1), np.linspace(0, 1, 61)])
@pytest.mark.parametrize(("edge", "multiplier"), [("hinged", 6.5164), ("clamped", 12.552)])
def test_collapse_however_the_rings_are_drawn(radii, edge, multiplier):
    found = shakedown_multiplier(plate(radii, pressure=M0, outer_edge=edge))
    assert found == pytest.approx(multiplier, rel=1e-3)


@pytest.mark.parametrize(("name", "multiplier"), [("hinged", 6.5164), ("clamped", 12.552)])
def test_the_example_workbooks_collapse_at_the_known_loads(name, multiplier):
    model = example(f"plate_{name}")
    held = replace(model, cases=(replace(model.cases[0], low=1.0),))
    assert shakedown_multiplier(held) == pytest.approx(multiplier, rel=1e-3)


@pytest.mark.parametrize("hole", [0, 0.01, 0.1, 0.6])
def test_collapse_of_an_annular_plate_matches_the_integrated_equilibrium(hole):
    exact = hinged_collapse((hole, 1), [20], M0, bracket=(4, 15))
    found = shakedown_multiplier(plate((hole, 1), pressure=M0))
    assert exact * (1 - 1e-3) <= found <= exact * (1 + 1e-4)


@pytest.mark.parametrize(("factor", "passes"), [(0.999, True), (1.001, False)])
def test_a_reversing_load_shakes_down_only_while_elastic(factor, passes):
    verdict = checked(plate(pressure=factor * 16 * M0 / (3 + NU), factors=(-1, 1)))
    assert verdict.passed == passes
    assert verdict.utilisation == pytest.approx(factor)


def test_alternating_yield_at_the_centre_leaves_a_finite_deflection():
    """From -0.8 to 1 the range at the centre reaches 2 M0 before the plate collapses."""
    limit = 2 * 16 * M0 / (3 + NU) / 1.8
    near, on, over = (
        checked(plate(pressure=share * limit, factors=(-0.8, 1), limits=[limit_at(0)]))
        for share in (1 - 1e-4, 1, 1 + 1e-5)
    )
    assert (near.passed, on.passed, over.passed) == (True, True, False)
    assert deflection(on) == pytest.approx(deflection(near), rel=2e-3)


def test_a_group_that_may_not_yield_fails_at_the_elastic_limit():
    model = plate(pressure=1.01 * 16 * M0 / (3 + NU))
    brittle = replace(model, groups=(replace(model.groups[0], plastic=False),))
    assert checked(model).passed
    assert checked(brittle).utilisation == pytest.approx(1.01)


@pytest.mark.parametrize("pressure", [5.5, 6.2])
def test_the_deflection_after_yield_matches_deformation_theory(pressure):
    radii = np.array([0, 0.09, 0.26, 0.6, 0.93])
    model = plate(pressure=pressure * M0, limits=[limit_at(radius) for radius in radii])
    group = replace(model.groups[0], material=replace(STEEL, poisson=0.5))
    verdict = checked(replace(model, groups=(group,)))
    assert verdict.shakedown.residual.energy > 0
    assert -deflection(verdict) == pytest.approx(
        hencky_deflection(pressure * M0, 20, radii), rel=2e-3
    )


@pytest.mark.parametrize("parts", [2, 7, 100])
def test_the_papers_plate_deflects_alike_however_its_rings_are_drawn(parts):
    coarse, fine = (checked(paper_plate(NEAR_OPTIMUM, n, radius=None)) for n in (1, parts))
    assert fine.passed
    assert deflection(fine).max() == pytest.approx(deflection(coarse).max(), rel=3e-3)


def test_a_hinge_circle_leaves_the_same_shape_however_the_rings_are_drawn():
    coarse, fine = (
        plate_deflections(checked(plate(radii, pressure=11 * M0, outer_edge="clamped")))
        for radii in ((0, 1), np.linspace(0, 1, 81))
    )
    expected = np.interp(coarse.radius, fine.radius, fine.residual)
    assert np.abs(coarse.residual - expected).max() < 0.01 * np.abs(expected).max()


def test_many_rings_need_no_dense_matrix():
    """The work grows with the entries of sparse matrices, which grow with the rings."""
    few, many = (checked(paper_plate(NEAR_OPTIMUM, parts, radius=None)) for parts in (6, 60))
    for name in ("equilibrium", "resultants"):
        sizes = [getattr(verdict.structure.elements, name).nnz for verdict in (few, many)]
        assert sizes[1] <= 11 * sizes[0]
    assert (
        many.structure.families[0].self_stresses.nnz
        <= 11 * few.structure.families[0].self_stresses.nnz
    )
    assert "units" not in vars(many.shakedown.residual.flow)


def test_the_residual_deflection_is_smooth_enough_to_difference():
    values = []
    for step in range(4):
        analysis = analysed(paper_plate(NEAR_OPTIMUM * (1 + 1e-6 * step)))
        values.append(
            residual_state(analysis, shakedown_conditions(analysis)).flow.displacements[0]
        )
    slopes = np.diff(values)
    assert np.ptp(slopes) < 2e-3 * np.abs(slopes).min()


def test_a_plate_that_is_exactly_a_mechanism_has_no_bounded_deflection():
    """Under an edge moment of M0 every point of a uniform plate can flow at no extra load."""
    analysis = analysed(plate(loads=[EdgeLoad(0, "outer", moment=M0)], limits=[limit_at(0)]))
    point, probes = np.arange(analysis.structure.point_count), analysis.structure.probes
    normals, work = np.full((len(point), 2), 0.5 / M0), np.ones(len(point))
    flow = PlasticFlow(analysis, point, normals, work, curved=True)
    assert flow.extremes(probes.nodal, probes.plastic)[1, 0] == np.inf


@pytest.mark.parametrize(
    "model",
    [
        paper_plate(NEAR_OPTIMUM),
        plate(pressure=12.3 * M0, outer_edge="clamped"),
        plate((0.1, 1), pressure=6.2 * M0),
    ],
)
def test_the_yield_condition_holds_between_the_check_points(model):
    verdict = checked(model)
    rings, analysis = verdict.structure.families[0], verdict.analysis
    element, share = rings.mesh.stations(100)
    fields = rings.fields.moments(element, share)
    factors = verdict.boxes[0].high
    forces = analysis.response().forces @ factors + verdict.shakedown.residual.forces
    moments = (rings.fields.on_forces(element, fields) @ forces).reshape(-1, 2)
    radial, hoop = (moments + fields[:, :, -1] * (rings.pressures @ factors)[element, None]).T
    limit = np.array([STEEL.fy * section.wpl for section in verdict.design])
    used = np.sqrt(radial**2 - radial * hoop + hoop**2) / limit[rings.element_group[element]]
    assert verdict.passed
    assert 1 - 1e-6 < used.max() < 1.001


def test_the_bearings_are_tangents_of_the_ellipse():
    model = plate()
    (rings,) = assemble(model).families
    _, directions = rings.bearings(0)
    reach = rings.reach(0, model.named_design()[0], "shakedown")
    angle = np.linspace(0, 2 * np.pi, 3601)
    radial, hoop = np.cos(angle), np.sin(angle)
    ellipse = M0 * np.array([radial, hoop]) / np.sqrt(radial**2 - radial * hoop + hoop**2)
    used = directions @ ellipse / reach[:, None]
    assert used.max(axis=1) == pytest.approx(1, abs=1e-5)
    assert used.max() <= 1 + 1e-12
    assert used.max(axis=0).min() > 0.996


@pytest.mark.parametrize(
    ("start", "inner", "outer"),
    [
        (0, "free", "hinged"),
        (0, "free", "clamped"),
        (0.1, "clamped", "free"),
        (0.1, "hinged", "hinged"),
        (0.1, "clamped", "clamped"),
    ],
)
def test_the_self_stresses_are_a_basis_of_the_residual_forces(start, inner, outer):
    structure = assemble(plate((start, 0.5, 0.51, 1), inner_edge=inner, outer_edge=outer))
    equilibrium = structure.equilibrium.toarray()
    basis = structure.families[0].self_stresses.toarray()
    equilibrium /= np.linalg.norm(equilibrium, axis=1, keepdims=True)
    basis /= np.linalg.norm(basis, axis=0)
    assert np.abs(equilibrium @ basis).max() < 1e-10
    assert np.linalg.matrix_rank(basis) == basis.shape[1] == len(basis) - len(equilibrium)
