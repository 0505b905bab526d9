"""The governing loads, followed from zero through a geometrically nonlinear analysis.

Amplified forces keep the axial forces as first order has them. This analysis lets them grow, lets
slender struts bow and soften, and lets sections yield, so it also finds snap-through.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.as_built import LoadedStructure
from catalog_design.mechanics.buckling import HARMLESS_ALPHA
from catalog_design.mechanics.checks import Findings, Rule
from catalog_design.mechanics.envelope import Envelope
from catalog_design.mechanics.residual import ResidualState
from catalog_design.verify.checks.check import StructureCheck
from catalog_design.verify.second_order import Sway
from catalog_design.verify.solution import Part, Solution
from catalog_design.verify.states import State, brittle_findings, strength_findings

NONLINEAR = " (nonlinear)"
LIMIT_LOAD = Rule("snap-through or loss of stability", "EN 1993-1-1 5.2.2(3), 5.4.3")

# It is run where second order adds more than this share to the sway, to the axial forces, or to a
# member's use after yielding. Below that, amplified forces are within 1 % of it.
NONLINEAR_FROM = 0.06
_MOST_LOADS, _LOADS_A_BOX = 8, 4
_YIELDING_STEPS = 3
# A structure that has lost this share of its stiffness at the full load is loaded on, up to so
# many times that, to tell how near its limit is.
_SOFTENED, _FURTHEST = 0.15, 1.5


@dataclass(frozen=True)
class _Load:
    """A corner of a box, with the state that holds it and how much of a check it uses there."""

    sway: Sway
    state: State
    envelope: Envelope
    corner: Floats
    used: float


class Nonlinear(StructureCheck):
    is_costly = True

    def evaluate(self, solution: Solution) -> Iterator[Findings]:
        """First each box's loads that are nearest to buckling, as a snap may come at low stress.
        Then the most used, as long as one could be taken past its limit by twice the most that
        this analysis has so far added to the amplified forces.
        """
        if not solution.is_sound:
            return
        parts = [part for part in solution.parts if _is_nonlinear(part)]
        if not parts:
            return
        loads = sorted(_governing_loads(solution.analysis, parts), key=lambda load: -load.used)
        target = solution.analysis.structure.model.settings.target_utilisation
        beyond, done, further = 0.0, set[tuple[int, bytes]](), 0
        for load in (*_buckling_loads(parts), *loads):
            key = load.sway.box.sway, load.corner.tobytes()
            if further == _MOST_LOADS or load.used + 2 * beyond + 0.01 < target:
                return
            if key not in done:
                done.add(key)
                added, findings = _followed(solution, load)
                beyond, further = max(beyond, added), further + (load.used < np.inf)
                yield from findings


def _is_nonlinear(part: Part) -> bool:
    """A bowed strut is softer than EA / L, and the more so the nearer it is to buckling."""
    for sway in part.sways:
        analysis, properties = sway.analysis, sway.buckling.properties
        axial = analysis.structure.geometry.axial
        forces = -analysis.envelope(sway.box, "forces").lower()[axial]
        near = (
            np.clip(1.1 * forces, 1e-9 * properties.euler, properties.buckling) / properties.euler
        )
        bowing = (np.pi * properties.strut_bow / 2) ** 2 * (1 / (1 - near) ** 2 - 1)
        stretch = (
            near * properties.euler / analysis.stiffness[axial] / analysis.structure.element_size
        )
        softer = bowing / stretch * analysis.structure.geometry.is_pinned * (forces > 0)
        energy = analysis.stiffness[axial, None] * sway.modes.deformations[axial] ** 2
        ratio = (sway.modes.ratios * (1 + softer @ energy)).max()
        shares = ratio, sway.ratios.max(), np.max(sway.leaning), sway.axial_growth()
        if max(shares) > NONLINEAR_FROM:
            return True
    return False


def _boxes(parts: list[Part]) -> Iterator[tuple[Sway, State, Envelope]]:
    for part in parts:
        for state in part.refined:
            for sway, envelope in zip(part.sways, state.envelopes, strict=True):
                yield sway, state, envelope


def _static(sway: Sway, factors: Floats) -> Floats:
    """The factors on the cases alone. Earthquakes have theta instead."""
    is_static = [case.spectrum is None for case in sway.analysis.structure.model.cases]
    return np.asarray(factors[: len(is_static)] * is_static)


def _buckling_loads(parts: list[Part]) -> list[_Load]:
    """The corner of each part's lowest mode in each box, the softest first."""
    rated = []
    for sway, state, envelope in _boxes(parts):
        for mode in sway.modes.parts or (0,):
            corner = _static(sway, sway.modes.corners[mode])
            if state.limit_state != "collapse" or _holds(sway, envelope, corner):
                rated.append((sway.ratios[mode], _Load(sway, state, envelope, corner, np.inf)))
    return [load for _, load in sorted(rated, key=lambda pair: -pair[0])]


def _holds(sway: Sway, envelope: Envelope, corner: Floats) -> bool:
    low, high = _static(sway, envelope.low), _static(sway, envelope.high)
    return bool(((low <= corner) & (corner <= high)).all())


def _governing_loads(analysis: Analysis, parts: list[Part]) -> Iterator[_Load]:
    """Of each box, the corners of the most used checks."""
    for sway, state, envelope in _boxes(parts):
        rated: list[tuple[float, Floats]] = []
        for found in strength_findings(analysis, replace(state, envelopes=(envelope,))):
            worst = found.take(np.argsort(-found.utilisation)[: 2 * _LOADS_A_BOX])
            if (factors := worst.governing_factors(envelope)) is not None:
                rated += zip(worst.utilisation.tolist(), factors, strict=True)
        loads: dict[bytes, _Load] = {}
        for used, factors in sorted(rated, key=lambda pair: -pair[0]):
            corner = _static(sway, factors)
            loads.setdefault(corner.tobytes(), _Load(sway, state, envelope, corner, used))
        yield from list(loads.values())[:_LOADS_A_BOX]


def _followed(solution: Solution, load: _Load) -> tuple[float, list[Findings]]:
    """The most that the analysis adds to any member's use, and its findings."""
    analysis, sway, corner, domain = solution.analysis, load.sway, load.corner, load.state.domain
    structure, box = analysis.structure, sway.box
    shape = sway.modes.displacements @ sway.imperfection
    loaded = LoadedStructure(analysis, sway.buckling.properties, corner, box.sway, shape)
    first = Envelope(box.combination, analysis.response(box.sway).resultants, corner, corner)
    first, may_yield = first.named(NONLINEAR), load.state.limit_state != "elastic"
    amplified = load.envelope.values[..., : len(corner)] @ corner
    usage = (amplified[domain.point] * domain.direction).sum(axis=1) / domain.resistance
    begins = 1 / max(usage[domain.ductile].max(initial=0) * may_yield, 1.0)
    shares = np.linspace(begins, 1, 1 + _YIELDING_STEPS * (begins < 1)).tolist()
    least = 1 / structure.model.settings.target_utilisation

    path, reached, limit = list[tuple[float, Floats]](), 0.0, None
    goals = sorted({*shares, least, max(least, _FURTHEST)})
    for state in loaded.analysis(domain if may_yield else None).follow(goals):
        growth = _driving_forces(sway, corner, state.forces[:, 0] / state.share)
        if not path and growth.min(initial=0) < 0:
            # The imperfection alone has turned an arch inside out.
            limit = 0.0
            break
        reached = state.share
        if reached <= 1:
            path.append((reached, loaded.resultants(state)))
        if reached == least and growth.max(initial=0) <= 1 + _SOFTENED:
            break
    else:
        limit = reached if reached < goals[-1] else None
    name, findings = first.combination.name, []
    if limit is not None:
        findings.append(Findings.single(LIMIT_LOAD, name, "structure", 1.0, limit))
    if reached < 1 or not corner.any():
        return np.inf, findings
    checks = brittle_findings if may_yield else strength_findings
    # Without yielding, no force turns back.
    instants = [_state(load, first, *own) for own in path[-len(shares) :]]
    by_instant = [list(checks(analysis, state)) for state in instants]
    used = [max((f.utilisation.max(initial=0) for f in own), default=0.0) for own in by_instant]
    worst = int(np.argmax(used))
    solution.further.append(instants[worst])
    change = path[-1][1] - amplified - load.state.residual.resultants
    added = (change[domain.point] * domain.direction).sum(axis=1) / domain.resistance
    counted = added[usage + added > 0.5].max(initial=0)
    return float(counted), [*findings, *by_instant[worst]]


def _driving_forces(sway: Sway, corner: Floats, axial: Floats) -> Floats:
    """For each mode that this load drives, the work of these axial forces over that of first
    order. It grows on the way to a snap.
    """
    modes, linear = sway.modes, sway.buckling.compression(sway.box).values @ corner
    works = [sway.buckling.chord_work(modes.displacements[:, mode]) for mode in modes.parts]
    return np.array([-w @ axial / (w @ linear) for w in works if w @ linear > 1 / HARMLESS_ALPHA])


def _state(load: _Load, first: Envelope, share: float, resultants: Floats) -> State:
    """As a single load, with what the analysis has changed spread over its cases."""
    factors = share * load.corner
    change = resultants - first.values @ factors
    values = first.values + change[..., None] * (factors / max(float(factors @ factors), 1e-300))
    envelope = replace(first, values=values).at(factors)
    return load.state.at_a_moment(envelope, ResidualState.none(load.sway.analysis.structure))
