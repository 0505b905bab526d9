"""Compares the properties that a table prints with those of the geometry that it is read as."""

from collections.abc import Mapping
from dataclasses import dataclass

from catalog_design.model import Material, Section
from catalog_design.model.catalogs import named_section
from catalog_design.workbook.files.grid import FileError
from sections import parse_name, properties

TITLES = {"mass": "mass", "area": "A", "iy": "Iy", "iz": "Iz", "wel": "Wel", "wpl": "Wpl"}
_AGREEMENT = 0.015
_DISAGREEMENT = 0.05
_ANOTHER_SHAPE = 0.12


@dataclass(frozen=True)
class Printed:
    """A value in SI, and half the last decimal that the table gives, as a share of it."""

    value: float
    rounding: float


def printed(value: float, size: float) -> Printed:
    """`size` is that of the column's unit."""
    figure = value / size
    decimals = len(f"{figure:.9f}".rstrip("0").partition(".")[2])
    return Printed(value, min(0.5 / 10.0**decimals / figure, 0.05))


@dataclass(frozen=True)
class Comparison:
    section: Section
    given: Mapping[str, Printed]

    def beyond(self, tolerance: float) -> dict[str, float]:
        """Printed over computed, for each property that differs by more than this."""
        ratios = {role: self._ratio(role) for role in self.given}
        return {
            role: ratio
            for role, ratio in ratios.items()
            if abs(ratio - 1) > tolerance + self.given[role].rounding
        }

    def _ratio(self, role: str) -> float:
        """About either axis, as a table may list a section lying flat."""
        section = self.section
        own = [section.area * Material.density if role == "mass" else getattr(section, role)]
        if section.shape == "RHS" and role not in ("mass", "area"):
            found = properties(parse_name(section.name))
            others = {"iy": section.iz, "iz": section.iy}
            own.append((others | {"wel": found.wel_z / 1e9, "wpl": found.wpl_z / 1e9})[role])
        return float(min((self.given[role].value / each for each in own), key=lambda r: abs(r - 1)))

    def objection(self) -> str | None:
        """Why the row is probably another shape. One bending property alone may be a misprint."""
        far = self.beyond(_ANOTHER_SHAPE)
        return self.described(far) if len(far) > 1 or far.keys() & {"mass", "area"} else None

    def described(self, ratios: dict[str, float]) -> str:
        role = next(iter(ratios))
        return f"its {TITLES[role]} is {ratios[role]:.2f} times that of {self.section.name}"

    def differences(self) -> str:
        found = self.beyond(_AGREEMENT).items()
        return ", ".join(f"{TITLES[role]} by {ratio - 1:+.1%}" for role, ratio in found)

    def disagreement(self, is_guessed: bool) -> dict[str, float]:
        """Dealers round the mass up, so it has more room, unless the shape is only guessed."""
        found = self.beyond(_DISAGREEMENT)
        return found if is_guessed or found.keys() != {"mass"} else self.beyond(_ANOTHER_SHAPE)

    def is_cold_formed(self) -> bool:
        """Whether it is read as hot finished, but has the rounder corners of cold forming."""
        if self.section.process != "hot" or not self.beyond(_AGREEMENT).keys() - {"mass"}:
            return False
        try:
            cold = named_section(self.section.name.replace("hot", "cold"), "cold")
        except ValueError:
            return False
        return not Comparison(cold, self.given).beyond(_AGREEMENT)


def require_agreement(rows: Mapping[int, Comparison], is_guessed: bool) -> None:
    """Raises FileError if most rows disagree: the few that agree then do so by chance."""
    if 2 * sum(each.is_cold_formed() for each in rows.values()) > len(rows):
        raise FileError(
            "is read as hot finished, but its properties are those of cold formed sections; "
            "put cold in the column 'process' of Catalog"
        )
    wrong = {n: found for n, each in rows.items() if (found := each.disagreement(is_guessed))}
    if 2 * len(wrong) > len(rows):
        number, ratios = next(iter(wrong.items()))
        raise FileError(
            f"prints properties that are not those of its sizes as hollow sections, in "
            f"{len(wrong)} of {len(rows)} rows (in row {number + 1} "
            f"{rows[number].described(ratios)}); check its shape, process and units, or list the "
            "sections in Catalog with their properties"
        )
