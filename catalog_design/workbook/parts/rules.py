"""Rules between the sizes of groups, and the joints between them."""

import math
from collections.abc import Iterator
from itertools import product
from typing import Any, cast

from catalog_design.model import Dimension, Group, Joint, SizeRule, SizeTerm
from catalog_design.workbook.parts.layout import Layout
from catalog_design.workbook.records import Record

_OUTER = "outer size"
_SIGNS = {"at most": (1,), "at least": (-1,), "same as": (1, -1)}
_LACKS_JOINT_RULES = ("custom", "PL")


def read_rules(
    records: list[Record], layout: Layout, groups: dict[int, Group]
) -> tuple[SizeRule, ...]:
    """Each rule is: dimension of group, relation, sum of factor times dimension of other group."""
    heads = [record for record in records if record.has("relation")]
    added: dict[str, list[Record]] = {}
    for record in records:
        name = record.text("rule")
        if record.has("relation"):
            continue
        if record.has("group") or not name or sum(head.text("rule") == name for head in heads) != 1:
            message = "relation is empty; only a row that adds a term to one rule of the same name, with no group, goes without"
            record.fault("relation", message)
        added.setdefault(name, []).append(record)
    rules = [
        rule for head in heads for rule in _rules(head, added.get(head.text("rule"), []), layout)
    ]
    for rule in rules:
        for term in rule.terms:
            _require_dimension(rule, term, groups.get(term.group), heads[0])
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
        name = head.text("rule") or " ".join(
            (
                dimension,
                "of",
                layout.group_names.names[group],
                head.text("relation"),
                head.text("other group") or "its limit",
            )
        )
        yield SizeRule(name, terms, sign * constant, head.place("group"))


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


def _require_dimension(rule: SizeRule, term: SizeTerm, group: Group | None, record: Record) -> None:
    for section in (*group.candidates, group.section) if group else ():
        if group and section and math.isnan(section.dimension(term.dimension)):
            message = f"section '{section.name}' of group '{group.name}' has no {term.dimension} for this rule"
            record.log.fault(message, rule.place)
            return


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
        others = [
            each
            for each in (*group.candidates, group.section)
            if each and each.shape in _LACKS_JOINT_RULES
        ]
        if others:
            record.fault(
                column,
                f"joint rules are for hollow sections, but group '{group.name}' has '{others[0].name}'",
            )
    return numbers
