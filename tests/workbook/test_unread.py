"""Input that is not read is refused if it may change the answer, and otherwise named."""

import openpyxl
import pytest

import catalog_design
from catalog_design.workbook import read_model
from tests.workbook.sheets import (
    EXAMPLES,
    FRAME,
    TRUSS,
    changed,
    echoed,
    essence,
    faults_of,
    read,
    save,
    save_csv,
)

MODEL = changed(FRAME, Materials="material|E|fy\nS235||", Settings="setting|value\ntitle|a")
# fmt: off
REFUSED = {
    "Nodes": "kx; ky [kN/m]; k_rz; krz [kNm/rad]; Kv; Cz; spring y; rot. stiffness; Feder; "
             "c [MN/m]; support angle [deg]; diaphragm; uy [mm]; settlement; dy; Fy [kN]; Py; "
             "mass; m [t]; restraint; BC; fix x; Rz; suport; z coord; brace; k spring kN/m",
    "Members": "Lcr; L_cr,z [m]; Lcr y; Lk; sk; Le; Leff; Ly; K; Kz; k-factor; \u03b2; beta y; "
               "eff. length; effective length z; buck. len.; buckl. length; unbraced length; L_b; "
               "Knickl\u00e4nge; Lcr out of plane; LTB length; top restraint [m]; load height; "
               "bottom restraint; releases; rel. start; EndRelease; hinges y; hinge end; pin i; "
               "fixity; Sj [kNm/rad]; roll [deg]; rotation; haunch start [m]; offset; ecc.; "
               "\u0394T; dT [K]; temp; T [\u00b0C]; prestress; N0; tension only; udl; w [kN/m]; "
               "active; net area; Eff. Lgth [m]; Lbuckl; K-value; eff. ln; L bkl; Lgth eff; "
               "equivalent length; length factor; k coeff.; effective height; Moment conn.",
    "Groups": "Lcr; buckling length; max depth; h max; roll; fy; max utilisation",
    "Cases": "action; exclusive; psi0; \u03c82; gamma; factor; self weight",
    "Loads": "qy end; qy_end [kN/m]; qy2; q end; qy,j; w1; qz; Mx [kNm]; My; axes; from [m]; to; "
             "x1; a; b; start; length; temperature [K]; \u0394T; dT; T; temp.; ux; uy [mm]; "
             "settlement; group; area; direction; local; angle; value; prestress; factor; H; V; "
             "Trib. width; tributary width [m]; trib. area [m2]; spacing; c/c; width; qty",
    "Limits": "combinations; combination; case; allowed; rel. to",
    "Materials": "rho; unit weight; densty",
    "Spectra": "importance; q; ground type; damping ratio; \u03be; TC2",
    "Settings": "joint checks; joint overlaps; lateral-torsional buckling; national annex; "
                "consequence class; gamma M2; second order; own weight; units; design code; "
                "temperature; deflection limit; sizeing",
}
HARMLESS = {
    "Nodes": "note; level; storey; grid; drawing no; label; elevation; joint; ID; Z-Nr; rev; "
             "supplier; reaction [kN]",
    "Members": "length [m]; L; weight [kg]; mass; kg/m; mark; qty; phase; drawing; N [kN]; NEd; "
               "utilisation; angle; slope; dx; release date; checked by; comment on buckling; "
               "cost; paint area [m2]; No.; bay; temporary; piece; pos; lot; bolts; key; QA; "
               "initials; fire rating; corrosion class; self weight [kg]",
    "Groups": "description; colour; mass [kg]; count; total length; role; supplier",
    "Cases": "description; number; source; duration",
    "Loads": "note; load description; load no; ref; area [m2]; item; storey; "
             "bay",
    "Limits": "reason; clause; source",
    "Materials": "fu; standard; supplier; CO2 [kg/kg]",
    "Settings": "project; job number; author; client; revision; checked by; date; location",
}
# fmt: on


def each_name(lists):
    return [(sheet, name) for sheet, names in lists.items() for name in names.split("; ")]


def with_column(sheet, name, value=2):
    """The model with one more column or setting, and where its name stands."""
    if sheet == "Settings":
        return changed(MODEL, Settings_A3=name, Settings_B3=value), "Settings!A3"
    return changed(MODEL, **{f"{sheet}_H1": name, f"{sheet}_H2": value}), f"{sheet}!H1"


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    return essence(read(tmp_path_factory.mktemp("clean"), MODEL))


@pytest.mark.parametrize(("sheet", "name"), each_name(REFUSED))
def test_a_column_that_changes_the_answer_is_refused(tmp_path, sheet, name):
    sheets, place = with_column(sheet, name)
    (fault,) = faults_of(save_csv(tmp_path, sheets))
    assert fault.startswith(f"{place}: unknown")
    assert f"'{name}'" in fault


@pytest.mark.parametrize(
    ("sheet", "name", "value"),
    [
        ("Members", "kind", "tension only"),
        ("Nodes", "joint", "stiffened"),
        ("Nodes", "joint", "other"),
        ("Groups", "role", "chord"),
        ("Loads", "type", "projected"),
        ("Loads", "Type", "triangle"),
        ("Loads", "shape", "linearly varying"),
        ("Loads", "kind", "partial UDL"),
        ("Combinations", "rule", "6.10a/b"),
        ("Combinations", "rule", "6.10"),
        ("Settings", "units", "kip, ft"),
        ("Settings", "code", "AISC 360"),
    ],
)
def test_a_column_is_also_known_by_its_words(tmp_path, sheet, name, value):
    sheets, place = with_column(sheet, name, value)
    (fault,) = faults_of(save_csv(tmp_path, sheets))
    assert fault.startswith(f"{place}: unknown")


@pytest.mark.parametrize(("sheet", "name"), each_name(HARMLESS))
def test_a_harmless_column_of_numbers_is_named(tmp_path, clean, sheet, name):
    model = read_model(save_csv(tmp_path, with_column(sheet, name)[0]))
    noun = "setting" if sheet == "Settings" else "column"
    assert (essence(model), model.unread) == (clean, (f"{noun} '{name}' of {sheet}",))


@pytest.mark.parametrize(
    ("sheet", "name", "value"),
    [
        ("Members", "releases", None),
        ("Loads", "temperature", "-"),
        ("Members", "note", "pinned"),
        ("Members", "material", "S235 JR"),
        ("Members", "active", "yes"),
        ("Nodes", "drawing", "S-101"),
        ("Settings", "units", "kN, m"),
        ("Settings", "design code", "Eurocode 3"),
    ],
)
def test_a_column_that_says_nothing_new_is_passed_over(tmp_path, clean, sheet, name, value):
    model = read_model(save_csv(tmp_path, with_column(sheet, name, value)[0]))
    assert (essence(model), model.unread) == (clean, ())


def test_pinned_ends_in_a_column_of_ones_own_matter_for_beams_only(tmp_path):
    assert read(tmp_path, TRUSS, Members_E1="connection", Members_E2="pinned").unread == ()
    beams = changed(FRAME, Members_F1="connection", Members_F3="pinned-fixed")
    (fault,) = faults_of(save(tmp_path, beams))
    assert fault.startswith("Members!F1: unknown column 'connection' looks like an end release")


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("Member loads", "case|member|qy\nG|1|-50"),
        ("Wind", "Wind from the west\n\ncase|node|Fx [kN]\nQ|C|4"),
        ("Loads (2)", "case|node|Fy\nG|C|-5"),
        ("Bracing", "member|start|end|group\n9|A|C|tie"),
        ("Deflection", "node|direction|limit\nC|x|5"),
        ("Accidental", "combination|limit state|G\nfire|elastic|1"),
        ("Steel", "material|E|fy\nS355|210|335"),
        ("Options", "setting|value\ngamma M1|1.1"),
        ("Springs", "node|kx\nB|500"),
        ("End releases", "member|i|j\n1|yes|no"),
        ("Temperature loads", "member|dT\n1|30"),
        ("Areas", "area|nodes|span\nroof|A, B, C|x"),
        ("Joints", "chords|braces\ntie|rafter"),
    ],
)
def test_a_sheet_of_input_under_another_name_is_refused(tmp_path, name, rows):
    (fault,) = faults_of(save(tmp_path, changed(TRUSS, **{name: rows})))
    assert fault.startswith(f"{name}!A")


@pytest.mark.parametrize(
    ("name", "rows", "is_named"),
    [
        ("Expected", "command|check\nright|PASS at 0.46", False),
        ("Member loads", "case|member|qy", False),
        ("Wind calc", "vb|26\nqp|0.9 kN/m2", True),
        ("Snow loads", "zone|sk\n2|0.85", True),
        ("Hand check", "member|Lcr|N\n1|4.5|80", True),
        ("Cut list", "member|start|end|group|length\n1|A|B|tie|4.5", True),
        ("Reactions", "case|node|Fy\nG|A|6", True),
        ("Loads old", "case|node|Fy\nG|C|-5", True),
        ("#Member loads", "case|member|qy\nG|1|-50", True),
        ("Joints", "type|bolts\nend plate|4", True),
        ("Summary", "mass|412", True),
    ],
)
def test_a_sheet_of_ones_own_is_named_if_it_holds_numbers(tmp_path, name, rows, is_named):
    assert read(tmp_path, TRUSS, **{name: rows}).unread == (f"sheet '{name}'",) * is_named


def test_further_columns_of_catalog_are_named(tmp_path):
    rows = "catalog|section|Wel z|in stock [m]\nown|SHS 80x4 hot|28.6|12"
    assert read(tmp_path, TRUSS, Catalog=rows, Groups_B2="own").unread == (
        "column 'Wel z' of Catalog",
        "column 'in stock [m]' of Catalog",
    )


@pytest.mark.parametrize(
    ("name", "command"),
    [("nine_bar", "analyze"), ("portal", "check"), ("plate_catalog", "check")],
)
def test_the_result_sheets_of_a_report_are_not_named(tmp_path, name, command):
    model = read_model(EXAMPLES / f"{name}.xlsx")
    sized = save(tmp_path, echoed(model, [group.candidates[-1] for group in model.groups]))
    getattr(catalog_design, command)(sized).write_report(report := tmp_path / "report.xlsx")
    book = openpyxl.load_workbook(report)
    book.create_sheet("Wind calc").append(["vb", 26])
    assert read_model(save(tmp_path, book, "edited.xlsx")).unread == ("sheet 'Wind calc'",)


def test_numbers_round_a_table_are_named(tmp_path):
    loads = [["Factor", 1.2], [], *TRUSS["Loads"]]
    assert read(tmp_path, TRUSS, Loads=loads, Nodes_F3=7).unread == (
        "the rows above the header of Loads",
        "column F of Nodes, which has no header",
    )


def test_the_other_files_of_a_folder_are_its_sheets(tmp_path):
    sheets = changed(TRUSS, Catalog="catalog|file\nown|yard.csv", Groups_B2="own", takeoff="a|1")
    (tmp_path / "yard.csv").write_text("section,in stock [m]\nSHS 80x4 hot,12")
    assert read_model(save_csv(tmp_path, sheets)).unread == (
        "column 'in stock [m]' of 'yard.csv'",
        "file 'takeoff.csv'",
    )
