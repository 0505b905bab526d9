"""Designs that only just pass, which a bound that is at all too strong would lose."""

from dataclasses import replace

import numpy as np

from catalog_design.mechanics.assembly import assemble, with_combinations
from catalog_design.model import Combination, Member, Model, NodeLoad
from catalog_design.model.catalogs import builtin_catalog
from catalog_design.search.candidates import Candidates
from catalog_design.search.capacities import Capacities
from catalog_design.search.proof.boxes import Boxes
from catalog_design.search.proof.conditions import Conditions
from catalog_design.search.proof.step import take_step
from catalog_design.verify.verifier import passes
from tests.builders import case, group, node, scaled

NO_RULES = {"size_rules": False, "max_sections": False, "joints": False}


def at_its_limit(model, design):
    """The model under loads that the design passes, within 1e-5 of loads that it fails."""
    structure, low, high = assemble(model), 1e-3, 1e3

    def under(factor):
        return with_combinations(structure, scaled(model, factor).combinations)

    if not passes(under(low), design):
        return None
    while high > low * (1 + 1e-5):
        middle = (low * high) ** 0.5
        if passes(under(middle), design):
            low = middle
        else:
            high = middle
    return scaled(model, low)


def braced_girder(seed, limit_state="shakedown"):
    """Two spans of cross-braced panels, whose slender diagonals buckle before a chord yields."""
    rng = np.random.default_rng([seed, 3])
    bays, depth = int(rng.integers(3, 6)), rng.uniform(1.2, 2.5)
    pier = int(rng.integers(1, bays))
    held = {0: "x y", pier: "y", bays: "y"}
    nodes = [node(f"b{i}", 2 * i, 0, held=held.get(i, "")) for i in range(bays + 1)]
    nodes += [node(f"t{i}", 2 * i, depth) for i in range(bays + 1)]
    top, ends = bays + 1, [(i, i + bays + 1, 3) for i in range(bays + 1)]
    for i in range(bays):
        ends += [(i, i + 1, 0), (top + i, top + i + 1, 1), (i, top + i + 1, 2), (top + i, i + 1, 2)]
    tubes = [s for s in builtin_catalog("CHS hot") if 3e-4 < s.area < 25e-4]
    chords = [[s for s in tubes if s.area < most] for most in (8e-4, 25e-4, 25e-4, 25e-4)]
    loads = [NodeLoad(0, top + i, "y", -3e4) for i in range(bays + 1)]
    loads += [NodeLoad(1 + (i > pier), top + i, "y", -rng.uniform(1e4, 6e4)) for i in range(top)]
    model = Model(
        groups=tuple(group(*listed, name=f"g{i}") for i, listed in enumerate(chords)),
        nodes=tuple(nodes),
        members=tuple(Member(str(i), *end) for i, end in enumerate(ends)),
        cases=(case("G"), case("Q1", "variable"), case("Q2", "variable")),
        loads=tuple(loads),
        combinations=(
            Combination("both", limit_state, (1.35, 1.5, 1.5)),
            Combination("lifted", limit_state, (1.0, -0.5, 1.7)),
        )[: 1 + seed % 2],
    )
    weight = 0 if seed % 3 == 0 else None
    return replace(model, settings=replace(model.settings, self_weight_case=weight))


def boxes_around(rng, candidates, choice, count):
    """From nearly the design alone to whole catalogs."""
    distance = np.abs(np.log(candidates.area / candidates.area[list(choice)][candidates.group]))
    widths = 10 ** rng.uniform(-2, 0.5, (count, 1)) * rng.random((count, candidates.group_count))
    masks = (distance <= widths[:, candidates.group]) & (rng.random((count, len(distance))) < 0.7)
    masks[:, list(choice)] = True
    return masks


def loses_a_critical_design(model, seed):
    """Follow random boxes down to a design that only just passes. True if one drops it."""
    rng = np.random.default_rng(seed)
    candidates = Candidates.of(assemble(model))
    choice = rng.integers(candidates.start[:-1], candidates.start[1:])
    model = at_its_limit(model, design := candidates.design(tuple(choice)))
    if model is None:
        return False
    candidates = Candidates.of(assemble(model))
    # Other loads may leave other candidates able to carry their own weight.
    lists = [candidates.sections[candidates.of_group(index)] for index in range(len(design))]
    choice = candidates.start[:-1] + [
        own.index(one) for own, one in zip(lists, design, strict=True)
    ]
    conditions, cost = Conditions(Capacities.of(candidates)), candidates.cost[choice].sum()
    lighter = np.maximum(choice - rng.integers(0, 3, (4, len(choice))), candidates.start[:-1])
    conditions.learn(lighter, tries=3)
    if conditions.learn(choice[None], tries=1)[0] or not len(conditions.survivors(choice[None])):
        return True
    masks = boxes_around(rng, candidates, choice, 12)
    boxes = Boxes.unbounded(masks, conditions.responder.blocks.count)
    while len(boxes):
        step = take_step(conditions, boxes, cost * (1 + 1e-9))
        holding = step.children.take(step.children.masks[:, choice].all(axis=1))
        if len(holding) + (step.designs == choice).all(axis=1).sum() != len(boxes):
            return True
        boxes = holding
    return False
