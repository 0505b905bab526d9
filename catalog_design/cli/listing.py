"""The `sections` command."""

import math

from catalog_design.cli import terminal
from catalog_design.cli.exits import SUCCESS, refuse
from catalog_design.model import Fault, Section
from catalog_design.model.catalogs import BUILTIN_CATALOGS, GRADES, builtin_catalog, named_section
from catalog_design.report.units import digits

_DENSITY = GRADES["S355"].density


def list_sections(wanted: str) -> int:
    if not wanted:
        catalogs = {name: builtin_catalog(name) for name in BUILTIN_CATALOGS}
        rows = [(name, str(len(c)), c[0].name, c[-1].name) for name, c in catalogs.items()]
        terminal.show_table(("Catalog", "Sizes", "Lightest", "Heaviest"), rows, left=(0, 2, 3))
        return SUCCESS
    if not (found := _matching(wanted)):
        known = f"the catalogs are {', '.join(BUILTIN_CATALOGS)}"
        return refuse([Fault(f"'{wanted}' is neither a section nor a catalog; {known}")])
    if found[0].shape == "PL":
        plates = [(s.name, digits(s.area * _DENSITY)) for s in found]
        terminal.show_table(("Section", "kg/m2"), plates, left=(0,))
    else:
        headers = ("Section", "kg/m", "A [cm2]", "Iy [cm4]", "Iz [cm4]", "Wel [cm3]", "Wpl [cm3]")
        terminal.show_table(headers, map(_row, found), left=(0,))
    return SUCCESS


def _matching(wanted: str) -> list[Section]:
    """The catalogs that have these words in their names, or else the one size."""
    words = set(wanted.casefold().split())
    names = [name for name in BUILTIN_CATALOGS if words <= set(name.casefold().split())]
    if names:
        return [section for name in names for section in builtin_catalog(name)]
    try:
        sizes = (named_section(wanted, "hot"), named_section(wanted, "cold"))
    except ValueError:
        return []
    return list({section.name: section for section in sizes}.values())


def _row(s: Section) -> list[str]:
    values = (s.area * _DENSITY, s.area * 1e4, s.iy * 1e8, s.iz * 1e8, s.wel * 1e6, s.wpl * 1e6)
    return [s.name, *(f"{v:.{max(0, 3 - math.floor(math.log10(v)))}f}" for v in values)]
