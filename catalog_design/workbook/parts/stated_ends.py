"""Words for end conditions in a column of the user's own must agree with hinges and supports."""

import re
from collections import Counter

from catalog_design.workbook.parts.layout import Layout
from catalog_design.workbook.records import Record
from catalog_design.workbook.topics import words_of

_LOOSE = (
    r"(nominally )?pin(ned)?|hinged?|released?|simple|simply supported|free|shear( only| tab)?"
    r"|fin plate|(web |angle )?cleats?|gelenk(ig)?|articul\w+|rotule|cerniera"
)
_FIRM = r"(fully )?(fix(ed)?|rigid)|clamped|moment( resisting)?|continuous|encastr[eé]|biegesteif"
_PARTIAL = r"semi ?(rigid|continuous)|partial(ly)? (fixed|fixity|strength)|sliding|slotted"
_ONE = rf"{_LOOSE}|{_FIRM}|{_PARTIAL}|roller"
_CONDITION = re.compile(
    rf"(?P<first>{_ONE})( (?P<second>{_ONE}))?( (connection|joint|ends?|base|support))?"
)
_START = re.compile(r"\b(start|begin|from|left|near|a|i|1)\b")
_END = re.compile(r"\b(right|far|to|b|j|2)\b|\bend$")


def is_end_condition(text: str) -> bool:
    return bool(_CONDITION.fullmatch(words_of(text)))


class Ends:
    """Which ends of the beams carry a moment, as the model was read."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._hinges: dict[int, tuple[bool, bool]] = {}
        self._rigid_at: Counter[int] = Counter()
        for number, member in layout.members.items():
            record = layout.member_names.records[number]
            if record.text("type") == "beam":
                start, end = (record.text("hinges") in (each, "both") for each in ("start", "end"))
                self._hinges[number] = start, end
                self._rigid_at.update([member.start] * (not start) + [member.end] * (not end))

    def member_conflict(self, number: int, header: str, text: str) -> str | None:
        said = _CONDITION.fullmatch(words_of(text))
        if said is None or number not in self._hinges:
            return None
        title = words_of(header)
        side = 0 if _START.search(title) else 1 if _END.search(title) else None
        first, hinges = said["first"], self._hinges[number]
        if said["second"]:
            agrees = self._agrees(number, 0, first) and self._agrees(number, 1, said["second"])
        elif side is not None:
            agrees = self._agrees(number, side, first)
        else:
            # One word for a beam that is drawn in pieces is about its outer ends only.
            is_enough = any(hinges) or not re.fullmatch(_LOOSE, first) or first == "free"
            agrees = (any if is_enough else all)(self._agrees(number, at, first) for at in (0, 1))
        record = self._layout.member_names.records[number]
        read = f"beam '{record.text('member')}' is read with hinges = {record.text('hinges')}"
        return None if agrees else f"{read}; ends are rigid, or pinned by the column 'hinges'"

    def _agrees(self, number: int, side: int, word: str) -> bool:
        member, is_hinged = self._layout.members[number], self._hinges[number][side]
        if re.fullmatch(_FIRM, word):
            return not is_hinged
        turns = is_hinged or not self._takes_moment((member.start, member.end)[side])
        return turns and not re.fullmatch(_PARTIAL, word)

    def _takes_moment(self, node: int) -> bool:
        return self._rigid_at[node] + ("rz" in self._layout.nodes[node].held) > 1

    def node_conflict(self, number: int, record: Record, text: str) -> str | None:
        said, held = _CONDITION.fullmatch(words_of(text)), self._layout.nodes[number].held
        if said is None or re.fullmatch(_FIRM, word := said["first"]):
            return None
        if word in ("roller", "sliding", "free"):
            agrees = not held if word == "free" else not set(self._layout.axes) <= set(held)
        else:
            # A beam may run on over a pinned support.
            agrees = not self._takes_moment(number) or (bool(held) and "rz" not in held)
        if agrees:
            return None
        read = f"the support '{record.text('support')}'" if held else "a rigid joint"
        return f"the node is read with {read}; Nodes takes 'support', and Members 'hinges'"
