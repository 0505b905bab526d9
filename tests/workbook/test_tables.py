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
        ({"cover": [["Our tubes"]], "a": HANDBOOK[:6]}, {}, ["SHS 40x40x4 hot"]),
        (EXPORT, {"process": "cold"}, ["CHS 26.9x3.2 cold"]),
        ("D [mm];t [mm]\n60,3;3,2", {"process": "hot", "shape": "CHS"}, ["CHS 60.3x3.2 hot"]),
        (
            "Cold formed tubes\nH,B,T\n100,50,4\n80,80,4",
            {},
            ["RHS 100x50x4 cold", "SHS 80x80x4 cold"],
        ),
        (
            "h [in],b [in],t [in]\n4,2,0.25",
            {"process": "cold", "shape": "RHS"},
            ["RHS 101.6x50.8x6.35 cold"],
        ),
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


# An I-section of these sizes has nearly the area of the box with its web as the wall.
BEAMS = "200,135,5.5,31.7,2277,328\n250,145,6,40,4416,458"
HOT = {"process": "hot"}


@pytest.mark.parametrize(
    ("content", "columns", "words"),
    [
        (f"h,b,t,A [cm2],Iy [cm4],Iz [cm4]\n{BEAMS}", HOT, "in 2 of 2 rows"),
        (f"h,b,t,A [cm2],Iy [cm4],Iz [cm4]\n{BEAMS}", HOT | {"shape": "RHS"}, "in 2 of 2 rows"),
        ("h,b,t,kg/m\n200,135,5.5,24.9\n250,145,6,31.4", HOT, "its mass is 0.9"),
        ("h,b,t,tf\n200,135,5.5,8", HOT, "'tf' says"),
        ("h,b,t,T\n200,100,5,8", HOT, "'T' says"),
        ("Depth,Width,Thickness,\n,,Web,Flange\n200,100,5,8", HOT, "'flange' says"),
        ("203x133x25\n254x146x31", HOT, "names no shape"),
        ("h,b,s,t\n200,135,5.5,8", HOT, "'s' says"),
        ("Universal columns\nh,b,t\n200,200,8", HOT, "'universal columns' says"),
        ("Equal angles\n50x50x5\n60x60x6", HOT, "'angles' says"),
        ("Elliptical hollow sections\n150x75x4", HOT, "'elliptical' says"),
        ("name,h,b,t\nHE 200 B,200,200,9", HOT, "'HE 200 B' is not a hollow"),
        ("type,size\nL,50x50x5", HOT, "'L' is not a hollow"),
        ("type,size\nUB,203x133x25", HOT, "'UB' is not a hollow"),
        ("Circular tubes\n60.3x52.3x4", HOT, "a CHS has two"),
        ("size,ro\n80x4,6", HOT, "the column 'shape'"),
        ("name,A [cm2],Iy [cm4]\nSHS 100x10,32.6,411", HOT, "those of cold formed"),
        ("h,b,t,cw/t,cf/t\n100,50,5,17,7", {}, "put hot or cold"),
        ("h,b,t,cw,cf\n100,50,5,85,35", {}, "put hot or cold"),
        ("Hot-dip galvanised\nSHS 80x4", {}, "put hot or cold"),
        ("RHS 4x2x0.25\nRHS 6x4x0.375\nRHS 20x12x1", HOT, "in inches"),
        ("HSS 4x4x1/4\nHSS 6x6x3/8", HOT, "in inches"),
        ("h,b,t\n8,4,0.25", HOT, "in inches"),
        ("Inch tubes\nh,b,t\n20,20,1", HOT, "in inches"),
        ("h [in],b [in],t\n8,4,1", HOT, "no unit for its thickness"),
    ],
)
def test_a_shape_a_process_or_a_unit_is_never_invented(tmp_path, content, columns, words):
    (fault,) = faults_of(with_table(tmp_path, content, **columns))
    assert words in fault


def test_bare_sizes_are_read_as_boxes_with_a_warning(tmp_path):
    (warning,) = read_model(with_table(tmp_path, "h,b,t\n100,50,4", **HOT)).warnings
    assert "nothing in it names a shape" in warning


@pytest.mark.parametrize(
    ("content", "names"),
    [
        ("SHS\n50x4\nFlats\n100x10\nAngles\n60x60x6\nRHS\n90x50x4", "SHS 50x50x4, RHS 90x50x4"),
        ("type,size\nCHS,60.3x4\nSHS,80x4\nangle,80x80x8", "CHS 60.3x4, SHS 80x80x4"),
        ("QRO 80x4\nRO 60,3x4\nVKR 100x50-5", "CHS 60.3x4, SHS 80x80x4, RHS 100x50x5"),
        ('Tubes\nh ["],b ["],t ["]\n4,2,0.25', "RHS 101.6x50.8x6.35"),
        ("Tubes\nh [mm],b [mm],t [mm]\n20,20,0.7", "SHS 20x20x0.7 mm"),
        ("Tubes\nh,b,t,Iy [cm4],Iz [cm4]\n50,100,5,54.3,167", "RHS 100x50x5"),
    ],
)
def test_the_hollow_sections_of_a_mixed_list(tmp_path, content, names):
    path = with_table(tmp_path, content, **HOT)
    expected = [f"{name} hot" for name in names.split(", ")]
    assert list(offered(path)) == expected
    assert list(offered(save(tmp_path, echoed(read_model(path)), "report.xlsx"))) == expected


@pytest.mark.parametrize(
    "first", ["70x40x2_5;9", "SHS 7Ox4;9", "IPE 200;9", "#REF!;9", "offcuts;9", "SHS 70x4x;"]
)
def test_no_row_of_a_list_vanishes(tmp_path, first):
    for number, content in ((1, f"{first}\nSHS 80x4;12"), (2, f"SHS 80x4;12\n{first}")):
        model = read_model(with_table(tmp_path, content, **HOT))
        assert [each.price_per_metre for each in model.groups[0].candidates] == [12]
        assert any(f"row {number} is left out" in each for each in model.warnings)
        assert model.unread == ("1 row of 'list.csv'",)


@pytest.mark.parametrize(
    ("typed", "price"),
    [
        ("$7.73", 7.73),
        ("US$ 1,207.73", 1207.73),
        ("7,73 \u20ac", 7.73),
        ("EUR7.73/m", 7.73),
        ("CHF 7.-", 7),
        ("7,73 kr", 7.73),
        ("$3.048/ft", 10),
    ],
)
def test_a_price_may_carry_its_currency(tmp_path, typed, price):
    rows = [["catalog", "section", "price"], ["own", "SHS 80x4 hot", typed]]
    own = save(tmp_path, changed(TRUSS, Catalog=rows, Groups_B2="own"), "own.xlsx")
    listed = with_table(tmp_path, {"a": [row[1:] for row in rows]})
    assert offered(own) == offered(listed) == {"SHS 80x80x4 hot": pytest.approx(price)}


def test_a_catalog_is_one_however_its_name_is_typed(tmp_path):
    rows = "catalog|section\nYard|CHS 48.3x3.2 hot\nyard|CHS 114.3x4 hot\nYARD|CHS 114.3x4 hot"
    sheets = changed(TRUSS, Catalog=rows, Groups_B2="yard")
    assert list(offered(save(tmp_path, sheets))) == ["CHS 48.3x3.2 hot", "CHS 114.3x4 hot"]
    both = read_model(save(tmp_path, changed(sheets, Groups_B3="Yard")))
    assert [len(group.candidates) for group in both.groups] == [1, 2]
    assert "two catalogs" in both.warnings[0]
    (warning,) = read_model(save(tmp_path, changed(sheets, Catalog_A2="yrad"))).warnings
    assert warning == "Catalog!A2: no group uses 'yrad'; did you mean 'yard'?"
