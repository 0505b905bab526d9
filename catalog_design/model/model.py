"""A whole model, as read from a workbook."""

from dataclasses import dataclass, field
from typing import TypeAlias

from catalog_design.model.faults import Fault, InputError
from catalog_design.model.loading import Case, Combination, History, Limit, Load, Mass
from catalog_design.model.parts import Group, Member, Node, Ring
from catalog_design.model.rules import Joint, SizeRule
from catalog_design.model.section import Design
from catalog_design.model.settings import Settings

CellValue: TypeAlias = str | float | None


@dataclass(frozen=True)
class InputSheet:
    """A sheet as it was read, in the user's own units, with the header as its first row."""

    name: str
    rows: tuple[tuple[CellValue, ...], ...]


@dataclass(frozen=True)
class Model:
    """A truss or frame (nodes and members) or a plate (rings, from the centre out), in SI units.

    `unread` names each column or sheet that holds numbers and was not read.
    """

    groups: tuple[Group, ...]
    cases: tuple[Case, ...]
    loads: tuple[Load, ...]
    combinations: tuple[Combination, ...]
    nodes: tuple[Node, ...] = ()
    members: tuple[Member, ...] = ()
    rings: tuple[Ring, ...] = ()
    limits: tuple[Limit, ...] = ()
    masses: tuple[Mass, ...] = ()
    histories: tuple[History, ...] = ()
    size_rules: tuple[SizeRule, ...] = ()
    joints: tuple[Joint, ...] = ()
    settings: Settings = field(default_factory=Settings)
    warnings: tuple[str, ...] = ()
    sheets: tuple[InputSheet, ...] = field(default=(), repr=False, compare=False)
    unread: tuple[str, ...] = ()

    @property
    def is_space(self) -> bool:
        return bool(self.nodes) and len(self.nodes[0].position) == 3

    def named_design(self) -> Design:
        """The sections named in Groups, which every group must have."""
        missing = [
            Fault(f"group '{group.name}' has no section; name one here", group.section_place)
            for group in self.groups
            if group.section is None
        ]
        if missing:
            raise InputError(missing)
        return tuple(group.section for group in self.groups if group.section is not None)
