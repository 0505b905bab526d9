"""What a column or a setting is, and what a sheet is."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, TypeAlias

from catalog_design.workbook.bounds import MAX_ROWS
from catalog_design.workbook.text import key

Kind: TypeAlias = Literal["name", "number", "integer", "choice"]
Sign: TypeAlias = Literal["any", "positive", "negative", "not negative"]


@dataclass(frozen=True)
class Field:
    """One column, or one setting.

    `unit` applies where the header gives none. A `required` column must be there, and filled in
    every row unless `may_be_empty`. `choices` are a choice's keywords, or the words that a number
    may be instead; `synonyms` map further words to them. A misspelling of a `critical` field is a
    fault, as ignoring it could pass a design that should fail. `default` is written as in a cell.
    `since` is the format that introduced it.
    """

    name: str
    kind: Kind
    help: str
    unit: str = ""
    required: bool = False
    may_be_empty: bool = False
    default: str | float | None = None
    sign: Sign = "any"
    choices: tuple[str, ...] = ()
    synonyms: Mapping[str, str] = field(default_factory=dict)
    aliases: tuple[str, ...] = ()
    critical: bool = False
    span_ratio: bool = False
    since: int = 1

    @property
    def header(self) -> str:
        return f"{self.name} [{self.unit}]" if self.unit else self.name

    @property
    def description(self) -> str:
        """The help, with the choices and the default."""
        words = ", ".join(f"`{choice}`" for choice in self.choices)
        default = f"`{self.default}`" if isinstance(self.default, str) else f"{self.default or 0:g}"
        parts = (
            f"One of {words}." if self.kind == "choice" and words != "`yes`, `no`" else "",
            self.help,
            "" if self.default is None else f"If empty: {default}.",
        )
        return " ".join(filter(None, parts))

    @property
    def is_numeric(self) -> bool:
        return self.kind in ("number", "integer")

    @cached_property
    def keywords(self) -> dict[str, str]:
        words = {**{choice: choice for choice in self.choices}, **self.synonyms}
        return {key(word): choice for word, choice in words.items()}


@dataclass(frozen=True)
class Sheet:
    """`per_case`: it has one more column for each case. `shared_name`: users may have a sheet of
    their own by this name, which is told from ours by its header."""

    name: str
    help: str
    fields: tuple[Field, ...]
    max_rows: int = MAX_ROWS
    per_case: bool = False
    shared_name: bool = False

    @cached_property
    def by_key(self) -> dict[str, Field]:
        return {key(name): each for each in self.fields for name in (each.name, *each.aliases)}

    @cached_property
    def by_name(self) -> dict[str, Field]:
        return {each.name: each for each in self.fields}

    @property
    def required(self) -> set[str]:
        return {each.name for each in self.fields if each.required}
