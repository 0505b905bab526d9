"""EN 1993-1-1:2005. What depends on a section's shape is in that shape's module."""

from catalog_design.codes.en1993_1_1.box import Box
from catalog_design.codes.en1993_1_1.shape import ShapeRules
from catalog_design.codes.en1993_1_1.tube import Tube
from catalog_design.codes.en1993_1_1.unknown import UnknownShape
from catalog_design.model import Section, Shape

# A plate is no member, and has none of these rules.
_RULES: dict[Shape, type[ShapeRules]] = {
    "CHS": Tube,
    "SHS": Box,
    "RHS": Box,
    "BOX": Box,
    "custom": UnknownShape,
}


def rules_of(section: Section) -> ShapeRules:
    """Raises for a shape without rules: those of another shape could pass it wrongly."""
    if section.shape not in _RULES:
        raise NotImplementedError(f"no EN 1993-1-1 rules for the shape of '{section.name}'")
    return _RULES[section.shape](section)
