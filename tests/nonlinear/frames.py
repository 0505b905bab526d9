"""Kinds of plane frame. Each function draws one at random on a sketch."""

from itertools import pairwise

from tests.nonlinear.sketch import LIVE, WIND


def _portal(s, pitch, tied=False):
    span, height, base = s.between(6, 14), s.between(3, 6), s.pick("x y", "x y rz")
    weight, on_columns = s.between(4e3, 16e3), s.pick(0, 0, 80e3, 250e3)
    eaves = [s.node(x, height) for x in (0, span)]
    for x, head in zip((0, span), eaves, strict=True):
        s.beam(s.node(x, 0, held=base), head, "column")
        if on_columns:
            s.weigh(head, on_columns)
    roof = [eaves[0], s.node(span / 2, height + pitch * span / 2), eaves[1]] if pitch else eaves
    for pair in pairwise(roof):
        s.weigh_along(s.beam(*pair, "rafter"), weight)
    if tied:
        s.bar(*eaves, "tie")
    s.line_load(WIND, 0, "x", s.between(0.5e3, 4e3))
    return eaves, span, height


def portal(s):
    _portal(s, 0)


def pitched_portal(s):
    _portal(s, s.between(0.05, 0.5))


def tied_portal(s):
    _portal(s, s.between(0.06, 0.3), tied=True)


def leaning_columns(s):
    (_, head), span, height = _portal(s, 0)
    weight = s.between(100e3, 600e3)
    for i in range(1, s.pick(2, 3)):
        previous, head = head, s.node(span + 4 * i, height)
        s.bar(previous, head, "link")
        s.bar(s.node(span + 4 * i, 0, held="x y"), head, "post")
        s.weigh(head, weight)


def _storeys(s, braced):
    bays, storeys = s.pick((1, 2), (1, 3), (2, 2))
    bay, height, weight = s.between(4, 7), s.between(3, 4), s.between(12e3, 40e3)
    base, wind = "x y" if braced else s.pick("x y", "x y rz"), s.between(3e3, 25e3)
    hinged = braced and s.pick(True, False)
    levels = [
        [s.node(i * bay, j * height, held="" if j else base) for i in range(bays + 1)]
        for j in range(storeys + 1)
    ]
    for j, (below, above) in enumerate(pairwise(levels)):
        for pair in zip(below, above, strict=True):
            s.beam(*pair, "upper column" if j else "column")
        for pair in pairwise(above):
            s.weigh_along(s.beam(*pair, "beam", hinged_start=hinged, hinged_end=hinged), weight)
        if braced:
            s.bar(below[0], above[1], "brace")
        s.force(WIND, above[0], "x", wind)
    on_columns = s.between(20e3, 400e3)
    for node in levels[-1]:
        s.weigh(node, on_columns)


def sway_frame(s):
    _storeys(s, braced=False)


def braced_frame(s):
    _storeys(s, braced=True)


def tied_rafters(s):
    half, slope = s.between(3, 5), s.between(0.05, 0.2)
    left, right = s.node(0, 0, held="x y"), s.node(2 * half, 0, held="y")
    crown = s.node(half, half * slope)
    rafters = (
        s.beam(left, crown, "rafter", hinged_end=s.pick(True, False)),
        s.beam(crown, right, "rafter"),
    )
    s.bar(left, right, "tie")
    weight = slope * s.between(150e3, 500e3)
    if s.pick(True, False):
        s.weigh(crown, weight)
    else:
        for rafter in rafters:
            s.weigh_along(rafter, weight / half)


def polygon_arch(s):
    parts, span, rise = s.pick(6, 8), s.between(6, 16), s.between(0.06, 0.25)
    base, weight = s.pick("x y", "x y", "x y rz"), s.between(20e3, 150e3)
    nodes = [
        s.node(
            span * i / parts,
            4 * rise * span * i * (parts - i) / parts**2,
            held="" if i % parts else base,
        )
        for i in range(parts + 1)
    ]
    for i, pair in enumerate(pairwise(nodes)):
        s.beam(*pair, "haunch" if i in (0, parts - 1) else "crown")
    for node in nodes[1:-1]:
        s.weigh(node, weight)
    if s.pick(True, False):
        s.force(WIND, nodes[2], "y", weight * s.between(0.02, 0.2))


def divided_column(s):
    parts, height, weight = s.pick(2, 3, 4), s.between(4, 8), s.between(80e3, 600e3)
    held, braced = {0: s.pick("x y", "x y rz"), parts: "x"}, s.pick(None, None, True)
    nodes = [
        s.node(0, height * i / parts, held=held.get(i, ""), braced=braced) for i in range(parts + 1)
    ]
    for i, pair in enumerate(pairwise(nodes)):
        s.beam(*pair, "lower" if 2 * i < parts else "upper")
    s.weigh(nodes[-1], weight)
    s.weigh(nodes[1], weight * s.between(0.05, 0.6))
    if s.pick(True, False):
        s.force(WIND, nodes[1], "x", weight * s.between(0.003, 0.03))


def divided_rafter(s):
    span, weight = s.between(5, 10), s.between(1e3, 6e3)
    held = {0: "x y", 4: "y"}
    nodes = [s.node(span * i / 4, 0, held=held.get(i, "")) for i in range(5)]
    for i, pair in enumerate(pairwise(nodes)):
        s.weigh_along(s.beam(*pair, "middle" if i in (1, 2) else "end"), weight)
    s.force(LIVE, nodes[-1], "x", -s.between(40e3, 300e3))


def cantilever_post(s):
    height, weight = s.between(2.5, 6), s.between(30e3, 300e3)
    foot, step = s.node(0, 0, held="x y rz"), s.node(0, height * s.between(0.4, 0.6))
    head = s.node(0, height)
    s.beam(foot, step, "lower")
    s.beam(step, head, "upper")
    s.weigh(head, weight)
    if s.pick(True, True, False):
        s.force(WIND, head, "x", weight * s.between(0.005, 0.08))


def continuous_beam(s):
    span, weight, count = s.between(4, 7), s.between(8e3, 30e3), s.pick(2, 3)
    nodes = [
        s.node(i * span, 0, held="y" if i else s.pick("x y", "x y rz")) for i in range(count + 1)
    ]
    for i, pair in enumerate(pairwise(nodes)):
        s.weigh_along(s.beam(*pair, "even span" if i % 2 else "odd span"), weight)
    s.weigh_along(0, weight * span * s.between(0.2, 1), at=span * s.between(0.3, 0.7))
    s.line_load(WIND, 1, "y", 0.3 * weight)


FRAMES = (
    *(portal, pitched_portal, tied_portal, leaning_columns, sway_frame, braced_frame),
    *(tied_rafters, polygon_arch, divided_column, divided_rafter, cantilever_post, continuous_beam),
)
