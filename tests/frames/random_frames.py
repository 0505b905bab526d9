"""Seeded frames that between them meet every class, shape and check of a beam."""

from dataclasses import replace

import numpy as np

from catalog_design.model import Case, Combination, Mass, Member, MemberLoad, NodeLoad, Spectrum
from tests.builders import case, group
from tests.frames.builders import FIXED, PINNED, beam, frame

SECTIONS = (
    "SHS 150x150x6.3",
    "SHS 150x150x5",
    "SHS 180x180x5",
    "SHS 300x300x6.3",
    "SHS 200x200x12.5",
    "RHS 300x100x6.3",
    "RHS 200x100x5",
    "RHS 250x150x10",
    "CHS 168.3x8",
    "CHS 273x6.3",
)


def varied_frame(seed):
    rng = np.random.default_rng(seed)
    span, height, rise = rng.choice([1.5, 5, 12]), rng.uniform(1, 5), rng.choice([0, 1.0])
    feet = rng.choice([FIXED, FIXED, PINNED])
    nodes = [(0, 0, feet), (0, height, ""), (span, height + rise, ""), (span, 0, FIXED)]
    factors = {"buckling_factor_y": rng.uniform(0.5, 2), "buckling_factor_z": rng.uniform(0.3, 1.5)}
    hinges = rng.choice(["", "", "start"])
    members = [beam(0, 1, **factors), beam(1, 2, 1, hinges), beam(2, 3, **factors)]
    strength = rng.choice([1.0, 0.8])
    groups = [
        group(*rng.permutation(SECTIONS).tolist(), strength_factor=strength) for _ in range(2)
    ]
    if rng.random() < 0.3:
        members.append(Member("brace", 0, 2, 2))
        groups.append(group("SHS 200x200x12.5"))
    down = rng.choice([0, 1e4, 3e5, -1e5])
    loads = [NodeLoad(0, top, "y", -down) for top in (1, 2)]
    loads += [MemberLoad(0, 1, "y", -4e4 / span), NodeLoad(2, 1, "x", rng.choice([2e3, 1e4, 4e4]))]
    loads.append(MemberLoad(1, 1, "y", -3e4, rng.uniform(0.05, 0.9) * span))
    quake = Case("E", -1.0, 1.0, Spectrum("EC8 type 1", ground_acceleration=1.0))
    model = frame(
        nodes,
        members,
        loads,
        groups,
        [case("G"), case("Q", "variable"), case("W", "reversing"), quake],
        self_weight_case=0,
        member_checks=bool(rng.random() < 0.85),
        axial_interaction=bool(rng.random() < 0.9),
        gamma_m1=rng.choice([1.0, 1.1]),
        target_utilisation=rng.choice([1.0, 1.0, 0.8]),
    )
    limit_state = str(rng.choice(["elastic", "shakedown", "collapse"]))
    row = Combination("ULS", limit_state, (1.0, 1.0, 1.0, float(rng.random() < 0.3)))
    return replace(model, combinations=(row,), masses=(Mass(1, "x", 2e3), Mass(2, "y", 2e3)))
