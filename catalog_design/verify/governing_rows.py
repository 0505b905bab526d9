"""Which of many combinations have to be checked one by one.

A box of loads stands for every load in it, and so for every box inside it. Rows are therefore
tried together, as the one box that holds them all. If that uses no member and no limit more than a
row that is kept does, none of them can govern.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from catalog_design.arrays import Floats, Ints
from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.envelope import LoadBox
from catalog_design.verify.checks import CHECKS
from catalog_design.verify.checks.service import MOST_BEYOND_ESTIMATE, softening_ratios
from catalog_design.verify.second_order import SecondOrder
from catalog_design.verify.states import elastic_state, strength_findings

# With so few rows of a limit state, nothing is gained.
_FEWEST_ROWS = 9
# A compression counts for itself above this share of the member's buckling resistance, or where it
# adds this much to 1 / alpha_cr.
_TELLING_COMPRESSION, _TELLING_WORK = 0.25, 1e-3


def governing_boxes(
    analysis: Analysis, boxes: Sequence[LoadBox], solver: SecondOrder
) -> tuple[LoadBox, ...]:
    """Rows that may yield or that shake are all kept. Where shakedown rows leave residual forces,
    only a row that lies inside another is left out.
    """
    structure, idle = analysis.structure, set()
    has_residual = any(box.combination.limit_state == "shakedown" for box in boxes)
    for limit_state, measure in (("elastic", _strength), ("serviceability", _displacements)):
        rows = [
            box
            for box in boxes
            if box.combination.limit_state == limit_state
            and box.sway in (0, 1)
            and not structure.earthquakes(box)
        ]
        if len(rows) >= _FEWEST_ROWS:
            kept = _outermost(rows)
            if not (has_residual or structure.model.rings):
                kept = _governing(analysis, kept, partial(measure, analysis, solver))
            idle |= set(map(_key, rows)) - set(map(_key, kept))
    return tuple(box for box in boxes if _key(box) not in idle)


def _key(box: LoadBox) -> tuple[str, bytes, bytes]:
    return box.combination.name, box.low.tobytes(), box.high.tobytes()


def _outermost(rows: Sequence[LoadBox]) -> list[LoadBox]:
    """Of equal rows, the first."""
    low, high = np.array([(row.low, row.high) for row in rows]).transpose(1, 0, 2)
    kept = []
    for index, row in enumerate(rows):
        around = ((low <= row.low) & (row.high <= high)).all(axis=1)
        around[index:] &= ((low < row.low) | (row.high < high)).any(axis=1)[index:]
        if not around.any():
            kept.append(row)
    return kept


def _governing(
    analysis: Analysis, rows: Sequence[LoadBox], use_of: Callable[[LoadBox], Floats]
) -> list[LoadBox]:
    """Keep the heaviest row, and halve the rest until each set is cleared or is a single row."""
    low, high = np.array([(row.low, row.high) for row in rows]).transpose(1, 0, 2)
    weight = np.sqrt((analysis.response().forces ** 2).T @ (1 / analysis.stiffness))
    ends = np.hstack([-low * weight, high * weight])
    order = np.argsort(-np.maximum(-low, high) @ weight, kind="stable")
    kept, most = [rows[order[0]]], use_of(rows[order[0]])
    sets: list[Ints] = [order[1:]] * (len(order) > 1)
    # Sets that are not cleared are work lost. It never comes to more than that of half the rows.
    patience = len(rows) // 2
    while sets:
        own = sets.pop()
        if len(own) > 1 and not patience:
            kept += [rows[index] for index in own]
            continue
        use = use_of(replace(rows[own[0]], low=low[own].min(axis=0), high=high[own].max(axis=0)))
        if (use <= most).all():
            continue
        if len(own) == 1:
            kept, most = [*kept, rows[own[0]]], np.maximum(most, use)
            continue
        widest = ends[own, np.ptp(ends[own], axis=0).argmax()]
        above = widest > (widest.min() + widest.max()) / 2
        halves = [own[above], own[~above]] if above.any() else [own[:1], own[1:]]
        sets += sorted(halves, key=lambda half: half[0] == own[0])
        patience -= 1
    return kept


def _strength(analysis: Analysis, solver: SecondOrder, row: LoadBox) -> Floats:
    """Each member's utilisation and its compression where that tells, and 1 / alpha_cr."""
    structure = analysis.structure
    used, ratio = np.zeros(len(structure.element_names)), 0.0
    for box in (replace(row, sway=tilt) for tilt in structure.patterns.tilts):
        envelopes = [analysis.envelope(box)]
        if structure.checks_sway:
            sway = solver.sway(box)
            ratio = sway.modes.ratios[0] if sway.can_be_amplified else np.inf
            if sway.can_be_amplified and sway.needs_second_order(False):
                envelopes.append(solver.envelope(sway))
        for envelope in envelopes:
            for found in strength_findings(
                analysis, elastic_state(analysis, "elastic", [envelope])
            ):
                np.maximum.at(used, found.element, found.utilisation)
    return np.concatenate([used, _telling_compression(analysis, solver, row), [ratio]])


def _telling_compression(analysis: Analysis, solver: SecondOrder, row: LoadBox) -> Floats:
    """Snap-through, bracing forces and the classes at joints follow the compression alone."""
    structure, buckling = analysis.structure, solver.buckling
    compression = np.maximum(buckling.compression(row).upper(), 0.0)
    tells = np.full(len(compression), bool(structure.model.joints))
    for check in CHECKS:
        if check.applies(structure):
            tells[check.watched_members(structure)] = True
    if structure.checks_sway:
        modes = buckling.modes(row)
        tells |= compression > _TELLING_COMPRESSION * buckling.properties.buckling
        for mode in modes.parts:
            tells |= compression * buckling.chord_work(modes.displacements[:, mode]) > _TELLING_WORK
    return np.asarray(compression * tells)


def _displacements(analysis: Analysis, solver: SecondOrder, row: LoadBox) -> Floats:
    """Each limit's utilisation, as it is and with the least and the most of second order."""
    structure, probes = analysis.structure, analysis.structure.probes
    envelope = analysis.envelope(row, "probes")
    ends = np.array([envelope.upper(), -envelope.lower()])
    used = (ends / np.maximum([probes.upper, -probes.lower], 1e-12)).max(axis=0)
    if not len(used):
        return np.asarray(used)
    uses = [used]
    if structure.checks_sway and structure.model.settings.checks_whole_structure:
        ratios = envelope.upper_of(softening_ratios(solver.sway(row)))
        uses += [
            used / np.maximum(1 - beyond * ratios, 1e-3) for beyond in (1, MOST_BEYOND_ESTIMATE)
        ]
    return np.maximum.reduceat(uses, probes.first, axis=1).ravel()
