"""A line of a worked check."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Step:
    """`numbers` is `formula` with its values put in; `result` is in `unit`, an engineer's one."""

    quantity: str
    clause: str
    formula: str
    numbers: str
    result: float | str
    unit: str = ""
