"""Rules between the sizes of groups, and the joints between them."""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import product
from typing import Any, cast

from catalog_design.codes.joints import HOLLOW_SHAPES
from catalog_design.model import Dimension, Group, Joint, Section, SizeRule, SizeTerm
from catalog_design.workbook.parts.layout import Layout
from catalog_design.workbook.records import Record

_OUTER = "outer size"
_SIGNS = {"at most": (1,), "at least": (-1,), "same as": (1, -1)}


def read_rules(
    records: list[Record], layout: Layout, groups: dict[int, Group]
) -> tuple[SizeRule, ...]:
    """Each rule is: dimension of group, relation, sum of factor times dimension of other group."""
    heads = [record for record in records if record.has("relation")]
    counts = Counter(head.text("rule") for head in heads if head.has("rule"))
    added: dict[str, list[Record]] = {}
    for record in (record for record in records if not record.has("relation")):
        if record.has("group") or counts[record.text("rule")] != 1:
            record.fault(
                "relation",
                "relation is empty; to add a term to a rule, repeat its name and give no group",
            )
        else:
            added.setdefault(record.text("rule"), []).append(record)
    rules: list[SizeRule] = []
    for head in heads:
        for rule in _rules(head, added.get(head.text("rule"), []), layout):
            rules.append(rule)
            for term in (term for term in rule.terms if term.group in groups):
                _require_dimension(head, groups[term.group], term.dimension)
    return tuple(rules)


def _rules(head: Record, added: list[Record], layout: Layout) -> Iterator[SizeRule]:
    rows, dimension = [head, *added], head.text("dimension") or _OUTER
    if not head.has("group"):
        head.fault("group", "group is empty")
    right = [
        (row.number("factor"), other, row.text("other dimension") or dimension)
        for row in rows
        for other in layout.groups(row, "other group")
    ]
    constant = _constant(rows, dimension)
    for row in rows:
        _check_row(row, dimension, layout)
    sides = ("height", "width") if _OUTER in (dimension, *(each[2] for each in right)) else ("",)
    for group, side, sign in product(
        layout.groups(head, "group"), sides, _SIGNS.get(head.text("relation"), ())
    ):
        parts = [
            (1.0, group, dimension),
            *((-factor, other, each) for factor, other, each in right),
        ]
        terms = tuple(
            SizeTerm(sign * factor, number, cast(Dimension, side if each == _OUTER else each))
            for factor, number, each in parts
        )
        against = head.text("other group") or "its limit"
        words = (
            f"{dimension} of {layout.group_names.names[group]} {head.text('relation')} {against}"
        )
        yield SizeRule(head.text("rule") or words, terms, sign * constant, head.place("group"))


def _constant(rows: list[Record], dimension: str) -> float:
    column, other = ("plus area", "plus") if dimension == "area" else ("plus", "plus area")
    for row in rows:
        if row.has(other):
            row.fault(other, f"a rule on {dimension} takes '{column}', not '{other}'")
    return sum(row.number(column, 0.0) for row in rows)


def _check_row(row: Record, dimension: str, layout: Layout) -> None:
    if not any(map(row.has, ("other group", "plus", "plus area"))):
        row.fault("other group", "there is nothing to compare with; give an other group or a plus")
    elif row.has("factor") and not row.has("other group"):
        row.fault("factor", "a factor needs an other group")
    elif len(layout.groups(row, "other group")) > 1:
        row.fault(
            "other group", "name one other group; a further row of the same rule adds another"
        )
    if ((row.text("other dimension") or dimension) == "area") != (dimension == "area"):
        row.fault("other dimension", "an area cannot be compared with a length")


def _require_dimension(record: Record, group: Group, dimension: Dimension) -> None:
    for section in _sections(group):
        if math.isnan(section.dimension(dimension)):
            message = f"section '{section.name}' of group '{group.name}' has no {dimension}"
            record.fault("dimension", f"{message} for this rule")
            return


def _sections(group: Group) -> tuple[Section, ...]:
    return (*group.candidates, group.section) if group.section else group.candidates


def read_joints(
    records: list[Record], layout: Layout, groups: dict[int, Group]
) -> tuple[Joint, ...]:
    joints = []
    for record in records:
        kind: Any = record.text("type")
        chords, braces = (
            _hollow_groups(record, column, layout, groups) for column in ("chord", "brace")
        )
        joints += [
            Joint(chord, brace, kind, record.place()) for chord in chords for brace in braces
        ]
    return tuple(joints)


def _hollow_groups(
    record: Record, column: str, layout: Layout, groups: dict[int, Group]
) -> list[int]:
    numbers = layout.groups(record, column)
    for group in (groups[number] for number in numbers if number in groups):
        others = [each for each in _sections(group) if each.shape not in HOLLOW_SHAPES]
        if others:
            message = f"joint rules are for hollow sections, but group '{group.name}' has"
            record.fault(column, f"{message} '{others[0].name}'")
    return numbers
