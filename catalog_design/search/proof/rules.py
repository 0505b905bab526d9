"""Strike out candidates that the buildability rules leave no partner for."""

from collections import defaultdict

import numpy as np

from catalog_design.arrays import Bools, Floats
from catalog_design.mechanics.checks import TOLERANCE
from catalog_design.model import Joint, SizeRule
from catalog_design.search.candidates import Candidates
from catalog_design.verify.buildability import joint_holds


class RuleFilter:
    def __init__(self, candidates: Candidates) -> None:
        self._candidates = candidates
        model = candidates.structure.model
        self._most_sections = model.settings.max_sections
        names = [section.name for section in candidates.sections]
        self._name = np.unique(names, return_inverse=True)[1]
        self._used = sorted({group for _, group in candidates.structure.parts})
        self._sums: list[tuple[Floats, float]] = []
        # A table per pair of groups sees that two rules make an equality; their sums would not.
        self._pairs: dict[tuple[int, int], Bools] = defaultdict(lambda: np.array(True))
        for rule in model.size_rules:
            self._add_rule(rule)
        for joint in model.joints:
            self._add_joint(joint)

    @property
    def idle(self) -> bool:
        return not (self._sums or self._pairs or self._most_sections)

    def _add_rule(self, rule: SizeRule) -> None:
        candidates = self._candidates
        values = np.zeros(len(candidates.sections))
        for term in rule.terms:
            own = candidates.of_group(term.group)
            sizes = np.array([s.dimension(term.dimension) for s in candidates.sections[own]])
            values[own] += term.coefficient * sizes - 2 * TOLERANCE * np.abs(
                term.coefficient * sizes
            )
        limit = rule.limit + 2 * TOLERANCE * abs(rule.limit)
        groups = sorted({term.group for term in rule.terms})
        if len(groups) == 2:
            one, other = (values[candidates.of_group(group)] for group in groups)
            pair = groups[0], groups[1]
            self._pairs[pair] = self._pairs[pair] & (one[:, None] + other <= limit)
        else:
            self._sums.append((values, limit))

    def _add_joint(self, joint: Joint) -> None:
        sections, of_group = self._candidates.sections, self._candidates.of_group
        chords, braces = sections[of_group(joint.chord)], sections[of_group(joint.brace)]
        model = self._candidates.structure.model
        fits = np.array([[joint_holds(model, joint, c, b) for b in braces] for c in chords])
        pair = joint.chord, joint.brace
        self._pairs[pair] = self._pairs[pair] & fits

    def narrowed(self, masks: Bools) -> Bools:
        """A group that is left empty shows that the box holds no buildable design."""
        candidates, masks = self._candidates, masks.copy()
        for (one, other), fits in self._pairs.items():
            first, second = candidates.of_group(one), candidates.of_group(other)
            table = fits.astype(np.float32)
            masks[:, first] &= masks[:, second].astype(np.float32) @ table.T > 0
            masks[:, second] &= masks[:, first].astype(np.float32) @ table > 0
        for values, limit in self._sums:
            least = np.minimum.reduceat(
                np.where(masks, values, 1e30), candidates.start[:-1], axis=1
            )
            masks &= values - least[:, candidates.group] <= limit - least.sum(axis=1)[:, None]
        if self._most_sections is not None:
            self._limit_variety(masks, self._most_sections)
        return masks

    def _limit_variety(self, masks: Bools, most: int) -> None:
        """Groups with no section in common need one each; if that uses all, the rest must share."""
        candidates, box = self._candidates, np.arange(len(masks))
        names = np.zeros((len(masks), len(self._used), self._name.max() + 1), bool)
        for place, group in enumerate(self._used):
            own = candidates.of_group(group)
            for_box, item = np.nonzero(masks[:, own])
            names[for_box, place, self._name[own][item]] = True
        taken, needed = np.zeros_like(names[:, 0]), np.zeros(len(masks), np.intp)
        for place in np.argsort(names.sum(axis=2), axis=1, kind="stable").T:
            apart = ~(names[box, place] & taken).any(axis=1)
            taken |= names[box, place] & apart[:, None]
            needed += apart
        exempt = ~np.isin(candidates.group, self._used)
        masks &= (needed < most)[:, None] | taken[:, self._name] | exempt
        masks[needed > most] = False
