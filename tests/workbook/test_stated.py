"""A column of words may repeat what was read, but not contradict it."""

import pytest

from catalog_design.workbook import read_model
from tests.workbook.sheets import FRAME, changed, echoed, essence, faults_of, save, save_csv

# Row 2 holds: the fixed node A, the beam c without hinges, hot S235, and qy in kN/m.
MODEL = changed(
    FRAME,
    Groups_B2="RHS hot, own",
    Catalog="catalog|section|price\nown|SHS 80x4 hot|20",
    Materials="material|E|fy|price\nS235|||1.2",
    Limits="node|direction|limit\nB|x|10",
)


def each_case(text):
    return [tuple(part.strip() for part in case.split("|")) for case in text.split(";")]


def with_cell(cell, header, text):
    sheet, _, place = cell.partition("!")
    return changed(MODEL, **{f"{sheet}_H1": header, f"{sheet}_{place}": text})


CONTRADICTIONS = """
    Loads!H2|unit|t/m; Loads!H2|Units|kip/ft; Loads!H2|UoM|kN/m2; Loads!H2|Einheit|kg/m;
    Loads!H2|unit|tonnes per metre; Loads!H2|given in|N/m; Loads!H3|unit|t; Loads!H3|unit|N;
    Loads!H2|units|kip, ft; Loads!H2|units|imperial; Nodes!H3|Unit|mm; Nodes!H3|unit|millimetres;
    Masses!H2|unit|kg; Masses!H2|unit|kN; Limits!H2|unit|cm; Materials!H2|unit|t;
    Groups!H2|Process|cold; Groups!H2|Finish|cold formed; Groups!H2|product|EN 10219;
    Members!H2|made|CF; Catalog!H2|finish|cold-formed; Groups!H2|Grade|S355; Groups!H2|steel|355;
    Groups!H2|order|S275 J2H; Groups!H2|quality|St 52; Members!H2|grade|S355; Catalog!H2|grade|S275;
    Loads!H2|type|point; Loads!H2|type|area; Loads!H3|type|UDL; Members!H2|Connection|simple;
    Members!H2|End A|free; Members!H2|connection|pinned; Members!H3|End A|pinned;
    Members!H3|End B|rigid; Members!H3|connection|pinned-fixed; Members!H2|joint|semi-rigid;
    Groups!H2|connection|fin plate; Nodes!H2|base|pinned; Nodes!H3|joint|hinge; Nodes!H4|base|roller
"""
HARMLESS = """
    Loads!H2|unit|kN/m; Loads!H2|unit|N/mm; Loads!H3|unit|kN; Loads!H2|units|kN, m;
    Loads!H3|units|kN, m; Loads!H2|units|SI; Loads!H2|unit|AHU-1; Loads!H2|item|N2;
    Loads!H2|side|N/S; Loads!H2|type|uniform; Loads!H3|type|point; Loads!H2|note|t/m;
    Nodes!H3|unit|m; Nodes!H3|unit|metres; Nodes!H3|unit|Block A; Nodes!H3|grid|M1;
    Members!H2|unit|pcs; Masses!H2|unit|t; Materials!H2|unit|kg; Catalog!H2|unit|m;
    Groups!H2|process|hot finished; Groups!H2|finish|hot-dip galvanised; Groups!H2|room|cold store;
    Groups!H2|finish|cold galvanised; Members!H2|piece|CF1; Groups!H2|grade|S235 JR;
    Members!H2|mark|S355; Members!H2|gusset grade|S355; Members!H2|connection|rigid;
    Members!H2|connection|bolted; Members!H3|End B|pinned; Members!H3|connection|fixed-pinned;
    Nodes!H2|base|fixed; Nodes!H4|base|pinned; Nodes!H3|joint|rigid
"""


@pytest.mark.parametrize(("cell", "header", "text"), each_case(CONTRADICTIONS))
def test_words_that_contradict_what_is_read_are_refused(tmp_path, cell, header, text):
    (fault,) = faults_of(save_csv(tmp_path, with_cell(cell, header, text)))
    assert fault.startswith(f"{cell}: '{header}' says '{text}', but ")


@pytest.mark.parametrize(("cell", "header", "text"), each_case(HARMLESS))
def test_words_that_agree_or_say_something_else_change_nothing(tmp_path, cell, header, text):
    plain = essence(read_model(save_csv(tmp_path, MODEL)))
    assert essence(read_model(save_csv(tmp_path, with_cell(cell, header, text)))) == plain


def test_a_unit_column_is_held_against_the_unit_in_the_header(tmp_path):
    model = read_model(save(tmp_path, changed(MODEL, Loads="case|node|Fy [N]|unit\nG|B|-30|N")))
    assert model.loads[0].value == -30
    assert essence(read_model(save(tmp_path, echoed(model)))) == essence(model)
    (fault,) = faults_of(save(tmp_path, changed(MODEL, Loads="case|node|Fy [N]|unit\nG|B|-30|kN")))
    assert fault.startswith("Loads!D2: 'unit' says 'kN', but Fy is read in N")


def test_a_grade_is_held_against_the_strength_of_an_own_material(tmp_path):
    own = changed(with_cell("Groups!H2", "grade", "S275"), Groups_C2="own")
    reduced = changed(own, Materials="material|E|fy\nown|210|255")
    assert read_model(save(tmp_path, reduced)).groups[0].material.fy == 255e6
    (fault,) = faults_of(save(tmp_path, changed(own, Materials="material|E|fy\nown|210|355")))
    assert fault.startswith("Groups!H2: 'grade' says 'S275'")
