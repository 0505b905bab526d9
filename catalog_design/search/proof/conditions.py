"""All that the box search knows about which designs fail."""

import numpy as np

from catalog_design.arrays import Bools, Ints
from catalog_design.search.capacities import Capacities
from catalog_design.search.proof.brittle import BrittleScreen
from catalog_design.search.proof.dense import ForceMethod
from catalog_design.search.proof.mechanisms import MechanismPool
from catalog_design.search.proof.responder import Responder
from catalog_design.search.proof.rows import ElasticRows
from catalog_design.search.proof.rules import RuleFilter
from catalog_design.search.proof.tables import Blocks, Columns

import os


class Conditions:
    """Every condition here is necessary for passing the verifier; none is sufficient."""

    def __init__(self, capacities: Capacities) -> None:
        candidates = capacities.candidates
        columns = Columns.of(candidates.structure)
        self.responder: Responder = ForceMethod(capacities, Blocks.of(candidates), columns)
        self.rules = RuleFilter(candidates)
        self.margin = 1e-8
        shape = (3, candidates.group_count)
        drawn = np.random.default_rng(0).integers(
            candidates.start[:-1], candidates.start[1:], shape
        )
        samples = self.responder.at(drawn)
        elastic = [ElasticRows(self.responder, state, samples) for state in columns.ranges]
        self._elastic = [rows for rows in elastic if rows.observables.size]
        self.pools: list[MechanismPool] = []
        self._brittle = None
        if isinstance(self.responder, ForceMethod) and not self.responder.determinate.all():
            states = [
                state
                for state in columns.ranges
                if columns.yields_in(state) or (state == "elastic" and os.environ.get("EP"))
            ]
            self.pools = [MechanismPool(self.responder, state) for state in states]
            if "shakedown" in states and (brittle := capacities.brittle()) is not None:
                self._brittle = BrittleScreen(self.responder, brittle)

    @property
    def sources(self) -> list[ElasticRows | MechanismPool]:
        return [*self._elastic, *(pool for pool in self.pools if len(pool))]

    def survivors(self, choices: Ints) -> Ints:
        """Those of the designs (design, group) that no condition rules out."""
        trial = self.responder.at(choices)
        open_ = np.ones(len(choices), bool)
        for source in self.sources:
            open_ &= source.excess(trial, choices) <= self.margin
        choices = choices[open_]
        if self._brittle is not None and len(choices):
            choices = choices[~self._brittle.rejects(self.responder.at(choices), choices)]
        return choices

    def learn(self, choices: Ints) -> Bools:
        """Look for new mechanisms at these designs. Return which ones a mechanism rules out."""
        ruled_out = np.zeros(len(choices), bool)
        if self.pools and len(choices):
            trial = self.responder.at(choices)
            for pool in self.pools:
                for design in range(len(choices)):
                    known = (
                        len(pool) and pool.excess(trial.take(design), choices[[design]])[0] > 1e-6
                    )
                    if not known and pool.learn(trial.values[design], choices[design]):
                        ruled_out[design] = True
                        pool.stack()
        return ruled_out
