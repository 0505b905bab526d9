"""The one table of sheets and columns. It feeds the reader, the template and the manual."""

from dataclasses import replace
from typing import Any

from catalog_design.workbook import bounds
from catalog_design.workbook.fields import Field, Sheet

FORMAT = 2
_YES_NO = dict.fromkeys(("y", "true", "1", "x"), "yes") | dict.fromkeys(("n", "false", "0"), "no")
_NONE = dict.fromkeys(("unlimited", "no", "off"), "none")
_EDGES = ("hinged", "clamped", "free")
_EDGE_WORDS = {"pinned": "hinged", "simply supported": "hinged", "fixed": "clamped"}
_DIMENSIONS = ("outer size", "height", "width", "thickness", "area")


def _name(name: str, help: str, required: bool = False, **more: Any) -> Field:
    return Field(name, "name", help, required=required, **more)


def _number(name: str, unit: str, help: str, **more: Any) -> Field:
    return Field(name, "number", help, unit, **more)


def _positive(name: str, unit: str, help: str, **more: Any) -> Field:
    return _number(name, unit, help, sign="positive", **more)


def _choice(name: str, choices: tuple[str, ...], help: str, **more: Any) -> Field:
    return Field(name, "choice", help, choices=choices, **more)


def _flag(name: str, default: str | None, help: str, **more: Any) -> Field:
    return _choice(name, ("yes", "no"), help, default=default, synonyms=_YES_NO, **more)


def _load(name: str, unit: str, help: str) -> Field:
    return _number(name, unit, help, critical=True)


def _factor(name: str, help: str, default: float | None = 1.0, **more: Any) -> Field:
    return _positive(name, "", help, default=default, critical=True, **more)


def _limit(name: str, unit: str, help: str, **more: Any) -> Field:
    """A limit that `none` switches off."""
    plain = _number(name, unit, help, critical=True, choices=("none",), synonyms=_NONE)
    return replace(plain, **{"sign": "not negative", **more})


def _buckling_length(name: str, help: str) -> Field:
    return _positive(name, "m", help, critical=True, since=2)


def _size_filters(name: str, meaning: str) -> tuple[Field, Field]:
    return (
        _limit(f"min {name}", "mm", f"Leaves out sections with a smaller {meaning}."),
        _limit(f"max {name}", "mm", f"Leaves out sections with a larger {meaning}."),
    )


# fmt: off
SETTING_FIELDS = Sheet("Settings", "", (
    _name("title", "Heads the report."),
    Field("format", "integer", "The version of this layout. A newer one is refused.",
          default=FORMAT, sign="positive"),
    _choice("objective", ("mass", "cost", "resistance", "load"),
            "What to optimize. `resistance` sums length (or plate area) times limit force. `load` "
            "seeks the largest load multiplier within the mass limit or the volume limit.",
            default="mass", synonyms={"weight": "mass"}),
    _limit("mass limit", "kg", "For the objective `load`.", sign="positive"),
    _limit("volume limit", "m3", "For the objective `load`.", sign="positive"),
    _choice("sizing", ("catalog", "continuous"),
            "`continuous` varies a tube's diameter, a box's wall or a plate's thickness freely.",
            default="catalog", synonyms={"catalogue": "catalog", "discrete": "catalog"}),
    _choice("member checks", ("EN 1993-1-1", "none"),
            "`none` checks plastic section resistance only, without buckling, classes or sway.",
            default="EN 1993-1-1", synonyms={"EC3": "EN 1993-1-1", "no": "none"}),
    _flag("whole-structure checks", "yes",
          "`no` leaves out a truss's imperfections and stability as a whole, snap-through, the "
          "load path, second order in service, and the bending of bars under their weight. A "
          "frame's sway checks stay. `member checks` = `none` implies `no`.", since=2),
    _factor("min alpha cr", "The least elastic critical load factor that a frame may have, 1 or "
            "more. Below 3 it needs whole-structure checks.", 3.0, since=2,
            aliases=("least alpha cr", "minimum alpha cr", "min \u03b1cr")),
    _factor("gamma M0", "Partial factor on section resistance.", aliases=("\u03b3M0",)),
    _factor("gamma M1", "Partial factor on buckling resistance.", aliases=("\u03b3M1",)),
    _name("self weight", "The case to which the members' own weight is added.", critical=True),
    _flag("buckled bars yield", "no", "`yes` treats buckling as ductile. For comparison only."),
    _limit("plastic strain limit", "",
           "Of bars, as a multiple of fy/E. If empty: 15, or none without member checks."),
    _limit("hinge rotation limit", "rad",
           "Of beams. If empty: 0.035, or none without member checks."),
    _flag("axial interaction", "yes", "`no` ignores the axial force in a beam's resistance."),
    Field("check points", "integer", "`3` checks each beam only at its ends and its middle.",
          default="automatic", sign="positive", choices=("automatic",),
          synonyms={"auto": "automatic"}),
    _limit("residual energy limit", "J",
           "Bounds the complementary energy of the residual forces. The mean, if it is random."),
    _limit("residual energy std", "J", "The standard deviation of that bound."),
    _limit("failure probability", "", "The target for a random bound, between 0 and 1.",
           sign="any"),
    _choice("outer edge", _EDGES, "Of a plate.", default="hinged", synonyms=_EDGE_WORDS),
    _choice("inner edge", _EDGES, "Of a plate with a hole.", default="free", synonyms=_EDGE_WORDS),
    _positive("time limit", "s", "For the search.", default=60.0, critical=True),
    _number("gap", "", "A design within this share of the bound counts as optimal.",
            default=1e-6, sign="not negative"),
    _factor("target utilisation", "The largest utilisation allowed, up to 1.",
            aliases=("target utilization",)),
    _limit("max sections", "", "The most different sections in the whole structure.",
           kind="integer", sign="positive"),
    _name("constant cases", "Cases that `analyze` does not scale, separated by commas."),
    _name("curve cases", "The two cases on the axes of the limit curves, separated by a comma."),
))

SETTINGS = Sheet("Settings", "Choices for the whole model, one in each row.", (
    _name("setting", "The setting's name, with its unit in brackets if it has one.", True),
    _name("value", "An empty value leaves the default.", True, may_be_empty=True),
    _name("unit", "The value's unit, if the setting's name does not give it."),
), max_rows=1000)

NODES = Sheet("Nodes", "The joints of a truss or frame.", (
    _name("node", "The node's name.", True),
    _number("x", "m", "Coordinate.", required=True),
    _number("y", "m", "Coordinate. It points up in a plane model.", required=True),
    _number("z", "m", "Coordinate, pointing up. Empty in a plane model."),
    _name("support", "The directions held, such as `x y` or `x y rz`; or `pinned`, `fixed`, or "
          "`roller` (held vertically).", aliases=("supports",)),
    _flag("braced", None, "`yes` or `no`: whether the node of a plane model is held out of the "
          "plane. If empty it is, unless it is a free end or only two members in line meet there.",
          critical=True, since=2),
), max_rows=bounds.MAX_MEMBERS)

MEMBERS = Sheet("Members", "The bars and beams between the nodes.", (
    _name("member", "The member's name.", True),
    _name("start", "A node.", True),
    _name("end", "A node.", True),
    _name("group", "The group whose section it has.", True),
    _choice("type", ("bar", "beam"), "A bar carries axial force only. Beams need a plane model.",
            default="bar"),
    _choice("hinges", ("start", "end", "both", "none"), "The ends of a beam that carry no moment.",
            default="none", aliases=("hinge",), synonyms={"no": "none", "start end": "both"}),
    _factor("buckling factor", "Buckling length over member length, about both axes."),
    _factor("buckling factor y", "The same about the major axis only.", None),
    _factor("buckling factor z", "The same about the minor axis only.", None),
    _buckling_length("buckling length", "In place of a factor, about both axes."),
    _buckling_length("buckling length y", "The same about the major axis only."),
    _buckling_length("buckling length z", "The same about the minor axis only."),
), max_rows=bounds.MAX_MEMBERS)

RINGS = Sheet("Rings", "The rings of a circular plate, which has no Nodes or Members.", (
    _name("ring", "The ring's name.", True),
    _number("inner", "m", "Inner radius.", required=True, sign="not negative"),
    _positive("outer", "m", "Outer radius.", required=True),
    _name("group", "The group whose thickness it has.", True),
), max_rows=bounds.MAX_RINGS)

GROUPS = Sheet("Groups", "Members or rings that share one section, and where it may come from.", (
    _name("group", "The group's name.", True),
    _name("catalog", "Built-in or own catalogs, separated by commas. A fixed group needs none.",
          True, may_be_empty=True, aliases=("catalogue",)),
    _name("material", "A built-in grade, or a row of Materials.", True),
    _name("section", "The section that `check` and `analyze` use. It may be of any size."),
    _flag("fixed", "no", "`yes` makes `optimize` keep that section."),
    _limit("min area", "cm2", "Leaves out sections with a smaller area."),
    *_size_filters("height", "height or diameter"),
    *_size_filters("width", "width or diameter"),
    *_size_filters("thickness", "wall or plate thickness"),
    _limit("max slenderness", "", "On buckling length over radius of gyration.", sign="positive"),
    _flag("plastic", "yes", "`no`: the group must never yield."),
    _factor("strength factor", "Multiplies the resistance and leaves the stiffness."),
    _positive("thickness", "mm", "Continuous sizing: the wall of a tube whose diameter varies."),
    _positive("width", "mm", "Continuous sizing: the side of a square box whose wall varies."),
), max_rows=bounds.MAX_GROUPS)

MATERIALS = Sheet("Materials", "Own materials, or a price for a built-in grade.", (
    _name("material", "The material's name.", True),
    _positive("E", "GPa", "Young's modulus. A built-in grade needs none.",
              required=True, may_be_empty=True),
    _positive("fy", "MPa", "Yield strength. A built-in grade needs none.",
              required=True, may_be_empty=True),
    _positive("density", "kg/m3", "For mass and self weight.", default=7850.0),
    _number("nu", "", "Poisson's ratio, for plates.", default=0.3, sign="not negative",
            aliases=("\u03bd",)),
    _positive("price", "/kg", "For the objective `cost`."),
), max_rows=bounds.MAX_GROUPS)

CATALOG = Sheet("Catalog", "Own lists of sections: one section, or one whole table, in each row.", (
    _name("catalog", "The list's name, for use in Groups.", True, aliases=("catalogue",)),
    _name("section", "A standard designation, which needs no properties, or any name."),
    _positive("A", "cm2", "Area.", aliases=("area",)),
    _positive("Iy", "cm4", "Second moment about the major axis, about which a beam bends."),
    _positive("Iz", "cm4", "Second moment about the minor axis."),
    _positive("Wel", "cm3", "Elastic modulus about the major axis.", aliases=("Wel,y",)),
    _positive("Wpl", "cm3", "Plastic modulus about the major axis.", aliases=("Wpl,y",)),
    _positive("It", "cm4", "Torsion constant."),
    _positive("height", "mm", "For filters and rules.", aliases=("h",)),
    _positive("width", "mm", "For filters and rules.", aliases=("b",)),
    _positive("thickness", "mm", "For filters, rules and the grade's fy.", aliases=("t",)),
    _choice("curve", ("a0", "a", "b", "c", "d"), "The buckling curve of EN 1993-1-1."),
    _choice("class", ("1", "2", "3", "4"), "The cross-section class of EN 1993-1-1."),
    _positive("price", "/m", "For the objective `cost`. It replaces the material's price."),
    _choice("process", ("hot", "cold"), "For designations and tables that do not say.",
            synonyms={"hot finished": "hot", "hot rolled": "hot", "cold formed": "cold"}),
    _name("file", "A maker's table or a stock list, as a path from the model's folder."),
    _name("sheet", "The table's sheet in that file or, without a file, in this workbook."),
    _choice("shape", ("CHS", "SHS", "RHS"), "For a table that does not say."),
), max_rows=bounds.MAX_CATALOG_ROWS)

CASES = Sheet("Cases", "Sets of loads. Each varies between min and max, apart from the others.", (
    _name("case", "The case's name.", True),
    _choice("kind", ("permanent", "variable", "reversing", "seismic"),
            "Gives min and max: 1 and 1, 0 and 1, -1 and 1. A seismic case acts both ways by its "
            "spectrum.", required=True),
    _load("min", "", "Replaces the kind's least factor."),
    _load("max", "", "Replaces the kind's largest factor."),
), max_rows=bounds.MAX_CASES)

LOADS = Sheet("Loads", "Each row loads one node, beam, ring or edge. Rows add up.", (
    _name("case", "The case that the load belongs to.", True),
    _name("node", "Takes Fx, Fy, Fz and Mz."),
    _name("member", "A beam. Takes qx and qy, or Fx, Fy and Mz with `at`."),
    _load("Fx", "kN", "Force along global x."),
    _load("Fy", "kN", "Force along global y."),
    _load("Fz", "kN", "Force along global z, in a space model."),
    _load("Mz", "kNm", "Moment, anticlockwise."),
    _load("qx", "kN/m", "Along global x, per metre of the member."),
    _load("qy", "kN/m", "Along global y, per metre of the member."),
    _number("at", "m", "The distance from the member's start.", sign="not negative", critical=True),
    _name("ring", "A ring, or `all`. Takes a pressure."),
    _load("pressure", "kN/m2", "Positive downward."),
    _choice("edge", ("inner", "outer"), "A plate's edge. Takes a moment or a line load."),
    _load("moment", "kNm/m", "Per metre of edge, positive sagging."),
    _load("line load", "kN/m", "Per metre of edge, positive downward."),
))

COMBINATIONS = Sheet("Combinations", "What must hold. Add a column of factors for each case, "
                     "headed by the case's name; empty is 0.", (
    _name("combination", "The combination's name.", True),
    _choice("limit state", ("elastic", "shakedown", "collapse", "serviceability"),
            "What is checked for every load that the factored cases can make.", required=True),
    _limit("dissipation limit", "kJ", "On the plastic work of a shakedown or collapse row, both "
           "senses of a reversing or seismic load added."),
), max_rows=bounds.MAX_COMBINATIONS, per_case=True)

LIMITS = Sheet("Limits", "Displacement limits, checked in the serviceability combinations.", (
    _name("node", "A node, or `all`. For a plate: `centre`, `all` or a radius in m."),
    _name("member", "A beam, or `all` beams: the largest deflection from its chord."),
    _name("direction", "`x`, `y` or `z`, or several such as `x y`.", True),
    _positive("limit", "mm", "In both senses. For a member it may be like `L/250`.",
              critical=True, span_ratio=True),
    _number("min", "mm", "In the negative sense only.", sign="negative", critical=True),
    _positive("max", "mm", "In the positive sense only.", critical=True),
    _name("relative to", "A node whose displacement is subtracted, for drift.", critical=True),
))

MASSES = Sheet("Masses", "Lumped masses for the seismic cases. Rows add up.", (
    _name("node", "Where the mass is.", True),
    _number("mass", "t", "The mass.", required=True, sign="not negative"),
    _name("direction", "The directions in which it acts, such as `x` or `x y`.", True),
))

SPECTRA = Sheet("Spectra", "One row for each seismic case, or one for each point of a table.", (
    _name("case", "A seismic case.", True),
    _choice("code", ("NTC", "EC8 type 1", "EC8 type 2", "table"), "The spectrum's shape.",
            required=True, may_be_empty=True),
    _choice("direction", ("x", "y", "z"), "Of the ground motion. If empty: x."),
    _choice("soil", ("A", "B", "C", "D", "E"), "The ground type. If empty: A, with a warning."),
    _positive("ag", "g", "Ground acceleration on rock.", critical=True),
    _positive("F0", "", "NTC: the largest amplification."),
    _positive("Tc*", "s", "NTC: the period at which the plateau ends on rock."),
    _positive("damping", "", "A fraction of critical damping. If empty: 0.05."),
    _factor("behaviour factor", "Gives the design spectrum. Above 1 in elastic rows only.", None,
            aliases=("behavior factor",)),
    _number("period", "s", "Of a point of a table.", sign="not negative"),
    _number("acceleration", "g", "Of a point of a table.", sign="not negative", critical=True),
), max_rows=bounds.MAX_CATALOG_ROWS)

RULES = Sheet("Rules", "Conditions between the sizes of groups. Each row reads as a sentence.", (
    _name("rule", "A name. A later row with the same name and no relation adds a term."),
    _name("group", "A group, or several separated by commas.", True, may_be_empty=True),
    _choice("dimension", _DIMENSIONS, "If empty: `outer size`, which is both height and width.",
            synonyms={"diameter": "width"}),
    _choice("relation", ("at most", "at least", "same as"), "How the two sides compare.",
            required=True, may_be_empty=True,
            synonyms={"<=": "at most", "\u2264": "at most", ">=": "at least", "\u2265": "at least",
                      "=": "same as", "equals": "same as"}),
    _number("factor", "", "Multiplies the other group's dimension.", default=1.0, critical=True),
    _name("other group", "The group to compare with.", critical=True),
    _choice("other dimension", _DIMENSIONS, "If empty: the same dimension.",
            synonyms={"diameter": "width"}),
    _load("plus", "mm", "Added to the right side of a rule on lengths."),
    _load("plus area", "cm2", "Added to the right side of a rule on areas."),
), max_rows=bounds.MAX_GROUPS, shared_name=True)

JOINTS = Sheet("Joints", "Welded joints to keep within the validity ranges of EN 1993-1-8.", (
    _name("chord", "The chord's group, or several separated by commas.", True),
    _name("brace", "The brace's group, or several separated by commas.", True),
    _choice("type", ("K", "N", "T", "Y", "X"), "K and N are gap joints.", default="K"),
), max_rows=bounds.MAX_GROUPS, shared_name=True)

HISTORIES = Sheet("Histories", "Load paths for `analyze`, from no load, one step in each row. Add "
                  "a column of factors for each case; empty is 0.", (
    _name("history", "The path's name, repeated in each of its rows.", True),
    _number("step", "", "Orders the steps. Without it they follow the rows."),
), max_rows=bounds.MAX_CATALOG_ROWS, per_case=True, shared_name=True)
# fmt: on

SHEETS = (
    *(SETTINGS, NODES, MEMBERS, RINGS, GROUPS, MATERIALS, CATALOG, CASES, LOADS, COMBINATIONS),
    *(LIMITS, MASSES, SPECTRA, RULES, JOINTS, HISTORIES),
)
