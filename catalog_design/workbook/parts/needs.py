"""Whether each group's sections have what its members, checks and objective need."""

import math
import re

from catalog_design.model import Group, Section, Settings
from catalog_design.model.catalogs import named_section
from catalog_design.workbook.parts.catalogs import PROPERTIES, Catalogs
from catalog_design.workbook.parts.layout import Layout
from catalog_design.workbook.parts.size_range import THICKEST_GRADED
from catalog_design.workbook.records import Record

# The usual names of I, H, channel and angle sections.
_OPEN = re.compile(r"(IP[EN]|HE[ABM]?|U[BC]|UK[BC]|UP[EN]|UNP|PFC|W|L) ?\d", re.IGNORECASE)


def check_needs(
    groups: dict[int, Group], layout: Layout, catalogs: Catalogs, settings: Settings
) -> None:
    with_beams = {member.group for member in layout.members.values() if member.kind == "beam"}
    told: set[tuple[int, str]] = set()
    for number, group in groups.items():
        record = layout.group_names.records[number]
        sections = (*group.candidates, *([group.section] if group.section else ()))
        if not _shapes_suit(record, sections, layout):
            continue
        custom = list({each.name: each for each in sections if each.shape == "custom"}.values())
        for column, reason in _needs(group, number in with_beams, custom, settings).items():
            lacking = _lacking(custom, column)
            if lacking and (id(lacking[0]), column) not in told:
                told.add((id(lacking[0]), column))
                others = f" (nor have {len(lacking) - 1} more)" if len(lacking) > 1 else ""
                record.log.fault(
                    f"section '{lacking[0].name}' of group '{group.name}' has no {column}{others}, "
                    f"which {reason}",
                    catalogs.place(lacking[0], column) or record.place("catalog"),
                )
        if settings.member_checks or group.max_slenderness is not None:
            _check_minor_axis(record, custom, catalogs)
        if settings.member_checks:
            _check_assumptions(record, custom, catalogs)
        if settings.objective == "cost":
            _require_prices(record, group)
        _warn_of_thickness(record, group, sections)


def _shapes_suit(record: Record, sections: tuple[Section, ...], layout: Layout) -> bool:
    wrong = [each for each in sections if (each.shape == "PL") != layout.is_plate]
    if wrong and bool(layout.members) != bool(layout.rings):
        column = "section" if wrong[0] is sections[-1] and record.has("section") else "catalog"
        wanted = (
            "rings need plates such as PL 20" if layout.is_plate else "members cannot be plates"
        )
        record.fault(
            column,
            f"group '{record.text('group')}' has the section '{wrong[0].name}', but {wanted}",
        )
    return not wrong


def _lacking(sections: list[Section], column: str) -> list[Section]:
    return [each for each in sections if math.isnan(getattr(each, PROPERTIES[column]))]


def _needs(
    group: Group, has_beams: bool, custom: list[Section], settings: Settings
) -> dict[str, str]:
    """Why each column is needed. Wel can stand in for Wpl, as it errs on the safe side."""
    needs = {"Iy": "a beam needs"} if has_beams else {}
    if has_beams and (
        settings.objective == "resistance" or _lacking(_lacking(custom, "Wpl"), "Wel")
    ):
        needs["Wpl"] = "a beam needs"
    if settings.member_checks:
        reason = "the member checks need; give it, or set 'member checks' to none in Settings"
        needs = dict.fromkeys(("Iy", "Wel") if has_beams else ("Iy",), reason) | needs
    if group.max_slenderness is not None:
        needs.setdefault("Iy", "its max slenderness needs")
    return needs


def _check_minor_axis(record: Record, custom: list[Section], catalogs: Catalogs) -> None:
    """Iy serves for Iz too, unless the section is plainly weaker about z."""
    lacking = [each for each in _lacking(custom, "Iz") if not math.isnan(each.iy)]
    narrow = [each for each in lacking if each.height > each.width or _OPEN.match(each.name)]
    for section in (narrow or lacking)[:1]:
        place = catalogs.place(section, "Iz") or record.place()
        if narrow:
            message = f"section '{section.name}' has no Iz, and buckles about z long before y"
            record.log.fault(f"{message}; give its Iz", place)
        else:
            message = f"sections without Iz, such as '{section.name}', are taken to have Iz = Iy"
            record.log.warn(f"{message}, which is unsafe unless they are round or square", place)


def _check_assumptions(record: Record, custom: list[Section], catalogs: Catalogs) -> None:
    """A class is assumed only where no designation could have given it."""
    unclassed = [each for each in custom if each.section_class is None]
    for section in filter(_lacks_only_process, unclassed):
        message = f"section '{section.name}' may be hot finished or cold formed; add hot or cold"
        record.log.fault(message, catalogs.place(section, "section") or record.place())
    uncurved = [each for each in custom if each.curve is None and each.process is None]
    for column, assumed, sections in (("class", "3", unclassed), ("curve", "c", uncurved)):
        for section in sections[:1]:
            message = f"sections without a {column}, such as '{section.name}', are taken as"
            place = catalogs.place(section, column) or record.place()
            record.log.warn(f"{message} {column} {assumed}", place)


def _lacks_only_process(section: Section) -> bool:
    try:
        return section.process is None and bool(named_section(section.name, "hot"))
    except ValueError:
        return False


def _require_prices(record: Record, group: Group) -> None:
    if group.material.price_per_kg is not None:
        return
    unpriced = [each for each in group.candidates if each.price_per_metre is None]
    if unpriced or group.size_range:
        what = "a continuous size" if group.size_range else f"section '{unpriced[0].name}'"
        record.fault(
            "material",
            f"the objective is cost, but {what} of group '{group.name}' has no price; give one per "
            f"kg for '{group.material.name}' in Materials, or one per metre in Catalog",
        )


def _warn_of_thickness(record: Record, group: Group, sections: tuple[Section, ...]) -> None:
    thicknesses = [each.thickness for each in sections]
    if group.size_range:
        thicknesses.append(
            group.size_range.kept if group.size_range.shape == "CHS" else group.size_range.upper
        )
    if group.material.fy_steps and any(each > THICKEST_GRADED * (1 + 1e-9) for each in thicknesses):
        record.warn(
            "material",
            f"group '{group.name}' may be thicker than 80 mm, where EN 1993-1-1 table 3.1 ends; "
            "give the right fy in Materials",
        )
