"""Tables of what the loads do to a truss or frame."""

import numpy as np

from catalog_design.arrays import Floats, Ints
from catalog_design.report.results.loads import (
    LoadRow,
    displacement_rows,
    elastic_rows,
    reaction_rows,
)
from catalog_design.report.results.members import (
    axial_results,
    largest_by_element,
    plastic_work,
    yielded_bars,
)
from catalog_design.report.tables.table import Table, from_columns
from catalog_design.verify.verdict import Verdict

_REACTIONS = {"x": "Fx [kN]", "y": "Fy [kN]", "z": "Fz [kN]", "rz": "Mz [kNm]"}
_DISPLACEMENTS = {"x": "x [mm]", "y": "y [mm]", "z": "z [mm]", "rz": "rz [mrad]"}


def axial_force_table(verdict: Verdict) -> Table:
    """Elastic forces: of each static case at a factor of one, and over each combination."""
    structure = verdict.structure
    _, first_point = np.unique(structure.elements.point_element, return_index=True)
    by_case = verdict.analysis.response().resultants[first_point, 0] / 1e3
    columns: dict[str, object] = {"member": structure.element_names}
    for index, case in enumerate(structure.model.cases):
        if case.spectrum is None:
            columns[f"case {case.name} [kN]"] = by_case[:, index]
    for name, low, high in elastic_rows(verdict, verdict.boxes, "resultants"):
        columns[f"min under {name} [kN]"] = -largest_by_element(structure, [-low[:, 0]]) / 1e3
        columns[f"max under {name} [kN]"] = largest_by_element(structure, [high[:, 0]]) / 1e3
    return from_columns(columns)


def displacement_table(verdict: Verdict) -> Table:
    nodes = np.arange(len(verdict.structure.dofs.nodes))
    return _node_table(verdict, nodes, displacement_rows(verdict), held_only=False)


def reaction_table(verdict: Verdict) -> Table:
    supports = np.flatnonzero(verdict.structure.dofs.held.any(axis=1))
    return _node_table(verdict, supports, reaction_rows(verdict), held_only=True)


def balance_table(verdict: Verdict) -> Table:
    """For each static case, the sums of its loads, self weight included, and of its reactions."""
    structure, dofs = verdict.structure, verdict.structure.dofs
    cases = {i: case.name for i, case in enumerate(structure.model.cases) if not case.spectrum}
    loads = np.asarray(structure.elements.loads @ structure.patterns.mix(verdict.design, 0))
    sums = {
        noun: forces.reshape(*dofs.held.shape, -1).sum(axis=0)[:, list(cases)] / 1e3
        for noun, forces in (("loads", loads), ("reactions", verdict.analysis.response().reactions))
    }
    columns: dict[str, object] = {"case": list(cases.values())}
    for index, direction in enumerate(dofs.directions[: dofs.positions.shape[1]]):
        columns |= {f"{noun} {_REACTIONS[direction]}": own[index] for noun, own in sums.items()}
    return from_columns(columns)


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


def _node_table(verdict: Verdict, nodes: Ints, rows: list[LoadRow], held_only: bool) -> Table:
    """Load after load, a row for each node."""
    dofs, scale = verdict.structure.dofs, 1e-3 if held_only else 1e3
    ends = np.reshape([(row.low, row.high) for row in rows], (len(rows), 2, *dofs.held.shape))
    low, high = ends[:, :, nodes].swapaxes(0, 1) * scale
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
