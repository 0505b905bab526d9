"""Spectra, modes and their combination, against hand calculations."""

import math
from dataclasses import replace

import numpy as np
import pytest

from catalog_design.codes.spectra import accelerations, correlation
from catalog_design.mechanics.assembly import assemble
from catalog_design.model import (
    Case,
    Combination,
    InputError,
    Limit,
    Mass,
    NodeLoad,
    Place,
    Spectrum,
)
from catalog_design.verify.displacement import DISPLACEMENT
from catalog_design.verify.verifier import verify
from tests.builders import analysed, case, checked, group, three_bar_hanger
from tests.frames.builders import FIXED, MODULUS, beam, frame, multiplier, worst

SECTION = group("SHS 200x200x10").section
EI = MODULUS * SECTION.iy
FLAT = Spectrum("table", periods=(0.0, 9.0), accelerations=(2.0, 2.0))


def tower(storeys, spectrum=FLAT, limit_state="elastic"):
    """A cantilever with 2 t every 3 m."""
    nodes = [(0, 3 * level, "" if level else FIXED) for level in range(storeys + 1)]
    members = [beam(level, level + 1) for level in range(storeys)]
    cases = [Case("E", -1.0, 1.0, spectrum, Place("Cases", "B2"))]
    model = frame(nodes, members, [], cases=cases, limit_state=limit_state, member_checks=False)
    return replace(model, masses=tuple(Mass(level + 1, "x", 2e3) for level in range(storeys)))


def test_the_ec8_spectra():
    periods = np.array([0.0, 0.1, 0.4, 1.2, 4.0])
    elastic = Spectrum("EC8 type 1", soil="C", ground_acceleration=2.0)
    expected = 2.3 * np.array([1, 1.75, 2.5, 1.25, 2.5 * 0.6 * 2 / 16])
    assert accelerations(elastic, periods) == pytest.approx(expected)
    damped = accelerations(replace(elastic, damping=0.02), periods)
    assert damped[2] == pytest.approx(2.3 * 2.5 * math.sqrt(10 / 7))
    design = accelerations(replace(elastic, behaviour_factor=4.0), periods)
    assert design == pytest.approx([2.3 * 2 / 3, 2.3 * (2 / 3 + 0.625) / 2, 1.4375, 0.71875, 0.4])


def test_the_ntc_spectrum():
    spectrum = Spectrum("NTC", "x", "B", 0.3092 * 9.81, 2.511, 0.321)
    ground, tc = 0.3092 * 9.81 * (1.4 - 0.4 * 2.511 * 0.3092), 1.1 * 0.321**0.8
    expected = [1, 1.7555, 2.511, 2.511 * tc / 2, 2.511 * tc * (4 * 0.3092 + 1.6) / 16]
    found = accelerations(spectrum, np.array([0, tc / 6, tc / 2, 2, 4]))
    assert found == pytest.approx(ground * np.array(expected))


def test_the_correlation_is_der_kiureghians():
    ratio, damping = 0.9, 0.05
    spread = (1 - ratio**2) ** 2 + 4 * damping**2 * ratio * (1 + ratio) ** 2
    rho = 8 * damping**2 * (1 + ratio) * ratio**1.5 / spread
    assert correlation(np.array([1.0, 0.9]), damping) == pytest.approx(
        np.array([[1, rho], [rho, 1]])
    )


def test_period_and_forces_belong_to_the_design_being_checked():
    model = tower(1, Spectrum("EC8 type 1", ground_acceleration=1.0))
    structure = assemble(model)
    for section in (group(name).section for name in ("SHS 150x150x5", "SHS 120x120x5")):
        period = 2 * math.pi * math.sqrt(2e3 * 27 / 3 / MODULUS / section.iy)
        verdict = verify(structure, (section,))
        assert verdict.periods == pytest.approx((period,))
        assert verdict.governing.demand == pytest.approx(2e3 * 2.5 * 0.4 / period * 3)


def two_storey_modes():
    """Periods, and each mode's moments at the foot and at the first floor."""
    values, shapes = np.linalg.eigh(2e3 * 27 / 6 / EI * np.array([[2, 5], [5, 16]]))
    forces = 2e3 * 2.0 * shapes * shapes.sum(axis=0)
    return 2 * math.pi * np.sqrt(values), np.array([[3, 6], [0, 3]]) @ forces


def test_each_check_combines_its_own_modal_values():
    periods, moments = two_storey_modes()
    expected = np.sqrt(np.einsum("pi,ij,pj->p", moments, correlation(periods, 0.05), moments))
    analysis = analysed(tower(2))
    envelope = analysis.envelope(analysis.structure.boxes()[0])
    assert analysis.modes.periods == pytest.approx(periods[::-1])
    assert (analysis.modes.participation("x") ** 2).sum() == pytest.approx(4e3)
    assert envelope.upper()[:2, 1] == pytest.approx(expected)
    assert envelope.lower()[:2, 1] == pytest.approx(-expected)
    for limit_state in ("elastic", "shakedown", "collapse"):
        found = multiplier(tower(2), limit_state)
        assert found == pytest.approx(SECTION.wpl * 355e6 / expected[0], rel=1e-5)


def test_a_collapse_row_takes_the_dominant_modes_signs_both_ways():
    analysis = analysed(tower(2, limit_state="collapse"))
    envelope = analysis.envelope(analysis.structure.boxes()[0])
    one, other = (envelope.at(corner).middle()[:3, 1] for corner in envelope.corners())
    assert one == pytest.approx(-other)
    assert (one > 0).all()


def test_seismic_drift_is_not_reduced_by_the_behaviour_factor():
    for behaviour in (None, 3.0):
        model = tower(1, replace(FLAT, behaviour_factor=behaviour), "serviceability")
        verdict = checked(replace(model, limits=(Limit("x", -0.01, 0.01, 1, relative_to=0),)))
        assert worst(verdict, DISPLACEMENT) == pytest.approx(4e3 * 27 / 3 / EI / 0.01)


def test_a_truss_shakes_too():
    model = three_bar_hanger(0, 0, "elastic")
    cases = (Case("E", -1.0, 1.0, FLAT),)
    rows = (Combination("ULS", "elastic", (1.0,)),)
    shaken = replace(model, cases=cases, loads=(), combinations=rows, masses=(Mass(0, "x", 5e3),))
    assert checked(shaken).governing.demand == pytest.approx(1e4 / math.sqrt(2))


def test_many_masses_keep_nearly_all_their_participation():
    modes = analysed(tower(70)).modes
    assert 60 <= len(modes.periods) < 70
    assert (modes.participation("x") ** 2).sum() >= 0.99 * 140e3


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"masses": ()}, r"Cases!B2.*no mass that can move in x"),
        ({"masses": (Mass(0, "x", 1e3), Mass(1, "y", 1e3))}, "no mass that can move in x"),
        ({"loads": (NodeLoad(0, 1, "x", 1.0),)}, "can have no loads"),
    ],
)
def test_a_seismic_case_that_cannot_act_is_refused(changes, reason):
    with pytest.raises(InputError, match=reason):
        assemble(replace(tower(1), **changes))


def test_ductility_cannot_count_twice():
    with pytest.raises(InputError, match="count twice"):
        assemble(tower(1, replace(FLAT, behaviour_factor=2.0), "collapse"))


def test_a_collapse_row_has_a_limit_on_its_cases():
    cases = [case(f"Q{index}", "variable") for index in range(13)]
    with pytest.raises(InputError, match="at most 10"):
        assemble(frame([(0, 0, FIXED), (1, 0, "")], [beam(0, 1)], [], None, cases, "collapse"))


def test_a_period_beyond_the_table_is_warned_of():
    assert not checked(tower(1)).warnings
    (warning,) = checked(tower(1, replace(FLAT, periods=(0.0, 0.1)))).warnings
    assert "runs from 0 to 0.1 s" in warning


@pytest.mark.parametrize(
    ("code", "tc_over_period", "factor"),
    [("NTC", 0.8, 3), ("NTC", 1.5, 4), ("NTC", 7, 11), ("EC8 type 1", 1.5, 3)],
)
def test_ntc_raises_drift_and_theta_below_its_corner_period(code, tc_over_period, factor):
    """On soil A, TC is Tc* in NTC and 0.4 s in EC8."""
    stiffness, period = 3 * EI / 27, 0.4 / tc_over_period
    mass = stiffness * (period / 2 / math.pi) ** 2
    spectrum = Spectrum(code, "x", "A", 2.0, 2.5, 0.4, behaviour_factor=3.0)
    (acceleration,) = accelerations(spectrum, np.array([period]))
    model = replace(tower(1, spectrum, "serviceability"), masses=(Mass(1, "x", mass),))
    verdict = checked(replace(model, limits=(Limit("x", -1.0, 1.0, 1),)))
    assert worst(verdict, DISPLACEMENT) == pytest.approx(factor * mass * acceleration / stiffness)
    weighted = replace(
        model,
        cases=(*model.cases, case("G")),
        loads=(NodeLoad(1, 1, "y", -20e3),),
        combinations=(Combination("ULS", "elastic", (1.0, 1.0)),),
        settings=replace(model.settings, member_checks=True),
    )
    sway = checked(weighted).sways[0]
    assert sway.theta == pytest.approx(factor * 20e3 * 36 / (math.pi**2 * EI), rel=0.02)
