"""The inputs of format 2, and the format that a report carries."""

import openpyxl
import pytest

from catalog_design.workbook import read_model, write_template
from tests.workbook.sheets import FRAME, TRUSS, changed, echoed, essence, faults_of, read, save

MEMBERS = "member|start|end|group|{}\n1|A|B|tie|{}\n2|A|C|rafter\n3|B|C|rafter"


def settings_of(book):
    return dict(list(book["Settings"].values)[1:]) if "Settings" in book else {}


def test_braced_is_yes_no_or_unsaid(tmp_path):
    model = read(tmp_path, TRUSS, Nodes_E1="braced", Nodes_E2="yes", Nodes_E4="no")
    assert [node.braced for node in model.nodes] == [True, None, False]


def test_braced_is_refused_in_space(tmp_path):
    nodes = "node|x|y|z|support|braced\nA|0|0|0|pinned\nB|4|0|0|pinned\nC|2|0|2|y|yes"
    (fault,) = faults_of(save(tmp_path, changed(TRUSS, Nodes=nodes)))
    assert fault.startswith("Nodes!F4: braced of node 'C' is for a plane model")


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("buckling length [mm]", "2500", (2.5, 2.5, 1, 1)),
        ("buckling length|buckling length z", "2|9", (2, 9, 1, 1)),
        ("buckling factor|buckling length z", "0.7|9", (None, 9, 0.7, 0.7)),
        ("buckling factor z|buckling length y", "0.7|9", (9, None, 1, 0.7)),
    ],
)
def test_buckling_lengths(tmp_path, header, cells, expected):
    first, other, _ = read(tmp_path, TRUSS, Members=MEMBERS.format(header, cells)).members
    lengths = first.buckling_length_y, first.buckling_length_z
    assert (*lengths, first.buckling_factor_y, first.buckling_factor_z) == expected
    assert (other.buckling_length_y, other.buckling_length_z) == (None, None)


@pytest.mark.parametrize(("factor", "length"), [("", ""), (" y", " y"), (" z", "")])
def test_a_factor_and_a_length_for_one_axis_are_refused(tmp_path, factor, length):
    members = MEMBERS.format(f"buckling factor{factor}|buckling length{length}", "1|9")
    (fault,) = faults_of(save(tmp_path, changed(TRUSS, Members=members)))
    assert fault.startswith("Members!F2: member '1' has both")


def test_whole_structure_settings(tmp_path):
    def of(rows):
        settings = read(tmp_path, FRAME, Settings=f"setting|value\n{rows}").settings
        return settings.whole_structure_checks, settings.min_alpha_cr

    assert of("title|a") == (True, 3)
    assert of("min alpha_cr|1.5") == (True, 1.5)
    assert of("Whole structure checks|no\nleast alpha cr|10") == (False, 10)


@pytest.mark.parametrize(
    ("rows", "reason"),
    [("0.9", "must be at least 1"), ("2\nwhole-structure checks|no", "needs whole-structure")],
)
def test_a_low_alpha_cr_is_refused(tmp_path, rows, reason):
    sheets = changed(FRAME, Settings=f"setting|value\nmin alpha cr|{rows}")
    (fault,) = faults_of(save(tmp_path, sheets))
    assert fault.startswith("Settings!B2")
    assert reason in fault


@pytest.mark.parametrize(
    "changes",
    [
        {"Nodes_E1": "braced", "Nodes_E3": "no"},
        {"Members_G1": "buckling length y", "Members_G2": 4},
        {"Settings": "setting|value\nformat|1\nwhole-structure checks|no"},
    ],
)
def test_a_report_with_newer_input_carries_its_format(tmp_path, changes):
    model = read(tmp_path, FRAME, **changes)
    book = echoed(model)
    assert settings_of(book)["format"] == 2
    assert essence(read_model(save(tmp_path, book))) == essence(model)


def test_a_report_without_newer_input_keeps_the_first_format(tmp_path):
    unused = {"Nodes_E1": "braced", "Settings": "setting|value\nformat|2\nmin alpha cr|"}
    book = echoed(read(tmp_path, FRAME, **unused))
    assert (settings_of(book), book["Nodes"].max_column) == ({"format": 1}, 4)
    assert settings_of(echoed(read(tmp_path, FRAME))) == {}


def test_the_template_carries_the_newest_format(tmp_path):
    write_template(tmp_path / "new.xlsx")
    assert settings_of(openpyxl.load_workbook(tmp_path / "new.xlsx"))["format"] == 2
