"""Models that give no more than they must, from the workbook to a report that passes."""

import math

import pytest
from openpyxl import load_workbook

import catalog_design
from tests.front.desk import FY, TILTED, E, gable, rows_of, settings, text_of, tube_area
from tests.workbook.sheets import FRAME, PLATE, TRUSS, changed, essence, read, save

pytestmark = pytest.mark.usefixtures("no_figures")

OWN = [("group", "catalog", "material", "section"), ("rafters", "own", "S355", "a")]


def test_a_catalog_with_one_second_moment_buckles_by_it(tmp_path):
    catalog = [("catalog", "section", "A", "Iy", "curve"), ("own", "a", 20, 600, "a")]
    result = catalog_design.check(gable(tmp_path / "m.xlsx", -300, Groups=OWN, Catalog=catalog))
    slenderness = math.sqrt(2000 * FY / (math.pi**2 * E * 600e4 / 5000**2))
    phi = 0.5 * (1 + 0.21 * (slenderness - 0.2) + slenderness**2)
    resistance = 2000 * FY / (phi + math.sqrt(phi**2 - slenderness**2))
    assert result.utilisation == pytest.approx(250e3 * TILTED / resistance)
    assert "Iz = Iy" in text_of(result.write_report(), "Summary")


@pytest.mark.parametrize("checks", ["none", "EN 1993-1-1"])
def test_a_beam_with_wel_alone_resists_its_elastic_moment(tmp_path, checks):
    sheets = changed(
        FRAME,
        Settings=f"setting|value\nmember checks|{checks}",
        Nodes="node|x|y|support\nA|0|0|pinned\nB|4|0|roller",
        Members="member|start|end|group|type\nr|A|B|g|beam",
        Groups="group|catalog|material\ng|own|S235",
        Catalog="catalog|section|A|Iy|Wel\nown|small|20|900|80\nown|large|30|2000|100",
        Cases="case|kind\nG|permanent",
        Loads="case|member|qy\nG|r|-10",
        Combinations="combination|limit state|G\nULS|collapse|1",
        **dict.fromkeys(("Masses", "Spectra", "Limits")),
    )
    result = catalog_design.optimize(save(tmp_path, sheets))
    assert result.utilisation == pytest.approx(20e6 / (100e3 * 235), 1e-3)
    assert "nan" not in text_of(result.write_report(), "Worked checks")


def test_sizing_for_stiffness_alone_says_that_strength_is_not_checked(tmp_path):
    sizes = ("60.3x3.2", "76.1x3.2", "88.9x4")
    sag = 250e3 * 5000 / (E * tube_area(76.1, 3.2)) / 0.6
    model = gable(
        tmp_path / "m.xlsx",
        -300,
        Catalog=[("catalog", "section"), *(("own", f"CHS {size} hot") for size in sizes)],
        Groups=[row[:3] for row in OWN],
        Combinations=[("combination", "limit state", "G"), ("SLS", "serviceability", 1)],
        Limits=[("node", "direction", "limit"), ("C", "y", 1.01 * sag)],
    )
    result = catalog_design.optimize(model)
    assert (result.status, list(result.groups["section"])) == ("optimal", ["CHS 76.1x3.2 hot"])
    assert "Not checked: STRENGTH" in str(result)
    assert "STRENGTH" in text_of(result.write_report(), "Summary")


def test_every_axis_means_all_that_the_model_has(tmp_path):
    wordy = read(tmp_path, TRUSS, Nodes_D2="X Y Z", Limits_B2="x y z")
    assert essence(wordy) == essence(read(tmp_path, TRUSS, Limits_B2="x y"))


def test_a_plate_may_be_named_by_its_thickness(tmp_path):
    model = read(tmp_path, PLATE, Groups_D1="section", Groups_D2=27.5)
    assert model.groups[0].section.thickness == pytest.approx(0.0275)


def test_the_report_repeats_the_input_with_its_units_and_every_digit(tmp_path):
    given = settings(title="t", gap=1e-12)
    model = gable(tmp_path / "m.xlsx", -100 / 3, Settings=given)
    report = catalog_design.check(model).write_report()
    assert rows_of(report, "Loads") == [
        {"case": "G", "node": "C", "Fy [kN]": pytest.approx(-100 / 3, 1e-15)}
    ]
    assert rows_of(report, "Settings")[-1]["value"] == 1e-12
    nodes = load_workbook(report)["Nodes"]
    assert (nodes.page_setup.orientation, nodes["B1"].font.name) == ("portrait", "Calibri")
    assert nodes["B1"].alignment.horizontal == nodes["B2"].alignment.horizontal == "right"
