"""Tables of the sections, and of how hard they work."""

import numpy as np

from catalog_design.mechanics.objective import group_cost
from catalog_design.report.results.members import axial_results, group_checks, rule_checks
from catalog_design.report.tables.table import Table, from_columns, from_rows
from catalog_design.report.units import rule_unit
from catalog_design.report.wording import describe
from catalog_design.search.alternatives import Alternative
from catalog_design.verify.verdict import Check, Verdict


def omission_table(verdict: Verdict) -> Table:
    """In full, the lists of nodes and groups that the verdict cuts short."""
    cut = (omission for omission in verdict.omissions if omission.is_cut)
    return from_rows(
        {"not checked": own.topic, own.noun: name} for own in cut for name in own.names
    )


def group_table(verdict: Verdict) -> Table:
    structure, checks = verdict.structure, group_checks(verdict)
    noun, size = _nouns(verdict)
    rows = []
    for index, group in enumerate(structure.model.groups):
        section, check = verdict.design[index], checks.get(index)
        properties = {"A [cm2]": section.area * 1e4, "Iy [cm4]": section.iy * 1e8}
        rows.append(
            {
                "group": group.name,
                "section": section.name,
                "material": group.material.name,
                "fy [MPa]": group.material.yield_strength(section.thickness) / 1e6,
                "t [mm]": section.thickness * 1e3,
                **({} if structure.model.rings else properties),
                f"{noun}s": int((structure.element_group == index).sum()),
                size: structure.group_size[index],
                "mass [kg]": structure.group_mass(index, section),
                "utilisation": verdict.group_utilisation[index],
                "governing check": check and check.rule.name,
                "at": check and check.subject,
                "combination": check and check.combination,
            }
        )
    return from_rows(rows)


def member_table(verdict: Verdict) -> Table:
    structure, axial = verdict.structure, axial_results(verdict)
    noun, size = _nouns(verdict)
    checks = [verdict.element_checks.get(index) for index in range(len(structure.element_names))]
    return from_columns(
        {
            noun: structure.element_names,
            "group": [structure.model.groups[group].name for group in structure.element_group],
            "section": [verdict.design[group].name for group in structure.element_group],
            size: structure.element_size,
            "min N [kN]": axial.lowest / 1e3,
            "max N [kN]": axial.highest / 1e3,
            "residual N after shakedown [kN]": axial.residual / 1e3 if axial.residual.any() else [],
            "compression resistance [kN]": axial.compression_resistance / 1e3,
            "tension resistance [kN]": axial.tension_resistance / 1e3,
            "utilisation": verdict.element_utilisation,
            "governing check": [check and check.rule.name for check in checks],
            "combination": [check and check.combination for check in checks],
        }
    )


def check_table(verdict: Verdict) -> Table:
    """Every kind of check that was made, at its worst place."""
    return from_rows(_check_row(check, fails) for check, fails in rule_checks(verdict))


def _check_row(check: Check, fails: int) -> dict[str, object]:
    unit = rule_unit(check.rule)
    return {
        "check": check.rule.name,
        "clause": check.rule.clause,
        "combination": check.combination,
        "worst at": check.subject,
        "demand": unit.of(max(check.demand, 0.0)),
        "limit": unit.of(check.resistance),
        "unit": unit.name,
        "utilisation": check.utilisation,
        "result": "fails" if fails else "passes",
        "places that fail": fails or None,
    }


def bill_of_materials(verdict: Verdict) -> Table:
    """By section and steel, between node centres and without waste. The last row is the total."""
    structure, (noun, size) = verdict.structure, _nouns(verdict)
    groups, priced = structure.model.groups, structure.model.settings.objective == "cost"
    items: dict[tuple[str, str], list[int]] = {}
    for group in np.unique(structure.element_group).tolist():
        items.setdefault((verdict.design[group].name, groups[group].material.name), []).append(
            group
        )

    def amounts(own: list[int]) -> dict[str, object]:
        sizes = structure.element_size[np.isin(structure.element_group, own)]
        cost = sum(group_cost(structure, group, verdict.design[group]) for group in own)
        return {
            f"{noun}s": len(sizes),
            "longest [m]": None if structure.model.rings else sizes.max(),
            f"total {size}": sizes.sum(),
            "mass [kg]": sum(structure.group_mass(group, verdict.design[group]) for group in own),
            "cost": cost if priced else None,
        }

    rows: list[dict[str, object]] = [
        {"section": section, "material": material, **amounts(own)}
        | {"groups": ", ".join(groups[group].name for group in own)}
        for (section, material), own in items.items()
    ]
    everything = [group for own in items.values() for group in own]
    return from_rows([*rows, {"section": "Total", **amounts(everything)}])


def alternative_table(verdict: Verdict, alternatives: tuple[Alternative, ...]) -> Table:
    """Each row changes one group's section and keeps all others."""
    model = verdict.structure.model
    less, more = _senses(model.settings.objective)
    rows = []
    for group in sorted({group for _, group in verdict.structure.parts}):
        own = [other for other in alternatives if other.group == group]
        chosen = {"group": model.groups[group].name, "chosen": verdict.design[group].name}
        whole = not any(other.cut_short for other in own)
        if whole and not any(other.lighter for other in own):
            rows.append(chosen | _remark(f"the group's catalog and filters offer nothing {less}"))
        rows += [chosen | _alternative(other, model.settings.objective) for other in own]
        if whole and own and all(other.lighter for other in own):
            rows.append(chosen | _remark(f"no {more} section was found to pass as the only change"))
    return from_rows(rows)


def _remark(reason: str) -> dict[str, object]:
    headers = ("instead", "which is", "mass change [kg]", "cost change", "result", "utilisation")
    return dict.fromkeys(headers) | {"reason": reason}


def _senses(objective: str) -> tuple[str, str]:
    return ("cheaper", "dearer") if objective == "cost" else ("lighter", "heavier")


def _alternative(other: Alternative, objective: str) -> dict[str, object]:
    if other.section is None:
        return _remark("there was no time to try further sections")
    less, more = _senses(objective)
    return {
        "instead": other.section.name,
        "which is": less if other.lighter else more,
        "mass change [kg]": other.mass_change,
        "cost change": other.cost_change if objective == "cost" else None,
        "result": "passes" if other.passed else "fails",
        "utilisation": other.check and other.check.utilisation,
        "reason": describe(other.check) if other.check and not other.passed else None,
    }


def _nouns(verdict: Verdict) -> tuple[str, str]:
    return ("ring", "area [m2]") if verdict.structure.model.rings else ("member", "length [m]")
