"""Small models, built without a workbook, and shorthands. Forces are in N and lengths in m."""

from dataclasses import replace
from pathlib import Path

from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.assembly import assemble
from catalog_design.model import Case, Combination, Group, Member, Model, Node, NodeLoad, Settings
from catalog_design.model.catalogs import GRADES, named_section
from catalog_design.verify.verifier import verify
from catalog_design.workbook import read_model

EXAMPLES = Path(__file__).parents[1] / "examples"
KINDS = {"permanent": (1.0, 1.0), "variable": (0.0, 1.0), "reversing": (-1.0, 1.0)}


def example(name):
    return read_model(EXAMPLES / f"{name}.xlsx")


def node(name, *position, held=""):
    return Node(str(name), tuple(map(float, position)), frozenset(held.split()))


def group(*sections, grade="S355", name="g", **options):
    """The first section is the named one; all are candidates."""
    listed = [named_section(s, "hot") if isinstance(s, str) else s for s in sections]
    candidates = tuple(sorted(listed, key=lambda section: section.area))
    return Group(name, GRADES[grade], candidates, listed[0], **options)


def case(name, kind="permanent"):
    return Case(name, *KINDS[kind])


def three_bar_hanger(down, side, limit_state="shakedown", groups=None, kind="variable", **settings):
    """A node hung from three supports, at 45 degrees and vertically, 3 m below them."""
    return Model(
        groups=groups
        or (group("CHS 60.3x5", name="diagonals"), group("CHS 76.1x3.2", name="vertical")),
        nodes=(node("tip", 0, 0), *(node(x, x, 3, held="x y") for x in (-3, 0, 3))),
        members=(Member("left", 0, 1, 0), Member("middle", 0, 2, 1), Member("right", 0, 3, 0)),
        cases=(case("down", kind), case("side", kind)),
        loads=(NodeLoad(0, 0, "y", -down), NodeLoad(1, 0, "x", side)),
        combinations=(Combination("ULS", limit_state, (1.0, 1.0)),),
        settings=Settings(**settings),
    )


def scaled(model, factor):
    rows = [replace(c, factors=tuple(factor * f for f in c.factors)) for c in model.combinations]
    return replace(model, combinations=tuple(rows))


def first_order(model):
    """The papers' model, without the checks of the structure as a whole."""
    return replace(model, settings=replace(model.settings, whole_structure_checks=False))


def analysed(model):
    return Analysis(assemble(model), model.named_design())


def checked(model):
    """The verdict on the sections named in the model."""
    return verify(assemble(model), model.named_design())


def demand(verdict, rule):
    return max(found.demand.max() for found in verdict.findings if found.rule is rule)
