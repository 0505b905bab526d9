"""What a design costs. Every objective is a sum over the groups."""

from catalog_design.mechanics.structure import Structure
from catalog_design.model import Design, Section


def group_cost(structure: Structure, group: int, section: Section) -> float:
    """In kg; in the user's currency; or as length or area times limit force, in SI units."""
    model = structure.model
    material = model.groups[group].material
    if model.settings.objective == "cost":
        if section.price_per_metre is not None:
            return float(section.price_per_metre * structure.group_size[group])
        return structure.group_mass(group, section) * (material.price_per_kg or 0.0)
    if model.settings.objective == "resistance":
        fy, bent = material.yield_strength(section.thickness), structure.group_bending_size[group]
        stretched = structure.group_size[group] - bent
        return float(fy * (stretched * section.area + (bent * section.wpl if bent else 0.0)))
    return structure.group_mass(group, section)


def design_cost(structure: Structure, design: Design) -> float:
    return sum(group_cost(structure, group, section) for group, section in enumerate(design))
