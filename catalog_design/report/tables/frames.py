"""A frame's own tables. A truss shares those of modes and sway."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.mechanics.elements.beam.family import Beams
from catalog_design.report.results.members import strength_states
from catalog_design.report.tables.table import Table, from_rows
from catalog_design.verify.checks.nonlinear import LIMIT_LOAD, NONLINEAR
from catalog_design.verify.second_order import SECOND_ORDER, Sway
from catalog_design.verify.states import State
from catalog_design.verify.verdict import Verdict

# Less than this share of a state's largest plastic work is round-off.
_NO_WORK = 1e-6


def frame_tables(verdict: Verdict) -> dict[str, Table]:
    """By sheet name. A table without rows is left out."""
    tables = {
        "Hinges": from_rows(_hinges(verdict)),
        "Modes": from_rows(_modes(verdict)),
        "Sway": _sway_table(verdict),
    }
    return {name: table for name, table in tables.items() if table}


def beam_force_table(verdict: Verdict) -> Table:
    return from_rows(_beam_forces(verdict))


def beams_of(verdict: Verdict) -> Beams:
    return next(family for family in verdict.structure.families if isinstance(family, Beams))


def resultant_range(states: Sequence[State]) -> tuple[Floats, Floats]:
    """The least and the greatest (point, 2) in these states, residual forces included."""
    pairs = [(envelope, s.residual.resultants) for s in states for envelope in s.envelopes]
    lowest = np.min([envelope.lower() + left for envelope, left in pairs], axis=0)
    return lowest, np.max([envelope.upper() + left for envelope, left in pairs], axis=0)


def hinge_points(state: State) -> list[int]:
    """Where the state has done plastic work."""
    if (flow := state.residual.flow) is None:
        return []
    return sorted(set(flow.point[flow.work > _NO_WORK * flow.work.max()].tolist()))


def _beam_forces(verdict: Verdict) -> Iterator[dict[str, object]]:
    family, structure = beams_of(verdict), verdict.structure
    rows: dict[str, list[State]] = {}
    for state in strength_states(verdict):
        for envelope in state.envelopes:
            alone = State(state.limit_state, (envelope,), state.domain, state.residual)
            rows.setdefault(envelope.combination.name, []).append(alone)
    places = structure.elements.point_position
    for name, states in rows.items():
        lowest, highest = (values / 1e3 for values in resultant_range(states))
        shear, classes = _shear_and_class(verdict, states)
        for span, points in zip(family.spans, family.span_points, strict=True):
            low, high = lowest[points], highest[points]
            yield {
                "member": span.member.name,
                "combination": name,
                "class": int(classes[span.index]) if structure.checks_sway else math.nan,
                "N min [kN]": low[:, 0].min(),
                "N max [kN]": high[:, 0].max(),
                "V max [kN]": shear[span.index] / 1e3,
                "M start min [kNm]": low[0, 1],
                "M start max [kNm]": high[0, 1],
                "M end min [kNm]": low[-1, 1],
                "M end max [kNm]": high[-1, 1],
                "M min [kNm]": low[:, 1].min(),
                "M min at [m]": places[points[low[:, 1].argmin()]],
                "M max [kNm]": high[:, 1].max(),
                "M max at [m]": places[points[high[:, 1].argmax()]],
            }


def _shear_and_class(verdict: Verdict, states: Sequence[State]) -> Floats:
    """The largest of each, by member, in states of one envelope."""
    family = beams_of(verdict)
    largest = np.zeros((2, len(verdict.structure.element_names)))
    for state in states:
        own = family.state_of_all(verdict.design, state.envelopes[0], state.residual.resultants)
        found, members = [own.beams.peak(own.largest_shear()), own.classes + 1], own.beams.members
        largest[:, members] = np.maximum(largest[:, members], found)
    return largest


def _hinges(verdict: Verdict) -> Iterator[dict[str, object]]:
    """A collapse row has a state per corner; each place is listed with its largest rotation."""
    structure = verdict.structure
    elements, members = structure.elements, structure.model.members
    worst: dict[tuple[str, int], Floats] = {}
    for state in strength_states(verdict):
        if (flow := state.residual.flow) is None:
            continue
        strains, work = flow.strains, np.bincount(flow.point, flow.work)
        for point in hinge_points(state):
            values = np.array([*strains[point], state.residual.resultants[point, 1], work[point]])
            if abs(values[1]) >= abs(worst.get((state.name, point), values)[1]):
                worst[state.name, point] = values
    for (name, point), (elongation, rotation, moment, done) in worst.items():
        if (member := members[elements.point_element[point]]).kind == "beam":
            yield {
                "member": member.name,
                "at [m]": elements.point_position[point],
                "combination": name,
                "plastic rotation [mrad]": rotation * 1e3,
                "plastic elongation [mm]": elongation * 1e3,
                "residual moment [kNm]": moment / 1e3,
                "plastic work [kJ]": done / 1e3,
            }


def _modes(verdict: Verdict) -> Iterator[dict[str, object]]:
    for index, period in enumerate(verdict.periods):
        modes = verdict.analysis.modes
        row: dict[str, object] = {
            "mode": index + 1,
            "period [s]": period,
            "frequency [Hz]": 1 / period,
        }
        for direction in sorted(set(modes.directions) - {"rz"}):
            masses = modes.participation(direction) ** 2
            total = modes.moving_mass(direction).sum()
            row[f"participating mass in {direction} [t]"] = masses[index] / 1e3
            row[f"share in {direction} [%]"] = 100 * masses[index] / total
            row[f"running share in {direction} [%]"] = 100 * masses[: index + 1].sum() / total
        yield row


def _sway_table(verdict: Verdict) -> Table:
    """A row for each combination, as its tilts share their buckling modes."""
    tilted: dict[str, list[Sway]] = {}
    for sway in verdict.sways:
        tilted.setdefault(sway.box.combination.name, []).append(sway)
    amplified = {e.combination.name for state in verdict.second_order for e in state.envelopes}
    followed = {findings.combination for findings in verdict.findings}
    followed |= {state.name for state in verdict.further}
    limits: dict[str, float] = {}
    for found in (found for found in verdict.findings if found.rule is LIMIT_LOAD):
        limits[found.combination] = min(
            float(found.resistance[0]), limits.get(found.combination, math.inf)
        )
    return from_rows(
        {
            "combination": name,
            "alpha_cr": sway.alpha if math.isfinite(sway.alpha) else math.nan,
            "theta": math.nan if sway.theta is None else sway.theta,
            "analysis": "second order" if name + SECOND_ORDER in amplified else "first order",
            "nonlinear": "yes" if name + NONLINEAR in followed else "no",
            "limit load factor": limits.get(name + NONLINEAR),
            "tilt [mrad]": verdict.structure.tilt * 1e3 or None,
            "imperfection": _tilts([sway, *others]),
        }
        for name, (sway, *others) in tilted.items()
    )


def _tilts(sways: Sequence[Sway]) -> str:
    """For example `tilted to +x, -x`."""
    first, *others = [sway.box.tilt_name for sway in sways if sway.box.sway] or ["no tilt"]
    return ", ".join([first, *(name.split()[-1] for name in others)])
