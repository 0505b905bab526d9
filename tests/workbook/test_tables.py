"""Makers' tables and stock lists as catalogs. The tables are small look-alikes of real ones."""

import pytest

from catalog_design.workbook import input_files, read_model
from tests.workbook.sheets import TRUSS, changed, echoed, essence, faults_of, save, table

HANDBOOK = table(
    """Hot-Finished Square Hollow Sections

    Size|Thickness|Mass per metre|Area of section|Second moment of area|Radius of gyration
    h x h|t|P|A|I|i
    mm|mm|kg/m|cm2|cm4|cm
    40  x  40|4|4.39|5.59|11.8|1.45
    |5|5.28|6.73|13.4|1.41
    50 x 50|4 #|5.64|7.19|25.0|1.86
    (1) For local buckling the flat width is c = h - 3t"""
)
WEBSITE = [
    ["Rectangular hollow sections to EN 10219"],
    ["Profile", "Drawing", "Depth\nh\n[mm]", "Wall thickness\nt\n[mm]", "Iy\n[\u00d7106 mm4]"],
    ["RHS 100x50 / 4", "dxf", 100, 4, 1.341],
    ["RHS 100x50 / 5", "dxf", 100, 5, 1.9],
    ["RHS 100x50 / 6", "dxf", 120, 6, 1.79],
]
EXPORT = """0,1,2,3
,"Outside diameter","Thickness","Mass"
,D,t,
,mm,mm,kg/m
CHS_26.9_3.2,26.9,3.2,1.87"""


def with_table(folder, content, **columns):
    if isinstance(content, str):
        (folder / (name := "list.csv")).write_text(content, encoding="utf-8")
    else:
        save(folder, content, name := "list.xlsx")
    catalog = [["catalog", "file", *columns], ["own", name, *columns.values()]]
    return save(folder, changed(TRUSS, Catalog=catalog, Groups_B2="own", Groups_D2=None))


def offered(path):
    return {each.name: each.price_per_metre for each in read_model(path).groups[0].candidates}


@pytest.mark.parametrize(
    ("content", "columns", "names"),
    [
        ({"a": HANDBOOK}, {}, ["SHS 40x40x4 hot", "SHS 40x40x5 hot", "SHS 50x50x4 hot"]),
        (EXPORT, {"process": "cold"}, ["CHS 26.9x3.2 cold"]),
        ("D [mm];t [mm]\n60,3;3,2", {"process": "hot", "shape": "CHS"}, ["CHS 60.3x3.2 hot"]),
        ("Cold formed\nH,B,T\n100,50,4\n80,80,4", {}, ["RHS 100x50x4 cold", "SHS 80x80x4 cold"]),
        ("h [in],b [in],t [in]\n4,2,0.25", {"process": "cold"}, ["RHS 101.6x50.8x6.35 cold"]),
        (
            "name,finish\nSHS 80x4 S355J2H,hot\nSHS 80x4,cold",
            {},
            ["SHS 80x80x4 cold", "SHS 80x80x4 hot"],
        ),
        ("As of,1/2/2025\nname,date\nSHS 80x4 hot,90/80/4", {}, ["SHS 80x80x4 hot"]),
        ("SHS 80x4\nCHS 114,3x4", {"process": "hot"}, ["SHS 80x80x4 hot", "CHS 114.3x4 hot"]),
    ],
)
def test_sizes_are_recognised(tmp_path, content, columns, names):
    path = with_table(tmp_path, content, **columns)
    assert (list(offered(path)), read_model(path).warnings) == (names, ())


def test_rows_that_disagree_are_named(tmp_path):
    path = with_table(tmp_path, {"notes": [["see RHS"]], "RHS": WEBSITE}, sheet="rhs")
    assert list(offered(path)) == ["RHS 100x50x4 cold", "RHS 100x50x5 cold"]
    differs, left_out = read_model(path).warnings
    assert "row 4: the table differs from the geometry of RHS 100x50x5 cold in Iy by +20" in differs
    assert "row 5 is left out: its dimension of 120 mm" in left_out


@pytest.mark.parametrize(
    ("content", "price"),
    [
        ("SHS 40x4 hot;12,5\nSHS 40x4 hot;13", 12.5),
        ("Yard stock\nSHS 40x4 hot,12.5", 12.5),
        ("Section,In stock,Price\nSHS 40x4 hot,7,€ 12.50", 12.5),
        ("Section,Price [EUR/t]\nSHS 40x4 hot,2000", 2 * 4.39),
    ],
)
def test_a_stock_list_gives_prices(tmp_path, content, price):
    assert offered(with_table(tmp_path, content)) == {
        "SHS 40x40x4 hot": pytest.approx(price, rel=1e-3)
    }


@pytest.mark.parametrize(
    ("content", "columns", "words"),
    [
        (EXPORT, {}, "put hot or cold in the column 'process'"),
        ("D,t\n60.3,3.2", {"process": "hot"}, "the column 'shape'"),
        ({"a": HANDBOOK, "b": WEBSITE}, {}, "name one of 'a', 'b'"),
        ({"a": HANDBOOK}, {"sheet": "z"}, "no sheet 'z'"),
        ("name,h,b,t,A [cm2]\nIPE 200,200,100,8.5,28.5", {"process": "hot"}, "no hollow section"),
        ("Section,Price per bar\nSHS 40x4 hot,70", {}, "give them per metre"),
    ],
)
def test_what_a_table_does_not_say_is_asked_for(tmp_path, content, columns, words):
    (fault,) = faults_of(with_table(tmp_path, content, **columns))
    assert fault.startswith("Catalog!B2: 'list.")
    assert words in fault


def test_a_row_of_totals_is_no_section(tmp_path):
    rows = "Hot tubes\nname,diameter,t\nCHS 60.3x4,60.3,4\nCHS 76.1x4,76.1,4\nTotal,136.4,8"
    assert list(offered(with_table(tmp_path, rows))) == ["CHS 60.3x4 hot", "CHS 76.1x4 hot"]


def test_a_table_on_a_sheet_of_the_model(tmp_path):
    sheets = changed(TRUSS, Catalog="catalog|sheet\nown|Stock", Groups_B2="own", Stock=HANDBOOK)
    assert len(offered(save(tmp_path, sheets))) == 3


def test_a_report_needs_the_other_file_no_longer(tmp_path):
    path = with_table(tmp_path, "SHS 40x4 hot,12.5\nSHS 50x4 hot,")
    assert input_files(path) == (path, tmp_path / "list.csv")
    model = read_model(path)
    (tmp_path / "list.csv").unlink()
    again = save(tmp_path, echoed(model), "report.xlsx")
    assert essence(read_model(again)) == essence(model)
    assert offered(again) == {"SHS 40x40x4 hot": 12.5, "SHS 50x50x4 hot": None}
