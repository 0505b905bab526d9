"""Reactions and displacements, before and after yielding, against statics."""

import math

import pytest

import catalog_design
from tests.front.desk import DENSITY, FY, E, hanger, settings, tube_area, untilted, write_book

AREA = tube_area(60.3, 5)
SQUASH = AREA * FY / 1e3


def by_load(model, sheet="Reactions"):
    table = catalog_design.check(model).tables()[sheet]
    return {load: rows.set_index("node") for load, rows in table.groupby("load")}


@pytest.mark.parametrize(
    ("state", "residual"),
    [("collapse", "residual, under ULS"), ("shakedown", "residual, after shakedown")],
)
def test_a_yielded_tie_passes_its_excess_to_the_other_supports(tmp_path, state, residual):
    rows = [("combination", "limit state", "Q"), ("ULS", state, 1)]
    model = hanger(tmp_path / "m.xlsx", 2.2 * SQUASH, Combinations=rows, **untilted())
    found, elastic = by_load(model), 2.2 * SQUASH / (1 + math.sqrt(0.5))
    assert found["ULS"].loc["M", "max Fy [kN]"] == pytest.approx(elastic)
    after = found["ULS, after yielding"]["max Fy [kN]"]
    assert list(after) == pytest.approx([0.6 * SQUASH, SQUASH, 0.6 * SQUASH])
    assert found[residual].loc["M", "min Fy [kN]"] == pytest.approx(SQUASH - elastic)
    # The inclined ties stay elastic, so they set the deflection.
    sag = 2 * 0.6 * math.sqrt(2) * FY / E * 3000
    moved = by_load(model, "Displacements")["ULS, after yielding"]
    assert moved.loc["tip", "min y [mm]"] == pytest.approx(-sag)


@pytest.mark.parametrize("state", ["collapse", "shakedown"])
def test_a_row_covers_both_tilts_and_stands_once(tmp_path, state):
    """The tilt is a load across the tip, half of which goes down each inclined tie."""
    rows = [("combination", "limit state", "Q"), ("ULS", state, 1)]
    found = by_load(hanger(tmp_path / "m.xlsx", 2.2 * SQUASH, Combinations=rows))
    assert all(list(rows.index) == ["L", "M", "R"] for rows in found.values())
    side = (0.6 + 2.2 / 200 / 2) * SQUASH
    assert list(found["ULS, after yielding"]["max Fy [kN]"]) == pytest.approx([side, SQUASH, side])
    plain = 2.2 * SQUASH / (2 + 2 * math.sqrt(2))
    assert found["case Q"].loc["L", "max Fy [kN]"] == pytest.approx(plain)


def test_nothing_is_said_of_yielding_where_there_is_none(tmp_path):
    assert set(by_load(hanger(tmp_path / "m.xlsx", SQUASH))) == {"case Q", "ULS"}


def propped_cantilever(path, load, **more):
    """6 m long, with a plastic moment of 100 kNm."""
    sheets = {
        "Settings": settings(member_checks="none"),
        "Nodes": [("node", "x", "y", "support"), ("A", 0, 0, "fixed"), ("B", 6, 0, "roller")],
        "Members": [("member", "start", "end", "group", "type"), (1, "A", "B", "g", "beam")],
        "Groups": [("group", "catalog", "material", "section"), ("g", "own", "steel", "a")],
        "Materials": [("material", "E", "fy"), ("steel", 200, 250)],
        "Catalog": [("catalog", "section", "A", "Iy", "Wpl"), ("own", "a", 50, 5000, 400)],
        "Cases": [("case", "kind"), ("G", "permanent")],
        "Loads": [("case", "member", "qy"), ("G", 1, -load)],
        "Combinations": [("combination", "limit state", "G"), ("ULS", "collapse", 1)],
    }
    return write_book(path, sheets | more)


def test_a_hinge_caps_the_moment_at_a_support(tmp_path):
    found = by_load(propped_cantilever(tmp_path / "m.xlsx", 28))
    assert found["ULS"].loc["A", "max Mz [kNm]"] == pytest.approx(28 * 6**2 / 8)
    after = found["ULS, after yielding"]
    assert after.loc["A", "max Mz [kNm]"] == pytest.approx(100)
    assert list(after["min Fy [kN]"]) == pytest.approx([84 + 100 / 6, 84 - 100 / 6])


def test_the_load_balance_counts_self_weight_and_loads_along_members(tmp_path):
    model = hanger(tmp_path / "m.xlsx", 50, Settings=settings(self_weight="Q"))
    weight = AREA * 1e-6 * 3 * (1 + 2 * math.sqrt(2)) * DENSITY * 9.81e-3
    for path, total in ((model, 50 + weight), (propped_cantilever(tmp_path / "b.xlsx", 10), 60)):
        (row,) = catalog_design.check(path).tables()["Load balance"].to_dict("records")
        assert (row["loads Fy [kN]"], row["reactions Fy [kN]"]) == pytest.approx((-total, total))


def test_a_seismic_case_has_reactions_in_both_senses(tmp_path):
    model = propped_cantilever(
        tmp_path / "m.xlsx",
        1,
        Cases=[("case", "kind"), ("G", "permanent"), ("E", "seismic")],
        Masses=[("node", "mass", "direction"), ("B", 2, "x")],
        Spectra=[
            ("case", "code", "period", "acceleration"),
            *(("E", "table", t, 0.5) for t in (0, 4)),
        ],
        Combinations=[("combination", "limit state", "G", "E"), ("ULS", "elastic", 1, 1)],
    )
    shear = by_load(model)["case E"].loc["A", ["min Fx [kN]", "max Fx [kN]"]]
    assert list(shear) == pytest.approx([-9.81, 9.81])
