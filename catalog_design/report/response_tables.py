"""Tables of what the loads do to a truss or frame."""

from collections.abc import Iterator

import numpy as np

from catalog_design.arrays import Floats, Ints
from catalog_design.mechanics.envelope import Envelope
from catalog_design.report.member_results import (
    axial_results,
    largest_by_element,
    plastic_work,
    yielded_bars,
)
from catalog_design.report.table import Table, from_columns
from catalog_design.verify.verdict import Verdict

_REACTIONS = {"x": "Fx [kN]", "y": "Fy [kN]", "z": "Fz [kN]", "rz": "Mz [kNm]"}
_DISPLACEMENTS = {"x": "x [mm]", "y": "y [mm]", "z": "z [mm]", "rz": "rz [mrad]"}
_RESIDUAL = "residual, after shakedown"


def axial_force_table(verdict: Verdict) -> Table:
    """Elastic forces: of each static case at a factor of one, and over each combination."""
    structure = verdict.structure
    _, first_point = np.unique(structure.elements.point_element, return_index=True)
    by_case = verdict.analysis.response().resultants[first_point, 0] / 1e3
    columns: dict[str, object] = {"member": structure.element_names}
    for index, case in enumerate(structure.model.cases):
        if case.spectrum is None:
            columns[f"case {case.name} [kN]"] = by_case[:, index]
    for name, low, high in _ranges(verdict, "resultants"):
        columns[f"min under {name} [kN]"] = -largest_by_element(structure, [-low[:, 0]]) / 1e3
        columns[f"max under {name} [kN]"] = largest_by_element(structure, [high[:, 0]]) / 1e3
    return from_columns(columns)


def displacement_table(verdict: Verdict) -> Table:
    """Over the serviceability rows, or over all rows if there are none."""
    combinations = verdict.structure.model.combinations
    wanted = {c.name for c in combinations if c.limit_state == "serviceability"}
    rows = [row for row in _ranges(verdict, "displacements") if row[0] in wanted or not wanted]
    if (left := residual_displacements(verdict)) is not None:
        rows.append((_RESIDUAL, left, left))
    nodes = np.arange(len(verdict.structure.dofs.nodes))
    return _node_table(verdict, nodes, [(n, lo * 1e3, hi * 1e3) for n, lo, hi in rows], False)


def reaction_table(verdict: Verdict) -> Table:
    """Of each static case at a factor of one, over each combination, and of the residual state."""
    structure, by_case = verdict.structure, verdict.analysis.response().reactions
    rows = [
        (f"case {case.name}", by_case[:, index], by_case[:, index])
        for index, case in enumerate(structure.model.cases)
        if case.spectrum is None
    ]
    rows += _ranges(verdict, "reactions")
    if verdict.shakedown is not None and verdict.shakedown.residual.forces.any():
        left = np.asarray(structure.elements.equilibrium @ verdict.shakedown.residual.forces)
        rows.append((_RESIDUAL, left, left))
    supports = np.flatnonzero(structure.dofs.held.any(axis=1))
    return _node_table(verdict, supports, [(n, lo / 1e3, hi / 1e3) for n, lo, hi in rows], True)


def yielding_table(verdict: Verdict) -> Table:
    structure, yielded, axial = verdict.structure, yielded_bars(verdict), axial_results(verdict)
    groups = structure.element_group[yielded]
    return from_columns(
        {
            "member": [structure.element_names[element] for element in yielded],
            "group": [structure.model.groups[group].name for group in groups],
            "section": [verdict.design[group].name for group in groups],
            "residual N [kN]": axial.residual[yielded] / 1e3,
            "plastic elongation [mm]": axial.plastic_elongation[yielded] * 1e3,
            "plastic work [J]": plastic_work(verdict)[yielded],
        }
    )


def residual_displacements(verdict: Verdict) -> Floats | None:
    if verdict.shakedown is None or (flow := verdict.shakedown.residual.flow) is None:
        return None
    return flow.displacements


def _ranges(verdict: Verdict, quantity: str) -> Iterator[tuple[str, Floats, Floats]]:
    """Each combination's least and greatest elastic values, over both senses of a tilt."""
    envelopes: dict[str, list[Envelope]] = {}
    for box in verdict.boxes:
        envelope = verdict.analysis.envelope(box, quantity)
        envelopes.setdefault(box.combination.name, []).append(envelope)
    for name, own in envelopes.items():
        yield name, np.min([e.lower() for e in own], 0), np.max([e.upper() for e in own], 0)


def _node_table(
    verdict: Verdict, nodes: Ints, rows: list[tuple[str, Floats, Floats]], held_only: bool
) -> Table:
    """Load after load, a row for each node."""
    dofs = verdict.structure.dofs
    shape = (len(rows), *dofs.held.shape)
    low, high = (np.reshape([row[end] for row in rows], shape)[:, nodes] for end in (1, 2))
    columns: dict[str, object] = {
        "node": [dofs.nodes[node] for node in nodes] * len(rows),
        "load": [name for name, _, _ in rows for _ in nodes],
    }
    for index, direction in enumerate(dofs.directions):
        shown = dofs.held[nodes, index] | (not held_only)
        header = (_REACTIONS if held_only else _DISPLACEMENTS)[direction]
        for end, values in (("min", low), ("max", high)):
            columns[f"{end} {header}"] = np.where(shown, values[:, :, index], np.nan).ravel()
    return from_columns(columns)
