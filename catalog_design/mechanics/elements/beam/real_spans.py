"""The spans that a limit on a member's deflection holds for."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from catalog_design.mechanics.dofs import Dofs
from catalog_design.mechanics.kinematics import pin_jointed_motions
from catalog_design.model import NOWHERE, Limit, Model
from catalog_design.model.design_members import DesignMember, DesignMembers

# A beam that turns by up to ten degrees, as at a slight ridge, still spans as one. Its nodes then
# lie within this share of its length from its chord.
_SLIGHT_TURN, _FLAT = math.cos(math.radians(10)), 1 / 20


@dataclass(frozen=True)
class SpanLimit:
    """A limit on a whole span, which is measured from the line between its ends or, in a
    cantilever, from the node that is its `root`.
    """

    limit: Limit
    span: DesignMember
    root: int | None


class RealSpans:
    """An element lies in a span between the nodes where other members meet it. Where those do not
    carry it, as a post that stands on it does not, it also lies in a longer one.
    """

    def __init__(self, model: Model, dofs: Dofs, members: DesignMembers) -> None:
        self._model, self._dofs, self._members = model, dofs, members

    @cached_property
    def limits(self) -> list[SpanLimit]:
        """A limit on one element is one on its spans; a ratio such as L/250 takes their length."""
        given = [(limit.member, limit) for limit in self._model.limits if limit.member is not None]
        found = {}
        for spans in (self._members.spans, self._long_spans) if given else ():
            span_of = {element: span for span in spans for element in span.elements}
            for element, limit in given:
                span = span_of[element]
                if limit.span_ratio is not None:
                    most = span.length / limit.span_ratio
                    limit = replace(limit, lower=-most, upper=most)
                key = (
                    min(span.elements),
                    len(span.elements),
                    replace(limit, member=None, place=NOWHERE),
                )
                if key not in found:
                    found[key] = SpanLimit(limit, span, self._root(span))
        return list(found.values())

    @property
    def sinking_ends(self) -> list[int]:
        """Nodes at which a limited span ends though only bending carries them, and whose own
        movement no limit holds.
        """
        measures = [own for own in self.limits if own.limit.direction == "y"]
        held = {limit.node for limit in self._model.limits if limit.direction == "y"}
        ends = set[int]()
        for measure in (own for own in measures if self._is_flat(own.span.ends)):
            held.update(measure.span.nodes[1:-1])
            if measure.root is None:
                ends.update(measure.span.ends)
            else:
                ends.add(measure.root)
                held.update(set(measure.span.ends) - {measure.root})
        return sorted(self._sinking & ends - held) if ends else []

    @cached_property
    def _sinking(self) -> set[int]:
        """The nodes that could move up or down if all joints were pins."""
        ends = np.array([(member.start, member.end) for member in self._model.members])
        motions = pin_jointed_motions(self._dofs, ends).reshape(len(self._dofs.nodes), -1, 3)
        return set(np.flatnonzero(np.abs(motions[:, 1]).max(axis=1) > 1e-4).tolist())

    @cached_property
    def _long_spans(self) -> tuple[DesignMember, ...]:
        model, members, links = self._model, self._members, dict(self._members.in_line)
        for node, met in members.meeting.items():
            beams = [e for e in met if model.members[e].kind == "beam"]
            flat = [
                e for e in beams if self._is_flat((model.members[e].start, model.members[e].end))
            ]
            is_ridge = len(met) == 2 and "y" not in model.nodes[node].held
            if len(flat) == 2 and (is_ridge or node in self._sinking):
                one, other = flat
                if members.straightness(node, one, other) > _SLIGHT_TURN:
                    links |= {(node, one): other, (node, other): one}
        return members.straight_lines(links, _FLAT)

    def _root(self, span: DesignMember) -> int | None:
        """A tip may also be linked by pin-ended members to what sinks with it."""
        if (root := self._members.root(span)) is not None or not self._is_flat(span.ends):
            return root
        for tip, root in (span.ends, span.ends[::-1]):
            others = [
                self._model.members[e] for e in self._members.meeting[tip] if e not in span.elements
            ]
            is_linked = all(m.kind == "bar" or (m.hinged_start and m.hinged_end) for m in others)
            if is_linked and tip in self._sinking and root not in self._sinking:
                return root
        return None

    def _is_flat(self, ends: tuple[int, int]) -> bool:
        """Within 45 degrees of level."""
        run, rise = np.abs(self._dofs.positions[ends[1]] - self._dofs.positions[ends[0]])
        return bool(rise <= run)
