"""Conditions between groups that make a design buildable."""

from dataclasses import dataclass
from typing import Literal

from catalog_design.model.faults import NOWHERE, Place
from catalog_design.model.section import Dimension


@dataclass(frozen=True)
class SizeTerm:
    coefficient: float
    group: int
    dimension: Dimension


@dataclass(frozen=True)
class SizeRule:
    """The sum of the terms is at most `limit`. An equality is two rules."""

    name: str
    terms: tuple[SizeTerm, ...]
    limit: float = 0.0
    place: Place = NOWHERE


@dataclass(frozen=True)
class Joint:
    """Braces of one group are welded to chords of another. `K` and `N` are gap joints."""

    chord: int
    brace: int
    kind: Literal["T", "Y", "X", "K", "N"] = "K"
    place: Place = NOWHERE
