"""The part of a program that picks one section for each group, within the rules of building."""

import numpy as np

from catalog_design.arrays import Bools, Floats, Ints, largest_per_label, sparse_from
from catalog_design.mechanics.checks import TOLERANCE
from catalog_design.model import Joint, SizeRule
from catalog_design.search.candidates import Candidates, Choice
from catalog_design.solvers.program import ProgramBuilder
from catalog_design.verify.buildability import joint_holds


def add_selection(
    builder: ProgramBuilder, candidates: Candidates, allowed: Bools, integer: bool = True
) -> Ints:
    """Add a variable for each allowed candidate, in flat order, that is 1 where it is chosen.

    The objective is the design's cost over `cost_scale`. The rows admit just the designs that
    pass the verifier's size rules, count of sections and joint ranges.
    """
    model, positions = candidates.structure.model, np.flatnonzero(allowed)
    cost = candidates.cost[positions] / cost_scale(candidates, allowed)
    selection = builder.add_variables(len(positions), 0.0, 1.0, cost, integer)
    shape = (candidates.group_count, len(positions))
    members = sparse_from(np.ones(1), candidates.group[positions], np.arange(shape[1]), shape)
    builder.add_rows([(members, selection)], 1.0, 1.0)
    for rule in model.size_rules:
        _add_size_rule(builder, candidates, positions, selection, rule)
    for joint in model.joints:
        _add_joint(builder, candidates, positions, selection, joint)
    if model.settings.max_sections is not None:
        _add_section_count(builder, candidates, positions, selection, model.settings.max_sections)
    return selection


def cost_scale(candidates: Candidates, allowed: Bools) -> float:
    """The cost that an objective of one stands for: that of the cheapest allowed sections."""
    cost, group = candidates.cost[allowed], candidates.group[allowed]
    return float(cost[largest_per_label(-cost, group)].sum() or cost.max(initial=0) or 1.0)


def read_choice(candidates: Candidates, allowed: Bools, selected: Floats) -> Choice:
    """The design that the values of the selection variables stand for."""
    positions = np.flatnonzero(allowed)
    return tuple(positions[largest_per_label(selected, candidates.group[positions])].tolist())


def selected_by(allowed: Bools, choice: Choice) -> Floats:
    """The values of the selection variables that stand for a design."""
    return np.isin(np.flatnonzero(allowed), choice).astype(float)


def exclude_choice(
    builder: ProgramBuilder, allowed: Bools, selection: Ints, choice: Choice
) -> None:
    """Add a row that cuts off this design and no other."""
    builder.add_rows([(selected_by(allowed, choice)[None], selection)], upper=len(choice) - 1.0)


def _add_size_rule(
    builder: ProgramBuilder,
    candidates: Candidates,
    positions: Ints,
    selection: Ints,
    rule: SizeRule,
) -> None:
    """The positive terms add up to at most the negative ones, widened by the tolerance."""

    def widened(values: Floats) -> Floats:
        return np.where(values < 0, values * (1 + TOLERANCE), values)

    row = np.zeros(len(positions))
    for term in rule.terms:
        own = candidates.group[positions] == term.group
        sizes = [candidates.sections[p].dimension(term.dimension) for p in positions[own]]
        row[own] += widened(term.coefficient * np.array(sizes))
    # A section that lacks the dimension fails the rule.
    if (unknown := np.isnan(row)).any():
        builder.add_rows([(unknown[None].astype(float), selection)], upper=0.0)
        row[unknown] = 0.0
    size = np.abs(row).max(initial=0) or 1.0
    builder.add_rows([(row[None] / size, selection)], upper=-widened(-np.array(rule.limit)) / size)


def _add_joint(
    builder: ProgramBuilder, candidates: Candidates, positions: Ints, selection: Ints, joint: Joint
) -> None:
    """A chord is chosen only with one of the braces that fit it, and the other way round."""
    chords, braces = (candidates.group[positions] == group for group in (joint.chord, joint.brace))
    fits = np.zeros((chords.sum(), braces.sum()))
    for row, chord in enumerate(candidates.design(tuple(positions[chords]))):
        for column, brace in enumerate(candidates.design(tuple(positions[braces]))):
            fits[row, column] = joint_holds(candidates.structure.model, joint, chord, brace)
    for own, other, partners in ((chords, braces, fits), (braces, chords, fits.T)):
        terms = [(np.eye(len(partners)), selection[own]), (-partners, selection[other])]
        builder.add_rows(terms, upper=0.0)


def _add_section_count(
    builder: ProgramBuilder, candidates: Candidates, positions: Ints, selection: Ints, most: int
) -> None:
    """Adds a variable for each name, which is 1 where a group with members has that section."""
    groups = [group for _, group in candidates.structure.parts]
    counted = np.isin(candidates.group[positions], groups)
    listed = [candidates.sections[position].name for position in positions[counted]]
    names, name = np.unique(listed, return_inverse=True)
    used = builder.add_variables(len(names), 0.0, 1.0)
    row, one = np.arange(len(name)), np.ones(1)
    chosen = sparse_from(one, row, row, (len(row), len(row)))
    named = sparse_from(-one, row, name, (len(row), len(names)))
    builder.add_rows([(chosen, selection[counted]), (named, used)], upper=0.0)
    builder.add_rows([(np.ones((1, len(names))), used)], upper=float(most))
