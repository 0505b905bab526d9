"""Members that must answer for the compression in another member.

A brace with no force of its own still has to hold its chord in line. And where the section of a
chord changes between two braced nodes, its weakest part buckles under the largest force.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations
from weakref import WeakKeyDictionary

import numpy as np

from catalog_design.arrays import Floats, Ints, largest_per_label, sparse_from
from catalog_design.codes.sway import BRACING_SHARE
from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.buckling import Buckling
from catalog_design.mechanics.checks import TOLERANCE, Findings, Rule
from catalog_design.mechanics.elements.bar import strut_resistance
from catalog_design.mechanics.envelope import LoadBox
from catalog_design.mechanics.structure import Structure
from catalog_design.model import Section
from catalog_design.model.design_members import IN_LINE
from catalog_design.verify.checks.check import ForceLimit, StructureCheck
from catalog_design.verify.solution import Solution
from catalog_design.verify.states import largest_compression

BRACING_FORCE = Rule("bracing force", "EN 1993-1-1 5.3.3(4)", "N")
STEPPED_CHORD = Rule("buckling between braced nodes", "EN 1993-1-1 6.3.1", "N")

# Which braces are idle must not depend on the design, so it is asked of this section throughout.
_REFERENCE = Section("reference", "custom", area=3e-3, iy=1e-5)
# A case that adds less than this share to a chord's compression may as well be absent.
_SLIGHT_CASE = 0.1
_HEAVIEST_ROWS = 12


@dataclass(frozen=True)
class Duties:
    """Each `member` must resist, as a strut, a `share` of the compression in an `other`."""

    rule: Rule
    member: Ints
    other: Ints
    share: Floats

    def resistances(self, analysis: Analysis) -> Floats:
        structure, found = analysis.structure, np.zeros(len(self.member))
        groups = structure.element_group[self.member]
        for group in np.unique(groups).tolist():
            own = self.member[groups == group]
            found[groups == group] = _resistance(structure, own, group, analysis.design[group])
        return found


class Bracing(StructureCheck):
    def __init__(self) -> None:
        self._known: WeakKeyDictionary[Structure, list[Duties]] = WeakKeyDictionary()

    def applies(self, structure: Structure) -> bool:
        return bool(structure.model.members) and structure.model.settings.member_checks

    def duties(self, structure: Structure) -> list[Duties]:
        if structure not in self._known:
            listed = [(STEPPED_CHORD, list(_stepped_chords(structure)))]
            if structure.model.settings.checks_whole_structure:
                listed.append((BRACING_FORCE, list(_idle_braces(structure))))
            self._known[structure] = [
                Duties(rule, *map(np.array, zip(*rows, strict=True)))
                for rule, rows in listed
                if rows
            ]
        return self._known[structure]

    def watched_members(self, structure: Structure) -> Ints:
        return np.concatenate([np.zeros(0, np.intp), *(d.other for d in self.duties(structure))])

    def evaluate(self, solution: Solution) -> Iterator[Findings]:
        """Residual forces may add to a compression, and are not counted on to lessen it."""
        structure = solution.analysis.structure
        for duties in self.duties(structure):
            resistance = duties.resistances(solution.analysis)
            for state in solution.states:
                left = np.minimum(state.residual.resultants, 0.0)
                for envelope in state.envelopes:
                    alone = state.at_a_moment(envelope, replace(state.residual, resultants=left))
                    demand = duties.share * largest_compression(structure, [alone])[duties.other]
                    worst = largest_per_label(demand, duties.member)
                    name, members = envelope.combination.name, duties.member[worst]
                    yield Findings(duties.rule, name, members, demand[worst], resistance[worst])

    def necessary_conditions(
        self, buckling: Buckling, rows: Sequence[LoadBox], used: float
    ) -> Iterator[ForceLimit]:
        """The check itself, for the worst member of each group."""
        analysis, structure = buckling.analysis, buckling.analysis.structure
        boxes = [buckling.compression(box) for box in rows]
        allowance = structure.model.settings.target_utilisation * (1 + TOLERANCE)
        for duties in self.duties(structure) if boxes else ():
            usage = np.array([box.upper()[duties.other] for box in boxes]) * duties.share
            usage /= allowance * duties.resistances(analysis)
            groups = structure.element_group[duties.member]
            for row in largest_per_label(usage.max(axis=0), groups).tolist():
                if usage[worst := int(usage[:, row].argmax()), row] > used:
                    yield ForceLimit(
                        boxes[worst].governing_factors()[duties.other[row]],
                        duties.other[[row]],
                        duties.share[[row]] / allowance,
                        (int(groups[row]),),
                        partial(_capacity, structure, duties.member[[row]]),
                    )


def _resistance(structure: Structure, members: Ints, group: int, section: Section) -> Floats:
    model, lengths = structure.model, structure.members.buckling_lengths[members]
    return strut_resistance(model, model.groups[group], section, lengths).resistance


def _capacity(structure: Structure, member: Ints, group: int, section: Section) -> float:
    return float(_resistance(structure, member, group, section)[0])


def _stepped_chords(structure: Structure) -> Iterator[tuple[int, int, float]]:
    """Beams that buckle together have each other's force in their own checks."""
    members = structure.model.members
    for line in structure.members.out_of_plane if structure.members.unbraced else ():
        for one, other in combinations(line.elements, 2):
            pair = members[one], members[other]
            if pair[0].group != pair[1].group and not pair[0].kind == pair[1].kind == "beam":
                yield from ((one, other, 1.0), (other, one, 1.0))


def _idle_braces(structure: Structure) -> Iterator[tuple[int, int, float]]:
    """At each node that a compressed chord runs through, the pin-ended members that hold it where
    neither a support nor a loaded member does. They share the bracing force as springs would.
    """
    geometry, dofs = structure.geometry, structure.dofs
    if not geometry.is_pinned.any():
        return
    axes = np.eye(dofs.positions.shape[1])
    for (node, chord), braces in _idle_pairs(structure).items():
        met = np.array(structure.members.meeting[node])
        away = dofs.positions[geometry.ends[met].sum(axis=1) - node] - dofs.positions[node]
        away /= geometry.lengths[met, None]
        along = away @ away[met == chord][0]
        if along.min() < -IN_LINE:
            idle = np.isin(met, braces) & (np.abs(along) < IN_LINE)
            holding = np.vstack([away[~idle], axes[dofs.held[node, : len(axes)]]])
            _, sizes, directions = np.linalg.svd(holding)
            free = directions[int((sizes > np.sqrt(1 - IN_LINE**2)).sum()) :]
            if idle.any() and len(free):
                shares = np.linalg.norm(np.linalg.pinv(away[idle] @ free.T, 1e-3), axis=0)
                for brace, share in zip(met[idle].tolist(), shares.tolist(), strict=True):
                    yield brace, chord, BRACING_SHARE * share


def _idle_pairs(structure: Structure) -> dict[tuple[int, int], list[int]]:
    """By node and compressed member, the pin-ended members there whose own force can be less than
    the bracing force while that member is near its largest compression.
    """
    geometry, patterns = structure.geometry, structure.patterns
    rows = [row for row in structure.model.combinations if row.limit_state != "serviceability"]
    if not rows:
        return {}
    analysis = Analysis(structure, (_REFERENCE,) * len(structure.model.groups))
    by_case = -analysis.response().forces[geometry.axial]
    # A brace's own weight is no measure of what it can carry.
    mix = patterns.mix(analysis.design) * (patterns.group < 0)[:, None]
    applied = analysis.respond(structure.elements.loads @ mix, mix).forces[geometry.axial]
    low, high = np.array(
        [(b.low, b.high) for b in structure.boxes(rows) if b.sway in (0, 1)]
    ).transpose(1, 0, 2)
    peaks = (by_case @ (high + low).T + np.abs(by_case) @ (high - low).T) / 2
    ends = geometry.ends.ravel()
    at_node = sparse_from(np.ones(1), np.arange(len(ends)), ends, (len(ends), ends.max() + 1))
    one, other = (at_node @ at_node.T).nonzero()
    node, chord, brace = ends[one], one // 2, other // 2
    idle, largest = np.zeros(len(node), bool), peaks.max(axis=1)
    for row in np.argsort(-peaks, axis=1, kind="stable").T[:_HEAVIEST_ROWS]:
        compression, spread = peaks[np.arange(len(row)), row], (high - low)[row]
        is_free = np.abs(by_case) * spread < _SLIGHT_CASE * compression[:, None]
        middle = np.where(
            is_free, (high + low)[row] / 2, np.where(by_case > 0, high[row], low[row])
        )
        least = np.abs((applied[brace] * middle[chord]).sum(axis=1))
        least -= (np.abs(applied[brace]) * (is_free * spread / 2)[chord]).sum(axis=1)
        is_near = compression > largest / 2
        idle |= is_near[chord] & (np.maximum(least, 0) < BRACING_SHARE * compression[chord])
    idle &= geometry.is_pinned[brace]
    found = defaultdict(list)
    for *key, member in np.column_stack([node, chord, brace])[idle].tolist():
        found[key[0], key[1]].append(member)
    return dict(sorted(found.items()))
