"""A frame's tables and figures, and that its worked checks can be recomputed."""

import io
import math
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

from catalog_design.mechanics.elements.beam.member_checks import UNTWISTED
from catalog_design.model import Mass, MemberLoad, NodeLoad
from catalog_design.report.figures.frames import frame_figures
from catalog_design.report.record import Record
from catalog_design.report.tables.frames import beam_force_table, frame_tables
from catalog_design.report.wording import facts
from catalog_design.report.workings.beam import _WORKINGS, worked_beam
from tests.builders import checked, group, scaled
from tests.frames.builders import FIXED, MODULUS, cantilever_column, single_span
from tests.frames.random_frames import varied_frame

SECTION = group("SHS 200x200x10").section
EI, MP = MODULUS * SECTION.iy, SECTION.wpl * 355e6
CALCULATOR = {"sqrt": math.sqrt, "pi": math.pi, "min": min, "max": max, "abs": abs}


def tables_of(verdict):
    tables = {"Beam forces": beam_force_table(verdict), **frame_tables(verdict)}
    return {name: pd.DataFrame(table) for name, table in tables.items()}


def test_forces_and_hinges_of_a_clamped_beam():
    loads = [MemberLoad(0, 0, "y", -15 * MP / 36)]
    tables = tables_of(checked(single_span(6, FIXED, FIXED, loads, limit_state="shakedown")))
    forces = tables["Beam forces"].iloc[0]
    assert forces["M start min [kNm]"] == pytest.approx(-MP / 1e3)
    assert (forces["M max [kNm]"], forces["M max at [m]"]) == pytest.approx((7 / 8 * MP / 1e3, 3))
    assert forces["V max [kN]"] == pytest.approx(15 * MP / 12 / 1e3)
    assert tables["Hinges"]["at [m]"].tolist() == [0, 6]
    rotation = -3 * MP / 36 * 6**3 / 24 / EI * 1e3
    assert tables["Hinges"]["plastic rotation [mrad]"].tolist() == pytest.approx([rotation] * 2)


def test_a_large_ratio_from_high_shear_is_explained():
    """A tube at 0.99 of its plastic shear keeps 1 - 0.98^2 of its moment."""
    tube = group("CHS 168.3x10").section
    shear = 0.99 * 2 / math.pi * tube.area * 355e6 / math.sqrt(3)
    verdict = checked(single_span(0.25, FIXED, "", [NodeLoad(0, 1, "y", shear)], tube))
    ratio = shear * 0.25 / ((1 - 0.98**2) * tube.wpl * 355e6)
    line = dict(facts(Record("check", Path(), verdict.structure, verdict, 0.0)))["Governs"]
    assert f"(utilisation {ratio:.3f}). The limit is only what the shear leaves" in line


def test_modes_and_sway_of_a_column():
    model = replace(cantilever_column(4, 3e5, 1e3), masses=(Mass(1, "x", 5e3),))
    tables = tables_of(checked(model))
    mode, sway = tables["Modes"].iloc[0], tables["Sway"].iloc[0]
    assert mode["period [s]"] == pytest.approx(2 * math.pi * math.sqrt(5e3 * 64 / 3 / EI))
    assert (mode["participating mass in x [t]"], mode["share in x [%]"]) == pytest.approx((5, 100))
    assert sway["alpha_cr"] == pytest.approx(math.pi**2 * EI / 64 / 3e5, rel=1e-3)
    assert (sway["analysis"], sway["nonlinear"]) == ("second order", "yes")
    assert (sway["imperfection"], sway["tilt [mrad]"]) == ("tilted to +x, -x", 5)


def test_the_figures_show_the_deflection_and_the_hinges():
    loads = [MemberLoad(0, 0, "y", -15 * MP / 36)]
    figures = frame_figures(checked(single_span(6, FIXED, FIXED, loads, limit_state="shakedown")))
    notes = [figure.texts[-1].get_text() for figure in figures.values()]
    assert f"{15 * MP * 36 / 384 / EI * 1e3:.1f} mm" in notes[1]
    assert f"{12 * MP * 36 / 384 / EI * 1e3:.1f} mm" in notes[2]
    for figure in figures.values():
        figure.savefig(io.BytesIO(), dpi=40)


def test_every_line_of_every_worked_check_can_be_recomputed():
    # These frames have no section of unknown shape.
    seen, wanted = set(), set(_WORKINGS) - {UNTWISTED}
    for seed in range(30):
        if seed > 8 and seen == wanted:
            break
        verdict = checked(scaled(varied_frame(seed), 1.5 + seed % 4 * 2))
        latest = {found.rule: found for found in verdict.findings if found.rule in _WORKINGS}
        for rule, found in latest.items():
            check = verdict.check(found, int(found.utilisation.argmax()))
            steps = worked_beam(verdict, check)
            assert steps[-1].result == pytest.approx(check.utilisation)
            assert rule.name in steps[-1].quantity
            seen.add(rule)
            for step in (step for step in steps if step.numbers):
                value = eval(step.numbers.replace("^", "**"), CALCULATOR)
                assert value == pytest.approx(
                    step.result, rel=1e-3, abs=0.02 if step.unit.startswith("k") else 1e-4
                ), step
    assert seen == wanted
