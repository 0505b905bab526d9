"""Elastic moments, deflections and reactions against Kirchhoff's closed forms."""

from dataclasses import replace

import numpy as np
import pytest

from catalog_design.mechanics.assembly import assemble
from catalog_design.model import EdgeLoad, InputError
from tests.builders import analysed, checked
from tests.plates.builders import NU, RIGIDITY, limit_at, plate
from tests.plates.references import Kirchhoff

Q = 5e3
RADII = np.array([0, 0.013, 0.25, 0.37, 0.81, 0.999, 1])
LIMITS = [limit_at(radius) for radius in RADII]
DRAWINGS = [(0, 1), (0, 0.00001, 0.4, 0.4001, 1), tuple(np.linspace(0, 1, 301))]


def assert_close(found, expected):
    assert np.abs(found - expected).max() <= 1e-6 * np.abs(expected).max()


def response(model):
    analysis = analysed(model)
    found = analysis.response()
    radius = analysis.structure.elements.point_position
    return radius, found.resultants[:, 0, 0], found.resultants[:, 1, 0], found.probes[:, 0]


@pytest.mark.parametrize("radii", DRAWINGS)
def test_hinged_plate_under_pressure(radii):
    r, radial, hoop, z = response(plate(radii, pressure=Q, limits=LIMITS))
    assert_close(radial, Q * (3 + NU) * (1 - r**2) / 16)
    assert_close(hoop, Q * (3 + NU - (1 + 3 * NU) * r**2) / 16)
    assert_close(z, -Q * (1 - RADII**2) * ((5 + NU) / (1 + NU) - RADII**2) / 64 / RIGIDITY)


@pytest.mark.parametrize("radii", DRAWINGS)
def test_clamped_plate_under_pressure(radii):
    r, radial, hoop, z = response(plate(radii, pressure=Q, limits=LIMITS, outer_edge="clamped"))
    assert_close(radial, Q * (1 + NU - (3 + NU) * r**2) / 16)
    assert_close(hoop, Q * (1 + NU - (1 + 3 * NU) * r**2) / 16)
    assert_close(z, -Q * (1 - RADII**2) ** 2 / 64 / RIGIDITY)


def test_an_edge_moment_bends_the_plate_to_a_sphere():
    _, radial, hoop, z = response(plate(loads=[EdgeLoad(0, "outer", moment=900.0)], limits=LIMITS))
    assert_close(np.append(radial, hoop), 900.0)
    assert_close(z, -900.0 * (1 - RADII**2) / 2 / RIGIDITY / (1 + NU))


SUPPORTS = [
    (inner, outer)
    for inner in ("free", "hinged", "clamped")
    for outer in ("free", "hinged", "clamped")
    if (inner, outer) != ("free", "free")
]


@pytest.mark.parametrize("hole", [0.002, 0.3])
@pytest.mark.parametrize(("inner", "outer"), SUPPORTS)
def test_stepped_annular_plate_under_every_kind_of_load(inner, outer, hole):
    radii, thickness, pressures = (
        (hole, 0.5, 0.9, 1.4),
        np.array([30, 12, 20]),
        np.array([Q, -Q, 0]),
    )
    edges = [(inner, 300.0, 2e3), (outer, -500.0, 700.0)]
    loads = [
        EdgeLoad(0, name, *edge[1:]) for name, edge in zip(("inner", "outer"), edges, strict=True)
    ]
    probed = np.array([hole, 0.33, 0.5, 0.77, 1.31, 1.4])
    limits = [limit_at(radius) for radius in probed]
    settings = {"inner_edge": inner, "outer_edge": outer, "self_weight_case": 0}
    model = plate(radii, thickness, pressures, loads, limits, **settings)
    exact = Kirchhoff(radii, thickness, pressures + 7850 * 9.81 * thickness / 1000, edges)
    r, radial, hoop, z = response(model)
    _, exact_radial, exact_hoop = exact.at(assemble(model).elements.point_element, r)
    assert_close(radial, exact_radial)
    assert_close(hoop, exact_hoop)
    assert_close(z, exact.at([0, 0, 0, 1, 2, 2], probed)[0])


def test_a_limit_everywhere_finds_the_largest_deflection_between_the_nodes():
    edges = {"inner_edge": "clamped", "outer_edge": "clamped"}
    verdict = checked(plate((0.2, 1), pressure=Q, limits=[limit_at(None)], **edges))
    r = np.linspace(0.2, 1, 2001)
    exact = Kirchhoff((0.2, 1), [20], [Q], [("clamped", 0, 0)] * 2).at([0] * len(r), r)[0]
    (found,) = (f for f in verdict.findings if f.rule.name == "displacement")
    assert found.demand.max() == pytest.approx(-exact.min(), rel=1e-3)


def test_a_plate_without_a_support_is_refused():
    with pytest.raises(InputError, match="nothing supports"):
        assemble(plate((0.2, 1), outer_edge="free"))


def test_a_sliver_of_a_ring_is_refused_by_name():
    with pytest.raises(InputError, match="ring '2' is too narrow"):
        assemble(plate((0, 0.5, 0.500001, 1)))


def test_a_solid_plate_has_no_inner_edge_to_hold():
    model = plate(pressure=Q, limits=LIMITS)
    held = replace(model, settings=replace(model.settings, inner_edge="clamped"))
    assert_close(response(held)[3], response(model)[3])


@pytest.mark.parametrize(("share", "warned"), [(0.49, False), (0.51, True), (-0.51, True)])
def test_a_deflection_over_half_the_thickness_is_warned_of(share, warned):
    pressure = share * 0.02 * 64 * RIGIDITY * (1 + NU) / (5 + NU)
    warnings = checked(plate(pressure=pressure)).warnings
    assert any("over half its least thickness" in text for text in warnings) == warned


@pytest.mark.parametrize(
    ("radii", "inner", "span"),
    [((0, 1), "free", 2), ((0.6, 1), "free", 0.8), ((0.6, 1), "hinged", 0.4)],
)
def test_a_thickness_over_a_tenth_of_the_span_is_warned_of(radii, inner, span):
    assert not checked(plate(radii, 99 * span, Q, inner_edge=inner)).warnings
    (warning,) = checked(plate(radii, 101 * span, Q, inner_edge=inner)).warnings
    assert "over a tenth of the span" in warning
