"""Why each group is not lighter, and what would do if its section is out of stock."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import zip_longest

from catalog_design.mechanics.objective import group_cost
from catalog_design.model import InputError, Section
from catalog_design.solvers.deadline import Deadline, checkpoint, enforced
from catalog_design.verify.verdict import Check, Verdict
from catalog_design.verify.verifier import verify

_SHOWN = 3
# Sections of more area are often weaker struts or beams, so several may have to be tried.
_MOST_HEAVIER_TRIED = 12


@dataclass(frozen=True)
class Alternative:
    """The design with another section in one group, and all other groups as they are.

    `check` is the worst check that fails, or the most used where it `passed`. `cost_change` is
    in the objective's unit. A last entry without a section says that time ran out on its group.
    """

    group: int
    section: Section | None
    lighter: bool = False
    passed: bool = False
    check: Check | None = None
    mass_change: float = 0.0
    cost_change: float = 0.0

    @property
    def cut_short(self) -> bool:
        return self.section is None


def alternatives(verdict: Verdict, deadline: Deadline) -> tuple[Alternative, ...]:
    """Group by group: the next lighter candidates, nearest first, then the next heavier that pass.

    Lighter means cheaper in the objective. Groups take turns, so that each gets its nearest
    alternatives if there is no time for all.
    """
    found: dict[int, list[Alternative]] = {group: [] for _, group in verdict.structure.parts}
    waiting = {group: _sections_to_try(verdict, group, found[group]) for group in sorted(found)}
    while waiting:
        for group, sections in list(waiting.items()):
            if (section := next(sections, None)) is None:
                del waiting[group]
                continue
            tried: Alternative | None = Alternative(group, None)
            with enforced(deadline):
                tried = _tried(verdict, group, section)
            if tried and (tried.lighter or tried.passed or tried.cut_short):
                found[group].append(tried)
            if tried and tried.cut_short:
                del waiting[group]
    listed = [alternative for own in found.values() for alternative in own]
    return tuple(sorted(listed, key=lambda a: (a.group, a.cut_short, not a.lighter)))


def _sections_to_try(verdict: Verdict, group: int, found: list[Alternative]) -> Iterator[Section]:
    """Lighter and heavier ones in turn, while `found` has too few of the heavier."""
    structure, chosen = verdict.structure, verdict.design[group]
    cost = partial(group_cost, structure, group)
    listed = structure.model.groups[group].candidates
    others = sorted((section for section in listed if section.name != chosen.name), key=cost)
    cheaper = sum(cost(section) < cost(chosen) for section in others)
    lighter, heavier = others[:cheaper][::-1][:_SHOWN], others[cheaper:][:_MOST_HEAVIER_TRIED]
    for light, heavy in zip_longest(lighter, heavier):
        if light is not None:
            yield light
        if heavy is not None and sum(not alternative.lighter for alternative in found) < _SHOWN:
            yield heavy


def _tried(verdict: Verdict, group: int, section: Section) -> Alternative | None:
    """None where the design's stiffnesses are too far apart to be analysed."""
    checkpoint()
    structure, design = verdict.structure, verdict.design
    try:
        other = verify(structure, (*design[:group], section, *design[group + 1 :]), verdict.boxes)
    except InputError:
        return None
    mass = structure.group_mass(group, section) - structure.group_mass(group, design[group])
    cost = group_cost(structure, group, section) - group_cost(structure, group, design[group])
    return Alternative(group, section, cost < 0, other.passed, other.governing, mass, cost)
