"""Where a buckling length comes from."""

import math

from catalog_design.mechanics.structure import Structure
from catalog_design.report.steps import Step, number


def buckling_length_step(structure: Structure, element: int, axis: int) -> Step:
    """The result is the verifier's length. The line names the rule that gives it."""
    model, members, name = structure.model, structure.members, "yz"[axis]
    member, length = model.members[element], float(members.buckling_lengths[element, axis])
    factor = (member.buckling_factor_y, member.buckling_factor_z)[axis]
    lines = members.out_of_plane if axis else members.in_plane
    line = next(line for line in lines if element in line.elements)
    own, whole = float(structure.element_size[element]), line.length
    ends = " to ".join(model.nodes[node].name for node in line.ends)
    free = [model.nodes[n].name for n in line.ends if axis and members.is_free_out_of_plane(n)]
    if (member.buckling_length_y, member.buckling_length_z)[axis] is not None:
        source, formula, numbers = "given in Members", "", ""
    elif free and math.isclose(length, 2 * whole):
        source = f"from node {ends}; {free[0]} is not held out of the plane"
        formula, numbers = " = 2 * L", f"2 * {number(whole * 1e3)}"
    elif math.isclose(length, factor * own):
        source = "the member's length and its buckling factor"
        formula, numbers = " = factor * L", f"{number(factor)} * {number(own * 1e3)}"
    else:
        source = f"{len(line.elements)} members buckle as one, from node {ends}"
        formula = " = min(factor, 1) * sum of L"
        numbers = f"min({number(factor)}, 1) * {number(whole * 1e3)}"
    return Step("Buckling length", source, f"L_cr,{name}{formula}", numbers, length * 1e3, "mm")
