"""Geometry that is almost surely a slip."""

import re

import pytest

from catalog_design.mechanics.assembly import assemble
from catalog_design.mechanics.slips import slips
from catalog_design.model import InputError, Member, Node
from tests.workbook.sheets import FRAME, PLATE, TRUSS, changed, faults_of, read, save

PORTAL = changed(FRAME, Loads="case|node|Fy\nG|B|-5", Limits="node|direction|limit\nB|y|9")


def portal(folder, nodes, members):
    nodes = f"node|x|y|support\nA|0|0|fixed\nB|0|4|\nC|8|4|pinned\n{nodes}"
    rows = [f"{number}|{ends}|g|beam" for number, ends in enumerate(members.split(), start=1)]
    members = "\n".join(["member|start|end|group|type", *rows])
    return read(folder, PORTAL, Nodes=nodes, Members=members)


@pytest.mark.parametrize(
    ("nodes", "members", "words"),
    [
        ("B2|0|4", "A|B B2|C", "Nodes!A5: nodes 'B' and 'B2' are at one place"),
        ("B2|0.003|4.004", "A|B B2|C", "nodes 'B' and 'B2' are only 5 mm apart"),
        ("B2|0.001|4", "A|B B2|C B|B2", "nodes 'B' and 'B2' are only 1 mm apart"),
        ("M|4|4\nF|4|0|fixed", "A|B B|C F|M", "Nodes!A5: node 'M' lies on member '2'"),
        ("M|2.67|1.33\nF|4|0|fixed", "A|B A|C F|M", "node 'M' lies on member '2'"),
        ("M|4|4|roller", "A|B B|C", "node 'M' lies on member '2'"),
        ("M|4|4", "A|B B|C B|M", "node 'M' lies on member '2'"),
    ],
)
def test_parts_that_touch_and_are_not_joined(tmp_path, nodes, members, words):
    warnings = portal(tmp_path, nodes, members).warnings
    (warning,) = (each for each in warnings if "is not used" not in each)
    assert words in warning


@pytest.mark.parametrize(
    ("nodes", "members"),
    [
        ("F|8|0|fixed", "A|B B|C F|C A|C F|B"),
        ("M|4|3.9\nF|4|0|fixed", "A|B B|C F|M"),
        ("D|9|4", "A|B B|C C|D"),
        ("B2|0.02|4", "A|B B2|C B|B2"),
    ],
    ids=["crossed braces", "clear of it", "in line", "short link"],
)
def test_sound_geometry_gets_no_warning(tmp_path, nodes, members):
    assert portal(tmp_path, nodes, members).warnings == ()


def test_many_slips_on_a_long_member_in_space_are_counted():
    nodes = [Node(str(number), (number, 2.0 * number, -number)) for number in range(101)]
    members = [Member(str(number), number, number + 1, 0) for number in range(100)]
    *named, rest = slips(nodes, [*members, Member("long", 0, 100, 0)])
    assert (len(named), rest.message.split(" lie")[0]) == (10, "89 more nodes")


def test_a_mechanism_is_told_with_the_slip_behind_it(tmp_path):
    model = read(tmp_path, TRUSS, Nodes_A5="C2", Nodes_B5=2.25, Nodes_C5=1.875, Members_C4="C2")
    with pytest.raises(InputError, match=r"(?s)mechanism.*'C' and 'C2' are at one place"):
        assemble(model)


@pytest.mark.parametrize(
    ("sheets", "changes", "words"),
    [
        (TRUSS, {"Nodes_B1": "x [mm]", "Nodes_C1": "y [mm]"}, "4.5 mm from node 'A'.* read in mm"),
        (TRUSS, {"Nodes_B1": "x [cm]", "Nodes_C1": "y [cm]"}, "45 mm from node 'A'.* read in cm"),
        (PLATE, {"Rings_B1": "inner [mm]", "Rings_C1": "outer [mm]"}, "is 1 mm.* read in mm"),
        (PLATE, {"Rings_C2": 900}, "radius is 900 m.* read in m,"),
    ],
)
def test_a_size_that_suggests_another_unit(tmp_path, sheets, changes, words):
    (warning,) = read(tmp_path, sheets, **changes).warnings
    assert re.search(words, warning)


@pytest.mark.parametrize("kind", ["bar", "beam"])
@pytest.mark.parametrize(
    ("nodes", "words"),
    [
        ("node|x|y|z|support\nA|0|0|0|x z\nB|4|0|0|z\nC|2|0|2", "move z to y"),
        ("node|x|y|z|support\nA|1|0|0|pinned\nB|1|4|0|z\nC|1|2|2", "move y to x and z to y"),
        ("node|x|z|support\nA|0|0|x z\nB|4|0|z\nC|2|2", "rename z to y"),
    ],
)
def test_a_plane_structure_in_another_plane_is_told_what_to_do(tmp_path, kind, nodes, words):
    types = {f"Members_E{row}": kind for row in (2, 3, 4)} | {"Members_E1": "type"}
    sheets = changed(TRUSS, Nodes=nodes, Loads_D1="Fz", Limits_B2="z", **types)
    (fault,) = faults_of(save(tmp_path, sheets))
    assert words in fault
