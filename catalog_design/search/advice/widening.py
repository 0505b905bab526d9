"""Whether larger standard sections than the groups may have would give a design that passes."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from catalog_design.mechanics.assembly import assemble
from catalog_design.model import Design, Dimension, Group, Section
from catalog_design.model.catalogs import BUILTIN_CATALOGS, builtin_catalog
from catalog_design.search.advice.wording import listed
from catalog_design.search.candidates import Candidates
from catalog_design.search.capacities import Capacities
from catalog_design.search.ledger import Ledger
from catalog_design.search.outcome import SearchOptions
from catalog_design.search.resize import resize
from catalog_design.solvers.deadline import Deadline, enforced
from catalog_design.verify.verdict import Verdict

_DIMENSIONS: tuple[Dimension, ...] = ("height", "width", "thickness")
_MOST_NAMED = 10


def larger_sections(verdict: Verdict, weak: Collection[int], deadline: Deadline) -> Iterator[str]:
    """First only the `weak` groups are given more to choose from, then all."""
    groups = verdict.structure.model.groups
    for widened in dict.fromkeys([frozenset(weak), frozenset(range(len(groups)))]):
        if (design := _resized(verdict, widened, deadline)) is not None:
            pairs = [(g, s) for g, s in zip(groups, design, strict=True) if s not in g.candidates]
            if not pairs:
                yield f"These listed sections do pass: {listed([s.name for s in design])}."
                return
            more = f" in {len(pairs)} groups, among them" if len(pairs) > _MOST_NAMED else ""
            yield f"A design passes every check with sections from outside the lists{more}:"
            yield from (_admission(group, section) for group, section in pairs[:_MOST_NAMED])
            return
    if weak and not deadline.expired:
        yield (
            "No larger standard section was found to help. Use a higher grade or another shape, "
            "shorten or add members, or lower the loads."
        )


def _resized(verdict: Verdict, widened: frozenset[int], deadline: Deadline) -> Design | None:
    model = verdict.structure.model
    groups = tuple(
        _widened(group, section) if index in widened else group
        for index, (group, section) in enumerate(zip(model.groups, verdict.design, strict=True))
    )
    if groups == model.groups or deadline.expired:
        return None
    candidates = Candidates.of(assemble(replace(model, groups=groups)))
    ledger = Ledger(candidates, SearchOptions(), deadline)
    with enforced(deadline):
        resize(ledger, Capacities.of(candidates))
    return None if ledger.best is None else candidates.design(ledger.best)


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
    larger = [
        f"{name} {section.dimension(name) * 1e3:g} mm"
        for name in _DIMENSIONS
        if section.dimension(name) > max(own.dimension(name) for own in group.candidates)
    ]
    if not larger:
        return f"{opening} in its catalog."
    return f"{opening}: its catalog and filters have to allow {listed(larger)}."
