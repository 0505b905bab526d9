"""The elastic analysis of trusses against PyNite, which shares no code with it."""

import numpy as np
import pytest
from Pynite import FEModel3D

from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.assembly import assemble
from tests.random_models import random_truss


def in_pynite(model, design):
    """Bars are beams with released ends, and PyNite spreads their weight along them."""
    other, axes = FEModel3D(), "xyz" if model.is_space else "xy"
    for node in model.nodes:
        other.add_node(node.name, *(*node.position, 0.0)[:3])
        held = (axis in node.held or axis not in axes for axis in "xyz")
        other.def_support(node.name, *held, True, True, True)
    for group, section in zip(model.groups, design, strict=True):
        material = group.material
        other.add_material(group.name, material.modulus, 80e9, 0.3, material.density * 9.81)
        other.add_section(group.name, section.area, section.iy, section.iy, section.iy)
    for member in model.members:
        start, end = model.nodes[member.start].name, model.nodes[member.end].name
        group = model.groups[member.group].name
        other.add_member(member.name, start, end, group, group)
        other.def_releases(member.name, Ryi=True, Rzi=True, Ryj=True, Rzj=True)
    for load in model.loads:
        node, case = model.nodes[load.node].name, model.cases[load.case].name
        other.add_node_load(node, f"F{load.direction.upper()}", load.value, case)
    weight = model.cases[model.settings.self_weight_case].name
    other.add_member_self_weight(f"F{axes[-1].upper()}", -1.0, weight)
    for case in model.cases:
        other.add_load_combo(case.name, {case.name: 1.0})
    other.analyze_linear(check_stability=False)
    return other


@pytest.mark.parametrize("redundancy", [0, 1, 3])
@pytest.mark.parametrize("space", [False, True])
def test_forces_displacements_and_reactions(space, redundancy):
    model = random_truss(redundancy, space=space, redundancy=redundancy, self_weight=True)
    design = tuple(group.candidates[1] for group in model.groups)
    ours, other = Analysis(assemble(model), design).response(), in_pynite(model, design)
    nodes = [other.nodes[node.name] for node in model.nodes]
    bars = [other.members[member.name] for member in model.members]
    axes = "XYZ" if space else "XY"
    for column, case in enumerate(model.cases):
        expected = {
            # PyNite takes compression as positive.
            "forces": [-bar.axial(bar.L() / 2, case.name) for bar in bars],
            "displacements": [getattr(n, f"D{a}")[case.name] for n in nodes for a in axes],
            "reactions": [getattr(n, f"RxnF{a}")[case.name] for n in nodes for a in axes],
        }
        for quantity, values in expected.items():
            size = np.abs(values).max()
            assert size > 0
            assert getattr(ours, quantity)[:, column] == pytest.approx(values, abs=1e-8 * size)
