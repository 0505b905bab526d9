"""What the steps of one local search share, and what they have learnt."""

from functools import cached_property

import numpy as np

from catalog_design.arrays import Bools
from catalog_design.search.candidates import Choice
from catalog_design.search.capacities import Capacities
from catalog_design.search.ledger import Ledger
from catalog_design.search.local.base import Base
from catalog_design.search.local.frozen import bearings_suffice
from catalog_design.verify.checks.load_path import ON_THE_WAY
from catalog_design.verify.first_loading import FIRST_LOADING
from catalog_design.verify.verifier import guiding_verdict

# The verifier's time goes roughly with check points times load boxes.
_TRIAL_WORK = 10_000


class Context:
    """`visited` says of each verified design whether it passed. `unaided` marks the elements that
    have failed on first loading or on the way, and must from then on do without residual forces.
    `trials` is how many designs can be verified in about the time of one step.
    """

    def __init__(self, ledger: Ledger, capacities: Capacities) -> None:
        self.ledger = ledger
        self.capacities = capacities
        self.candidates = ledger.candidates
        self.structure = ledger.candidates.structure
        self.bearings_suffice = bearings_suffice(capacities)
        self.visited: dict[Choice, bool] = {}
        self.unaided = np.zeros(len(self.structure.element_names), bool)
        work = self.structure.point_count * len(ledger.governing_boxes)
        self.trials = int(np.clip(_TRIAL_WORK // work, 3, 30))
        self._brittle: dict[int, Bools] = {}

    @property
    def is_plain(self) -> bool:
        """Whether no rule of building ties the groups, and the user has asked for no solver."""
        model = self.structure.model
        ruled = model.size_rules or model.joints or model.settings.max_sections is not None
        return not ruled and self.ledger.options.solver is None

    def visit(self, choice: Choice) -> Base:
        """Verify a design, and offer it if it is a gain."""
        verdict = guiding_verdict(self.structure, self.candidates.design(choice))
        self.visited[choice] = verdict.passed
        if verdict.passed and self.candidates.cost_of(choice) < self.ledger.cost:
            self.ledger.offer(choice, verdict)
        for findings in verdict.failures:
            if findings.combination.endswith((FIRST_LOADING, ON_THE_WAY)):
                self.unaided[findings.element[findings.element >= 0]] = True
        return Base.verified(self.candidates, choice, verdict)

    def brittle(self, position: int) -> Bools:
        """Which bearings of a candidate's group are known never to yield with it."""
        if position not in self._brittle:
            group = int(self.candidates.group[position])
            section, flags = self.candidates.sections[position], [np.zeros(0, bool)]
            for family in self.structure.families:
                if group in family.groups:
                    if (known := family.brittle(group, section)) is None:
                        domain = family.domain(group, section, ())
                        known = ~np.isin(family.bearings(group)[0], domain.point[domain.ductile])
                    flags.append(known)
            self._brittle[position] = np.concatenate(flags)
        return self._brittle[position]

    @cached_property
    def efficient(self) -> Bools:
        """Leaves out a beam's or a plate's section where another is no dearer, and is as stiff,
        strong and ductile. A rule of building may ask for any section, so its groups keep all.
        """
        candidates, model = self.candidates, self.structure.model
        flags = np.ones(len(candidates.sections), bool)
        ruled = {term.group for rule in model.size_rules for term in rule.terms}
        ruled |= {group for joint in model.joints for group in (joint.chord, joint.brace)}
        states = [c.limit_state for c in model.combinations if c.limit_state != "serviceability"]
        if model.settings.max_sections is not None or not states:
            return flags
        for group in set(np.flatnonzero(self.structure.group_bending_size).tolist()) - ruled:
            own, reach = candidates.of_group(group), self.capacities.reach(states[0])[group]
            ductile = [not self.brittle(position).all() for position in range(own.start, own.stop)]
            strength = (reach / reach.max(axis=1, keepdims=True)).mean(axis=0)
            merits = np.array([-candidates.cost[own], candidates.inertia[own], strength, ductile])
            gains = merits[:, :, None] - merits[:, None, :]
            flags[own] = ~((gains >= 0).all(axis=0) & (gains > 0).any(axis=0)).any(axis=0)
        return flags

    def may_yield(self, nearby: Bools) -> Bools:
        """Which bearings could yield with one of these candidates."""
        flags = np.zeros(len(self.capacities.point), bool)
        for position in np.flatnonzero(nearby).tolist():
            own = self.capacities.of_group(int(self.candidates.group[position]))
            flags[own] |= ~self.brittle(position)
        return flags
