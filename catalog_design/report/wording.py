"""The result in plain words, for the terminal and the report's first page."""

import math
from collections.abc import Iterator

from catalog_design.mechanics.checks import TOLERANCE
from catalog_design.mechanics.elements.beam.member_checks import HIGH_SHEAR
from catalog_design.report.record import Record
from catalog_design.report.results.members import rule_checks, yielded_elements
from catalog_design.report.units import digits, objective_unit, rule_unit
from catalog_design.verify.verdict import Check

_MOST_FAILURES, _MOST_PASSES = 5, 3
_OBJECTIVE_NOUNS = {"cost": "Cost", "resistance": "Sum of resistances", "load": "Load multiplier"}
_LEFT_BY_SHEAR = (
    " The limit is only what the shear leaves, so the ratio may far overstate the steel needed."
)
_BETTER = {
    "mass": "is lighter than",
    "cost": "costs less than",
    "resistance": "has a smaller sum of resistances than",
    "load": "carries a load multiplier above",
}


def verdict_lines(record: Record) -> list[str]:
    labelled = (*reservations(record), *facts(record))
    return [headline(record), *(f"{label}: {text}" for label, text in labelled)]


def headline(record: Record) -> str:
    stop = "the search was interrupted" if record.interrupted else "the search ended"
    proof = "" if record.gap is None or record.gap < 1e-5 else f" within {_gap(record.gap)}"
    gap = "" if record.gap is None else f" (gap {_gap(record.gap)})"
    checks = "the checks that were made" if record.unchecked else "every check"
    passes = f"this design passes {checks}"
    if record.carries_less:
        passes = f"this design carries ONLY {digits(record.objective or 0)} times the loads"
    verdict = {
        "optimal": f"OPTIMAL: {passes} and is proved the best{proof}.",
        "feasible": f"FEASIBLE: {passes}, but is not proved the best{gap}.",
        "infeasible": "INFEASIBLE: it is proved that no choice of sections passes the checks.",
        "unknown": f"UNKNOWN: {stop} without a passing design. One may still exist.",
        "pass": f"PASS: the given sections pass {checks}.",
        "fail": "FAIL: the given sections do not pass.",
    }[record.status]
    if not record.passed:
        return verdict
    topics = "; ".join(omission.topic for omission in record.omissions)
    unread = " Some input was NOT READ." * bool(record.model.unread)
    return verdict + f" NOT CHECKED: {topics}." * bool(topics) + unread


def reservations(record: Record) -> list[tuple[str, str]]:
    """What the verdict does not cover. It goes before all else."""
    found = [("Not checked", text) for text in record.unchecked]
    if record.model.unread:
        found.append(("Not read", f"The numbers in {'; '.join(record.model.unread)}."))
    return found


def facts(record: Record) -> list[tuple[str, str]]:
    """Labelled sentences, the most wanted first."""
    found = [
        *_amounts(record),
        ("Bound", _bound(record)),
        ("Saving", _saving(record)),
        *(("Fails", failure) for failure in record.study_failures),
        *_checks(record),
        *_multipliers(record),
        ("Yielding", _yielding(record)),
        ("From catalogs", _nearest_catalog(record)),
        ("Search", _search(record)),
        *(("Advice", advice) for advice in record.advice),
    ]
    return [(label, text) for label, text in found if text]


def _gap(gap: float) -> str:
    """Rounded up, as it is a promise."""
    step = 10.0 ** (math.floor(math.log10(gap)) - 1) if gap > 0 else 1.0
    return f"{digits(100 * math.ceil(gap / step - 1e-9) * step, 2)} %"


def _ratio(utilisation: float) -> str:
    """Three decimals, unless those would hide that it is above one."""
    if math.isinf(utilisation):
        return "unbounded"
    return f"{utilisation:.{6 if 1 + TOLERANCE < utilisation < 1.0005 else 3}f}"


def describe(check: Check) -> str:
    """For example `buckling, member 7, under ULS: 412.3 against 430.1 kN`."""
    unit = rule_unit(check.rule)
    demand, limit = (
        digits(unit.of(max(value, 0)), 5) for value in (check.demand, check.resistance)
    )
    under = f", under {check.combination}" if check.combination else ""
    return (
        f"{check.rule.name}, {check.subject}{under}: {demand} against {limit} {unit.name}".strip()
    )


def _amounts(record: Record) -> list[tuple[str, str]]:
    if record.mass is None or record.volume is None:
        return []
    amounts = [("Mass", f"{record.mass:.2f} kg ({digits(record.volume, 5)} m3 of steel)")]
    noun = _OBJECTIVE_NOUNS.get(record.model.settings.objective)
    if noun and record.objective is not None:
        amounts.append((noun, objective_unit(record.model).text(record.objective)))
    return amounts


def _bound(record: Record) -> str:
    settings = record.model.settings
    if record.outcome is not None and record.verdict and settings.sizing == "continuous":
        return "None: a continuous optimum is a local one."
    if not record.bound:
        return ""
    bound = objective_unit(record.model).text(record.bound)
    text = f"No passing design in the catalogs {_BETTER[settings.objective]} {bound}"
    if record.status == "feasible" and record.gap is not None:
        return f"{text}, so at most {_gap(record.gap)} is left to gain."
    return f"{text}."


def _saving(record: Record) -> str:
    best, resized = record.objective, record.resized
    if best is None or not resized or record.method == "resize":
        return ""
    unit = objective_unit(record.model)
    if resized - best <= 1e-9 * resized:
        return "None against plain resizing, which does as well here."
    share = f"{digits(100 * (1 - best / resized), 2)} %"
    saved = f"{digits(resized - best)} {unit.name}".rstrip()
    return f"{saved} ({share}) against plain resizing, which gives {unit.text(resized)}."


def _checks(record: Record) -> list[tuple[str, str]]:
    """What governs, then the other kinds of check that fail or, if none does, come nearest."""
    if record.verdict is None or (governing := record.verdict.governing) is None:
        return []
    others: dict[str, Check] = {governing.rule.name: governing}
    for check, fails in rule_checks(record.verdict):
        if fails or (record.verdict.passed and check.combination):
            others.setdefault(check.rule.name, check)
    label, most = (
        ("Next", _MOST_PASSES) if record.verdict.passed else ("Also fails", _MOST_FAILURES)
    )
    target = record.model.settings.target_utilisation
    lines = [_rated(check, target) for check in list(others.values())[:most]]
    return [("Governs", lines[0]), *((label, line) for line in lines[1:])]


def _rated(check: Check, target: float) -> str:
    aim = f", target {target:g}" if target != 1 and check.rule.targeted else ""
    why = _LEFT_BY_SHEAR if check.rule is HIGH_SHEAR and check.utilisation > 1 + TOLERANCE else ""
    return f"{describe(check)} (utilisation {_ratio(check.utilisation)}{aim}).{why}"


def _multipliers(record: Record) -> Iterator[tuple[str, str]]:
    for name, found in () if record.study is None else record.study.multipliers.items():
        value = digits(found.value, 5) if math.isfinite(found.value) else "unbounded"
        value = "not known" if math.isnan(found.value) else value
        reason = found.governs.removeprefix(f"{value}: ")
        yield "Multiplier", f"{name.replace('_', ' ')} {value}: {reason}."


def _yielding(record: Record) -> str:
    if record.verdict is None or not (yielded := yielded_elements(record.verdict)).size:
        return ""
    names = [record.structure.element_names[element] for element in yielded[:8]]
    more = f" and {len(yielded) - len(names)} more" if len(yielded) > len(names) else ""
    noun = ("Ring" if record.model.rings else "Member") + "s" * (len(yielded) > 1)
    verb = "yield" + "s" * (len(yielded) == 1)
    return f"{noun} {', '.join(names)}{more} {verb} in the shakedown rows."


def _nearest_catalog(record: Record) -> str:
    if record.outcome is None or (nearest := record.outcome.nearest_catalog) is None:
        return ""
    mass = record.structure.mass(nearest.design)
    return f"The nearest catalog design that passes weighs {mass:.2f} kg."


def _search(record: Record) -> str:
    if record.outcome is None:
        return ""
    text = f"Method {record.method}, {record.seconds:.1f} s."
    if record.interrupted:
        return f"{text} Interrupted by Ctrl-C or a signal."
    late = record.outcome.timed_out or record.spare_seconds <= 0
    unfinished = record.status in ("feasible", "unknown") and late
    return f"{text} Stopped by the time limit; a longer one may do better." if unfinished else text
