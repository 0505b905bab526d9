"""What a sound workbook means."""

import math

import pytest

from catalog_design.model import EdgeLoad, RingLoad
from catalog_design.workbook import Override, example_names, read_model
from catalog_design.workbook.units import unit_size
from tests.workbook.sheets import EXAMPLES, FRAME, PLATE, TRUSS, changed, faults_of, read, save


@pytest.mark.parametrize("name", example_names())
def test_every_example_reads_without_a_warning(name):
    model = read_model(EXAMPLES / f"{name}.xlsx")
    assert model.warnings == ()
    assert bool(model.members) != bool(model.rings)


def test_a_truss(tmp_path):
    model = read(tmp_path, TRUSS)
    assert [(node.position, set(node.held)) for node in model.nodes] == [
        ((0, 0), {"x", "y"}),
        ((4.5, 0), {"y"}),
        ((2.25, 1.875), set()),
    ]
    assert [(each.start, each.end, each.group) for each in model.members][2] == (1, 2, 1)
    loads = [(each.case, each.direction, each.value, str(each.place)) for each in model.loads]
    assert loads[::2] == [(0, "y", -12500, "Loads!D2"), (1, "y", -1250e3, "Loads!D3")]
    assert [(case.low, case.high) for case in model.cases] == [(1, 1), (0, 1)]
    assert model.combinations[0].factors == (1.35, 1.5)
    assert (model.limits[0].lower, model.limits[0].upper) == (-0.015, 0.015)
    assert min(each.area for each in model.groups[0].candidates) >= 2.5e-4
    assert model.settings.plastic_strain_limit == 15


def test_a_frame(tmp_path):
    model = read(tmp_path, FRAME)
    assert model.nodes[0].held == {"x", "y", "rz"}
    assert [(each.hinged_start, each.hinged_end) for each in model.members] == [(0, 0), (0, 1)]
    assert [(each.member, each.value, each.at) for each in model.loads] == [
        (1, -1e4, None),
        (0, 5e3, 1),
    ]
    assert model.limits[0].upper == pytest.approx(5 / 250)
    case = model.cases[1]
    assert (case.low, case.high, case.spectrum.soil, model.masses[0].mass) == (-1, 1, "B", 12e3)
    assert case.spectrum.ground_acceleration == pytest.approx(0.2 * 9.81)


def test_a_tabulated_spectrum_is_sorted(tmp_path):
    rows = "case|code|period|acceleration [m/s2]|damping [%]\nE|table|1|2|3\nE||0|4|"
    spectrum = read(tmp_path, FRAME, Spectra=rows).cases[1].spectrum
    assert (spectrum.periods, spectrum.accelerations, spectrum.damping) == ((0, 1), (4, 2), 0.03)


def test_a_plate(tmp_path):
    model = read(tmp_path, PLATE, Limits="node|direction|min\ncentre|z|-9\nall|z|-9\n450 mm|z|-9")
    assert [ring.name for ring in model.rings] == ["a", "b"]
    assert [type(load) for load in model.loads] == [RingLoad, RingLoad, EdgeLoad]
    assert (model.loads[0].pressure, model.loads[2].moment) == (20e3, 2e3)
    assert [limit.radius for limit in model.limits] == [0, None, 0.45]
    assert (model.limits[0].lower, model.limits[0].upper) == (-0.009, math.inf)


def test_us_units_and_no_member_checks():
    model = read_model(EXAMPLES / "ten_bar.xlsx")
    material = model.groups[0].material
    assert (material.modulus, material.density) == pytest.approx((68.94757e9, 2767.990), rel=1e-6)
    assert model.loads[0].value == pytest.approx(-444822.16)
    assert model.groups[0].candidates[0].area == pytest.approx(1.62 * 6.4516e-4)
    assert model.settings.plastic_strain_limit == model.settings.hinge_rotation_limit == math.inf


@pytest.mark.parametrize(
    ("unit", "like", "size"),
    [
        ("cm²", "cm2", 1e-4),
        ("N/mm^2", "MPa", 1e6),
        ("kN·m", "kNm", 1e3),
        ("kip-ft", "kNm", 1355.818),
        ("lb", "kN", 4.448222),
        ("lb", "t", 0.45359237),
        ("klf", "kN/m", 14593.90),
        ("psf", "kN/m2", 47.88026),
        ("g/cm3", "kg/m3", 1000),
        ("\u00d7106 mm4", "cm4", 1e-6),
        ("EUR/t", "/kg", 1e-3),
        ("$ per ft", "/m", 1 / 0.3048),
        ("deg", "rad", math.pi / 180),
        ("min", "s", 60),
        ("kg", "kN", None),
        ("kN/m3", "kg/m3", None),
        ("EUR/kg", "/m", None),
    ],
)
def test_units(unit, like, size):
    assert unit_size(unit, like) == (size and pytest.approx(size, rel=1e-6))


def test_names_may_be_numbers_and_cases_may_have_brackets(tmp_path):
    model = read(
        tmp_path,
        TRUSS,
        Nodes="node|x|y|support\n1|0|0|xy\n2|4|0|Y\n3|2|2|",
        Members=[
            ["member", "start", "end", "group"],
            [1, "1", "2.0", "TIE"],
            [2, 1.0, 3, "rafter"],
        ],
        Cases="case|kind\nq|permanent\nQ|variable\nW [1]|Reversing",
        Loads="case|node|Fy\nq|3|1\nQ|3|1\nW [1]|3|1",
        Combinations="combination|limit state|W [1]|Q|q\nU|elastic|3|2|1",
        Limits=None,
    )
    assert [(each.start, each.end, each.group) for each in model.members] == [(0, 1, 0), (0, 2, 1)]
    assert model.combinations[0].factors == (1, 2, 3)


def test_all_limits_every_node_in_each_direction(tmp_path):
    limits = read(tmp_path, TRUSS, Limits="node|direction|limit|relative to\nall|x y|5|A").limits
    assert [(each.node, each.direction, each.relative_to) for each in limits] == [
        (node, axis, 0) for node in (1, 2) for axis in "xy"
    ]


def test_filters_sections_and_fixed_groups(tmp_path):
    groups = """group|catalog|material|section|fixed|min width|max height|max thickness
        tie|SHS hot, RHS hot|S355J2H|shs 101x5||100|100|5
        rafter|SHS cold|S275|SHS 100x4|yes|200||"""
    tie, rafter = read(tmp_path, TRUSS, Groups=groups).groups
    assert [each.name for each in tie.candidates] == ["SHS 100x100x4 hot", "SHS 100x100x5 hot"]
    assert (tie.section.name, tie.material.fy) == ("SHS 101x101x5 hot", 355e6)
    assert [each.name for each in rafter.candidates] == ["SHS 100x100x4 cold"]


def test_continuous_ranges_honour_the_filters(tmp_path):
    groups = """group|catalog|material|thickness|width|min area|max height|max thickness
        tie|CHS cold|S355|5||10|300|
        rafter|SHS hot|S355||100|19||12"""
    tie, rafter = read(
        tmp_path, TRUSS, Groups=groups, Settings_A3="sizing", Settings_B3="continuous"
    ).groups
    tube, box = tie.size_range, rafter.size_range
    assert (tube.shape, tube.kept, tube.upper, tube.process) == ("CHS", 0.005, 0.3, "cold")
    assert math.pi * (tube.lower - 0.005) * 0.005 == pytest.approx(10e-4)
    assert (box.shape, box.kept, box.lower, box.upper) == ("BOX", 0.1, pytest.approx(0.005), 0.012)
    assert len({each.thickness for each in tie.candidates}) > 1


def test_a_grade_takes_a_price_and_keeps_its_steps(tmp_path):
    model = read(tmp_path, TRUSS, Materials="material|E|fy|price [EUR/t]\nS355|||1800")
    material = model.groups[0].material
    assert (material.price_per_kg, material.yield_strength(0.05)) == (1.8, 335e6)


def test_settings(tmp_path):
    settings = """setting|value
        Time Limit [min]|2
        gamma_M1|1.1
        self weight|G
        plastic strain limit|none
        target utilisation|90 %
        max sections|2
        constant cases|G
        curve cases|Q, G
        residual energy limit [kJ]|2"""
    found = read(tmp_path, TRUSS, Settings=settings).settings
    assert (found.time_limit, found.gamma_m1, found.self_weight_case) == (120, 1.1, 0)
    assert (found.plastic_strain_limit, found.target_utilisation) == (math.inf, 0.9)
    assert (found.max_sections, found.constant_cases, found.curve_cases) == (2, (0,), (1, 0))
    assert found.energy_bound.design_value == 2000


def test_rules(tmp_path):
    rules = """rule|group|dimension|relation|factor|other group|other dimension|plus
        one|tie||same as||rafter||
        fit|tie|width|>=|0.5|rafter||10
        fit||||-2|rafter|thickness|"""
    found = [
        ([(term.coefficient, term.group, term.dimension) for term in rule.terms], rule.limit)
        for rule in read(tmp_path, TRUSS, Rules=rules).size_rules
    ]
    assert found == [
        *(([(s, 0, side), (-s, 1, side)], 0) for side in ("height", "width") for s in (1, -1)),
        ([(-1, 0, "width"), (0.5, 1, "width"), (-2, 1, "thickness")], -0.01),
    ]


def test_joints_of_groups_named_like_the_header(tmp_path):
    names = {"Groups_A2": "chord", "Groups_A3": "brace", "Members_D2": "chord"}
    names |= {"Members_D3": "brace", "Members_D4": "brace"}
    (joint,) = read(tmp_path, TRUSS, Joints="chord|brace\nchord|brace", **names).joints
    assert (joint.chord, joint.brace, joint.kind) == (0, 1, "K")


def test_histories_keep_an_unloading_step(tmp_path):
    rows = "history|Q|G\nup and down|1|1\nup and down||\nother|-1|"
    first, other = read(tmp_path, TRUSS, Histories=rows).histories
    assert (first.steps, other.steps) == (((1, 1), (0, 0)), ((0, -1),))
    (ordered,) = read(tmp_path, TRUSS, Histories="history|step|Q\nh|2|5\nh|1|3").histories
    assert ordered.steps == ((0, 3), (0, 5))


def test_unused_nodes_and_groups_are_left_out(tmp_path):
    nodes = [TRUSS["Nodes"][0], ["spare", 9, 9], *TRUSS["Nodes"][1:]]
    groups = [TRUSS["Groups"][0], ["spare", "CHS hot", "S235"], *TRUSS["Groups"][1:]]
    model = read(tmp_path, TRUSS, Nodes=nodes, Groups=groups)
    assert [node.name for node in model.nodes] == ["A", "B", "C"]
    assert [model.groups[each.group].name for each in model.members] == ["tie", "rafter", "rafter"]
    assert [warning.split(":")[0] for warning in model.warnings] == ["Nodes!A2", "Groups!A2"]


def test_overrides(tmp_path):
    model = read_model(
        save(tmp_path, changed(TRUSS, Settings=None)),
        [
            Override("groups", "*", "material", "S460"),
            Override("Groups", "tie", "min area", None),
            Override("Groups", "rafter", "min width [cm]", 10),
            Override("Limits", "C", "limit [in]", "1"),
            Override("Combinations", "ULS", "Q", 2),
            Override("Settings", "time limit [min]", "value", 3),
        ],
    )
    assert {group.material.name for group in model.groups} == {"S460"}
    assert min(each.area for each in model.groups[0].candidates) < 2.5e-4
    assert min(each.width for each in model.groups[1].candidates) == 0.1
    assert model.limits[0].upper == pytest.approx(0.0254)
    assert (model.combinations[0].factors, model.settings.time_limit) == ((1.35, 2), 180)
    sheets = {sheet.name: sheet.rows for sheet in model.sheets}
    assert sheets["Limits"][1] == ("C", "y", 25.4)
    assert sheets["Settings"][1] == ("time limit [min]", 3)


@pytest.mark.parametrize(
    ("override", "words"),
    [
        (Override("Grups", None, "material", "S235"), "did you mean 'Groups'"),
        (Override("Groups", "tye", "material", "S235"), "no row is named 'tye'"),
        (Override("Groups", None, "grade", "S235"), "unknown column 'grade'"),
        (Override("Settings", "objectiv", "value", "cost"), "did you mean 'objective'"),
        (Override("Masses", None, "mass", 1), "no rows"),
        (Override("Limits", None, "limit", -1), "Limits!C2"),
    ],
)
def test_a_bad_override_is_a_fault(tmp_path, override, words):
    (fault,) = faults_of(save(tmp_path, TRUSS), [override])
    assert words in fault
