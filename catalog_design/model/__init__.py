"""The model as frozen dataclasses, in SI units."""

from catalog_design.model.faults import NOWHERE, Fault, InputError, Place
from catalog_design.model.loading import (
    GRAVITY,
    Case,
    Combination,
    EdgeLoad,
    History,
    Limit,
    LimitState,
    Load,
    Mass,
    MemberLoad,
    NodeLoad,
    RingLoad,
    Spectrum,
)
from catalog_design.model.model import CellValue, InputSheet, Model
from catalog_design.model.parts import Direction, Group, Member, Node, Ring, SizeRange
from catalog_design.model.rules import Joint, SizeRule, SizeTerm
from catalog_design.model.section import Design, Dimension, Material, Process, Section, Shape
from catalog_design.model.settings import EnergyBound, Objective, Settings

__all__ = [
    "GRAVITY",
    "NOWHERE",
    "Case",
    "CellValue",
    "Combination",
    "Design",
    "Dimension",
    "Direction",
    "EdgeLoad",
    "EnergyBound",
    "Fault",
    "Group",
    "History",
    "InputError",
    "InputSheet",
    "Joint",
    "Limit",
    "LimitState",
    "Load",
    "Mass",
    "Material",
    "Member",
    "MemberLoad",
    "Model",
    "Node",
    "NodeLoad",
    "Objective",
    "Place",
    "Process",
    "Ring",
    "RingLoad",
    "Section",
    "Settings",
    "Shape",
    "SizeRange",
    "SizeRule",
    "SizeTerm",
    "Spectrum",
]
