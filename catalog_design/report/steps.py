"""A line of a worked check."""

from dataclasses import dataclass

from catalog_design.codes.en1993_1_1.shape import Formula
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
