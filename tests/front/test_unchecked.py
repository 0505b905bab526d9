"""What applies to a model and was not checked stands in the verdict, and nothing else does."""

from dataclasses import replace
from pathlib import Path

import pytest
from openpyxl import load_workbook

import catalog_design
from catalog_design.model import (
    Case,
    Combination,
    Joint,
    Limit,
    Mass,
    MemberLoad,
    NodeLoad,
    Section,
    Spectrum,
)
from catalog_design.report.notes import notes
from catalog_design.report.record import Record
from tests.builders import checked, group, node, three_bar_hanger
from tests.frames.builders import FIXED, PINNED, ROLLER, beam, frame, portal, single_span
from tests.front.desk import gable, rows_of, text_of
from tests.plates.builders import paper_plate

pytestmark = pytest.mark.usefixtures("no_figures")

UNSAFE = Path(__file__).parents[1] / "unsafe" / "cases"
OWN = Section("own", "custom", 2.85e-3, 1.94e-5, 1.42e-6, 1.94e-4, 2.2e-4)
BARE = Section("bare", "custom", 2.85e-3, 1.94e-5)
ULS, SLS = (Combination(state, state, (1.0, 1.0)) for state in ("elastic", "serviceability"))
LIMITS = (Limit("y", -0.1, 0.1, node=0),)
WEIGHED, PAPERS = {"self_weight_case": 0}, {"whole_structure_checks": False}


def ties(section="CHS 114.3x5", down=1e4, state="elastic", **settings):
    return three_bar_hanger(down, 0, state, (group(section),) * 2, "permanent", **settings)


def struts(section="CHS 114.3x5", **settings):
    return ties(section, -1e4, **settings)


def span(section="SHS 200x200x10", load=-1e4, at=None, ends=(PINNED, ROLLER), **options):
    return single_span(6, *ends, [MemberLoad(0, 0, "y", load, at)], section, **options)


def clamped(load):
    return span(load=load, ends=(FIXED, FIXED), limit_state="collapse")


def with_node(model, index, **changes):
    nodes = [replace(n, **changes) if at == index else n for at, n in enumerate(model.nodes)]
    return replace(model, nodes=tuple(nodes))


def two_beams(held=("", ROLLER), owner=0):
    nodes = [(0, 0, PINNED), (3, 0, held[0]), (4, 0, held[1])]
    groups = [group("SHS 200x200x10", name=name) for name in "ab"[: owner + 1]]
    return frame(nodes, [beam(0, 1), beam(1, 2, owner)], [NodeLoad(0, 1, "y", -1e3)], groups)


def in_space(model):
    nodes = [node(n.name, n.position[0], 0, n.position[1], held="x y z") for n in model.nodes]
    nodes[0], nodes[2] = node("tip", 0, 0, 0), node("back", 0, 2, 3, held="x y z")
    return replace(model, nodes=tuple(nodes), loads=(NodeLoad(0, 0, "z", 1e4),))


def shaken(factor):
    spectrum = Spectrum("table", periods=(0.0, 9.0), accelerations=(1.0, 1.0))
    model, row = ties(), replace(ULS, factors=(1.0, factor))
    cases, masses = (model.cases[0], Case("E", -1, 1, spectrum)), (Mass(0, "x", 1e3),)
    return replace(model, cases=cases, masses=masses, loads=model.loads[:1], combinations=(row,))


def plate(*states, **settings):
    model = paper_plate([34] * 6)
    rows = tuple(replace(model.combinations[0], name=s, limit_state=s) for s in states)
    own = replace(model.settings, member_checks=True, **settings)
    return replace(model, combinations=rows, settings=own)


def served(model, rows=(ULS, SLS), limits=LIMITS):
    return replace(model, combinations=rows, limits=limits)


# Words of a sentence, a model to which it applies, and the nearest ones to which it does not.
SENTENCES = [
    ("STRENGTH AND STABILITY", served(ties(), (SLS,)), [served(ties())]),
    ("Buckling, section classes", ties(member_checks=False), [ties()]),
    ("Buckling, shear", span(member_checks=False), [ties(member_checks=False)]),
    ("'whole-structure checks' is 'no'", ties(**PAPERS), [ties(), plate("elastic", **PAPERS)]),
    ("truss's imperfections", ties(**PAPERS), [span(**PAPERS)]),
    ("load path", ties(state="shakedown", **PAPERS), [ties(**PAPERS)]),
    ("second order in service", served(ties(**PAPERS)), [ties(**PAPERS)]),
    ("bars under their weight", ties(**PAPERS, **WEIGHED), [span(**PAPERS, **WEIGHED)]),
    (
        "residual moments",
        plate("elastic", "shakedown", **PAPERS),
        [plate("elastic", "shakedown"), plate("shakedown", **PAPERS)],
    ),
    ("buckled bars", struts(buckled_bars_yield=True), [struts(), span(buckled_bars_yield=True)]),
    ("'axial interaction'", span(axial_interaction=False), [span(), ties(axial_interaction=False)]),
    ("the 3 check points", span(check_points=3), [span(), span(load=0, check_points=3)]),
    ("Limits has no rows", served(ties(), limits=()), [served(ties()), ties()]),
    ("no combination is for serviceability", served(ties(), (ULS,)), [served(ties())]),
    ("EN 1998-1", shaken(1.0), [shaken(0.0), ties()]),
    ("shear in the plate", plate("elastic"), [span()]),
    ("welded joints (EN 1993-1-8 chapter 7) at node tip.", ties(), [ties(OWN)]),
    ("the joints (EN 1993-1-8)", ties(OWN), [ties()]),
    ("joints", two_beams(owner=1), [two_beams(), span()]),
    ("range of validity", replace(ties(), joints=(Joint(0, 1),)), [ties()]),
    (
        "Lateral-torsional buckling and shear of the beams of group 'g'",
        span(OWN),
        [span(), ties(OWN)],
    ),
    ("Torsional buckling", struts(OWN), [ties(OWN), struts()]),
    ("buckling under their own weight", ties(OWN, **WEIGHED), [ties(OWN), ties(**WEIGHED)]),
    ("lack Wel", ties(BARE, **WEIGHED), [ties(BARE), ties(OWN, **WEIGHED)]),
    (
        "node tip, taken as held",
        struts(),
        [ties(), with_node(struts(), 0, braced=True), in_space(struts())],
    ),
    ("meet unbraced", with_node(struts(), 0, braced=False), [struts(), two_beams()]),
    ("cantilevers at node 1", two_beams((ROLLER, "")), [two_beams(), span(ends=(FIXED, ""))]),
    ("plastic hinges of group 'g'", clamped(-7e4), [clamped(-1e4)]),
    ("under their point loads", span(at=2.0), [span()]),
]


@pytest.mark.parametrize(("words", "applies", "others"), SENTENCES, ids=[s[0] for s in SENTENCES])
def test_a_sentence_stands_where_it_applies_and_nowhere_else(words, applies, others):
    assert words in " ".join(checked(applies).unchecked)
    assert not any(words in " ".join(checked(other).unchecked) for other in others)


def noted(model):
    verdict = checked(model)
    topics = notes(Record("check", Path(), verdict.structure, verdict, 0.0))
    return " ".join(line for lines in topics.values() for line in lines)


@pytest.mark.parametrize(
    ("words", "applies", "other"),
    [
        ("seismic", shaken(1.0), portal(1e4, 1e4)),
        ("hinge", clamped(-1e4), portal(1e4, 1e4)),
        ("tilted both ways by 1/200", ties(), ties(**PAPERS)),
        ("tilted both ways in x and in y", in_space(struts()), span()),
        ("without imperfections", ties(**PAPERS), ties()),
        ("shape of the buckling mode", portal(1e4, 1e4), portal(1e4, 1e4, **PAPERS)),
        ("on the way to the loads", ties(state="collapse"), ties(state="collapse", **PAPERS)),
        ("as one design member", two_beams(), span()),
        ("free end", span(ends=(FIXED, "")), span()),
        ("times its own weight", ties(**WEIGHED), ties(**WEIGHED, **PAPERS)),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_notes_speak_only_of_this_model(words, applies, other):
    assert words in noted(applies) and words not in noted(other)


def all_text(report):
    return " ".join(text_of(report, sheet) for sheet in load_workbook(report).sheetnames).lower()


@pytest.mark.parametrize(
    ("name", "topic", "words"),
    [
        ("unbraced_chord", "bracing out of the plane", "taken as held out of the plane"),
        ("chord_face", "joints", "resistance of the welded joints"),
        ("open_beam", "lateral-torsional buckling", "Lateral-torsional buckling"),
    ],
)
def test_a_pass_names_the_check_that_it_lacks(cli, name, topic, words):
    model = UNSAFE / f"{name}.xlsx"
    ran, found = (cli("check", model, "-o", "r.xlsx", *json) for json in ([], ["--json"]))
    unchecked, (headline, *lines) = found.json["unchecked"], ran.out.splitlines()
    assert ran.status == 0 and words in " ".join(unchecked)
    assert topic in headline.partition("NOT CHECKED: ")[2]
    assert lines[: len(unchecked)] == [f"Not checked: {text}" for text in unchecked]
    top = list(load_workbook("r.xlsx").worksheets[0].values)[2 : 3 + len(unchecked)]
    assert [row[:2] for row in top] == [(headline, None), *(("Not checked", t) for t in unchecked)]
    assert catalog_design.check(model).unchecked == unchecked
    assert "every check" not in ran.out + found.out + all_text("r.xlsx")


def chain(path, count):
    """Bars in a row, in tension, with a roller at each node."""
    sheets = {
        "Nodes": [
            ("node", "x", "y", "support"),
            *((f"n{i}", i, 0, "y" if i else "x y") for i in range(count + 1)),
        ],
        "Members": [
            ("member", "start", "end", "group"),
            *((i, f"n{i}", f"n{i + 1}", "rafters") for i in range(count)),
        ],
        "Loads": [("case", "node", "Fx"), ("G", f"n{count}", 10)],
    }
    return gable(path, **sheets)


def test_only_an_empty_list_passes_every_check(tmp_path):
    result = catalog_design.check(chain(tmp_path / "m.xlsx", 1))
    assert result.unchecked == []
    assert str(result).splitlines()[0] == "PASS: the given sections pass every check."
    assert "not checked" not in all_text(result.write_report())


def test_a_list_that_is_cut_short_is_whole_in_the_report(tmp_path):
    result = catalog_design.check(chain(tmp_path / "m.xlsx", 21))
    assert "n10 and 10 more (in the report's sheet Not checked)" in result.unchecked[0]
    rows = rows_of(report := result.write_report(), "Not checked")
    assert rows == [{"not checked": "joints", "node": f"n{i}"} for i in range(1, 21)]
    again = catalog_design.check(report)
    assert again.warnings == again.to_dict()["unread"] == []


def test_input_that_was_not_read_stands_in_the_verdict(tmp_path):
    loads = [("case", "node", "Fy", "extra"), ("G", "C", 10, 5)]
    result = catalog_design.check(gable(tmp_path / "m.xlsx", Loads=loads))
    assert str(result).splitlines()[0].endswith("Some input was NOT READ.")
    labels = [row[0] for row in load_workbook(result.write_report()).worksheets[0].values]
    assert labels[3:5] == ["Not checked", "Not read"]
