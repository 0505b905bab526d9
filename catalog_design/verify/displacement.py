"""Displacement limits, without and with what the shakedown rows leave behind."""

from collections.abc import Iterator, Sequence

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.checks import Findings, Rule
from catalog_design.mechanics.envelope import LoadBox
from catalog_design.mechanics.flow import PlasticFlow

DISPLACEMENT = Rule("displacement", "EN 1993-1-1 7.2", "m")


def displacement_findings(
    analysis: Analysis, boxes: Sequence[LoadBox], flow: PlasticFlow | None
) -> Iterator[Findings]:
    probes = analysis.structure.probes
    if not (probes.labels and boxes):
        return
    rise, fall = residual_range(analysis, flow)
    for box in boxes:
        envelope = analysis.envelope(box, "probes")
        up, down = envelope.upper() + rise, fall - envelope.lower()
        # A limit of zero bars one sense, and is then the nearer one as soon as it is passed.
        with np.errstate(divide="ignore", invalid="ignore"):
            upward = np.nan_to_num(up / probes.upper) >= np.nan_to_num(down / np.abs(probes.lower))
        demand = np.where(upward, up, down)
        limit = np.where(upward, probes.upper, np.abs(probes.lower))
        name = box.combination.name
        yield Findings(DISPLACEMENT, name, probes.element, demand, limit, probes.labels)


def residual_range(analysis: Analysis, flow: PlasticFlow | None) -> Floats:
    """How far each probe may be left up and down; never below zero, as it may not have yielded."""
    probes = analysis.structure.probes
    if flow is None:
        return np.zeros((2, len(probes.labels)))
    return np.maximum(flow.extremes(probes.nodal, probes.plastic), 0.0)
