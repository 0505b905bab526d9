"""Kinds of truss. Each function draws one at random on a sketch."""

import math
from itertools import pairwise

from tests.nonlinear.sketch import LIVE, WIND


def warren(s):
    bays, bay = s.pick(3, 4, 5), s.between(2, 3.5)
    depth, weight = bays * bay / s.between(7, 22), s.between(15e3, 70e3)
    held = {0: "x y", bays: "y"}
    low = [s.node(i * bay, 0, held=held.get(i, "")) for i in range(bays + 1)]
    top = [s.node((i + 0.5) * bay, depth) for i in range(bays)]
    for i, node in enumerate(top):
        s.bar(low[i], low[i + 1], "bottom")
        s.bar(low[i], node, "web")
        s.bar(node, low[i + 1], "web")
        s.weigh(node, weight)
    for pair in pairwise(top):
        s.bar(*pair, "top")
    if s.pick(True, False):
        for node in top:
            s.force(WIND, node, "y", 0.6 * weight)


def _girder(s, bays, depth, crossed, rise=0.0, far_end="y"):
    bay, weight = s.between(1.8, 3), s.between(20e3, 90e3)
    camber = [4 * rise * bay * i * (bays - i) / bays for i in range(bays + 1)]
    held = {0: "x y", bays: far_end}
    low = [s.node(i * bay, y, held=held.get(i, "")) for i, y in enumerate(camber)]
    top = [s.node(i * bay, y + depth * bay) for i, y in enumerate(camber)]
    for i in range(bays):
        s.bar(low[i], low[i + 1], "bottom")
        s.bar(top[i], top[i + 1], "top")
        if crossed or 2 * i < bays:
            s.bar(top[i], low[i + 1], "diagonal")
        if crossed or 2 * i >= bays:
            s.bar(low[i], top[i + 1], "diagonal")
    for pair in zip(low, top, strict=True):
        s.bar(*pair, "post")
    for node in top[1:-1]:
        s.weigh(node, weight)
    return top, weight


def pratt(s):
    _girder(s, s.pick(4, 6), s.between(0.3, 1), crossed=False)


def cross_braced(s):
    top, weight = _girder(s, 3, s.between(0.5, 1), True, far_end=s.pick("y", "x y"))
    s.force(LIVE, top[1], "y", -2 * weight)
    s.force(WIND, top[0], "x", weight * s.between(0.2, 1))


def trussed_arch(s):
    top, weight = _girder(s, 6, s.between(0.06, 0.25), False, s.between(0.04, 0.2), "x y")
    s.force(WIND, top[2], "y", 0.1 * weight)


def shallow_arch(s):
    half, slope = s.between(1.5, 4), s.between(0.03, 0.15)
    left, right = s.node(0, 0, held="x y"), s.node(2 * half, 0, held="x y")
    crown = s.node(half * s.pick(1, 0.8), half * slope)
    s.bar(left, crown, "left")
    s.bar(crown, right, "right")
    s.weigh(crown, slope * s.between(150e3, 700e3))


def tied_arch(s):
    half, slope = s.between(2, 5), s.between(0.05, 0.2)
    left, right = s.node(0, 0, held="x y"), s.node(2 * half, 0, held="y")
    crown = s.node(half, half * slope)
    s.bar(left, crown, "rafter")
    s.bar(crown, right, "rafter")
    s.bar(left, right, "tie")
    s.weigh(crown, slope * s.between(150e3, 600e3))


def mast(s):
    panels, panel = s.pick(4, 5, 6), s.between(1, 2)
    width, weight = panels * panel / s.between(12, 40), s.between(30e3, 150e3)
    levels = [
        [s.node(x, i * panel, held="" if i else "x y") for x in (0, width)]
        for i in range(panels + 1)
    ]
    for below, above in pairwise(levels):
        s.bar(below[0], above[0], "leg")
        s.bar(below[1], above[1], "leg")
        s.bar(below[0], above[1], "lacing")
        s.bar(*above, "lacing")
    for node in levels[-1]:
        s.weigh(node, weight)
    if s.pick(True, False):
        s.force(WIND, levels[-1][0], "x", weight * s.between(0.003, 0.03))


def _ring(s, count, radius, height, held="", turn=0.0):
    angles = [2 * math.pi * (i + turn) / count for i in range(count)]
    return [s.node(radius * math.cos(a), radius * math.sin(a), height, held=held) for a in angles]


def space_mast(s):
    panels, panel = s.pick(4, 5, 6), s.between(1, 2)
    radius, weight = panels * panel / s.between(20, 60), s.between(30e3, 120e3)
    levels = [_ring(s, 3, radius, i * panel, "" if i else "x y z") for i in range(panels + 1)]
    for below, above in pairwise(levels):
        for i in range(3):
            s.bar(below[i], above[i], "leg")
            s.bar(below[i], above[i - 1], "diagonal")
            s.bar(above[i], above[i - 1], "batten")
    for node in levels[-1]:
        s.weigh(node, weight)
    if s.pick(True, False):
        s.force(WIND, levels[-1][0], s.pick("x", "y"), weight * s.between(0.005, 0.05))


def dome(s):
    """The star dome of 24 bars."""
    radius, slope = s.between(2, 4), s.between(0.05, 0.2)
    weight, shoulder = slope * s.between(200e3, 800e3), 2.5 * slope * radius
    crown = s.node(0, 0, shoulder + slope * radius)
    inner, outer = _ring(s, 6, radius, shoulder), _ring(s, 6, 2 * radius, 0, "x y z", 0.5)
    s.weigh(crown, weight)
    share = s.pick(0.3, 1)
    for i, node in enumerate(inner):
        s.bar(crown, node, "rib")
        s.bar(node, inner[i - 1], "ring")
        s.bar(node, outer[i], "leg")
        s.bar(node, outer[i - 1], "leg")
        s.weigh(node, share * weight)


def braced_bay(s):
    """Posts lean on one braced bay. Without wind its braces are idle."""
    posts, storeys = s.pick((2, 1), (3, 1), (4, 1), (2, 2), (3, 2))
    bay, height, weight = s.between(2, 5), s.between(3, 4), s.between(100e3, 600e3)
    wind, crossed = s.pick(0, 0.01, 0.05) * weight, s.pick(False, False, True)
    levels = [
        [s.node(i * bay, j * height, held="" if j else "x y") for i in range(posts)]
        for j in range(storeys + 1)
    ]
    for below, above in pairwise(levels):
        for foot, head in zip(below, above, strict=True):
            s.bar(foot, head, "post")
            s.weigh(head, weight)
        for pair in pairwise(above):
            s.bar(*pair, "strut")
        s.bar(below[0], above[1], "brace")
        if crossed:
            s.bar(below[1], above[0], "brace")
        if wind:
            s.force(WIND, above[0], "x", wind)


def guyed_post(s):
    """Two guys of unlike slope, so that one yields first, hold a heavily loaded post."""
    height, weight = s.between(3, 5), s.between(400e3, 1500e3)
    head = s.node(0, height)
    s.bar(s.node(0, 0, held="x y"), head, "post")
    s.bar(s.node(-height * s.between(0.8, 1.3), 0, held="x y"), head, "flat guy")
    s.bar(s.node(-height * s.between(0.12, 0.4), 0, held="x y"), head, "steep guy")
    s.weigh(head, weight)
    s.force(LIVE, head, "x", weight * s.between(0.04, 0.12))


def hanger(s):
    drop, weight = s.between(2, 3.5), s.between(200e3, 700e3)
    spread, tip = drop * s.between(0.7, 2.5), s.node(0, 0)
    for x in s.pick((-1, 0, 1), (-1, 0, 0.6), (-1, -0.4, 0, 0.4, 1)):
        group = {0: "middle", 1: "outer"}.get(abs(x), "inner")
        s.bar(tip, s.node(x * spread, drop, held="x y"), group)
    s.weigh(tip, weight, s.pick(0.02, 0.3))
    s.force(s.pick(LIVE, WIND), tip, "x", weight * s.between(0.03, 0.3))
    s.force(WIND, tip, "y", weight * s.between(0.03, 0.2))


TRUSSES = (
    *(warren, pratt, cross_braced, trussed_arch, shallow_arch, tied_arch),
    *(mast, space_mast, dome, braced_bay, guyed_post, hanger),
)
