"""Files as they really come give the model of the clean file, or a fault with its cause."""

import datetime
import re
import shutil
from pathlib import Path

import pytest

from catalog_design.workbook import read_model
from tests.workbook.sheets import (
    TRUSS,
    book_of,
    changed,
    essence,
    faults_of,
    patched,
    read,
    save,
    save_csv,
    table,
)

FIXTURES = Path(__file__).parent / "fixtures"
NODES = "xl/worksheets/sheet2.xml"
NODES_IN_MM = "A|0|0|pinned\nB|4500|0|roller\nC|2250|1875|"


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    return essence(read(tmp_path_factory.mktemp("clean"), TRUSS))


def each_cell(change):
    return lambda rows: [[change(cell) for cell in row] for row in rows]


def numbers_as(text):
    return each_cell(lambda cell: text(f"{cell:g}") if isinstance(cell, float) else cell)


UNTIDY = {
    "titles": lambda rows: [["Project 7: roof"], ["Checked:", "AB"], [], *rows],
    "footer": lambda rows: [*rows, [], ["Note: all values are characteristic"]],
    "empty rows and columns": lambda rows: [
        line for row in rows for line in ([], [None, row[0], None, *row[1:]])
    ],
    "columns reversed": lambda rows: [row[::-1] for row in rows],
    "header repeated": lambda rows: [*rows[:2], rows[0], *rows[2:]],
    "capitals": lambda rows: [[cell.upper() for cell in rows[0]], *rows[1:]],
    "numbers as text": numbers_as(str),
    "decimal commas": numbers_as(lambda text: text.replace(".", ",")),
    "unicode minus": numbers_as(lambda text: text.replace("-", "\u2212")),
    "thousands": numbers_as(lambda text: text.replace("1250", "1\u202f250.0")),
    "odd spaces": each_cell(lambda c: (c and f"\u00a0{c}\u200b ".replace(" ", "\u00a0")) or c),
    "dashes for nothing": each_cell(lambda cell: "\u2013" if cell is None else cell),
    "superscripts and parentheses": lambda rows: [
        [cell.translate(str.maketrans("[]2", "()\u00b2")) for cell in rows[0]],
        *rows[1:],
    ],
}


@pytest.mark.parametrize("kind", UNTIDY)
def test_untidy_sheets(tmp_path, clean, kind):
    sheets = {f" {name.upper()}": UNTIDY[kind](rows) for name, rows in TRUSS.items()}
    assert essence(read_model(save(tmp_path, sheets))) == clean


@pytest.mark.parametrize(
    ("header", "merged"),
    [
        ("node|x|y|support\n|mm|[mm]|", []),
        ("node|x|y|support\nunits|(mm)|(mm)|-", []),
        ("node|x mm|y in mm|support", []),
        ("node|x|y|support\n|mm|mm|", ["A1:A2", "D1:D2"]),
        ("node|Coordinates [mm]||support\n|x|y|", ["A1:A2", "B1:C1", "D1:D2"]),
        ("node|Coordinates [mm]||support\n|x|y|", []),
        ("Geometry|||\nnode|x [mm]|y [mm]|support\n|||", ["A1:D1", "A2:A3", "B2:B3"]),
    ],
)
def test_units_and_merged_cells_round_the_header(tmp_path, clean, header, merged):
    book = book_of(changed(TRUSS, Nodes=f"{header}\n{NODES_IN_MM}"))
    for cells in merged:
        book["Nodes"].merge_cells(cells)
    model = read_model(save(tmp_path, book))
    assert (essence(model), model.warnings) == (clean, ())


@pytest.mark.parametrize("merged", [[], ["A1:A2", "B1:B2", "C1:D1"]])
def test_a_heading_over_optional_columns(tmp_path, clean, merged):
    loads = "case|node|Forces [N]|\n||Fx|Fy\nG|C||-12500\nQ|C|3000|-1250000"
    combinations = [["combination", "limit state", "Factors"], [None, None, "G", "Q"]]
    book = book_of(
        changed(TRUSS, Loads=loads, Combinations=combinations + TRUSS["Combinations"][1:])
    )
    for cells in merged:
        book["Loads"].merge_cells(cells)
        book["Combinations"].merge_cells(cells)
    assert essence(read_model(save(tmp_path, book))) == clean


def test_a_cell_merged_down_holds_for_its_rows(tmp_path, clean):
    book = book_of(TRUSS)
    book["Members"].merge_cells("D3:D4")
    assert essence(read_model(save(tmp_path, book))) == clean


def test_a_unit_row_must_agree_with_the_header(tmp_path):
    sheets = changed(TRUSS, Nodes=f"node|x [m]|y|support\n|mm|mm|\n{NODES_IN_MM}")
    assert faults_of(save(tmp_path, sheets)) == [
        "Nodes!B2: the unit 'mm' contradicts the header 'x [m]'"
    ]


def test_a_second_table_below_the_first_is_not_passed_over(tmp_path):
    loads = table("case|node|Fy\nG|C|-5\n\ncase|node|Fx|Fy\nQ|C|1|2")
    assert any(
        each.startswith("Loads!A4")
        for each in faults_of(save(tmp_path, changed(TRUSS, Loads=loads)))
    )


def test_a_date_is_refused_with_its_cause(tmp_path):
    (fault,) = faults_of(save(tmp_path, changed(TRUSS, Groups_D2=datetime.date(2025, 5, 2))))
    assert fault.startswith("Groups!D2: min area of group 'tie' holds a date")


def test_a_number_format_with_letters_is_no_date(tmp_path, clean):
    book = book_of(TRUSS)
    book["Nodes"]["B3"].number_format = '0.00 "m"'
    book["Nodes"]["B4"].number_format = r"[Red]General\ \m"
    assert essence(read_model(save(tmp_path, book))) == clean


def test_formulas_with_saved_values_and_a_wrong_dimension(tmp_path, clean):
    def change(xml):
        xml = re.sub(rb'<dimension ref="[^"]*"', b'<dimension ref="A1:A1"', xml)
        return re.sub(rb'(t="n">)(<v>)', rb"\1<f>Z9</f>\2", xml)

    assert essence(read_model(patched(save(tmp_path, TRUSS), NODES, change))) == clean


def test_the_zero_that_a_writer_leaves_for_a_formula_is_not_believed(tmp_path):
    path = patched(
        save(tmp_path, TRUSS), NODES, lambda xml: xml.replace(b"<v>4.5", b"<f>9/2</f><v>0")
    )
    (fault,) = faults_of(path)
    assert fault.startswith("Nodes!B3")
    assert "no saved value" in fault


def test_xml_with_prefixes_and_without_cell_references(tmp_path, clean):
    def change(xml):
        xml = re.sub(rb' r="\w+"', b"", xml).replace(b"xmlns=", b"xmlns:x=")
        return re.sub(rb"<(/?)(\w)", rb"<\1x:\2", xml)

    assert essence(read_model(patched(save(tmp_path, TRUSS), NODES, change))) == clean


@pytest.mark.parametrize("ending", ["xlsx", "ods", "xls"])
def test_files_saved_by_libreoffice(tmp_path, clean, ending):
    """The fixtures are TRUSS with formulas and a merged cell; see fixtures/make.py."""
    misnamed = shutil.copy(FIXTURES / f"truss.{ending}", tmp_path / "model.xlsm")
    assert essence(read_model(misnamed)) == clean
    faults = faults_of(FIXTURES / f"faulty.{ending}")
    assert [fault.split(":")[0] for fault in faults] == ["Groups!D2", "Loads!C3"]
    assert "date" in faults[0]
    assert "#DIV/0!" in faults[1]


@pytest.mark.parametrize(
    "dialect",
    [
        {},
        {"encoding": "utf-8-sig"},
        {"encoding": "utf-16", "delimiter": "\t"},
        {"encoding": "utf-16-le"},
        {"encoding": "cp1252", "delimiter": ";", "decimal": ","},
        {"delimiter": ";"},
        {"decimal": ","},
        {"prefix": "roof - "},
    ],
    ids=str,
)
def test_csv_dialects(tmp_path, clean, dialect):
    sheets = {name: [["Roof, east; stage 2"], *rows] for name, rows in TRUSS.items()}
    assert essence(read_model(save_csv(tmp_path, sheets, **dialect))) == clean


def test_each_csv_file_may_have_its_own_decimal_mark(tmp_path, clean):
    save_csv(save_csv(tmp_path, TRUSS), {"Loads": TRUSS["Loads"]}, delimiter=";", decimal=",")
    assert essence(read_model(tmp_path)) == clean


@pytest.mark.parametrize(
    ("loads", "words"),
    [
        ("case,node,Fx,Fy\nG,C,,-12,5\nQ,C,3,-1250", "5 fields and the header 4"),
        ("case,node,Fx,Fy\nG,C,1,5,\nQ,C,3,-1250", "5 fields and the header 4"),
        ("case;node;Fy\nG;C;-12,5\nQ;C;-1.250", "ambiguous"),
        ('case,node,Fy,note\nG,C,-12.5,"snow\nQ,C,-1250,', "never closed"),
    ],
)
def test_csv_that_would_be_misread(tmp_path, loads, words):
    (save_csv(tmp_path, TRUSS) / "Loads.csv").write_text(loads)
    assert any(fault.startswith("Loads") and words in fault for fault in faults_of(tmp_path))
