"""The displacement limits that are nearest to being passed, as rows in the sections."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from catalog_design.arrays import Floats, Ints
from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.envelope import LoadBox
from catalog_design.search.local.influence import Influence, Sensitivity, pattern_factors
from catalog_design.search.local.sway import period_flexibility
from catalog_design.verify.verdict import Verdict

# A limit of zero is scaled as if it were this share of the largest displacement.
_LEAST_LIMIT = 1e-3


@dataclass(frozen=True)
class Deflections:
    """Row by row, `sense` times a probe is `elastic` at most, and must stay within `limit`.

    `scale` is a length against which an excess is measured, the limit unless that is zero.
    """

    probe: Ints
    sense: Floats
    elastic: Floats
    limit: Floats
    scale: Floats
    influence: Influence
    sensitivity: Sensitivity


def critical_deflections(
    analysis: Analysis,
    among: Sequence[LoadBox],
    most: int,
    verdict: Verdict | None = None,
    residual_forces: Floats | None = None,
) -> Deflections | None:
    """The `most` worst, each under its own governing load. None where nothing is limited.

    A verdict tells how much of each limit is to be kept for second order.
    """
    structure, probes = analysis.structure, analysis.structure.probes
    boxes = [box for box in among if box.combination.limit_state == "serviceability"]
    if not (boxes and probes.labels):
        return None
    envelopes = [analysis.envelope(box, "probes") for box in boxes]
    peaks = np.array([np.concatenate([e.upper(), -e.lower()]) for e in envelopes])
    peak = peaks.max(axis=0)
    limit = np.concatenate([probes.upper, -probes.lower])
    limit = limit * structure.model.settings.target_utilisation
    if verdict is not None and verdict.solution.service_growth is not None:
        limit /= np.tile(verdict.solution.service_growth, 2)
    scale = np.maximum(limit, _LEAST_LIMIT * np.abs(peak).max() or 1.0)
    limited = np.flatnonzero(np.isfinite(limit))
    rows = limited[_worst_distinct((peak - limit)[limited] / scale[limited], most)]
    if not rows.size:
        return None
    probe, sense = rows % len(probes.labels), np.where(rows < len(probes.labels), 1.0, -1.0)

    forces = np.zeros((len(rows), len(analysis.stiffness)))
    shares = np.zeros((len(rows), structure.patterns.count))
    periods = np.zeros((len(rows), len(analysis.design), 2))
    for index, (box, envelope) in enumerate(zip(boxes, envelopes, strict=True)):
        own = peaks.argmax(axis=0)[rows] == index
        signed = replace(envelope, values=envelope.values[probe[own]] * sense[own, None])
        factors = signed.governing_factors()
        forces[own] = factors @ analysis.envelope(box, "forces").values.T
        shares[own] = pattern_factors(analysis, box, factors)
        periods[own] = period_flexibility(analysis, box, factors * signed.values)
    if residual_forces is not None:
        forces += residual_forces
    influence = Influence.of_displacements(analysis, probes.nodal[probe].toarray() * sense[:, None])
    sensitivity = Sensitivity.of(analysis, influence, forces, shares)
    sensitivity.flexibility[:] += periods
    _add_span_loads(analysis, sensitivity, probe, shares * sense[:, None])
    return Deflections(probe, sense, peak[rows], limit[rows], scale[rows], influence, sensitivity)


def _worst_distinct(excess: Floats, most: int) -> Ints:
    """Equal values come from symmetry, which the groups share as a rule, so one of them will do."""
    return np.unique(np.round(-excess, 9), return_index=True)[1][:most]


def _add_span_loads(
    analysis: Analysis, sensitivity: Sensitivity, probe: Ints, shares: Floats
) -> None:
    """The sag of an element between its nodes, under the loads along it."""
    probes, patterns = analysis.structure.probes, analysis.structure.patterns
    rows = np.flatnonzero(probes.group[probe] >= 0)
    group = probes.group[probe[rows]]
    areas = np.append(sensitivity.properties[:, 0], 1.0)[patterns.group]
    sag = (probes.local[probe[rows]] * shares[rows]) @ areas / sensitivity.properties[group, 1]
    sensitivity.flexibility[rows, group, 1] += sag
