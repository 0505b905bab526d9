"""Load cases, loads, their combinations and the limits on displacement."""

import math
from dataclasses import dataclass
from typing import Literal, TypeAlias

from catalog_design.model.faults import NOWHERE, Place
from catalog_design.model.parts import Direction

LimitState: TypeAlias = Literal["elastic", "shakedown", "collapse", "serviceability"]

GRAVITY = 9.81


@dataclass(frozen=True)
class Spectrum:
    """`ground_acceleration` and the table's accelerations are in m/s2."""

    code: Literal["NTC", "EC8 type 1", "EC8 type 2", "table"]
    direction: Direction = "x"
    soil: Literal["A", "B", "C", "D", "E"] = "A"
    ground_acceleration: float = math.nan
    f0: float = math.nan
    tc_star: float = math.nan
    damping: float = 0.05
    behaviour_factor: float | None = None
    periods: tuple[float, ...] = ()
    accelerations: tuple[float, ...] = ()
    place: Place = NOWHERE


@dataclass(frozen=True)
class Case:
    """The case's loads act at any factor from `low` to `high`; a seismic case has a spectrum."""

    name: str
    low: float
    high: float
    spectrum: Spectrum | None = None
    place: Place = NOWHERE


@dataclass(frozen=True)
class NodeLoad:
    case: int
    node: int
    direction: Direction
    value: float
    place: Place = NOWHERE


@dataclass(frozen=True)
class MemberLoad:
    """A load in global axes: per metre of member, or a point load `at` metres from its start."""

    case: int
    member: int
    direction: Direction
    value: float
    at: float | None = None
    place: Place = NOWHERE


@dataclass(frozen=True)
class RingLoad:
    """A pressure, positive downward."""

    case: int
    ring: int
    pressure: float
    place: Place = NOWHERE


@dataclass(frozen=True)
class EdgeLoad:
    """Per metre of a plate's edge: a sagging moment and a downward line load."""

    case: int
    edge: Literal["inner", "outer"]
    moment: float = 0.0
    line_load: float = 0.0
    place: Place = NOWHERE


Load: TypeAlias = NodeLoad | MemberLoad | RingLoad | EdgeLoad


@dataclass(frozen=True)
class Combination:
    """`factors` has one entry per case."""

    name: str
    limit_state: LimitState
    factors: tuple[float, ...]
    dissipation_limit: float | None = None
    place: Place = NOWHERE


@dataclass(frozen=True)
class Limit:
    """A displacement must stay from `lower` (below zero) to `upper`; either may be infinite.

    It belongs to a `node`, perhaps `relative_to` another; or to a `member`, from the line between
    its ends; or to a plate at a `radius`; or, with none of these, to a plate everywhere. A
    plate's z points up. A member's limit of L/250 has a `span_ratio` of 250, which replaces
    `lower` and `upper` once its real span is known.
    """

    direction: Direction
    lower: float
    upper: float
    node: int | None = None
    relative_to: int | None = None
    member: int | None = None
    radius: float | None = None
    place: Place = NOWHERE
    span_ratio: float | None = None


@dataclass(frozen=True)
class Mass:
    node: int
    direction: Direction
    mass: float
    place: Place = NOWHERE


@dataclass(frozen=True)
class History:
    """A load path from zero: each step gives the factor on every case's loads."""

    name: str
    steps: tuple[tuple[float, ...], ...]
    place: Place = NOWHERE
