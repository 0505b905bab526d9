"""Cases, their combinations and their histories."""

from collections.abc import Sequence
from typing import cast

from catalog_design.mechanics.admission import MOST_COLLAPSE_CASES
from catalog_design.model import Case, Combination, History, LimitState, Spectrum
from catalog_design.workbook.names import Index
from catalog_design.workbook.records import Record

_RANGES = {"permanent": (1, 1), "variable": (0, 1), "reversing": (-1, 1), "seismic": (-1, 1)}


def read_cases(names: Index, spectra: dict[int, Spectrum]) -> tuple[Case, ...]:
    names.report_repeats()
    return tuple(_case(record, spectra.get(number)) for number, record in enumerate(names.records))


def _case(record: Record, spectrum: Spectrum | None) -> Case:
    name, kind = record.text("case"), record.text("kind")
    usual = _RANGES.get(kind, (0, 0))
    low, high = record.number("min", float(usual[0])), record.number("max", float(usual[1]))
    column = "min" if record.has("min") else "max"
    if kind == "seismic" and (low, high) != usual:
        record.fault(
            column, f"the seismic case '{name}' acts from -1 to 1; scale it in Combinations"
        )
    elif kind and low > high:
        record.fault(column, f"case '{name}' has a min of {low:g}, above its max of {high:g}")
    return Case(name, low, high, spectrum, record.place())


def read_combinations(records: list[Record], cases: Sequence[Case]) -> tuple[Combination, ...]:
    Index("combination", records).report_repeats()
    return tuple(_combination(record, cases) for record in records)


def _factors(record: Record, cases: Sequence[Case]) -> tuple[float, ...]:
    return tuple(record.factors.get(case, 0.0) for case in range(len(cases)))


def _combination(record: Record, cases: Sequence[Case]) -> Combination:
    name, state = record.text("combination"), record.text("limit state")
    factors = _factors(record, cases)
    acting = [case for case, factor in zip(cases, factors, strict=True) if factor]
    if not acting:
        record.warn("", f"combination '{name}' has no factor on any case")
    varying = sum(case.low != case.high for case in acting)
    if state == "collapse" and varying > MOST_COLLAPSE_CASES:
        record.fault(
            "limit state",
            f"the collapse row '{name}' has {varying} varying cases, and the most is "
            f"{MOST_COLLAPSE_CASES}, as each corner is checked alone; "
            "split it or make it shakedown",
        )
    for case in acting if state not in ("elastic", "") else ():
        if case.spectrum and (case.spectrum.behaviour_factor or 1) > 1:
            record.fault(
                "limit state",
                f"case '{case.name}' has a behaviour factor above 1, so it may act in elastic rows "
                f"only, not in the {state} row '{name}'; add a case with the elastic spectrum",
            )
    limit = record.optional("dissipation limit")
    if limit is not None and state in ("elastic", "serviceability"):
        record.warn(
            "dissipation limit",
            f"nothing yields in the {state} row '{name}', so this limit is unused",
        )
        limit = None
    return Combination(name, cast(LimitState, state), factors, limit, record.place())


def read_histories(records: list[Record], cases: Sequence[Case]) -> tuple[History, ...]:
    rows: dict[str, list[Record]] = {}
    for record in records:
        rows.setdefault(record.text("history"), []).append(record)
    return tuple(
        History(name, tuple(_factors(step, cases) for step in _in_order(steps)), steps[0].place())
        for name, steps in rows.items()
    )


def _in_order(steps: list[Record]) -> list[Record]:
    if not any(step.has("step") for step in steps):
        return steps
    seen = set()
    for step in steps:
        if not step.has("step") or step.number("step") in seen:
            step.fault(
                "step", f"each step of history '{step.text('history')}' needs a number of its own"
            )
        seen.add(step.number("step"))
    return sorted(steps, key=lambda step: step.number("step"))
