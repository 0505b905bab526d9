"""The warning for a size that is made both in inches and in mm."""

from catalog_design.model import Section
from sections.size import may_be_inches


def doubt_of_inches(section: Section, typed: str) -> str | None:
    is_hollow = section.shape in ("CHS", "SHS", "RHS")
    # Rounded, as a size in m is not exact in mm.
    outer, wall = (round(size * 1000, 6) for size in (section.height, section.thickness))
    if is_hollow and may_be_inches(outer, wall) and "mm" not in typed.casefold():
        return f"{section.name} is read in mm; if its size is in inches, convert it to mm"
    return None
