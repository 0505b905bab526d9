"""The mass and volume limits of `objective = load`, as costs that a search can cut off."""

import math
from dataclasses import dataclass, replace

from scipy.optimize import brentq

from catalog_design.mechanics.structure import Structure
from catalog_design.model import Design, Model, Section, SizeRange
from catalog_design.model.catalogs import sized_section

# Sums of the same masses may differ by this much.
_ROUND_OFF = 1e-12


@dataclass(frozen=True)
class Budget:
    """A design of `model` may cost up to `cutoff`."""

    model: Model
    cutoff: float


def share_of_limits(structure: Structure, design: Design) -> float:
    settings = structure.model.settings
    mass, volume = structure.mass(design), structure.volume(design)
    return max(mass / settings.mass_limit, volume / settings.volume_limit)


def within_limits(structure: Structure, design: Design) -> bool:
    return share_of_limits(structure, design) <= 1 + _ROUND_OFF


def budgets(model: Model) -> tuple[Budget, ...]:
    """Every design within the limits is within each budget.

    Where densities differ a volume is posed as a price, which leaves the self weight right.
    """
    settings = model.settings
    by_mass = replace(model, settings=replace(settings, objective="mass"))
    densities = {group.material.density for group in model.groups}
    if len(densities) == 1 and (density := densities.pop()) > 0:
        return (Budget(by_mass, min(settings.mass_limit, settings.volume_limit * density)),)
    posed = (Budget(by_mass, settings.mass_limit), Budget(_priced(model), settings.volume_limit))
    return tuple(budget for budget in posed if math.isfinite(budget.cutoff))


def _priced(model: Model) -> Model:
    """At a price of one per cubic metre."""
    groups = tuple(
        replace(
            group,
            material=replace(group.material, price_per_kg=1 / (group.material.density or math.inf)),
            candidates=tuple(replace(s, price_per_metre=s.area) for s in group.candidates),
        )
        for group in model.groups
    )
    return replace(model, groups=groups, settings=replace(model.settings, objective="cost"))


def own_sections(model: Model, design: Design) -> Design:
    """A design of a budget's model, in the sections of the model itself."""
    return tuple(
        next((s for s in group.candidates if _unpriced(s) == _unpriced(section)), section)
        for group, section in zip(model.groups, design, strict=True)
    )


def _unpriced(section: Section) -> tuple[str, float]:
    return section.name, section.area


def filled(structure: Structure, design: Design) -> Design:
    """The design with all its continuous sizes scaled alike, as far as the limits allow."""

    def resized(logarithm: float) -> Design:
        return tuple(
            section if group.size_range is None else _resized(group.size_range, section, logarithm)
            for group, section in zip(structure.model.groups, design, strict=True)
        )

    def excess(logarithm: float) -> float:
        return share_of_limits(structure, resized(logarithm)) - (1 - 1e-7)

    least, most = -10.0, 10.0
    if excess(most) <= 0 or excess(least) >= 0:
        return resized(most if excess(most) <= 0 else least)
    return resized(float(brentq(excess, least, most, xtol=1e-10)))


def _resized(size_range: SizeRange, section: Section, logarithm: float) -> Section:
    size = section.height if size_range.shape == "CHS" else section.thickness
    size = min(max(size * math.exp(logarithm), size_range.lower), size_range.upper)
    return sized_section(size_range, size)
