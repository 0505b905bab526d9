"""From SI to the units that engineers read."""

import math
from dataclasses import dataclass

from catalog_design.mechanics.checks import Rule
from catalog_design.model import Model


@dataclass(frozen=True)
class Unit:
    name: str
    per_si: float = 1.0

    def of(self, value: float) -> float:
        return value * self.per_si

    def optional(self, value: float | None) -> float | None:
        return None if value is None else self.of(value)

    def text(self, value: float) -> str:
        """A value that is in this unit already."""
        number = f"{value:.2f}" if self.name == "kg" else digits(value, 6)
        return f"{number} {self.name}".rstrip()


_FOR_SI = {
    "N": Unit("kN", 1e-3),
    "Nm": Unit("kNm", 1e-3),
    "Nm/m": Unit("kNm/m", 1e-3),
    "N/m": Unit("kN/m", 1e-3),
    "m": Unit("mm", 1e3),
    "rad": Unit("mrad", 1e3),
    "Pa": Unit("MPa", 1e-6),
}


def rule_unit(rule: Rule) -> Unit:
    return _FOR_SI.get(rule.unit.replace(" ", ""), Unit(rule.unit))


def objective_unit(model: Model) -> Unit:
    """A cost is in the user's own currency, and a load multiplier has no unit."""
    if model.settings.objective == "resistance":
        bends = model.rings or any(member.kind == "beam" for member in model.members)
        return Unit("kN m2" if bends else "kN m", 1e-3)
    return Unit("kg" if model.settings.objective == "mass" else "")


def digits(value: float, significant: int = 4) -> str:
    """Rounded as by hand: no exponent, no trailing zeros, and every digit before the point."""
    if value == 0 or not math.isfinite(value):
        return f"{abs(value) if value == 0 else value:g}"
    decimals = min(9, max(0, significant - 1 - math.floor(math.log10(abs(value)))))
    text = f"{value:z.{decimals}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text
