"""Limits on how much a design yields: ductility, dissipation and residual energy."""

from collections.abc import Iterator, Sequence

import numpy as np

from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.checks import Findings, Rule
from catalog_design.mechanics.envelope import Envelope
from catalog_design.model import Combination, Model
from catalog_design.verify.states import State

DISSIPATION = Rule("dissipation", "Benfratello et al., 8l and 8m", "J", targeted=False)
RESIDUAL_ENERGY = Rule("residual energy", "Movahedi Rad 2018, 11 to 13", "J", targeted=False)


def ductility_findings(analysis: Analysis, state: State) -> Iterator[Findings]:
    """On the worst of all valid plastic deformations."""
    flow, structure = state.residual.flow, analysis.structure
    if flow is None:
        return
    residual = state.residual.resultants
    for family in structure.families:
        yield from family.yield_checks(analysis.design, state.envelopes, residual, flow.point)
        for gauges in family.gauges(analysis.design, structure.point_count):
            effects = gauges.matrix @ flow.units.strains
            moved = np.flatnonzero(abs(effects).sum(axis=1))
            if moved.size:
                dense = effects[moved].toarray()
                size = flow.largest(np.vstack([dense, -dense])).reshape(2, -1).max(axis=0)
                element, limit = gauges.element[moved], gauges.limit[moved]
                yield Findings(gauges.rule, state.name, element, size, limit)


def dissipation(state: State) -> float:
    """The most plastic work that can lie behind the state's residual forces."""
    flow = state.residual.flow
    return 0.0 if flow is None else float(flow.largest(np.ones((1, len(flow.point))))[0])


def dissipating_sets(model: Model, envelopes: Sequence[Envelope]) -> list[tuple[int, ...]]:
    """Given an envelope of each state of a row, the states whose plastic work is summed: a corner
    and its mirror image, in which every case that has two senses acts the other way.
    """
    reverses = np.flatnonzero([case.low < 0 < case.high for case in model.cases])

    def corner(envelope: Envelope, sense: int) -> tuple[float, ...]:
        factors = envelope.high.copy()
        factors[reverses] = sense * np.sign(factors[reverses])
        return tuple(factors.tolist())

    position = {corner(envelope, 1): own for own, envelope in enumerate(envelopes)}
    mirrors = [position.get(corner(envelope, -1), own) for own, envelope in enumerate(envelopes)]
    return list(dict.fromkeys(tuple(sorted({own, other})) for own, other in enumerate(mirrors)))


def dissipation_findings(
    analysis: Analysis, combination: Combination, states: Sequence[State]
) -> Iterator[Findings]:
    """Of a shakedown state, or of the worst corner of a collapse row and its mirror image."""
    if (limit := combination.dissipation_limit) is not None:
        work = [dissipation(state) for state in states]
        sets = dissipating_sets(analysis.structure.model, [state.envelopes[0] for state in states])
        worst = max(sum(work[own] for own in summed) for summed in sets)
        yield Findings.single(DISSIPATION, combination.name, "structure", worst, limit)


def energy_findings(analysis: Analysis, shakedown: State) -> Iterator[Findings]:
    bound = analysis.structure.model.settings.energy_bound
    if bound is not None:
        energy, limit = shakedown.residual.energy, bound.design_value
        yield Findings.single(RESIDUAL_ENERGY, shakedown.name, "structure", energy, limit)
