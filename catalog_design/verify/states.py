"""The states of stress in which a design is checked for strength and stability."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from catalog_design.arrays import Floats, largest_per_label
from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.checks import TOLERANCE, Findings, Rule
from catalog_design.mechanics.conditions import Conditions, least_utilisation
from catalog_design.mechanics.domain import Domain
from catalog_design.mechanics.envelope import Envelope
from catalog_design.mechanics.residual import ResidualState, residual_state
from catalog_design.mechanics.structure import Structure
from catalog_design.model import LimitState

NO_SHAKEDOWN = Rule("no shakedown", "Melan's theorem")
COLLAPSE = Rule("plastic collapse", "the static theorem of limit analysis")


@dataclass(frozen=True)
class State:
    """Elastic resultants over some boxes, and the residual state that they share.

    `settles` is False where there is none: the structure collapses, ratchets or alternates. The
    residual forces are then those that come nearest, or zero if nobody asked for them.
    """

    limit_state: LimitState
    envelopes: tuple[Envelope, ...]
    domain: Domain
    residual: ResidualState
    settles: bool = True

    @property
    def name(self) -> str:
        return ", ".join(dict.fromkeys(envelope.combination.name for envelope in self.envelopes))

    def at_a_moment(self, envelope: Envelope, residual: ResidualState) -> "State":
        """The same sections under other forces. A shakedown row's range of stress belongs to no
        single moment, so the state is checked as one of a collapse row is.
        """
        limit_state: LimitState = "elastic" if self.limit_state == "elastic" else "collapse"
        return State(limit_state, (envelope,), self.domain, residual)

    def yield_conditions(self) -> Conditions:
        """The ductile rows over the boxes: what residual forces have to satisfy."""
        return Conditions.over(self.domain.take(self.domain.ductile), self.envelopes)


def elastic_state(
    analysis: Analysis, limit_state: LimitState, envelopes: Sequence[Envelope]
) -> State:
    domain = analysis.structure.domain(analysis.design, envelopes)
    return State(limit_state, tuple(envelopes), domain, ResidualState.none(analysis.structure))


def settled_state(analysis: Analysis, elastic: State, thorough: bool) -> State:
    """Let the ductile rows yield. A `thorough` caller wants to know how far a failure is."""
    domain, envelopes = elastic.domain, elastic.envelopes
    conditions = elastic.yield_conditions()
    residual = residual_state(analysis, conditions)
    if residual is not None:
        return State(elastic.limit_state, envelopes, domain, residual)
    nearest = least_utilisation(analysis, conditions) if thorough else None
    residual = elastic.residual if nearest is None else ResidualState.of(analysis, nearest[0])
    return State(elastic.limit_state, envelopes, domain, residual, settles=False)


def row_findings(analysis: Analysis, state: State, domain: Domain) -> Iterator[Findings]:
    """For each rule and box, every element's worst row."""
    owner = analysis.structure.elements.point_element
    for envelope in state.envelopes:
        rows = domain.governing(envelope, state.residual.resultants, owner)
        element = owner[rows.point]
        demand, direction = rows.demand(envelope, state.residual.resultants)
        for index, rule in enumerate(rows.rules):
            own = np.flatnonzero(rows.rule == index)
            if not own.size:
                continue
            worst = own[largest_per_label(demand[own] / rows.resistance[own], element[own])]
            yield Findings(
                rule,
                envelope.combination.name,
                element[worst],
                demand[worst],
                rows.resistance[worst],
                point=rows.point[worst],
                direction=direction[worst],
            )


def member_findings(analysis: Analysis, state: State) -> Iterator[Findings]:
    design, residual = analysis.design, state.residual.resultants
    for family in analysis.structure.families:
        yield from family.all_member_checks(design, state.limit_state, state.envelopes, residual)


def brittle_findings(analysis: Analysis, state: State) -> Iterator[Findings]:
    """The checks that never yield."""
    yield from row_findings(analysis, state, state.domain.brittle)
    yield from member_findings(analysis, state)


def strength_findings(analysis: Analysis, state: State) -> Iterator[Findings]:
    yield from row_findings(analysis, state, state.domain)
    yield from member_findings(analysis, state)


def unsettled_findings(state: State) -> Findings:
    """A state without residual forces fails, however near the nearest ones come."""
    nearest = state.yield_conditions().utilisation(state.residual.resultants).max()
    rule = NO_SHAKEDOWN if state.limit_state == "shakedown" else COLLAPSE
    return Findings.single(rule, state.name, "structure", max(nearest, 1 + 2 * TOLERANCE), 1.0)


def largest_compression(structure: Structure, states: Sequence[State]) -> Floats:
    """By member, over all these states; zero where there is none."""
    squeeze = np.zeros(len(structure.element_names))
    for state in states:
        for envelope in state.envelopes:
            least = envelope.lower()[:, 0] + state.residual.resultants[:, 0]
            np.maximum.at(squeeze, structure.elements.point_element, -least)
    return squeeze
