"""Seeded trusses and frames as sheets of named cells, which are easy to rearrange."""

import numpy as np

from catalog_design.model.catalogs import builtin_catalog

_STRENGTH = ("shakedown", "elastic", "collapse")


def truss_sheets(seed):
    """An uneven girder of three panels, some of them cross-braced, from whole catalogs."""
    rng = np.random.default_rng([seed, 4])
    places = np.cumsum([0, *rng.uniform(1.5, 3, 3)])
    supports = {0: "pinned", 3: ("roller", "pinned")[seed % 2]}
    nodes = [_node(f"b{i}", x, 0, supports.get(i)) for i, x in enumerate(places)]
    nodes += [_node(f"t{i}", x, rng.uniform(1.2, 2.2)) for i, x in enumerate(places)]
    ends = [(f"b{i}", f"t{i}", "web") for i in range(4)]
    for i in range(3):
        ends += [(f"b{i}", f"b{i + 1}", "tie"), (f"t{i}", f"t{i + 1}", "top")]
        ends += [(f"b{i}", f"t{i + 1}", "web"), (f"t{i}", f"b{i + 1}", "web")][
            : 1 + (i <= seed % 3)
        ]
    loads = [{"case": "G", "node": f"t{i}", "Fy [kN]": -rng.uniform(20, 60)} for i in range(4)]
    loads += [
        {"case": "Q", "node": f"b{rng.integers(1, 3)}", "Fy [kN]": -rng.uniform(50, 200)},
        {"case": "W", "node": "t0", "Fx [kN]": rng.uniform(20, 80)},
    ]
    return _common(rng, seed, ("tie", "top", "web"), ("CHS hot", "SHS cold")[seed % 2]) | {
        "Nodes": nodes,
        "Members": _members(ends, "bar"),
        "Loads": loads,
        "Limits": [
            {"node": "all", "direction": "y", "limit [mm]": rng.uniform(4, 9)},
            {"node": "t3", "direction": "x", "limit [mm]": rng.uniform(2, 6)},
        ],
    }


def frame_sheets(seed):
    """A portal with a sloping girder and unlike feet."""
    rng = np.random.default_rng([seed, 5])
    span, (left, right) = rng.uniform(4, 6), rng.uniform(2.5, 4, 2)
    nodes = [_node("A", 0, 0, "fixed"), _node("B", 0, left), _node("C", span, right)]
    ends = [("A", "B", "post"), ("B", "C", "girder"), ("D", "C", "post")]
    return _common(rng, seed, ("post", "girder"), "RHS hot") | {
        "Nodes": [*nodes, _node("D", span, 0, "pinned")],
        "Members": _members(ends, "beam"),
        "Loads": [
            {"case": "G", "member": "BC", "qy [kN/m]": -rng.uniform(4, 10)},
            {"case": "Q", "member": "BC", "qy [kN/m]": -rng.uniform(2, 8)},
            {"case": "Q", "node": "C", "Mz [kNm]": rng.uniform(2, 8)},
            {"case": "W", "node": "B", "Fx [kN]": rng.uniform(4, 12)},
        ],
        "Limits": [
            {"member": "BC", "direction": "y", "limit [mm]": rng.uniform(12, 25)},
            {"node": "B", "direction": "x", "limit [mm]": rng.uniform(12, 30)},
        ],
    }


def _node(name, x, y, support=None):
    return {"node": name, "x [m]": x, "y [m]": y, "support": support}


def _members(ends, kind):
    return [
        {"member": start + end, "start": start, "end": end, "group": group, "type": kind}
        for start, end, group in ends
    ]


def _common(rng, seed, groups, catalog):
    """Groups choose from `stock`, which is every third size of a catalog."""
    stock = builtin_catalog(catalog)[int(rng.integers(3)) :: 3]
    rows = (("ULS", _STRENGTH[seed % 3], 1.35, 1.5), ("SLS", "serviceability", 1.0, 1.0))
    kinds = {"G": "permanent", "Q": "variable", "W": "variable"}
    return {
        "Settings": [{"setting": "self weight", "value": "G"}],
        "Groups": [{"group": name, "catalog": "stock", "material": "steel"} for name in groups],
        "Materials": [{"material": "steel", "E [GPa]": 210.0, "fy [MPa]": rng.uniform(235, 355)}],
        "Catalog": [{"catalog": "stock", "section": section.name} for section in stock],
        "Cases": [{"case": name, "kind": kind} for name, kind in kinds.items()],
        "Combinations": [
            {"combination": name, "limit state": state, "G": dead, "Q": live, "W": live}
            for name, state, dead, live in rows
        ],
    }


def as_rows(sheets):
    """Each sheet as a header and rows of cells."""
    tables = {}
    for name, records in sheets.items():
        header = list(dict.fromkeys(column for record in records for column in record))
        tables[name] = [header, *([record.get(column) for column in header] for record in records)]
    return tables
