"""Small frames, built without a workbook. Forces are in N and lengths in m."""

from dataclasses import replace

from catalog_design.model import Combination, Member, MemberLoad, Model, NodeLoad, Settings
from catalog_design.verify.verifier import first_failure
from tests.builders import analysed, case, group, node

FIXED, PINNED, ROLLER = "x y rz", "x y", "y"
MODULUS = 210e9


def beam(start, end, owner=0, hinges="", **options):
    hinged = {"hinged_start": hinges in ("start", "both"), "hinged_end": hinges in ("end", "both")}
    return Member(f"{start}-{end}", start, end, owner, "beam", **hinged, **options)


def frame(nodes, members, loads, groups=None, cases=None, limit_state="elastic", **settings):
    """`nodes` are (x, y, held). One combination takes every case at a factor of one."""
    cases = tuple(cases or [case("G")])
    return Model(
        groups=tuple(groups or [group("SHS 200x200x10")]),
        nodes=tuple(node(name, x, y, held=held) for name, (x, y, held) in enumerate(nodes)),
        members=tuple(members),
        cases=cases,
        loads=tuple(loads),
        combinations=(Combination("ULS", limit_state, (1.0,) * len(cases)),),
        settings=Settings(**settings),
    )


def single_span(length, left, right, loads, section="SHS 200x200x10", **options):
    nodes = [(0, 0, left), (length, 0, right)]
    return frame(nodes, [beam(0, 1)], loads, [group(section)], **options)


def cantilever_column(height, down, side, section="SHS 200x200x10", **options):
    loads = [NodeLoad(0, 1, "y", -down), NodeLoad(0, 1, "x", side)]
    return frame([(0, 0, FIXED), (0, height, "")], [beam(0, 1)], loads, [group(section)], **options)


def portal(line_load, side, down=0.0, feet=FIXED, height=4.0, span=6.0, groups=None, **options):
    """Cases: the line load on the beam with `down` on each column, and the side load."""
    nodes = [(0, 0, feet), (0, height, ""), (span, height, ""), (span, 0, feet)]
    loads = [MemberLoad(0, 1, "y", -line_load), NodeLoad(1, 1, "x", side)]
    loads += [NodeLoad(0, top, "y", -down) for top in (1, 2)]
    groups = groups or [group("SHS 200x200x10"), group("RHS 200x120x8")]
    options.setdefault("cases", [case("G"), case("W")])
    return frame(nodes, [beam(0, 1), beam(1, 2, 1), beam(3, 2)], loads, groups, **options)


def multiplier(model, limit_state, most=16.0, precision=2e-6):
    """The largest factor on all loads that the verifier passes, by bisection."""
    analysis, low, high = analysed(model), 0.0, most
    rows = [replace(row, limit_state=limit_state) for row in model.combinations]
    boxes = analysis.structure.boxes(rows)
    while high - low > precision * high > 1e-12:
        factor = (low + high) / 2
        scaled = [replace(box, low=box.low * factor, high=box.high * factor) for box in boxes]
        low, high = (low, factor) if first_failure(analysis, scaled) else (factor, high)
    return low


def worst(verdict, rule, second_order=False):
    """The largest utilisation under a rule, or None where it was not applied."""
    used = [
        found.utilisation.max()
        for found in verdict.findings
        if found.rule is rule and ("second order" in found.combination) == second_order
    ]
    return max(used, default=None)
