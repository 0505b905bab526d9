"""Displacement limits in second order, where that matters."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from catalog_design.arrays import Floats, applied, largest_per_label
from catalog_design.codes.sway import NEGLIGIBLE_THETA
from catalog_design.mechanics.as_built import LoadedStructure, held_sag
from catalog_design.mechanics.checks import Findings
from catalog_design.mechanics.envelope import Envelope
from catalog_design.mechanics.structure import Structure
from catalog_design.verify.checks.check import StructureCheck
from catalog_design.verify.checks.nonlinear import LIMIT_LOAD
from catalog_design.verify.displacement import DISPLACEMENT, residual_range
from catalog_design.verify.second_order import MATTERS, SECOND_ORDER, Sway
from catalog_design.verify.solution import Solution

_MOST_LOADS = 24
# A shallow arch sinks by up to this many times what its lowest mode would say.
MOST_BEYOND_ESTIMATE = 3.0
_SENSES = np.array([[1.0], [-1.0]])


@dataclass(frozen=True)
class _Load:
    """A corner of a box, and a bound on how much of a limit it may use in second order."""

    sway: Sway
    first_order: Envelope
    corner: Floats
    most: float


class SecondOrderService(StructureCheck):
    """The loads that come nearest to a limit are analysed nonlinearly, without imperfections."""

    def applies(self, structure: Structure) -> bool:
        return super().applies(structure) and bool(structure.probes.labels and structure.free.size)

    def evaluate(self, solution: Solution) -> Iterator[Findings]:
        analysis, probes = solution.analysis, solution.analysis.structure.probes
        shakedown = [state for part in solution.parts_of("shakedown") for state in part.refined]
        left = residual_range(analysis, shakedown[0].residual.flow if shakedown else None)
        # A mechanism leaves any displacement, and infinities cannot be subtracted.
        left = np.minimum(left, 1e9)
        limits = np.array([probes.upper, -probes.lower])
        solution.service_growth = growth = np.ones(len(probes.labels))
        loads = []
        for box in solution.boxes_of("serviceability"):
            sway, envelope = solution.solver.sway(box), analysis.envelope(box, "probes")
            if sway.theta is None:
                loads += _nearest_loads(solution, sway, envelope, left, limits)
            elif sway.theta > NEGLIGIBLE_THETA:
                # EN 1998-1 4.4.2.2(3)
                first = np.array([envelope.upper(), -envelope.lower()]) + left
                growth[:] = np.maximum(growth, factor := 1 / max(1 - sway.theta, 1e-3))
                yield from _findings(solution, sway, first, factor * first, limits)
        reached = 0.0
        for load in sorted(loads, key=lambda load: -load.most)[:_MOST_LOADS]:
            if load.most <= min(reached, analysis.structure.model.settings.target_utilisation):
                return
            loaded = LoadedStructure(analysis, load.sway.buckling.properties, load.corner)
            states = list(loaded.analysis().follow([1.0]))
            name = load.sway.box.combination.name + SECOND_ORDER
            if (share := states[-1].share if states else 0.0) < 1:
                yield Findings.single(LIMIT_LOAD, name, "structure", 1.0, share)
                return
            linear, moved = load.first_order.values @ load.corner, loaded.probes(states[-1])
            # What yielding has left is pushed further too.
            first = _SENSES * linear + left
            second = _SENSES * moved + left / (1 - min(load.sway.modes.ratios[0], 0.9))
            reached = max(reached, _share(second, limits).max())
            telling = _share(first, limits) > 0.3
            growth[:] = np.maximum(
                growth, np.where(telling, second / np.where(telling, first, 1), 1).max(0)
            )
            yield from _findings(solution, load.sway, first, second, limits)


def _share(displacements: Floats, limits: Floats) -> Floats:
    return displacements / np.maximum(limits, 1e-12)


def softening_ratios(sway: Sway) -> Floats:
    """(probe, case): about what each case adds to r, where second order gives 1 / (1 - r)."""
    structure, buckling = sway.analysis.structure, sway.buckling
    geometry, probes = structure.geometry, structure.probes
    euler = np.pi**2 * buckling.properties.rigidity[:, 0] / geometry.line_lengths**2
    compression = buckling.compression(sway.box)
    bowing = compression.values * (geometry.is_beam / euler)[:, None]
    # A node may lie on any divided member.
    divided = bowing[geometry.line_lengths > geometry.lengths]
    at_nodes = divided[compression.upper_of(divided).argmax()] if len(divided) else 0 * bowing[0]
    modes, lowest = sway.modes, list(sway.modes.parts or (0,))
    moved = applied(probes.nodal[:, structure.free], modes.displacements[:, lowest])
    own = np.array(lowest)[(np.abs(moved) * modes.ratios[lowest]).argmax(axis=1)]
    return np.asarray(np.vstack([bowing, at_nodes])[probes.element] + modes.case_ratios[own])


def _nearest_loads(
    solution: Solution, sway: Sway, envelope: Envelope, left: Floats, limits: Floats
) -> list[_Load]:
    """A case counts by what it displaces, and by what it adds to the second order."""
    probes, softening = solution.analysis.structure.probes, softening_ratios(sway)
    first = np.array([envelope.upper(), -envelope.lower()]) + left
    ratio = np.clip(MOST_BEYOND_ESTIMATE * envelope.upper_of(softening), 0.0, 0.99)
    heavy, shortened = sway.modes.corner, _SENSES * _shortening(solution, sway)
    added = _share(np.abs(first).max(axis=0) * ratio / (1 - ratio) + 2 * np.abs(shortened), limits)
    most = np.where(added > MATTERS, _share(first, limits) + added, 0.0)
    loads: dict[bytes, _Load] = {}
    limit = np.searchsorted(probes.first, np.arange(len(probes.labels)), side="right")
    worst = largest_per_label(most.ravel(), np.tile(limit, 2))
    for row in worst[np.argsort(-most.ravel()[worst], kind="stable")].tolist():
        sense, probe = divmod(row, len(probes.labels))
        if most[sense, probe] > 0:
            slope = _SENSES[sense] * envelope.values[probe] + first[sense, probe] * softening[probe]
            slope += 2 * shortened[sense, probe] * heavy / max(float(heavy @ heavy), 1e-300)
            corner = np.where(slope > 0, envelope.high, envelope.low)
            loads.setdefault(corner.tobytes(), _Load(sway, envelope, corner, most[sense, probe]))
    return list(loads.values())


def _shortening(solution: Solution, sway: Sway) -> Floats:
    """By probe, under the box's heaviest load: members that turn or sag get shorter."""
    analysis, corner = solution.analysis, sway.modes.corner
    structure, geometry = analysis.structure, analysis.structure.geometry
    response, imposed = analysis.response(), np.zeros((len(analysis.stiffness), 1))
    drifts = applied(geometry.across, response.displacements[structure.free] @ corner)
    sag = held_sag(structure, structure.patterns.mix(analysis.design) @ corner)
    bent = geometry.by_member(response.forces @ corner / analysis.stiffness)[:, 1:]
    bow = np.column_stack([bent, sag / sway.buckling.properties.rigidity[:, 0] / geometry.lengths])
    bowing = np.einsum("mi,mij,mj->m", bow, geometry.slopes, bow)
    imposed[geometry.axial, 0] = -(np.asarray(drifts**2 @ geometry.across_push) + bowing) / 2
    moved = analysis.solve(np.zeros((len(structure.free), 1)), imposed)[0][:, 0]
    return applied(structure.probes.nodal[:, structure.free], moved)


def _findings(
    solution: Solution, sway: Sway, first: Floats, second: Floats, limits: Floats
) -> Iterator[Findings]:
    """Of displacements (sense, probe), those that second order adds enough to."""
    probes = solution.analysis.structure.probes
    sense, probe = np.nonzero((_share(second - first, limits) > MATTERS) & (limits > 0))
    if probe.size:
        name, labels = (
            sway.box.combination.name + SECOND_ORDER,
            tuple(probes.labels[p] for p in probe),
        )
        demand, limit = second[sense, probe], limits[sense, probe]
        yield Findings(DISPLACEMENT, name, probes.element[probe], demand, limit, labels)
