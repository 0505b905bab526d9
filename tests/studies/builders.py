"""Models with known multipliers. Forces are in N and lengths in m."""

import math
from dataclasses import replace

import numpy as np

from catalog_design.mechanics.assembly import assemble
from catalog_design.model import (
    Case,
    Combination,
    Group,
    Material,
    Member,
    Model,
    NodeLoad,
    Section,
    Settings,
)
from catalog_design.solvers.deadline import Deadline
from catalog_design.studies import study_design
from catalog_design.studies.reserves import strength_multipliers
from tests.builders import case, node
from tests.random_shapes import frame_loads, frame_shape, truss_loads, truss_shape

STEEL = Material("steel", 200e9, 250e6)
PLASTIC = {
    "member_checks": False,
    "plastic_strain_limit": math.inf,
    "hinge_rotation_limit": math.inf,
}
# The hanger's bars yield at 250 kN, and its middle one, 1 m long, at a stretch of 1.25 mm.
YIELD_FORCE, YIELD_STRETCH = 250e3, 1.25e-3
ROOT2 = math.sqrt(2)
# The share of a vertical load that the middle bar takes while all are elastic.
MIDDLE_SHARE = 1 / (1 + 1 / ROOT2)


def with_settings(model, **settings):
    return replace(model, settings=replace(model.settings, **settings))


def multipliers(model):
    return strength_multipliers(assemble(model), model.named_design(), Deadline())


def values(model):
    return [multiplier.value for multiplier in multipliers(model).values()]


def studied(model, deadline=None):
    return study_design(assemble(model), model.named_design(), deadline or Deadline())


def ideal(name, area=10e-4, inertia=4e-5, modulus=4e-4):
    section = Section(name, "custom", area, inertia, wel=modulus, wpl=modulus)
    return Group(name, STEEL, (section,), section)


def hanger(*loads, limit_state="shakedown", **settings):
    """Three like bars at 45 degrees and upright. A load is (low, high, direction), in yield forces.

    Its `y` points down.
    """
    return Model(
        groups=(ideal("bars"),),
        nodes=(node("tip", 0, 0), *(node(x, x, 1, held="x y") for x in (-1, 0, 1))),
        members=(Member("left", 0, 1, 0), Member("middle", 0, 2, 0), Member("right", 0, 3, 0)),
        cases=tuple(Case(f"c{i}", low, high) for i, (low, high, _) in enumerate(loads)),
        loads=tuple(
            NodeLoad(i, 0, direction, YIELD_FORCE * (1 if direction == "x" else -1))
            for i, (*_, direction) in enumerate(loads)
        ),
        combinations=(Combination("ULS", limit_state, (1.0,) * len(loads)),),
        settings=Settings(**PLASTIC | settings),
    )


def continuous_beam(spans, cases, **settings):
    """Spans of 4 m with a plastic moment of 100 kNm. Case c puts 25 kN on spans c, c + cases..."""
    nodes = [
        node(i, 2 * i, 0, held="" if i % 2 else "y" if i else "x y") for i in range(2 * spans + 1)
    ]
    return Model(
        groups=(ideal("beam", area=100.0),),
        nodes=tuple(nodes),
        members=tuple(Member(str(i), i, i + 1, 0, "beam") for i in range(2 * spans)),
        cases=tuple(case(f"P{c}", "variable") for c in range(cases)),
        loads=tuple(NodeLoad(s % cases, 2 * s + 1, "y", -25e3) for s in range(spans)),
        combinations=(Combination("ULS", "shakedown", (1.0,) * cases),),
        settings=Settings(**PLASTIC | {"axial_interaction": False} | settings),
    )


def ductile_model(seed, case_count=3):
    """A redundant truss for an even seed and a frame for an odd one, in which all can yield."""
    rng = np.random.default_rng([seed, 5])
    if seed % 2:
        nodes, members = frame_shape(rng, 3, 3)
        loads = frame_loads(rng, members, case_count)
    else:
        nodes, members = truss_shape(rng, 2, 2, 3)
        loads = truss_loads(rng, nodes, case_count)
    kinds = ["permanent", *rng.choice(["variable", "reversing"], case_count - 1)]
    sizes = rng.uniform(0.5, 2.0, 3)
    return Model(
        groups=tuple(ideal(f"g{i}", 20e-4 * s, 4e-5 * s**2, 4e-4 * s) for i, s in enumerate(sizes)),
        nodes=nodes,
        members=members,
        cases=tuple(case(f"c{index}", kind) for index, kind in enumerate(kinds)),
        loads=loads,
        combinations=(Combination("ULS", "shakedown", (1.0,) * case_count),),
        settings=Settings(**PLASTIC, axial_interaction=False, check_points=3),
    )
