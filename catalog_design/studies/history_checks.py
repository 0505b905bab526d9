"""What the histories at the model's own loads say against the verdict."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from catalog_design.arrays import largest_per_label
from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.checks import Findings
from catalog_design.mechanics.elements.bar import OWN_WEIGHT
from catalog_design.mechanics.history import Instant
from catalog_design.mechanics.residual import ResidualState
from catalog_design.mechanics.structure import Structure
from catalog_design.model import History
from catalog_design.studies.histories import Traced, given_paths
from catalog_design.studies.left_behind import probed, residual_displacements
from catalog_design.studies.loading import boxes_of, under
from catalog_design.verify.checks.bracing import BRACING_FORCE
from catalog_design.verify.checks.nonlinear import NONLINEAR
from catalog_design.verify.displacement import DISPLACEMENT
from catalog_design.verify.second_order import (
    CRITICAL_LOAD,
    DRIFT_SENSITIVITY,
    OWN_CRITICAL_LOAD,
    SECOND_ORDER,
)
from catalog_design.verify.states import State, member_findings
from catalog_design.verify.verdict import Check, Verdict
from catalog_design.verify.verifier import verify

_MOST_RANGES = 10
_OF_THE_WHOLE = (CRITICAL_LOAD, OWN_CRITICAL_LOAD, DRIFT_SENSITIVITY, BRACING_FORCE, OWN_WEIGHT)


@dataclass(frozen=True)
class ResidualRange:
    """A residual displacement: its least-energy estimate, and its extremes over the histories."""

    label: str
    estimate: float
    least: float
    greatest: float


def residual_ranges(
    verdict: Verdict, structure: Structure, traces: Sequence[Traced]
) -> tuple[ResidualRange, ...]:
    """The largest few, of `structure`'s nodes and probes. The estimate is NaN without shakedown."""
    state = verdict.shakedown
    ends = [traced.cycles.last for traced in traces if traced.cycles.behaviour != "collapse"]
    if not ends:
        return ()
    estimate = Instant.unloaded(structure)
    if state is not None and (flow := state.residual.flow) is not None:
        estimate = replace(estimate, strains=flow.strains, displacements=flow.displacements)
    labels, values = residual_displacements(structure, (estimate, *ends))
    size = np.abs(values).max(axis=0)
    if not size.any():
        return ()
    worst = largest_per_label(size, np.unique(labels, return_inverse=True)[1])
    worst = worst[np.argsort(-size[worst], kind="stable")][:_MOST_RANGES]
    if state is None or not state.settles:
        values[0] = np.nan
    return tuple(
        ResidualRange(labels[i], values[0, i], values[1:, i].min(), values[1:, i].max())
        for i in worst[size[worst] > 1e-6 * size.max()]
    )


def history_warnings(verdict: Verdict, traces: Sequence[Traced]) -> Iterator[str]:
    """Each of the user's histories has its own. The generated cycles share theirs."""
    generated = [traced for traced in traces if traced.path.repeats]
    for alike in (*([traced] for traced in traces if not traced.path.repeats), generated):
        fallen = [traced.path.name for traced in alike if traced.cycles.behaviour == "collapse"]
        if fallen:
            yield f"The structure collapses along history '{fallen[0]}'."
        for check in history_failures(verdict, *alike):
            yield (
                f"Along history '{check.combination}', {check.rule.name} of {check.subject} "
                f"reaches {check.utilisation:.3f} times its limit."
            )


def stability_warnings(analysis: Analysis, history: History) -> list[str]:
    """A history is followed in first order, so the verifier judges each of its loads beyond it."""
    loads = {
        (load.sway, load.low.tobytes()): load
        for path in given_paths(analysis, history)
        for load in path.loads
        if load.low.any()
    }
    if not (boxes := list(loads.values())) or not analysis.structure.checks_sway:
        return []
    verdict = verify(under(analysis.structure, boxes), analysis.design, boxes)
    failures = [
        verdict.worst_check(found)
        for found in verdict.failures
        if found.rule in _OF_THE_WHOLE or found.combination.endswith((SECOND_ORDER, NONLINEAR))
    ]
    return [
        f"History '{history.name}' is followed in first order. Beyond that, one of its loads on "
        f"its own takes {check.rule.name} of {check.subject} to {check.utilisation:.3f} times its "
        "limit."
        for check in sorted(failures, key=lambda check: -check.utilisation)[:1]
    ]


def history_failures(verdict: Verdict, *traces: Traced) -> Iterator[Check]:
    """The worst check of each rule that fails somewhere along the paths."""
    worst: dict[str, Check] = {}
    target = verdict.structure.model.settings.target_utilisation
    checks = (_brittle, _deformations)
    for findings in (f for traced in traces for each in checks for f in each(verdict, traced)):
        if findings.failing(target).any():
            check = verdict.worst_check(findings)
            known = worst.get(check.rule.name, check)
            worst[check.rule.name] = max(known, check, key=lambda each: each.utilisation)
    yield from worst.values()


def _instants(traced: Traced) -> list[Instant]:
    return [traced.cycles.start, *(i for cycle in traced.cycles.legs for leg in cycle for i in leg)]


def _brittle(verdict: Verdict, traced: Traced) -> Iterator[Findings]:
    """Rows at every step. Whole members at every load of the first cycles and of the last."""
    analysis, name = verdict.analysis, traced.path.name
    rows = traced.domain.take(~traced.domain.ductile)
    demand = np.zeros(len(rows.point))
    for instant in _instants(traced):
        forces = (instant.elastic + instant.residual)[rows.point]
        demand = np.maximum(demand, (rows.tangents(forces) * forces).sum(axis=1))
    element = analysis.structure.elements.point_element[rows.point]
    for index, rule in enumerate(rows.rules):
        own = rows.rule == index
        yield Findings(rule, name, element[own], demand[own], rows.resistance[own])
    row = replace(traced.path.loads[0].combination, name=name)
    envelopes = [replace(analysis.envelope(load), combination=row) for load in traced.path.loads]
    unloaded = ResidualState.none(analysis.structure)
    legs = traced.cycles.legs
    for cycle in legs if len(legs) <= 3 else (*legs[:2], legs[-1]):
        for envelope, leg in zip(envelopes, cycle, strict=False):
            residual = replace(unloaded, resultants=leg[-1].residual)
            yield from member_findings(analysis, State("collapse", (envelope,), rows, residual))


def _deformations(verdict: Verdict, traced: Traced) -> Iterator[Findings]:
    """Ductility limits, and displacement limits with what the path has left at any time."""
    structure, name, instants = verdict.structure, traced.path.name, _instants(traced)
    if traced.cycles.last.dissipation == 0:
        return
    strains = np.array([instant.strains.ravel() for instant in instants]).T
    for family in structure.families:
        for gauges in family.gauges(verdict.design, structure.point_count):
            size = np.abs(np.asarray(gauges.matrix @ strains)).max(axis=1)
            yield Findings(gauges.rule, name, gauges.element, size, gauges.limit)
    probes = structure.probes
    left = np.array([probed(structure.probes, instant) for instant in instants])
    for box in boxes_of(structure, "serviceability"):
        envelope = verdict.analysis.envelope(box, "probes")
        up, down = envelope.upper() + left.max(axis=0), -envelope.lower() - left.min(axis=0)
        for demand, limit in ((up, probes.upper), (down, np.abs(probes.lower))):
            yield Findings(DISPLACEMENT, name, probes.element, demand, limit, probes.labels)
