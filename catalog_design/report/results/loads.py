"""Reactions and displacements, load by load, before and after yielding. In SI units."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.mechanics.envelope import LoadBox
from catalog_design.model import Combination
from catalog_design.verify.states import State
from catalog_design.verify.verdict import Verdict

Quantity: TypeAlias = Literal["reactions", "displacements"]

# Residual reactions below this share of the residual forces are round-off.
_SELF_CONTAINED = 1e-7


class LoadRow(NamedTuple):
    """The least and the greatest values under one load."""

    name: str
    low: Floats
    high: Floats


def reaction_rows(verdict: Verdict) -> list[LoadRow]:
    """Each case at a factor of one, then every combination."""
    return [*_case_reactions(verdict), *_combination_rows(verdict, verdict.boxes, "reactions")]


def _case_reactions(verdict: Verdict) -> Iterator[LoadRow]:
    """A seismic case gives its combined modes, in both senses."""
    model = verdict.structure.model
    for case, alone in zip(model.cases, np.eye(len(model.cases)), strict=True):
        row = Combination(f"case {case.name}", "elastic", tuple(alone))
        yield from elastic_rows(verdict, [LoadBox(row, alone, alone)], "reactions")


def displacement_rows(verdict: Verdict) -> list[LoadRow]:
    """The serviceability rows, or all rows if there are none."""
    boxes = [box for box in verdict.boxes if box.combination.limit_state == "serviceability"]
    return _combination_rows(verdict, boxes or verdict.boxes, "displacements")


def elastic_rows(verdict: Verdict, boxes: Sequence[LoadBox], quantity: str) -> list[LoadRow]:
    envelopes = [verdict.analysis.envelope(box, quantity) for box in boxes]
    return _merged([LoadRow(e.combination.name, e.lower(), e.upper()) for e in envelopes])


def _combination_rows(
    verdict: Verdict, boxes: Sequence[LoadBox], quantity: Quantity
) -> list[LoadRow]:
    """Elastic ranges, then the ranges that yielding changes, then the residual parts alone."""
    totals, residuals = [], []
    for box in verdict.boxes:
        states = list(_states_under(verdict, box))
        parts = [_residual(verdict, state, quantity) for state in states]
        if not any(part.any() for part in parts):
            continue
        envelope, row = verdict.analysis.envelope(box, quantity), box.combination
        for state, part in zip(states, parts, strict=True):
            at_corner = state.limit_state == "collapse"
            own = envelope.at(state.envelopes[0].low) if at_corner else envelope
            name = f"residual, under {row.name}" if at_corner else "residual, after shakedown"
            residuals.append(LoadRow(name, part, part))
            if any(box is each for each in boxes):
                low, high = own.lower() + part, own.upper() + part
                totals.append(LoadRow(f"{row.name}, after yielding", low, high))
    return elastic_rows(verdict, boxes, quantity) + _merged(totals + residuals)


def _states_under(verdict: Verdict, box: LoadBox) -> Iterator[State]:
    """A collapse row's own corners, or the shakedown state, which also outlasts into service."""
    row = box.combination
    if row.limit_state == "collapse":
        # The two senses of a frame's tilt are boxes of one combination.
        values = verdict.analysis.envelope(box).values
        for state in verdict.states:
            first = state.envelopes[0]
            if first.combination == row and np.array_equal(first.values, values):
                yield state
    elif row.limit_state != "elastic" and verdict.shakedown is not None:
        yield verdict.shakedown


def _residual(verdict: Verdict, state: State, quantity: Quantity) -> Floats:
    structure, residual = verdict.structure, state.residual
    nothing = np.zeros(structure.dofs.count)
    if quantity == "displacements":
        return nothing if residual.flow is None else residual.flow.displacements
    reactions = np.asarray(structure.elements.equilibrium @ residual.forces)
    reactions *= structure.dofs.held.ravel()
    felt = np.abs(reactions).max() > _SELF_CONTAINED * np.abs(residual.forces).max()
    return reactions if felt else nothing


def _merged(rows: Sequence[LoadRow]) -> list[LoadRow]:
    """One range for each name."""
    merged: dict[str, LoadRow] = {}
    for name, low, high in rows:
        _, least, most = merged.get(name, (name, low, high))
        merged[name] = LoadRow(name, np.minimum(low, least), np.maximum(high, most))
    return list(merged.values())
