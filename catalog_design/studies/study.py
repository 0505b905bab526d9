"""Everything that `analyze` says of a design."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

import numpy as np
from threadpoolctl import threadpool_limits

from catalog_design.arrays import Floats
from catalog_design.mechanics.analysis import Analysis
from catalog_design.mechanics.envelope import LoadBox
from catalog_design.mechanics.structure import Structure
from catalog_design.model import Design, InputError
from catalog_design.solvers.deadline import Deadline, OutOfTimeError
from catalog_design.studies import histories, reserves
from catalog_design.studies.bree import Bree, bree_diagram, bree_plane
from catalog_design.studies.curves import LimitCurves, curve_cases, elastic_use, limit_curves
from catalog_design.studies.histories import LoadPath, Traced
from catalog_design.studies.history_checks import (
    ResidualRange,
    history_warnings,
    residual_ranges,
    stability_warnings,
)
from catalog_design.studies.left_behind import with_every_span
from catalog_design.studies.loading import boxes_of, counts_ductility, strength_boxes, unlimited
from catalog_design.studies.multipliers import Multiplier
from catalog_design.studies.reliability import (
    Reliability,
    bounded_energy,
    energy_curve,
    residual_energy,
)
from catalog_design.verify.verdict import Verdict
from catalog_design.verify.verifier import verify

_Part = TypeVar("_Part")

_MOST_BREE_DIAGRAMS = 3


@dataclass(frozen=True, eq=False)
class Study:
    """`verdict` is at the model's own loads, and `warnings` include its warnings.

    `multipliers` always has `elastic`, `shakedown` and `collapse`. `reliability` is at the model's
    loads and at the shakedown multiplier. `energy_curve` has points (multiplier, residual energy).
    `omitted` says which parts do not apply to the model, and why. `failures` are those of the
    warnings that show the design to fail, though the verdict may not.
    """

    verdict: Verdict
    multipliers: Mapping[str, Multiplier]
    reliability: Mapping[str, Reliability]
    energy_curve: Floats
    histories: tuple[Traced, ...]
    residual_ranges: tuple[ResidualRange, ...]
    bree: tuple[Bree, ...]
    curves: LimitCurves | None
    warnings: tuple[str, ...]
    omitted: tuple[str, ...]
    failures: tuple[str, ...] = ()


def study_design(structure: Structure, design: Design, deadline: Deadline) -> Study:
    """Past the deadline the later parts are left out, and a warning names them."""
    # The matrices are small, and threads inside each product would only get in each other's way.
    with threadpool_limits(1):
        return _study(_Run(verify(structure, design), deadline))


def _study(run: "_Run") -> Study:
    run.add_further_multipliers()
    reliability = run.reliability()
    own, beside = run.histories()
    energy = run.energy_curve()
    bree = run.bree_diagrams()
    curves = run.curves()
    if run.late:
        missing = "; ".join(run.late)
        run.warnings.append(f"The time ran out, so these parts are left out: {missing}.")
    return Study(
        verdict=run.verdict,
        multipliers=run.multipliers,
        reliability=reliability,
        energy_curve=np.zeros((0, 2)) if energy is None else energy,
        histories=(*own, *beside),
        residual_ranges=residual_ranges(run.verdict, run.watched.structure, own),
        bree=bree,
        curves=curves,
        warnings=tuple(dict.fromkeys((*run.warnings, *run.failures))),
        omitted=tuple(run.omitted),
        failures=tuple(dict.fromkeys(run.failures)),
    )


class _Run:
    """Works out the parts of a study, and notes what it cannot."""

    def __init__(self, verdict: Verdict, deadline: Deadline) -> None:
        self.verdict, self._deadline = verdict, deadline
        self._model = verdict.structure.model
        self._bare = Analysis(unlimited(verdict.structure), verdict.design)
        self.watched = Analysis(with_every_span(self._bare.structure), verdict.design)
        self._loading = reserves.shakedown_loading(self._bare.structure)
        self.multipliers = reserves.strength_multipliers(
            verdict.structure, verdict.design, deadline
        )
        self.late: list[str] = []
        self.omitted: list[str] = []
        self.failures: list[str] = []
        self.warnings = list(verdict.warnings)

    def _in_time(self, name: str, work: Callable[[], _Part]) -> _Part | None:
        try:
            if not self._deadline.expired:
                return work()
        except OutOfTimeError:
            pass
        except InputError as error:
            # The model has been verified, so this is a solver that failed at some other load.
            self.warnings.append(f"Left out: {name}, as {error}.")
            return None
        self.late.append(name)
        return None

    def add_further_multipliers(self) -> None:
        structure, strength = self.verdict.structure, dict(self.multipliers)
        for name, work in reserves.further_multipliers(structure, self.verdict.design, strength):
            found = self._in_time(f"the multiplier {name}", partial(work, self._deadline))
            self.multipliers[name] = found or Multiplier(math.nan, "not known: left out")
        self.warnings += reserves.multiplier_warnings(self.verdict, self.multipliers)
        self.failures += reserves.failures_on_the_way(self.verdict, self.multipliers)

    def reliability(self) -> dict[str, Reliability]:
        if (bound := self._model.settings.energy_bound) is None:
            return {}
        if self.verdict.shakedown is None:
            own = residual_energy(self._bare, self._loading, 1.0)
        else:
            own = bounded_energy(self.verdict)
        found = {"design_loads": Reliability(bound, own)}
        if math.isfinite(limit := self.multipliers["shakedown"].value):
            energy = residual_energy(self._bare, self._loading, limit)
            found["shakedown_limit"] = Reliability(bound, energy)
        return found

    @property
    def _melan(self) -> Multiplier:
        return self.multipliers.get("shakedown_without_energy_bound", self.multipliers["shakedown"])

    def energy_curve(self) -> Floats | None:
        elastic, most = self.multipliers["elastic"].value, self._melan.value
        if not elastic * (1 + 1e-4) < most < math.inf:
            return None
        work = partial(energy_curve, self._bare, self._loading, elastic, most, self._deadline)
        return self._in_time("the residual energy curve", work)

    def histories(self) -> tuple[list[Traced], list[Traced]]:
        """Those that the design has to withstand, and those that only show how it behaves."""
        paths: list[LoadPath] = []
        for history in self._model.histories:
            given = list(histories.given_paths(self._bare, history))
            paths += given
            if not given:
                reason = "a behaviour factor has already reduced its earthquake"
                self.warnings.append(f"History '{history.name}' is left out: {reason}.")
        if boxes := boxes_of(self._bare.structure, "shakedown"):
            paths += histories.generated_paths(self._bare, boxes)
        own = self._traced(paths)
        self.failures += history_warnings(self.verdict, own)
        for history in self._model.histories if self._model.settings.checks_whole_structure else ():
            work = partial(stability_warnings, self._bare, history)
            self.failures += self._in_time(f"the stability of history '{history.name}'", work) or ()
        beside = histories.governing_paths(self._bare, self._loading, self._melan)
        repeated = histories.collapse_paths(self._bare, boxes_of(self._bare.structure, "collapse"))
        return own, self._traced([*beside, *repeated])

    def _traced(self, paths: Iterable[LoadPath]) -> list[Traced]:
        trace = partial(histories.trace_path, self.watched, deadline=self._deadline)
        found = (self._in_time(f"history '{path.name}'", partial(trace, path)) for path in paths)
        return [traced for traced in found if traced is not None]

    def curves(self) -> LimitCurves | None:
        if (cases := curve_cases(self._bare)) is None:
            self.omitted.append("No limit curves: no row loads the structure with two cases.")
            return None
        known = len(self.late) + len(self.warnings)
        work = partial(limit_curves, self._bare, cases, self._deadline)
        curves = self._in_time("the limit curves", work)
        if curves is None and known == len(self.late) + len(self.warnings):
            asked = self._model.settings.curve_cases is not None
            (self.warnings if asked else self.omitted).append(
                "No limit curves: one of the two cases can never reach a limit, or the other "
                "cases fail without them."
            )
        return curves

    def bree_diagrams(self) -> tuple[Bree, ...]:
        """Of the rows that the elastic forces use most."""
        rows: dict[str, list[LoadBox]] = {}
        for box in strength_boxes(self._bare.structure):
            if not counts_ductility(self._model, box.combination):
                rows.setdefault(box.combination.name, []).append(box)
        found: list[Bree] = []
        for name in sorted(rows, key=lambda name: -elastic_use(self._bare, rows[name][0])):
            known, reason = len(self.late) + len(self.warnings), "a load can never reach a limit"
            if len(found) == _MOST_BREE_DIAGRAMS:
                reason = f"only the {_MOST_BREE_DIAGRAMS} most used rows get one"
            elif (plane := bree_plane(rows[name])) is None:
                reason = "it needs both a constant and a cyclic load"
            elif not plane.has_few_corners:
                reason = "it has too many varying cases for a collapse boundary"
            else:
                work = partial(bree_diagram, self._bare, plane, self._deadline)
                if (bree := self._in_time(f"the Bree diagram of {name}", work)) is not None:
                    found.append(bree)
                if bree is not None or known != len(self.late) + len(self.warnings):
                    continue
            self.omitted.append(f"No Bree diagram of {name}: {reason}.")
        return tuple(found)
