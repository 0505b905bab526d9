"""A plate's tables, figures and worked check."""

import io
import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from catalog_design.report.figures.plates import plate_figures
from catalog_design.report.tables.plates import plate_tables
from catalog_design.report.workings.plate import worked_ring
from tests.builders import checked
from tests.plates.builders import M0, NU, RIGIDITY, limit_at, paper_plate, plate


def tables_of(verdict):
    return {name: pd.DataFrame(table) for name, table in plate_tables(verdict).items()}


def test_the_tables_of_an_elastic_clamped_plate():
    tables = tables_of(checked(plate((0, 2), pressure=4e3, factors=(0, 1), outer_edge="clamped")))
    assert list(tables) == ["Plate moments", "Plate deflections", "Edge reactions"]
    centre, edge = tables["Plate moments"].iloc[0], tables["Plate moments"].iloc[-1]
    assert centre["max Mt [kNm/m]"] == pytest.approx(1 + NU)
    assert centre["utilisation"] == pytest.approx((1 + NU) / 21)
    assert (edge["radius [m]"], edge["min Mr [kNm/m]"]) == pytest.approx((2, -2))
    assert tables["Plate deflections"]["min z under SLS [mm]"][0] == pytest.approx(-1e6 / RIGIDITY)
    reaction = tables["Edge reactions"].set_index("load").loc["ULS"]
    assert reaction.iloc[1:].tolist() == pytest.approx([0, 4, -2, 0])


def test_an_inner_support_carries_the_whole_load_and_hogs():
    model = plate((0.5, 1), pressure=1e3, inner_edge="clamped", outer_edge="free")
    tables = tables_of(checked(model))
    reaction = tables["Edge reactions"].iloc[0]
    assert reaction["max force [kN/m]"] == pytest.approx(0.75)
    assert reaction["max Mr [kNm/m]"] == pytest.approx(tables["Plate moments"]["max Mr [kNm/m]"][0])
    assert reaction["max Mr [kNm/m]"] < 0


def test_plastic_curvatures_add_up_to_the_residual_deflection():
    """By reciprocity with a unit edge moment, whose moments are one everywhere."""
    verdict = checked(plate(pressure=6 * M0))
    tables = tables_of(verdict)
    bands = tables["Plastic curvatures"]
    area = math.pi * (bands["to radius [m]"] ** 2 - bands["from radius [m]"] ** 2)
    curvature = (
        bands["radial plastic curvature [mrad/m]"] + bands["hoop plastic curvature [mrad/m]"]
    )
    radius, left = tables["Plate deflections"][["radius [m]", "residual z [mm]"]].to_numpy().T
    slope = np.gradient(left, radius, edge_order=2)[-1]
    assert (curvature * area).sum() == pytest.approx(2 * math.pi * slope, rel=1e-3)


@pytest.mark.parametrize("thickness", [28, 33, 45])
def test_every_worked_line_can_be_recomputed(thickness):
    model = paper_plate([thickness] * 6)
    groups = tuple(replace(group, strength_factor=0.98) for group in model.groups)
    verdict = checked(replace(model, groups=groups, limits=()))
    for ring, check in verdict.element_checks.items():
        steps = worked_ring(verdict, check)
        for step in (step for step in steps if step.numbers):
            value = eval(step.numbers.replace("^", "**"), {"sqrt": math.sqrt})
            assert value == pytest.approx(step.result, rel=2e-4)
        assert steps[-1].result == pytest.approx(verdict.element_utilisation[ring])


def test_the_profile_shows_each_ring_and_the_failing_one_in_red():
    model = plate((0.2, 0.6, 1), (12, 40), 2 * M0, inner_edge="hinged", outer_edge="free")
    rings = tuple(replace(ring, name="$^ odd") for ring in model.rings)
    groups = tuple(replace(group, plastic=False) for group in model.groups)
    figures = plate_figures(checked(replace(model, rings=rings, groups=groups)))
    thin, thick = next(iter(figures.values())).axes[0].patches
    assert (thin.get_x(), thin.get_width(), thin.get_height()) == pytest.approx((0.2, 0.4, 12))
    assert thin.get_facecolor()[0] > 0.7 > thick.get_facecolor()[0]
    for figure in figures.values():
        figure.savefig(io.BytesIO(), dpi=20)


def test_a_plate_checked_for_deflection_alone_has_no_moment_envelope():
    model = plate(pressure=M0, limits=[limit_at(0)])
    verdict = checked(replace(model, combinations=model.combinations[1:]))
    assert list(plate_figures(verdict)) == ["Thickness and utilisation", "Deflection"]
    assert "utilisation" not in plate_tables(verdict)["Plate moments"]
    assert worked_ring(verdict, verdict.governing) == []
