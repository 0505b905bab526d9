"""The standard sizes of EN 10210-2 (hot finished) and EN 10219-2 (cold formed)."""

import csv
from collections.abc import Iterable
from functools import cache
from importlib import resources
from typing import TYPE_CHECKING, cast

from sections.geometry import properties
from sections.size import Process, Shape, Size

if TYPE_CHECKING:
    import pandas as pd

_STEEL_KG_PER_M_PER_MM2 = 7850e-6


@cache
def standard_sizes(shape: Shape | None = None, process: Process | None = None) -> tuple[Size, ...]:
    """All sizes, or those of one shape or process, by rising area."""
    lines = resources.files("sections").joinpath("hollow_sizes.csv").read_text("ascii").splitlines()
    sizes = [
        Size(
            cast(Shape, row["shape"]),
            float(row["h_mm"]),
            float(row["b_mm"] or row["h_mm"]),
            float(row["t_mm"]),
            cast(Process, row["process"]),
        )
        for row in csv.DictReader(lines)
        if shape in (None, row["shape"]) and process in (None, row["process"])
    ]
    return tuple(sorted(sizes, key=lambda size: properties(size).area))


def catalog(shape: Shape | None = None, process: Process | None = None) -> "pd.DataFrame":
    """The standard sizes with their properties, indexed by name, by rising area."""
    return table(standard_sizes(shape, process))


def table(sizes: Iterable[Size]) -> "pd.DataFrame":
    """Any sizes with their properties, indexed by name. Each column's name ends in its unit."""
    import pandas as pd  # slow to import, and a design run does not need it

    rows = {size.name: _row(size) for size in sizes}
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("section")


def _row(size: Size) -> dict[str, str | float]:
    found = properties(size)
    return {
        "shape": size.shape,
        "process": size.process,
        "h_mm": size.height,
        "b_mm": size.width,
        "t_mm": size.thickness,
        "mass_kg_m": found.area * _STEEL_KG_PER_M_PER_MM2,
        "A_cm2": found.area / 1e2,
        "Iy_cm4": found.iy / 1e4,
        "Iz_cm4": found.iz / 1e4,
        "Wel_y_cm3": found.wel_y / 1e3,
        "Wel_z_cm3": found.wel_z / 1e3,
        "Wpl_y_cm3": found.wpl_y / 1e3,
        "Wpl_z_cm3": found.wpl_z / 1e3,
        "It_cm4": found.torsion_constant / 1e4,
    }
