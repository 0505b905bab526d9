"""Small structures that a check of the whole structure governs. Units are N and m."""

from catalog_design.model import Combination, Member, Model, NodeLoad, Settings
from tests.builders import case, node

ULS = (Combination("ULS", "elastic", (1.0,)),)


def _loaded(groups, nodes, members, loads, **settings):
    return Model(
        groups=tuple(groups),
        nodes=tuple(nodes),
        members=tuple(Member(str(i + 1), *member) for i, member in enumerate(members)),
        cases=(case("G"),),
        loads=tuple(NodeLoad(0, *load) for load in loads),
        combinations=ULS,
        settings=Settings(**settings),
    )


def arch(bars, load=20e3, **settings):
    """Two bars that rise by 0.1 m to the middle of a span of 4 m."""
    nodes = node("A", 0, 0, held="x y"), node("B", 2, 0.1), node("C", 4, 0, held="x y")
    return _loaded([bars], nodes, [(0, 1, 0), (1, 2, 0)], [(1, "y", -load)], **settings)


def mast(legs, web, load=200e3, panels=4, **settings):
    """Two legs 0.15 m apart and 6 m high, with a rung and a diagonal in each panel."""
    nodes = [
        node(f"{side}{level}", 0.15 * side, 6 * level / panels, held="" if level else "x y")
        for level in range(panels + 1)
        for side in (0, 1)
    ]
    members = [
        member
        for i in range(0, 2 * panels, 2)
        for member in ((i, i + 2, 0), (i + 1, i + 3, 0), (i + 2, i + 3, 1), (i, i + 3, 1))
    ]
    loads = [(2 * panels + side, "y", -load / 2) for side in (0, 1)]
    return _loaded([legs, web], nodes, members, loads, **settings)


def level_strut(bar, load=10e3, **settings):
    """A strut of 6 m that its own weight bends."""
    nodes = node("A", 0, 0, held="x y"), node("B", 6, 0, held="y")
    return _loaded([bar], nodes, [(0, 1, 0)], [(1, "x", -load)], self_weight_case=0, **settings)


def tripod(legs, load=200e3, **settings):
    """In space, with a base that is narrow along y."""
    feet = [(-1, -0.05), (1, -0.05), (0, 0.1)]
    nodes = [node("top", 0, 0, 3), *(node(i, *at, 0, held="x y z") for i, at in enumerate(feet))]
    return _loaded([legs], nodes, [(0, i, 0) for i in (1, 2, 3)], [(0, "z", -load)], **settings)
