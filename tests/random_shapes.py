"""Random nodes, members and loads, from which `random_models` makes whole models."""

from itertools import combinations

import numpy as np

from catalog_design.model import Member, MemberLoad, Node, NodeLoad


def truss_shape(rng, dimensions, redundancy, group_count):
    """Each free node hangs stably on earlier ones; then come `redundancy` more bars."""
    supports = dimensions + min(redundancy, int(rng.integers(1, 3)))
    free = int(rng.integers(2, 4 if dimensions == 2 else 3))
    size = rng.choice([1.5, 3.0, 5.0])
    positions, ends = None, None
    while ends is None:
        positions = rng.uniform(0, size, (supports + free, dimensions)).round(2)
        ends = _stable_bars(rng, positions, supports, size / 5)
    spare = [p for p in combinations(range(len(positions)), 2) if p[1] >= supports]
    spare = [pair for pair in spare if pair not in ends]
    ends += [spare[index] for index in rng.permutation(len(spare))[:redundancy]]
    held = frozenset("xyz"[:dimensions])
    nodes = tuple(
        Node(f"n{index}", tuple(position.tolist()), held if index < supports else frozenset())
        for index, position in enumerate(positions)
    )
    # Short buckling lengths make bars that are stocky enough to yield in compression.
    factors = rng.choice([1.0, 0.7, 0.05], len(ends), p=[0.5, 0.2, 0.3]).tolist()
    groups = rng.permutation(np.arange(len(ends)) % group_count).tolist()
    members = tuple(
        Member(f"m{index}", *pair, group, buckling_factor_y=factor, buckling_factor_z=factor)
        for index, (pair, group, factor) in enumerate(zip(ends, groups, factors, strict=True))
    )
    return nodes, members


def _stable_bars(rng, positions, supports, shortest):
    dimensions, ends = positions.shape[1], []
    if min(np.linalg.norm(a - b) for a, b in combinations(positions, 2)) < shortest:
        return None
    for node in range(supports, len(positions)):
        anchors = rng.choice(node, dimensions, replace=False)
        spans = positions[anchors] - positions[node]
        axes = spans / np.linalg.norm(spans, axis=1, keepdims=True)
        if np.linalg.svd(axes, compute_uv=False).min() < 0.35:
            return None
        ends += [(int(anchor), node) for anchor in anchors]
    return ends


def truss_loads(rng, nodes, case_count):
    """One or two forces per case, mostly away from the supports, as only ties yield freely."""
    positions = np.array([node.position for node in nodes])
    free = [index for index, node in enumerate(nodes) if not node.held]
    centre, loads = np.delete(positions, free, axis=0).mean(axis=0), []
    for case in range(case_count):
        for node in rng.choice(free, rng.integers(1, 3), replace=False).tolist():
            away = positions[node] - centre
            force = away / (np.linalg.norm(away) or 1.0) + rng.normal(0, 0.5, len(away))
            force *= rng.uniform(200e3, 600e3) / (1 + case)
            loads += [NodeLoad(case, node, "xyz"[i], f) for i, f in enumerate(force.tolist())]
    return tuple(loads)


def frame_shape(rng, redundancy, group_count):
    """A portal of one or two bays or storeys. With no redundancy it has three hinges."""
    bays, storeys = [(1, 1), (2, 1), (1, 2)][rng.choice(3, p=[0.6, 0.2, 0.2]) if redundancy else 0]
    xs, ys = np.cumsum([0, *rng.uniform(3, 6, bays)]), np.cumsum([0, *rng.uniform(2.5, 4, storeys)])
    base = frozenset({"x", "y", "rz"} if redundancy > 1 else {"x", "y"})
    nodes = tuple(
        Node(f"n{level}{line}", (round(x, 2), round(y, 2)), frozenset() if level else base)
        for level, y in enumerate(ys.tolist())
        for line, x in enumerate(xs.tolist())
    )
    width, members = bays + 1, []
    for top in range(width, len(nodes)):
        group = 2 if group_count > 2 and top % width else 0
        members.append(Member(f"c{top}", top - width, top, group, "beam"))
        if top % width:
            members.append(Member(f"b{top}", top - 1, top, 1, "beam", hinged_end=not redundancy))
    if group_count > 3:
        members.append(Member("brace", 0, width + 1, 3))
    return nodes, tuple(members)


def frame_loads(rng, members, case_count):
    """Gravity on the beams in the even cases, and a push sideways in the odd ones."""
    loads = []
    for case in range(case_count):
        for index, member in enumerate(members):
            if member.group != 1:
                continue
            if case % 2:
                loads.append(NodeLoad(case, member.start, "x", rng.uniform(5e3, 25e3)))
            elif rng.random() < 0.7:
                loads.append(MemberLoad(case, index, "y", -rng.uniform(8e3, 25e3)))
            else:
                at = rng.uniform(1.0, 2.5)
                loads.append(MemberLoad(case, index, "y", -rng.uniform(30e3, 80e3), at))
    return tuple(loads)
