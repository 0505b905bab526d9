"""Valid models at the edges of what the search assumes, each small enough to enumerate."""

from tests.workbook.sheets import changed, model_of, table

TUBES = ("33.7x3.2", "48.3x3.2", "60.3x4", "76.1x4", "88.9x5", "114.3x5")
BOXES = ("100x50x5", "120x60x5", "150x100x5", "160x80x8", "200x100x8")
STOCK = [["catalog", "section"]]
STOCK += [["tubes", f"CHS {size} hot"] for size in TUBES]
STOCK += [["boxes", f"RHS {size} hot"] for size in BOXES]

# Two cross-braced panels on two pins: symmetric, and three times redundant.
TRUSS = model_of(
    Nodes="node|x|y|support\nA|0|0|pinned\nB|2|0|\nC|4|0|pinned\nD|0|1.5|\nE|2|1.5|\nF|4|1.5|",
    Members="""member|start|end|group
        1|A|B|chord\n2|B|C|chord\n3|D|E|chord\n4|E|F|chord\n5|A|D|post\n6|B|E|post\n7|C|F|post
        8|A|E|brace\n9|B|D|brace\n10|B|F|brace\n11|C|E|brace""",
    Groups="group|catalog|material\nchord|tubes|S355\npost|tubes|S235\nbrace|tubes|S355",
    Cases="case|kind\nG|permanent\nQ|variable\nW|reversing",
    Loads="case|node|Fx|Fy\nG|E||-60\nQ|B||-180\nW|D|40|",
    Combinations="""combination|limit state|G|Q|W
        ULS|shakedown|1.35|1.5|1\nSLS|serviceability|1|1|1""",
    Limits="node|direction|limit\nB|y|20",
) | {"Catalog": STOCK}

PORTAL = model_of(
    Nodes="node|x|y|support\nA|0|0|fixed\nB|0|3|\nC|5|3|\nD|5|0|fixed",
    Members="""member|start|end|group|type|hinges
        left|A|B|post|beam|\ntop|B|C|girder|beam|\nright|D|C|post|beam|""",
    Groups="group|catalog|material\npost|boxes|S355\ngirder|boxes|S235",
    Cases="case|kind\nG|permanent\nW|reversing",
    Loads="case|member|node|qy|Fx\nG|top||-11|\nW||B||9",
    Combinations="combination|limit state|G|W\nULS|shakedown|1.35|1.5\nSLS|serviceability|1|1",
    Limits="member|direction|limit\ntop|y|L/100",
) | {"Catalog": STOCK}

PLATE = model_of(
    Rings="ring|inner|outer|group\na|0|0.5|inner\nb|0.5|1|outer",
    Groups="""group|catalog|material|min thickness|max thickness
        inner|plate|S235|8|20\nouter|plate|S235|8|20""",
    Cases="case|kind\nq|variable",
    Loads="case|ring|pressure\nq|all|40",
    Combinations="combination|limit state|q\nULS|shakedown|1.5",
)

_ROWS = "combination|limit state|G|Q|W\n"
_FIXED = "group|catalog|material|section|fixed\n"
_SIDES = "node|direction|min|max\n"
_QUAKE = {
    "Masses": "node|mass|direction\nE|60|x",
    "Spectra": "case|code|soil|ag\nS|EC8 type 1|B|0.3",
}
_BRACED = [*PORTAL["Members"], ["tie", "A", "C", "girder", "bar", None]]
_PINNED = [[*row[:5], "both"] if index else row for index, row in enumerate(PORTAL["Members"])]


def with_settings(base, settings, **changes):
    return changed(base, Settings=f"setting|value\n{settings}", **changes)


def priced(*prices):
    """The truss, for least cost at these prices per metre of its tubes."""
    rows = [["tubes", f"CHS {size} hot", p] for size, p in zip(TUBES, prices, strict=True)]
    return with_settings(TRUSS, "objective|cost", Catalog=[["catalog", "section", "price"], *rows])


def areas(*listed):
    rows = [["tubes", f"a{index}", area] for index, area in enumerate(listed)]
    catalog = [["catalog", "section", "A"], *rows]
    return with_settings(TRUSS, "member checks|none", Catalog=catalog)


def own_beams():
    """The portal, for least resistance, from a catalog that gives neither shapes nor Wel."""
    sizes = ((14, 170, 34), (17, 300, 50), (24, 740, 98), (35, 1090, 136), (45, 2230, 223))
    rows = [["boxes", f"b{size[0]}", *size] for size in sizes]
    catalog = [["catalog", "section", "A", "Iy", "Wpl"], *rows]
    return with_settings(PORTAL, "member checks|none\nobjective|resistance", Catalog=catalog)


ODD_MODELS = {
    "gap of zero": with_settings(TRUSS, "gap|0"),
    "target just below one": with_settings(TRUSS, "target utilisation|0.999995"),
    "low target with collapse": with_settings(
        TRUSS, "target utilisation|0.6", Combinations_B2="collapse"
    ),
    "buckled bars yield": with_settings(TRUSS, "buckled bars yield|yes\ngamma M0|1.1"),
    "negative factors": changed(
        TRUSS, Combinations=_ROWS + "a|shakedown|-1|-1.2|-1\nb|collapse|1|-1.5|0.5"
    ),
    "a range below zero": changed(
        TRUSS, Cases="case|kind|min|max\nG|permanent||\nQ|variable|-1.2|-0.3\nW|variable|0.5|2"
    ),
    "self weight that lifts": with_settings(
        TRUSS,
        "self weight|G",
        Materials="material|E|fy|density\nS355|||900000",
        Combinations=_ROWS + "up|shakedown|-1|1|1\ndown|elastic|1|0.3|0",
    ),
    "self weight alone": with_settings(
        TRUSS, "self weight|Q", Materials="material|E|fy|density\nS355|||3000000", Loads=None
    ),
    "symmetric loads": changed(
        TRUSS, Loads_C4=0.0, Combinations_B2="elastic", Limits="node|direction|limit\nD|x y|0.6"
    ),
    "nearly symmetric loads": changed(TRUSS, Loads_C4=1e-7, Combinations_B2="elastic"),
    "loads on supports only": changed(TRUSS, Loads="case|node|Fx|Fy\nG|A||-60\nQ|C|5|"),
    "a row of zeros": changed(TRUSS, Combinations=_ROWS + "a|shakedown|0|0|0\nb|collapse|1|1|1"),
    "tiny loads": changed(TRUSS, Combinations=_ROWS + "a|shakedown|1e-12|1e-12|1e-12"),
    "far too much load": changed(TRUSS, Combinations=_ROWS + "a|shakedown|1e6|1e6|1e6"),
    "deflection governs": changed(TRUSS, Limits_C2=2.6),
    "a limit that nothing meets": changed(TRUSS, Limits_C2=0.1),
    "serviceability without limits": changed(TRUSS, Limits=None),
    "a limit in one sense": changed(TRUSS, Limits=_SIDES + "B|y|-2.4|"),
    "a limit in the sense that nothing moves": changed(
        TRUSS,
        Limits=_SIDES + "B|y||1e-9",
        Combinations=_ROWS + "ULS|shakedown|1|1|1\nSLS|serviceability|0|1|0",
    ),
    "a limit on a support": changed(TRUSS, Limits="node|direction|limit\nA|x y|1e-9"),
    "only serviceability binds": changed(
        TRUSS, Limits_C2=2.0, Combinations=_ROWS + "a|elastic|1e-3|0|0\nSLS|serviceability|1|1|1"
    ),
    "drift": changed(TRUSS, Limits="node|direction|limit|relative to\nD|x|1.0|B"),
    "equal prices": priced(5, 5, 5, 5, 5, 5),
    "prices that fall with size": priced(12, 9, 7, 5, 4, 3),
    "prices far apart": priced(1e-6, 1e-3, 1, 1e3, 1e6, 1e9),
    "equal areas": areas(3, 3, 6, 6, 6, 12),
    "areas far apart": areas(1e-4, 0.01, 5, 8, 1e3, 1e5),
    "one candidate each": areas(20),
    "one candidate each, too small": areas(1),
    "a fixed group": changed(
        TRUSS, Groups=_FIXED + "chord|tubes|S355\npost||S235|CHS 70x5 hot|yes\nbrace|tubes|S355"
    ),
    "a strut that carries no compression": changed(
        TRUSS, Catalog=[*STOCK[:6], ["tubes", "CHS 219.1x1 cold"]]
    ),
    "groups that never yield": changed(
        TRUSS,
        Groups="""group|catalog|material|plastic|max slenderness
            chord|tubes|S355|no|\npost|tubes|S235|no|100\nbrace|tubes|S355|no|""",
    ),
    "a group without members": changed(
        TRUSS, Groups=[*TRUSS["Groups"], ["spare", "tubes", "S355"]]
    ),
    "no redundancy": changed(
        TRUSS,
        Nodes_D4="roller",
        Members=[row for row in TRUSS["Members"] if row[0] not in (9, 10)],
    ),
    "one section for all": with_settings(TRUSS, "max sections|1"),
    "a joint within one group": changed(TRUSS, Joints="chord|brace\nchord|chord, brace"),
    "a rule on three groups": changed(
        TRUSS,
        Rules="""rule|group|dimension|relation|factor|other group
            r|chord|area|at least|0.7|post\nr||||0.7|brace""",
    ),
    "an earthquake alone": changed(
        TRUSS,
        Cases="case|kind\nS|seismic",
        Loads=None,
        Combinations="combination|limit state|S\nULS|shakedown|1\nSLS|serviceability|1",
        **_QUAKE,
    ),
    "an earthquake in a collapse row": changed(
        TRUSS,
        Cases=[*TRUSS["Cases"], ["S", "seismic"]],
        Combinations="combination|limit state|G|Q|W|S\na|collapse|1|1|0|-1\nb|shakedown|1|1|1|0",
        **_QUAKE,
    ),
    "a frame with sway": with_settings(PORTAL, "self weight|G"),
    "a frame at a low target": with_settings(PORTAL, "target utilisation|0.7"),
    "a frame at collapse, by moment alone": with_settings(
        PORTAL, "axial interaction|no\ncheck points|3", Combinations_B2="collapse"
    ),
    "bars and beams in one group": changed(PORTAL, Members=_BRACED),
    "a girder hinged at both ends": changed(
        PORTAL, Members_F3="both", Limits_C2="L/200", Loads_D2=-7.0
    ),
    "every beam hinged at both ends": changed(
        PORTAL, Members=_PINNED + _BRACED[-1:], Limits_C2="L/200", Loads_D2=-7.0
    ),
    "nothing free": changed(PORTAL, Nodes_D3="fixed", Nodes_D4="fixed", Limits_C2="L/900"),
    "nothing free and nothing redundant in bending": changed(
        PORTAL, Members=_PINNED, Nodes_D3="pinned", Nodes_D4="pinned"
    ),
    "beams with Wpl alone": own_beams(),
    "a clamped plate with self weight": with_settings(PLATE, "outer edge|clamped\nself weight|q"),
    "a plate with a limit in one sense": changed(
        PLATE,
        Combinations=PLATE["Combinations"] + table("SLS|serviceability|1"),
        Limits=_SIDES + "all|z|-30|",
    ),
}
