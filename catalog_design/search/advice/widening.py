"""Whether larger standard sections than the groups may have would give a design that passes."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from catalog_design.arrays import Bools, Floats
from catalog_design.mechanics.assembly import assemble
from catalog_design.model import Dimension, Group, Section
from catalog_design.model.catalogs import BUILTIN_CATALOGS, builtin_catalog
from catalog_design.search.advice.wording import listed
from catalog_design.search.auto import find_and_prove
from catalog_design.search.candidates import Candidates, Choice
from catalog_design.search.capacities import Capacities
from catalog_design.search.ledger import Ledger
from catalog_design.search.outcome import SearchOptions
from catalog_design.search.resize import resize
from catalog_design.solvers.deadline import Deadline, enforced
from catalog_design.verify.verdict import Verdict

_DIMENSIONS: tuple[Dimension, ...] = ("height", "width", "thickness")
_MOST_NAMED = 10
# A kilogram from a group's own list counts this much, and the search stops within this gap.
_LISTED_WEIGHT, _GAP = 1e-5, 1e-3
# Of the advice's time that is left, for each step after a first design has passed.
_SHARE_OF_TIME = 0.4


def larger_sections(verdict: Verdict, weak: Collection[int], deadline: Deadline) -> Iterator[str]:
    """First only the `weak` groups are given more to choose from, then all."""
    groups = verdict.structure.model.groups
    for widened in dict.fromkeys([frozenset(weak), frozenset(range(len(groups)))]):
        if (found := _resized(verdict, widened, deadline)) is not None:
            found = _in_fewest_groups(verdict, found, _share_of(deadline))
            found.lighten(_share_of(deadline))
            yield from _sentences(found)
            return
    if weak and not deadline.expired:
        yield (
            "No larger standard section was found to help. Use a higher grade or another shape, "
            "shorten or add members, or lower the loads."
        )


@dataclass(frozen=True, eq=False)
class _WiderCandidates(Candidates):
    """The cost is the mass of the sections from outside the `listed` groups' own candidates.

    The model's objective would not do: a standard size has no price in a stock list.
    """

    listed: tuple[Group, ...] = ()

    @cached_property
    def outside(self) -> Bools:
        names = [{section.name for section in group.candidates} for group in self.listed]
        pairs = zip(self.group.tolist(), self.sections, strict=True)
        return np.array([section.name not in names[group] for group, section in pairs])

    @cached_property
    def cost(self) -> Floats:
        pairs = zip(self.group.tolist(), self.sections, strict=True)
        mass = np.array([self.structure.group_mass(group, section) for group, section in pairs])
        return np.where(self.outside, mass, _LISTED_WEIGHT * mass)


@dataclass
class _Widening:
    """A design that passes. It `is_least` once no other takes less steel from outside the lists."""

    candidates: _WiderCandidates
    capacities: Capacities
    choice: Choice
    is_least: bool = False

    @property
    def outside(self) -> list[int]:
        """The groups that have left their lists."""
        return [g for g, position in enumerate(self.choice) if self.candidates.outside[position]]

    def lighten(self, deadline: Deadline) -> None:
        """Resizing alone may have ended at the largest sections."""
        ledger = Ledger(self.candidates, SearchOptions(gap=_GAP, threads=1), deadline)
        with enforced(deadline):
            if self.outside and ledger.offer(self.choice):
                find_and_prove(ledger, self.capacities, self.choice)
        self.choice, self.is_least = ledger.best or self.choice, ledger.proved


def _share_of(deadline: Deadline) -> Deadline:
    return deadline.sooner(_SHARE_OF_TIME * deadline.remaining)


def _resized(verdict: Verdict, widened: Collection[int], deadline: Deadline) -> _Widening | None:
    model = verdict.structure.model
    groups = tuple(
        _widened(group, section) if index in widened else group
        for index, (group, section) in enumerate(zip(model.groups, verdict.design, strict=True))
    )
    if groups == model.groups or deadline.expired:
        return None
    wider = Candidates.of(assemble(replace(model, groups=groups)))
    candidates = _WiderCandidates(wider.structure, wider.sections, wider.start, model.groups)
    ledger, capacities = Ledger(candidates, SearchOptions(), deadline), Capacities.of(candidates)
    with enforced(deadline):
        resize(ledger, capacities)
    return None if ledger.best is None else _Widening(candidates, capacities, ledger.best)


def _in_fewest_groups(verdict: Verdict, found: _Widening, deadline: Deadline) -> _Widening:
    """Hold each group in turn to its list, the one that has gained least steel first."""
    gains = {group: found.candidates.cost[found.choice[group]] for group in found.outside}
    with enforced(deadline):
        # The groups that stayed in their lists must not leave them when the design is lightened.
        found = _resized(verdict, found.outside, deadline) or found
        for group in sorted(gains, key=gains.__getitem__):
            if group in found.outside:
                found = _resized(verdict, set(found.outside) - {group}, deadline) or found
    return found


def _sentences(found: _Widening) -> Iterator[str]:
    groups, design = found.candidates.listed, found.candidates.design(found.choice)
    if not (outside := found.outside):
        yield f"These listed sections do pass: {listed([section.name for section in design])}."
        return
    where = "one group" if len(outside) == 1 else f"{len(outside)} groups"
    least = "the lightest that will do" if found.is_least else "the lightest found"
    yield f"A design passes with sections from outside the lists in {where}, {least}:"
    yield from (_admission(groups[group], design[group]) for group in outside[:_MOST_NAMED])
    if others := [f"{design[g].name} in '{groups[g].name}'" for g in outside[_MOST_NAMED:]]:
        yield f"It also has {listed(others)}."


def _widened(group: Group, chosen: Section) -> Group:
    """With the standard sizes of the chosen section's kind that are larger in some way."""
    name = "plate" if chosen.shape == "PL" else f"{chosen.shape} {chosen.process}"
    known = {section.name for section in group.candidates}
    larger = [
        section
        for section in (builtin_catalog(name) if name in BUILTIN_CATALOGS else ())
        if section.name not in known and (section.area > chosen.area or section.iy > chosen.iy)
    ]
    return replace(
        group, candidates=tuple(sorted([*group.candidates, *larger], key=lambda s: s.area))
    )


def _admission(group: Group, section: Section) -> str:
    opening = f"Group '{group.name}' needs {section.name}"
    if group.candidates == (group.section,):
        return f"{opening} in place of {group.candidates[0].name}."
    beyond = []
    for name in _DIMENSIONS:
        size, sizes = section.dimension(name), [own.dimension(name) for own in group.candidates]
        if size > max(sizes) or size < min(sizes):
            beyond.append(f"{name} {size * 1e3:g} mm")
    if not beyond:
        return f"{opening} in its catalog."
    return f"{opening}: its catalog and filters have to allow {listed(beyond)}."
