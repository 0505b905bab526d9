"""Bad input: each cause gives one fault, with its cell."""

from itertools import pairwise

import pytest

from tests.workbook.sheets import FRAME, PLATE, TRUSS, changed, faults_of, read, save, save_csv


def setting(*rows):
    return {"Settings": "\n".join(("setting|value", *rows))}


def own(catalog):
    return {"Catalog": catalog, "Groups_B2": "own"}


RULE = "group|dimension|relation|other group|other dimension\n"
MANY = [f"c{number}" for number in range(11)]
ELEVEN_CASES = {
    "Cases": [["case", "kind"], *([name, "variable"] for name in MANY)],
    "Loads": "case|node|Fy\nc0|C|1",
    "Combinations": [["combination", "limit state", *MANY], ["U", "collapse", *[1] * 11]],
}

# fmt: off
FAULTS = [
    (TRUSS, {"Members_C2": "Z"}, "Members!C2", "unknown node 'Z' in member '1'"),
    (TRUSS, {"Members_D3": "rafer"}, "Members!D3", "did you mean 'rafter'"),
    (TRUSS, {"Members_A3": "1.0"}, "Members!A3", "repeated; it is also in A2"),
    (TRUSS, {"Members_C2": "A"}, "Members!C2", "zero length"),
    (TRUSS, {"Members_E1": "Group"}, "Members!E1", "repeated"),
    (TRUSS, {"Members_E1": "bukling factor", "Members_E2": 2}, "Members!E1", "'buckling factor'"),
    (TRUSS, {"Nodes_B3": None}, "Nodes!B3", "x of node 'B' is empty"),
    (TRUSS, {"Nodes_B3": "NaN"}, "Nodes!B3", "not a number"),
    (TRUSS, {"Nodes_B3": "1e999"}, "Nodes!B3", "finite"),
    (TRUSS, {"Nodes_B3": True}, "Nodes!B3", "not a number"),
    (TRUSS, {"Nodes_B3": "1,234"}, "Nodes!B3", "ambiguous"),
    (TRUSS, {"Nodes_B3": "04.Mai"}, "Nodes!B3", "date"),
    (TRUSS, {"Nodes_B3": "4 kN"}, "Nodes!B3", "unit"),
    (TRUSS, {"Nodes_B1": "x [kN]"}, "Nodes!B1", "not a unit for 'x'"),
    (TRUSS, {"Nodes_B1": "xx"}, "Nodes!A1", "no column 'x'"),
    (TRUSS, {"Nodes_D2": "x z"}, "Nodes!D2", "plane"),
    (TRUSS, {"Nodes_D2": "glued"}, "Nodes!D2", "pinned"),
    (TRUSS, {"Nodes_E1": "z", "Nodes_E2": 0, "Nodes_E3": 0}, "Nodes!E4", "z of node 'C'"),
    (TRUSS, {"Nodes": None}, "Nodes", "missing"),
    (TRUSS, {"Groups": None}, "Groups", "missing"),
    (TRUSS, {"Cases": None}, "Cases", "missing"),
    (TRUSS, {"Loads": None}, "Loads", "no loads"),
    (TRUSS, {"Groups_B2": "CHS"}, "Groups!B2", "'CHS hot' or 'CHS cold'"),
    (TRUSS, {"Groups_B2": "plate"}, "Groups!B2", "cannot be plates"),
    (TRUSS, {"Groups_C2": "S335"}, "Groups!C2", "unknown material"),
    (TRUSS, {"Groups_D2": -1}, "Groups!D2", "zero or more"),
    (TRUSS, {"Groups_D2": 1e5}, "Groups!D2", "no candidate"),
    (TRUSS, {"Groups_E1": "fixed", "Groups_E2": "yes"}, "Groups!A2", "has no section"),
    (TRUSS, {"Groups_E1": "section", "Groups_E2": "CHS 60.3x5", "Groups_B2": "CHS hot, CHS cold"},
     "Groups!E2", "add 'hot' or 'cold'"),
    (TRUSS, own("catalog|section|A\nown|a|9") | {"Groups_E1": "max slenderness", "Groups_E2": 99}
     | setting("member checks|none"), "Catalog!A2", "no Iy"),
    (TRUSS, own("catalog|section|A|Iy\nown|IPE 200|28.5|1943"), "Catalog!A2", "give its Iz"),
    (TRUSS, own("catalog|section|A|Iy|height|width\nown|a|9|9|90|10"), "Catalog!A2", "its Iz"),
    (TRUSS, {"Nodes_E1": "z", "Nodes_E2": 0, "Nodes_E3": 0, "Nodes_E4": 0}, "Nodes!E4", "plane"),
    (TRUSS, own("catalog|section|A|Iy|Iz\nown|a|9||9"), "Catalog!D2", "'member checks' to none"),
    (TRUSS, own("catalog|section\nown|SHS 100x5"), "Catalog!B2", "add 'hot' or 'cold'"),
    (TRUSS, own("catalog|section|A|Iy|Iz\nown|SHS 300x5|59|9|9"), "Catalog!B2", "hot or cold"),
    (TRUSS, own("catalog|section\nown|SHS 90x5 hot\nown|SHS90x90x5 hot"), "Catalog!B3", "repeated"),
    (TRUSS, own("catalog|file\nown|absent.xlsx"), "Catalog!B2", "does not exist"),
    (TRUSS, {"Materials": "material|E|fy\nmine|210|"}, "Materials!C2", "empty"),
    (TRUSS, {"Cases_B2": "permanant"}, "Cases!B2", "did you mean 'permanent'"),
    (TRUSS, {"Cases_C1": "min", "Cases_C3": 2}, "Cases!C3", "above its max"),
    (TRUSS, {"Loads_D1": "Fyy [kN]"}, "Loads!D1", "looks like a load"),
    (TRUSS, {"Loads_D1": "Py"}, "Loads!D1", "looks like a load"),
    (TRUSS, {"Loads_D1": "#REF!"}, "Loads!D1", "#REF!"),
    (TRUSS, {"Loads_C1": "Fz"}, "Loads!C3", "plane model"),
    (TRUSS, {"Loads_C1": "Mz"}, "Loads!C3", "a truss cannot"),
    (TRUSS, {"Loads_C1": "qx"}, "Loads!C3", "cannot act on this node"),
    (TRUSS, {"Loads_B2": None}, "Loads!B2", "names none"),
    (TRUSS, {"Loads": "case|member|qy\nG|1|-2"}, "Loads!B2", "make it a beam or load its nodes"),
    (TRUSS, {"Loads_B2": "D", "Nodes_A5": "D", "Nodes_B5": 9, "Nodes_C5": 9}, "Loads!B2",
     "no member"),
    (TRUSS, {"Combinations_D1": "Q1"}, "Combinations!D1", "did you mean 'Q'"),
    (TRUSS, {"Combinations_B2": "serviceability", "Limits": None}, "Combinations!A2", "no elastic"),
    (TRUSS, {"Combinations_C2": 0, "Combinations_D2": None}, "Combinations!A2", "has a factor"),
    (TRUSS, {"Combinations_D2": "=1+1"}, "Combinations!D2", "no saved value"),
    (TRUSS, {"Loads_D2": "#REF!"}, "Loads!D2", "#REF!"),
    (TRUSS, ELEVEN_CASES, "Combinations!B2", "11 varying cases"),
    (TRUSS, {"Limits_B2": "z"}, "Limits!B2", "plane"),
    (TRUSS, {"Limits_D1": "relativ to", "Limits_D2": "A"}, "Limits!D1", "'relative to'"),
    (TRUSS, {"Limits_C2": "L/250"}, "Limits!C2", "needs a member"),
    (TRUSS, {"Limits_C1": "min"}, "Limits!C2", "below zero"),
    (TRUSS, {"Limits": "member|direction|limit\n1|y|5"}, "Limits!A2", "make it a beam"),
    (TRUSS, {"Rings": "ring|inner|outer|group\n1|0|1|tie"}, "Rings!A2", "has both"),
    (TRUSS, {"Rules": RULE + "tie|area|<=|rafter|width"}, "Rules!E2", "cannot be compared"),
    (TRUSS, {"Rules": RULE + "tie|width|<=||"}, "Rules!D2", "nothing to compare"),
    (TRUSS, {"Rules": RULE + "tie|width||rafter|"}, "Rules!C2", "relation is empty"),
    (TRUSS, {"Joints": "chord|brace\ntie|web"}, "Joints!B2", "unknown group 'web'"),
    (TRUSS, {"Histories": "history|step|Q\nh|1|1\nh|1|0"}, "Histories!B3", "number of its own"),
    (TRUSS, setting("format|3", "objective|beauty"), "Settings!B2", "format 3"),
    (TRUSS, setting("gap|0", "Gap|0"), "Settings!A3", "repeated"),
    (TRUSS, setting("self wieght|G"), "Settings!A2", "'self weight'"),
    (TRUSS, setting("objectve|cost"), "Settings!A2", "'objective'"),
    (TRUSS, setting("self weight|W"), "Settings!B2", "unknown case 'W'"),
    (TRUSS, setting("objective|load"), "Settings!B2", "needs a mass limit"),
    (TRUSS, setting("target utilisation|90"), "Settings!B2", "up to 1"),
    (TRUSS, setting("max sections|2.5"), "Settings!B2", "whole number"),
    (TRUSS, setting("curve cases|G"), "Settings!B2", "two different"),
    (TRUSS, setting("residual energy limit|2", "failure probability|1"), "Settings!B3", "0 and 1"),
    (TRUSS, setting("residual energy limit|2", "residual energy std|1",
     "failure probability|0.001"),
     "Settings!B2", "negative design value, -1.09 J"),
    (FRAME, setting("objective|cost"), "Groups!C2", "no price"),
    (FRAME, setting("sizing|continuous"), "Groups!A2", "either a thickness"),
    (FRAME, own("catalog|section|A|Iy|Wpl\nown|a|9|9|") | setting("member checks|none"),
     "Catalog!E2", "a beam needs"),
    (FRAME, {"Members": "member|start|end|group|type\nr|A|B|g|beam",
     "Loads_A3": None, "Loads_B3": None,
     "Loads_D3": None, "Loads_E3": None, "Nodes": "node|x|y|z\nA|0|0|0\nB|1|2|3"}, "Members!E2",
     "space"),
    (FRAME, {"Masses": None}, "Cases!B3", "no masses"),
    (FRAME, {"Masses_A2": "A"}, "Cases!B3", "free to move along x"),
    (FRAME, {"Spectra": None}, "Cases!B3", "no spectrum"),
    (FRAME, {"Spectra_D2": None}, "Spectra!D2", "needs ag"),
    (FRAME, {"Spectra_E1": "damping", "Spectra_E2": 5}, "Spectra!E2", "0.05 is 5 %"),
    (FRAME, {"Spectra_E1": "behaviour factor", "Spectra_E2": 4}, "Combinations!B2", "elastic rows"),
    (FRAME, {"Spectra": "case|code|period|acceleration\nE|table|0|1"}, "Spectra!B2", "two or more"),
    (FRAME, {"Cases_B3": "variable"}, "Spectra!A2", "not seismic"),
    (FRAME, {"Loads_A2": "E"}, "Loads!A2", "takes no loads"),
    (FRAME, {"Loads_E3": 3.5}, "Loads!E3", "only 3 m long"),
    (FRAME, {"Loads_E3": None}, "Loads!D3", "needs 'at'"),
    (FRAME, {"Loads_E2": 1}, "Loads!E2", "whole member"),
    (PLATE, {"Rings_B2": 0.6}, "Rings!B2", "gap"),
    (PLATE, {"Rings_B2": 0.4}, "Rings!B2", "overlaps"),
    (PLATE, setting("outer edge|free"), "Settings!B2", "solid plate with a free edge"),
    (PLATE, setting("outer edge|free") | {"Rings_B3": 0.1, "Limits_A2": "all"}, "Settings!B2",
     "two free"),
    (PLATE, setting("inner edge|clamped"), "Settings!B2", "no inner edge"),
    (PLATE, {"Loads_D3": "inner"}, "Loads!D3", "no inner edge"),
    (PLATE, {"Groups_B2": "SHS hot"}, "Groups!B2", "rings need plates"),
    (PLATE, {"Limits_A2": 450}, "Limits!A2", "from 0 to 1 m"),
    (PLATE, {"Rings_B3": 0.1}, "Limits!A2", "not on the plate"),
]

WARNINGS = [
    ({"Nodes_E1": "colour", "Nodes_E2": "red"}, "Nodes!E1", "unknown column 'colour'"),
    ({"Nodes_F2": 7}, "Nodes!F2", "no header"),
    (setting("titel|Roof"), "Settings!A2", "'title'"),
    ({"Combinations_D2": None, "Combinations_D3": None}, "Cases!A3", "in no combination"),
    ({"Combinations_B3": "elastic"}, "Limits!A2", "not checked"),
    ({"Limits": None}, "Combinations!A3", "checks nothing"),
    ({"Spectr": "a"}, "Spectr", "'Spectra'"),
    ({"Rules": "Office rules\nNo coffee at the desk"}, "Rules", "left alone"),
    ({"Joints": "type|bolts\nend plate|4"}, "Joints", "left alone"),
    ({"Histories": "revision|date\nA|May"}, "Histories", "left alone"),
    ({"Materials": "material|E|fy\nmine|210000|355"}, "Materials!B2", "check its unit"),
    ({"Limits": "All in inches (in), please\n\nnode|direction|limit\nC|y|1"}, "Limits!C3",
     "read in mm"),
]
# fmt: on


@pytest.mark.parametrize(("base", "changes", "place", "words"), FAULTS, ids=[f[3] for f in FAULTS])
def test_one_cause_gives_one_fault(tmp_path, base, changes, place, words):
    (fault,) = faults_of(save(tmp_path, changed(base, **changes)))
    assert fault.startswith(f"{place}: ")
    assert words in fault


@pytest.mark.parametrize(("changes", "place", "words"), WARNINGS, ids=[w[1] for w in WARNINGS])
def test_warnings(tmp_path, changes, place, words):
    (warning,) = read(tmp_path, TRUSS, **changes).warnings
    assert warning.startswith(f"{place}: ")
    assert words in warning


def test_every_fault_is_told_at_once(tmp_path):
    cells = {
        "Nodes_B2": "?",
        "Nodes_D2": "?",
        "Members_B3": "?",
        "Groups_C2": "?",
        "Groups_B3": "?",
    }
    cells |= {"Cases_B2": "?", "Loads_B2": "?", "Combinations_C2": "?", "Limits_C2": 0}
    faults = faults_of(save_csv(tmp_path, changed(TRUSS, **cells)))
    assert {fault.split(":")[0] for fault in faults} == {cell.replace("_", "!") for cell in cells}


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("absent.xlsx", None, "does not exist"),
        ("empty.xlsx", b"", "not a workbook"),
        ("cut.xlsx", b"PK\x03\x04 and no more", "damaged"),
        ("Nodes.csv", b"node,x,y", "give the folder"),
    ],
)
def test_a_file_that_is_no_model(tmp_path, name, content, words):
    if content is not None:
        (tmp_path / name).write_bytes(content)
    (fault,) = faults_of(tmp_path / name)
    assert name in fault
    assert words in fault


def test_one_mistake_in_many_rows_is_told_once_with_its_count(tmp_path):
    nodes = [["node", "x", "y"], *([name, at, at % 2] for at, name in enumerate(["C", *range(80)]))]
    ends = pairwise(nodes[1:])
    members = [[f"m{b[0]}", a[0], b[0], "tie", "truss"] for a, b in ends]
    members[7][4] = "rod"
    sheets = changed(TRUSS, Nodes=nodes, Members=[[*TRUSS["Members"][0], "type"], *members])
    many, one = faults_of(save(tmp_path, sheets))
    assert many.startswith("Members!E2: type of member 'm0' is 'truss'")
    assert many.endswith("(79 cells like this: E2, E3, E4, ..., E81)")
    assert one.startswith("Members!E9: type of member 'm7' is 'rod'")


def test_different_unknown_names_are_each_told(tmp_path):
    faults = faults_of(
        save(tmp_path, changed(TRUSS, Members_B2="P", Members_B3="Q", Members_B4="R"))
    )
    assert [fault.split("'")[1] for fault in faults] == ["P", "Q", "R"]


@pytest.mark.parametrize("base", [TRUSS, FRAME, PLATE], ids=["truss", "frame", "plate"])
def test_a_sheet_that_cannot_be_read_causes_no_faults_elsewhere(tmp_path, base):
    for name in base:
        (fault,) = faults_of(save(tmp_path, changed(base, **{name: "what|ever\n1|2"})))
        assert fault.startswith(f"{name}!A1: no header row")
