"""A line of a worked check, and the lines that bars and beams share."""

import math
from dataclasses import dataclass

from catalog_design.codes.en1993_1_1.shape import Formula
from catalog_design.mechanics.structure import Structure
from catalog_design.report.units import digits

CODE = "EN 1993-1-1"


@dataclass(frozen=True)
class Step:
    """`numbers` is `formula` with its values put in; `result` is in `unit`, an engineer's one."""

    quantity: str
    clause: str
    formula: str
    numbers: str
    result: float | str
    unit: str = ""


def formula_step(formula: Formula, clause: str, unit: str = "", scale: float = 1.0) -> Step:
    numbers = formula.numbers.format(*map(number, formula.values))
    return Step(formula.quantity, clause, formula.symbols, numbers, formula.result * scale, unit)


def number(value: float) -> str:
    """As it is put into a formula."""
    text = digits(float(value), 5)
    return f"({text})" if text.startswith("-") else text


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
