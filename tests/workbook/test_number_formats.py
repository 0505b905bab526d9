"""A number means what its cell shows, or it is refused."""

from pathlib import Path

import pytest

from catalog_design.workbook import read_model
from catalog_design.workbook.files.number_formats import Display, display_in
from tests.workbook.sheets import TRUSS, book_of, changed, echoed, essence, faults_of, read, save

FIXTURES = Path(__file__).parent / "fixtures"


def formatted(folder, where, code, **changes):
    book = book_of(changed(TRUSS, **changes))
    sheet, cell = where.split("!")
    book[sheet][cell].number_format = code
    return save(folder, book)


@pytest.mark.parametrize(
    ("header", "value", "code"),
    [
        ("max [%]", 0.8, "0%"),
        ("max [%]", 0.8, "0.0 %"),
        ("max", 0.8, "0.00%"),
        ("max [%]", 80, '0"%"'),
        ("max [%]", 80, r"0\ \%"),
    ],
)
def test_a_percentage_is_scaled_once(tmp_path, header, value, code):
    model = read_model(formatted(tmp_path, "Cases!C3", code, Cases_C1=header, Cases_C3=value))
    again = read_model(save(tmp_path, echoed(model)))
    assert (model.cases[1].high, again.cases[1].high) == (0.8, 0.8)


def test_a_percentage_in_settings_and_among_factors(tmp_path):
    setting = {"Settings_A3": "target utilisation [%]", "Settings_B3": 0.9}
    model = read_model(formatted(tmp_path, "Settings!B3", "0%", **setting))
    assert model.settings.target_utilisation == 0.9
    model = read_model(formatted(tmp_path, "Combinations!C2", "0%"))
    assert model.combinations[0].factors == (1.35, 1.5)


@pytest.mark.parametrize(
    ("where", "code"),
    [
        ("Nodes!B3", '0.0 "mm"'),
        ("Nodes!B3", r"General\ \c\m"),
        ("Nodes!B3", r"0.0\""),
        ("Nodes!B3", '0 "kN"'),
        ("Nodes!B3", "0%"),
        ("Loads!D3", '#,##0" N";-#,##0" N"'),
        ("Loads!D3", '0;[Red]-0 "kN/m"'),
        ("Loads!D3", '0.0,"kN"'),
        ("Loads!D3", "#,##0.00,"),
        ("Groups!D2", '0 "mm\u00b2"'),
        ("Limits!C2", '"L/"0'),
        ("Combinations!C2", '0"%"'),
    ],
)
def test_a_format_that_shows_something_else_is_a_fault(tmp_path, where, code):
    (fault,) = faults_of(formatted(tmp_path, where, code))
    assert fault.startswith(f"{where}: ")
    assert "show" in fault


@pytest.mark.parametrize(
    "code",
    [
        '0.0 "kN"',
        '0.00,"MN"',
        "#,##0.00_);[Red](#,##0.00)",
        "0.00E+00",
        "# ?/?",
        "+0;-0;0",
        '0 "down"',
        '_-* #,##0.00\\ [$\u20ac-407]_-;\\-* #,##0.00\\ "\u20ac"_-;_-* "-"??_-;_-@_-',
        "@",
    ],
)
def test_other_formats_change_nothing(tmp_path, code):
    clean = essence(read(tmp_path, TRUSS))
    assert essence(read_model(formatted(tmp_path, "Loads!D3", code))) == clean


@pytest.mark.parametrize("ending", ["xlsx", "ods", "xls"])
def test_formats_saved_by_libreoffice(ending):
    """See fixtures/make.py."""
    assert read_model(FIXTURES / f"formatted.{ending}").cases[1].high == 0.8
    faults = faults_of(FIXTURES / f"misformatted.{ending}")
    assert [fault.split(":")[0] for fault in faults] == ["Nodes!C4", "Loads!D3", "Limits!C2"]


@pytest.mark.parametrize(
    ("text", "value", "display"),
    [
        ("1.250,00", 1250, None),
        ("1,250", 1250, None),
        ("(1 250)", -1250, None),
        ("1,25E+03", 1250, None),
        ("12,5 kN", 12500, Display("kN", 1e-3)),
        ("4,5 cm2", 4.5, Display("cm2")),
    ],
)
def test_what_an_opendocument_cell_shows(text, value, display):
    assert display_in(text, value) == display
