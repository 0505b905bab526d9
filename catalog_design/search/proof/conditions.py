"""All that the box search knows about which designs fail."""

from dataclasses import replace

import numpy as np

from catalog_design.arrays import Bools, Ints
from catalog_design.mechanics.analysis import Analysis
from catalog_design.model import LimitState
from catalog_design.search.capacities import Capacities
from catalog_design.search.proof.brittle import BrittleScreen
from catalog_design.search.proof.cuts import CutPool
from catalog_design.search.proof.dense import ForceMethod
from catalog_design.search.proof.mechanisms import MechanismPool
from catalog_design.search.proof.relief import ReliefFilter
from catalog_design.search.proof.responder import Responder, Trial
from catalog_design.search.proof.rows import ElasticRows
from catalog_design.search.proof.rules import RuleFilter
from catalog_design.search.proof.sparse import DisplacementMethod
from catalog_design.search.proof.tables import Blocks, Columns
from catalog_design.solvers.deadline import checkpoint

_MOST_DENSE_FORCES = 1600
_MOST_DENSE_ENTRIES = 2e7
_MOST_ENCLOSED_ENTRIES = 3e5
_FEWEST_UNTILTED, _SLIGHT_TILT = 200, 1.05
_LEAST_MARGIN = 1e-7
_MOST_MARGIN_FOR_STRUTS = 1e-5


class Conditions:
    """Every condition here is necessary for passing the verifier; none is sufficient.

    A row may pass its limit by `margin`, as a share of its size, before it counts as broken.
    """

    def __init__(self, capacities: Capacities) -> None:
        candidates = capacities.candidates
        self.responder = responder = _responder(capacities)
        self._rules = RuleFilter(candidates)
        shape = (3, candidates.group_count)
        drawn = np.random.default_rng(0).integers(
            candidates.start[:-1], candidates.start[1:], shape
        )
        samples = responder.at(drawn)
        self.margin = _LEAST_MARGIN + 1e3 * _disagreement(responder, drawn[0], samples)
        # One sample does not show what round-off does to the most lopsided design.
        self.margin += (
            1e-15 * responder.blocks.flexibility.max() / responder.blocks.flexibility.min()
        )
        states = responder.columns.ranges
        elastic = [ElasticRows(responder, state, samples) for state in states]
        self._elastic = [rows for rows in elastic if rows.observables.size]
        self._pools: list[MechanismPool] = []
        self.cuts = CutPool(responder)
        self._screens: list[BrittleScreen] = []
        self.reliefs: list[ReliefFilter] = []
        if isinstance(responder, ForceMethod) and not responder.determinate.all():
            # An elastic row needs no mechanisms, but in wide boxes their rows lose far less.
            strength = [state for state in states if state != "serviceability"]
            self._pools = [MechanismPool(responder, state) for state in strength]
            yielding = [state for state in states if responder.columns.yields_in(state)]
            if yielding and self.margin < _MOST_MARGIN_FOR_STRUTS:
                self._watch_struts(responder, yielding)

    def _watch_struts(self, responder: ForceMethod, states: list[LimitState]) -> None:
        """Only where the residual state is known in full: in a truss without earthquakes."""
        capacities = responder.capacities
        quakes = any(case.spectrum for case in capacities.candidates.structure.model.cases)
        tables = None if quakes else capacities.brittle()
        if tables is None or not any(table.any() for table in tables):
            return
        brittle = np.concatenate([table.ravel() for table in tables])
        self._screens = [BrittleScreen(responder, state, brittle) for state in states]
        if responder.bearing_count * len(responder.block_of) <= _MOST_ENCLOSED_ENTRIES:
            self.reliefs = [ReliefFilter(responder, state, brittle) for state in states]

    @property
    def sources(self) -> list[ElasticRows | MechanismPool | CutPool]:
        pools: list[MechanismPool | CutPool] = [*self._pools, self.cuts]
        return [*self._elastic, *(pool for pool in pools if len(pool))]

    @property
    def learning_work(self) -> float:
        return sum(pool.work for pool in self._pools)

    def buildable(self, masks: Bools) -> Bools:
        return masks if self._rules.idle else self._rules.narrowed(masks)

    def survivors(self, choices: Ints) -> Ints:
        """Those of the designs (design, group) that no condition rules out."""
        size = 8 * self.responder.batch_size
        slices = [choices[start : start + size] for start in range(0, len(choices), size)]
        return np.concatenate([choices[:0], *map(self._sifted, slices)])

    def _sifted(self, choices: Ints) -> Ints:
        checkpoint()
        trial, broken = self.responder.at(choices), np.zeros(len(choices), bool)
        for source in self.sources:
            broken |= source.excess(trial, choices) > self.margin
        choices = choices[~broken]
        for screen in self._screens:
            if len(choices):
                choices = choices[~screen.rejects(choices)]
        return choices

    def is_cut_off(self, choice: Ints) -> bool:
        if not len(self.cuts):
            return False
        return bool(
            self.cuts.excess(self.responder.at(choice[None]), choice[None])[0] > self.margin
        )

    def learn(self, choices: Ints, tries: int) -> tuple[bool, int]:
        """Whether a mechanism rules out any of these designs, and how many new ones they show."""
        if not (self._pools and len(choices)):
            return False, 0
        designs = list(zip(self.responder.at(choices).values, choices, strict=True))
        found = [
            pool.learn(*design, tries, self.margin) for pool in self._pools for design in designs
        ]
        return any(broken for broken, _ in found), sum(new for _, new in found)


def _responder(capacities: Capacities) -> Responder:
    structure = capacities.candidates.structure
    blocks, columns = Blocks.of(capacities.candidates), Columns.of(structure)
    if not any(map(columns.yields_in, columns.ranges)) and _is_tilt_slight(capacities):
        columns = Columns.of(structure, tilted=False)
    forces = len(blocks.of_force)
    entries = (forces - len(structure.free)) ** 2 * blocks.count
    dense = forces <= _MOST_DENSE_FORCES and entries <= _MOST_DENSE_ENTRIES
    method = ForceMethod if dense or not len(structure.free) else DisplacementMethod
    return method(capacities, blocks, columns)


def _is_tilt_slight(capacities: Capacities) -> bool:
    """Whether a large truss is better bounded without its tilts, which multiply the load columns
    and break its symmetry. That is so if they add little to any group's largest force.
    """
    candidates, structure = capacities.candidates, capacities.candidates.structure
    if structure.has_beams or not structure.tilt or structure.point_count < _FEWEST_UNTILTED:
        return False
    middling = tuple(((candidates.start[:-1] + candidates.start[1:] - 1) // 2).tolist())
    analysis = Analysis(structure, candidates.design(middling))
    peaks = np.zeros((2, candidates.group_count))
    for box in structure.boxes():
        for own, sway in zip(peaks, (0, box.sway), strict=True):
            envelope = analysis.envelope(replace(box, sway=sway), "forces")
            np.maximum.at(own, structure.force_group, np.abs(envelope.middle()) + envelope.swing())
    return bool((peaks[1] <= _SLIGHT_TILT * peaks[0]).all())


def _disagreement(responder: Responder, choice: Ints, samples: Trial) -> float:
    """Between the first sample's demands and the verifier's own, relative to the largest."""
    capacities = responder.capacities
    structure = capacities.candidates.structure
    analysis = Analysis(structure, capacities.candidates.design(tuple(choice.tolist())))
    mix = samples.scale[0][:, None] * responder.columns.share
    resultants = analysis.respond(structure.elements.loads @ mix, mix).resultants
    demands = np.einsum("nic,ni->cn", resultants[capacities.point], capacities.direction)
    error = np.abs(samples.values[0, :, : responder.bearing_count] - demands).max(initial=0)
    return float(error / max(np.abs(demands).max(initial=0), 1e-300))
