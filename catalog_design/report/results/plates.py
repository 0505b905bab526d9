"""A plate's results along its radius, in SI units."""

import math
from dataclasses import dataclass, replace

import numpy as np

from catalog_design.arrays import Floats, Ints
from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.elements.ring import Rings, limit_moment
from catalog_design.mechanics.flow import PlasticFlow
from catalog_design.model import Limit
from catalog_design.verify.verdict import Verdict


@dataclass(frozen=True)
class Moments:
    """By check point, and by radial or hoop. The range is over all rows that are checked for
    strength, residual moments included; it is NaN if there is no such row.
    """

    ring: Ints
    radius: Floats
    lowest: Floats
    highest: Floats
    residual: Floats
    limit: Floats
    utilisation: Floats


@dataclass(frozen=True)
class Deflections:
    """Upward. `ranges` has each combination's least and greatest elastic values: those for
    serviceability, or all if there is none.
    """

    ring: Ints
    radius: Floats
    ranges: dict[str, tuple[Floats, Floats]]
    residual: Floats


def rings_of(verdict: Verdict) -> Rings:
    return next(family for family in verdict.structure.families if isinstance(family, Rings))


def shakedown_flow(verdict: Verdict) -> PlasticFlow | None:
    return None if verdict.shakedown is None else verdict.shakedown.residual.flow


def plate_moments(verdict: Verdict) -> Moments:
    structure = verdict.structure
    ring, count = structure.elements.point_element, structure.point_count
    lowest, highest = np.full((2, count, 2), np.nan)
    utilisation = np.full(count, np.nan)
    for state in verdict.states:
        rows, left = state.domain, state.residual.resultants
        for envelope in state.envelopes:
            lowest = np.fmin(lowest, envelope.lower() + left)
            highest = np.fmax(highest, envelope.upper() + left)
            np.fmax.at(utilisation, rows.point, rows.demand(envelope, left)[0] / rows.resistance)
    shakedown = verdict.shakedown
    residual = np.zeros((count, 2)) if shakedown is None else shakedown.residual.resultants
    limits = [limit_moment(structure.model, *chosen) for chosen in enumerate(verdict.design)]
    limit = np.array(limits)[structure.element_group[ring]]
    radius = structure.elements.point_position
    return Moments(ring, radius, lowest, highest, residual, limit, utilisation)


def plate_deflections(verdict: Verdict) -> Deflections:
    rings, everywhere = rings_of(verdict), Limit("z", -math.inf, math.inf)
    probes = rings.deflections(everywhere)
    analysis = Analysis(replace(verdict.structure, probes=probes), verdict.design)
    boxes = [box for box in verdict.boxes if box.combination.limit_state == "serviceability"]
    envelopes = [analysis.envelope(box, "probes") for box in boxes or verdict.boxes]
    ranges = {e.combination.name: (e.lower(), e.upper()) for e in envelopes}
    residual = np.zeros(len(probes.labels))
    if (flow := shakedown_flow(verdict)) is not None:
        residual += np.asarray(probes.nodal @ flow.displacements)
        residual += np.asarray(probes.plastic @ flow.strains.ravel())
    radius = rings.mesh.radius(*rings.places(everywhere))
    return Deflections(probes.element, radius, ranges, residual)
