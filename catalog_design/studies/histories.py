"""Load histories, which put the least-energy estimate of the residual state to the test."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from catalog_design.arrays import Floats
from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.conditions import Conditions
from catalog_design.mechanics.domain import Domain
from catalog_design.mechanics.envelope import LoadBox
from catalog_design.model import Combination, History
from catalog_design.solvers.deadline import Deadline
from catalog_design.studies import corners
from catalog_design.studies.cycles import Cycles, run_cycles
from catalog_design.studies.left_behind import residual_displacements
from catalog_design.studies.loading import Loading, counts_ductility, under
from catalog_design.studies.multipliers import Multiplier

_FEWEST_CYCLES, _MOST_CYCLES = 5, 25
_BESIDE_THE_LIMIT = (0.98, 1.02)


@dataclass(frozen=True)
class LoadPath:
    """Loads to pass through in turn, once or in cycles. Each is a box of one load.

    `multiplier` is None where the model has to withstand the path, which then gives warnings.
    """

    name: str
    loads: tuple[LoadBox, ...]
    repeats: bool = True
    multiplier: float | None = None


@dataclass(frozen=True)
class Traced:
    """A path, and what the design did along it. `domain` holds the sections' conditions.

    `watched` names the residual displacement that grows largest, or drifts most if the design
    ratchets. `motion` is its value at the start and at each load.
    """

    path: LoadPath
    domain: Domain
    cycles: Cycles
    watched: str
    motion: Floats

    @property
    def outcome(self) -> str:
        behaviour, work = self.cycles.behaviour, self.cycles.dissipation
        if behaviour != "still changing":
            return behaviour
        if not self.path.repeats:
            return "yields"
        trend = "falling" if len(work) > 2 and work[-1] < 0.99 * work[-2] else "not falling"
        return f"still yielding after {len(work)} cycles; dissipation {trend}"


def trace_path(analysis: Analysis, path: LoadPath, deadline: Deadline) -> Traced:
    """Raises OutOfTimeError."""
    envelopes = [analysis.envelope(load) for load in path.loads]
    domain = under(analysis.structure, path.loads).domain(analysis.design, envelopes)
    loads = [envelope.middle() for envelope in envelopes]
    counts = range(_FEWEST_CYCLES, _MOST_CYCLES + 1) if path.repeats else range(1, 2)
    cycles = run_cycles(analysis, domain.take(domain.ductile), loads, counts, deadline)
    labels, values = residual_displacements(analysis.structure, (cycles.start, *cycles.ends))
    if not labels:
        return Traced(path, domain, cycles, "nothing can move", np.zeros(len(values)))
    size = np.abs(values).max(axis=0)
    if cycles.behaviour == "ratcheting":
        size = np.abs(values[-1] - values[-1 - len(loads)])
    return Traced(path, domain, cycles, labels[size.argmax()], values[:, size.argmax()])


def given_paths(analysis: Analysis, history: History) -> Iterator[LoadPath]:
    """One for each sense of the tilt; none where a behaviour factor has reduced the load."""
    structure, steps = analysis.structure, np.array(history.steps, float)
    row = Combination(history.name, "collapse", tuple(np.abs(steps).max(axis=0).tolist()))
    if not counts_ductility(structure.model, row):
        for box in structure.boxes([row]):
            name = history.name + (f", {box.tilt_name}" if box.sway else "")
            yield LoadPath(name, tuple(replace(box, low=s, high=s) for s in steps), repeats=False)


def generated_paths(analysis: Analysis, boxes: Sequence[LoadBox]) -> Iterator[LoadPath]:
    """Cycles through the corners: both ways round, from the other side, and criss-cross."""
    envelopes = [analysis.envelope(box) for box in boxes]
    rows = analysis.structure.domain(analysis.design, envelopes)
    tour = corners.in_turn(corners.chosen_corners(analysis, boxes, rows))
    turn, half = list(range(len(tour))), len(tour) // 2
    orders = {
        "corners in turn": turn,
        "corners in reverse": turn[::-1],
        "corners from the far side": turn[half:] + turn[:half],
        "corners criss-cross": sorted(turn, key=lambda index: index % max(half, 1)),
    }
    loads = [corners.resultants(analysis, each) for each in tour]
    ductile = rows.take(rows.ductile)
    unloaded = np.zeros_like(loads[0])
    if all((Conditions(ductile, s[ductile.point]).utilisation(unloaded) <= 1).all() for s in loads):
        # Nothing yields, so the order cannot matter.
        orders = {"corners in turn": turn}
    seen = []
    for name, order in orders.items():
        if order not in seen:
            seen.append(order)
            yield LoadPath(name, tuple(tour[index] for index in order))


def collapse_paths(analysis: Analysis, boxes: Sequence[LoadBox]) -> Iterator[LoadPath]:
    """What each collapse row would do if it were repeated, which the model does not ask of it."""
    for name in dict.fromkeys(box.combination.name for box in boxes):
        own = [box for box in boxes if box.combination.name == name]
        path = next(generated_paths(analysis, own))
        yield replace(path, name=f"{name}, if repeated", multiplier=1.0)


def governing_paths(analysis: Analysis, loading: Loading, limit: Multiplier) -> Iterator[LoadPath]:
    """The cycle that drives Koiter's mechanism, just below and just above its multiplier."""
    if limit.mechanism is None:
        return
    for share in _BESIDE_THE_LIMIT:
        boxes = loading.at(share * limit.value)
        boxes = tuple(box for box in boxes if box.combination.limit_state == "shakedown")
        tour = corners.in_turn(corners.driving_corners(analysis, boxes, limit.mechanism.flows))
        name = f"governing cycle at {share} of shakedown"
        yield LoadPath(name, tuple(tour), multiplier=share * limit.value)
