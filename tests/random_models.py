"""Seeded small models, and their optimum by enumeration.

`random_truss(7)` draws every trait from the seed; `random_truss(7, self_weight=True)` fixes one.
"""

import math
from dataclasses import dataclass, replace
from itertools import product
from typing import NamedTuple

import numpy as np

from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.assembly import assemble
from catalog_design.mechanics.objective import group_cost
from catalog_design.model import (
    Combination,
    EnergyBound,
    Group,
    Joint,
    Limit,
    Model,
    Settings,
    SizeRule,
    SizeTerm,
)
from catalog_design.model.catalogs import GRADES, builtin_catalog
from catalog_design.verify.plasticity import dissipation
from catalog_design.verify.verifier import passes, verify
from tests.builders import case
from tests.random_shapes import frame_loads, frame_shape, truss_loads, truss_shape

CATALOGS = ("CHS hot", "CHS cold", "SHS hot", "SHS cold", "RHS hot", "RHS cold")
_STRENGTH_ROWS = (
    ("elastic",),
    ("shakedown",),
    ("shakedown",),
    ("shakedown", "shakedown"),
    ("collapse",),
    ("shakedown", "elastic"),
    ("shakedown", "collapse"),
    ("collapse", "shakedown", "elastic"),
)
_CANDIDATES_PER_GROUP = {2: 10, 3: 6, 4: 4}


@dataclass(frozen=True)
class Traits:
    """`limit_states` has one entry per row of strength; `serviceability` adds a row with limits."""

    space: bool
    redundancy: int
    group_count: int
    limit_states: tuple[str, ...]
    serviceability: bool
    self_weight: bool
    member_checks: bool
    objective: str
    plastic_strain_limit: float
    brittle_group: bool
    overloaded: bool
    target_utilisation: float
    energy_bound: bool
    dissipation_limit: bool
    size_rules: bool
    max_sections: bool
    joints: bool


class Optimum(NamedTuple):
    """Infinity and None where no design passes."""

    cost: float
    design: tuple | None


def enumerate_optimum(structure):
    """Try every design, the cheapest first, until one passes the verifier."""
    priced = [
        [(group_cost(structure, index, section), section) for section in group.candidates]
        for index, group in enumerate(structure.model.groups)
    ]
    for pairs in sorted(product(*priced), key=lambda pairs: sum(cost for cost, _ in pairs)):
        costs, design = zip(*pairs, strict=True)
        if passes(structure, design):
            return Optimum(sum(costs), design)
    return Optimum(math.inf, None)


def random_truss(seed, **fixed):
    """A truss of 4 to 9 bars and at most 256 designs. Keywords fix `Traits`."""
    rng = np.random.default_rng([seed, 1])
    traits = replace(_draw_traits(rng), **fixed)
    dimensions = 3 if traits.space else 2
    nodes, members = truss_shape(rng, dimensions, traits.redundancy, traits.group_count)
    case_count = int(rng.integers(1, 4))
    return _complete(rng, traits, nodes, members, truss_loads(rng, nodes, case_count), case_count)


def random_frame(seed, **fixed):
    """A plane frame of 3 to 7 members, braced by a bar if it has four groups."""
    rng = np.random.default_rng([seed, 2])
    traits = _draw_traits(rng)
    # Member checks leave a slender frame little room to yield, so half the frames go without.
    traits = replace(traits, **{"member_checks": rng.random() < 0.5} | fixed)
    nodes, members = frame_shape(rng, traits.redundancy, traits.group_count)
    case_count = int(rng.integers(2, 4))
    return _complete(rng, traits, nodes, members, frame_loads(rng, members, case_count), case_count)


def _pick(rng, options):
    return options[rng.integers(len(options))]


def _draw_traits(rng):
    return Traits(
        space=rng.random() < 0.3,
        redundancy=_pick(rng, (0, 1, 1, 2, 2, 3)),
        group_count=_pick(rng, (2, 3, 3, 4)),
        limit_states=_pick(rng, _STRENGTH_ROWS),
        serviceability=rng.random() < 0.4,
        self_weight=rng.random() < 0.4,
        member_checks=rng.random() < 0.7,
        objective=_pick(rng, ("mass", "mass", "cost", "resistance")),
        plastic_strain_limit=_pick(rng, (15.0, 15.0, 0.5, math.inf)),
        brittle_group=rng.random() < 0.15,
        overloaded=rng.random() < 0.05,
        target_utilisation=0.9 if rng.random() < 0.1 else 1.0,
        energy_bound=rng.random() < 0.1,
        dissipation_limit=rng.random() < 0.1,
        size_rules=rng.random() < 0.1,
        max_sections=rng.random() < 0.1,
        joints=rng.random() < 0.1,
    )


def _complete(rng, traits, nodes, members, loads, case_count):
    kinds = [_pick(rng, ("permanent", "variable", "variable"))]
    kinds += [_pick(rng, ("variable", "variable", "reversing")) for _ in range(case_count - 1)]
    kinds += ["permanent"] * traits.self_weight
    model = Model(
        groups=_groups(rng, traits, bends=members[0].kind == "beam"),
        cases=tuple(case(f"c{index}", kind) for index, kind in enumerate(kinds)),
        loads=loads,
        combinations=_combinations(rng, traits, case_count),
        nodes=nodes,
        members=members,
        settings=Settings(
            objective=traits.objective,
            member_checks=traits.member_checks,
            gamma_m1=_pick(rng, (1.0, 1.1)),
            self_weight_case=case_count if traits.self_weight else None,
            plastic_strain_limit=traits.plastic_strain_limit,
            target_utilisation=traits.target_utilisation,
        ),
    )
    sized = _roughly_sized(model)
    model = replace(model, groups=_thinned(rng, traits, model.groups, sized))
    if traits.overloaded:
        model = replace(model, loads=tuple(replace(one, value=3 * one.value) for one in loads))
    if traits.serviceability:
        model = _with_limits(rng, model, sized)
    return _with_plastic_limits(rng, traits, _with_rules(rng, traits, model))


def _groups(rng, traits, bends):
    """With whole catalogs, and a heavy material so that self weight counts."""
    groups, shared = [], _pick(rng, CATALOGS[:4])
    for index in range(traits.group_count):
        material = GRADES[_pick(rng, ("S235", "S355", "S355", "S460"))]
        material = replace(material, price_per_kg=rng.uniform(1.0, 2.0))
        if traits.self_weight:
            material = replace(material, density=material.density * _pick(rng, (1, 30, 100)))
        names = [shared] if traits.joints else rng.choice(CATALOGS, 2, replace=False)
        listed = sorted((s for name in names for s in builtin_catalog(name)), key=lambda s: s.area)
        if bends and rng.random() < 0.8:
            # Only a class 1 section forms a hinge.
            listed = [s for s in listed if s.height <= 24 * s.thickness]
        plastic = not (traits.brittle_group and index == 0)
        factor = _pick(rng, (1.0, 1.0, 1.0, 0.8))
        groups.append(
            Group(f"g{index}", material, tuple(listed), plastic=plastic, strength_factor=factor)
        )
    return tuple(groups)


def _combinations(rng, traits, case_count):
    """Each later row of strength leaves one case out. An elastic row among others is lighter."""
    rows = []
    for index, limit_state in enumerate(traits.limit_states):
        factors = rng.choice([1.0, 1.35, 1.5], case_count)
        if index and case_count > 1:
            factors[rng.integers(case_count)] = 0.0
        if limit_state == "elastic" and index:
            factors *= 0.7
        weight = [1.35] * traits.self_weight
        rows.append(Combination(f"C{index}", limit_state, (*factors.tolist(), *weight)))
    if traits.serviceability:
        rows.append(Combination("SLS", "serviceability", (1.0,) * len(rows[0].factors)))
    return tuple(rows)


def _roughly_sized(model):
    """Two rounds of picking the first section that carries the elastic forces."""
    structure = assemble(model)
    design = [group.candidates[len(group.candidates) // 3] for group in model.groups]
    unstressed = np.zeros((structure.point_count, 2))

    def carries(family, group, section, envelopes):
        domain = family.domain(group, section, envelopes)
        if any((domain.demand(e, unstressed)[0] > domain.resistance).any() for e in envelopes):
            return False
        checks = family.member_checks(group, section, "elastic", envelopes, unstressed)
        return not any(findings.failing().any() for findings in checks)

    for _ in range(2):
        analysis = Analysis(structure, tuple(design))
        envelopes = [analysis.envelope(box) for box in structure.boxes()]
        for family, group in structure.parts:
            listed = model.groups[group].candidates[4::7]
            fitting = (s for s in listed if carries(family, group, s, envelopes))
            design[group] = next(fitting, listed[-1])
    return tuple(design)


def _thinned(rng, traits, groups, sized):
    """A few candidates around each rough size, the last well above it."""
    count, lists = _CANDIDATES_PER_GROUP[len(groups)], []
    for group, rough in zip(groups, sized, strict=True):
        shares = np.geomspace(0.65, 1.2, count - 1) * rng.uniform(0.96, 1.04, count - 1)
        listed = list(group.candidates)
        picked = []
        for area in rough.area * np.append(shares, 1.7):
            picked.append(min(listed, key=lambda section: abs(section.area - area)))
            listed.remove(picked[-1])
        lists.append(picked)
    if traits.max_sections or traits.size_rules:
        # Two groups can share a size only if they list one.
        small, large = sorted(range(len(groups)), key=lambda index: sized[index].area)[-2:]
        lists[small] = list(dict.fromkeys([*lists[small][1:-1], *lists[large][-2:]]))
    if traits.objective == "cost":
        lists = [[_priced(rng, section) for section in listed] for listed in lists]
    return tuple(
        replace(group, candidates=tuple(sorted(listed, key=lambda section: section.area)))
        for group, listed in zip(groups, lists, strict=True)
    )


def _priced(rng, section):
    return replace(section, price_per_metre=7850 * section.area * rng.uniform(1.0, 2.0))


def _with_limits(rng, model, sized):
    """Limits near the largest displacements of the rough design, so that they often bind."""
    structure = assemble(model)
    envelope = Analysis(structure, sized).envelope(structure.boxes()[-1], "displacements")
    largest = np.maximum(envelope.upper(), -envelope.lower())
    limits = []
    for dof in np.argsort(-largest)[: rng.integers(1, 3)].tolist():
        node, direction = structure.dofs.locate(dof)
        size = float(largest[dof]) * rng.uniform(0.8, 1.2)
        if direction != "rz":
            limits.append(Limit(direction, -size, size * _pick(rng, (1.0, 1.0, 1.5)), node))
    for index, member in enumerate(model.members):
        if member.kind == "beam" and member.group == 1:
            probed = assemble(replace(model, limits=(Limit("y", -1.0, 1.0, member=index),)))
            sag = Analysis(probed, sized).envelope(probed.boxes()[-1], "probes")
            size = float(np.maximum(sag.upper(), -sag.lower()).max()) * rng.uniform(0.9, 1.5)
            limits.append(Limit("y", -size, size, member=index))
    return replace(model, limits=tuple(limits))


def _with_rules(rng, traits, model):
    middle = [group.candidates[len(group.candidates) // 2] for group in model.groups]
    small, large = np.argsort([section.area for section in middle])[-2:].tolist()
    if traits.size_rules:
        size = _pick(rng, ("width", "height", "thickness", "area"))
        terms = (SizeTerm(1.0, large, size), SizeTerm(-_pick(rng, (1.0, 1.2)), small, size))
        model = replace(model, size_rules=(SizeRule("rule", terms),))
    if traits.joints:
        model = replace(model, joints=(Joint(large, small, _pick(rng, "TXK")),))
    if traits.max_sections:
        model = replace(model, settings=replace(model.settings, max_sections=len(middle) - 1))
    return model


def _with_plastic_limits(rng, traits, model):
    """Below what the optimum without them uses, if it yields."""
    if not (traits.energy_bound or traits.dissipation_limit):
        return model
    structure = assemble(model)
    design = enumerate_optimum(structure).design
    states = () if design is None else verify(structure, design).states
    if traits.energy_bound:
        energy = sum(state.residual.energy for state in states if state.limit_state == "shakedown")
        bound = EnergyBound(energy * rng.uniform(0.1, 0.9) or 1.0)
        model = replace(model, settings=replace(model.settings, energy_bound=bound))
    if traits.dissipation_limit:
        work = max(map(dissipation, states), default=0.0) * rng.uniform(0.1, 0.9) or 10.0
        rows = [
            replace(row, dissipation_limit=work)
            if row.limit_state in ("shakedown", "collapse")
            else row
            for row in model.combinations
        ]
        model = replace(model, combinations=tuple(rows))
    return model
