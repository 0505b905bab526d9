import csv
import math
import os
import subprocess
import sys
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

from sections import Size, catalog, parse_name, properties, standard_sizes
from sections.geometry import box_properties
from sections.size import corner_radii

# A [cm2], Iy [cm4], Wel [cm3], Wpl [cm3], It [cm4], as the named tables print them.
PUBLISHED = [
    ("SHS 40x40x4 hot", "SCI Blue Book", 5.59, 11.8, 5.91, 7.44, 19.5),
    ("CHS 26.9x3.2 hot", "Tata Steel", 2.38, 1.70, 1.27, 1.81, 3.41),
    ("RHS 500x300x20 hot", "eurocodeapplied", 299.71, 98780, 3951, 4885, 97450),
]


@pytest.mark.parametrize("row", PUBLISHED, ids=lambda row: row[0])
def test_properties_agree_with_published_tables(row):
    name, _, *published = row
    found = catalog().loc[name, ["A_cm2", "Iy_cm4", "Wel_y_cm3", "Wpl_y_cm3", "It_cm4"]]
    assert list(found) == pytest.approx(published, rel=0.006)


@pytest.mark.parametrize(
    ("name", "outer", "inner"),
    [
        ("RHS 200x100x8 hot", 12, 8),
        ("RHS 120x60x6 cold", 12, 6),
        ("RHS 200x100x10 cold", 25, 15),
        ("SHS 300x12.5 cold", 37.5, 25),
    ],
)
def test_properties_equal_an_integral_over_strips(name, outer, inner):
    size = parse_name(name)
    assert corner_radii(size.thickness, size.process) == (outer, inner)

    def breadths(levels, depth, breadth, radius):
        into_corner = np.clip(np.abs(levels) - (depth / 2 - radius), 0, radius)
        across = breadth - 2 * radius + 2 * np.sqrt(radius**2 - into_corner**2)
        return np.where(np.abs(levels) < depth / 2, across, 0)

    def integrals(depth, breadth, step=1e-3):
        levels = np.arange(-depth / 2 + step / 2, depth / 2, step)
        wall = 2 * size.thickness
        hole = breadths(levels, depth - wall, breadth - wall, inner)
        strips = (breadths(levels, depth, breadth, outer) - hole) * step
        return [strips.sum(), strips @ levels**2, strips @ np.abs(levels)]

    found = properties(size)
    major, minor = [found.area, found.iy, found.wpl_y], [found.area, found.iz, found.wpl_z]
    assert major == pytest.approx(integrals(size.height, size.width), rel=1e-6)
    assert minor == pytest.approx(integrals(size.width, size.height), rel=1e-6)


def test_a_sharp_box_and_a_tube_follow_the_closed_forms():
    box = box_properties(300, 300, 10)
    closed = (300**2 - 280**2, (300**4 - 280**4) / 12, (300**3 - 280**3) / 4)
    assert (box.area, box.iy, box.wpl_y) == pytest.approx(closed)
    assert box.torsion_constant == pytest.approx(290**3 * 10, rel=0.002)
    tube = properties(Size("CHS", 100, 100, 5, "hot"))
    assert tube.iy == pytest.approx(math.pi / 4 * (50**4 - 45**4))


def test_the_catalog_has_every_standard_size_once_by_rising_area():
    counts = Counter((size.shape, size.process) for size in standard_sizes())
    assert (len(counts), counts.total()) == (6, 959)
    table = catalog()
    assert len(table) == 959
    assert table["A_cm2"].is_monotonic_increasing
    assert set(catalog("SHS", "cold")["process"]) == {"cold"}


def test_reading_a_model_does_not_import_pandas():
    code = (
        "import sys; from catalog_design.workbook import read_model;"
        "read_model('examples/nine_bar.xlsx'); sys.exit('pandas' in sys.modules)"
    )
    assert (
        subprocess.run([sys.executable, "-c", code], cwd=Path(__file__).parents[2]).returncode == 0
    )


@pytest.mark.skipif("PUBLISHED_PROPERTIES" not in os.environ, reason="see docs/sections.md")
def test_a_whole_file_of_published_properties():
    columns = {"A_cm2": "area", "Iy_cm4": "iy", "Iz_cm4": "iz", "Wel_y_cm3": "wel_y"}
    columns |= {"Wpl_y_cm3": "wpl_y", "Wpl_z_cm3": "wpl_z"}
    lines = Path(os.environ["PUBLISHED_PROPERTIES"]).read_text().splitlines()
    for row in csv.DictReader(lines):
        sides = float(row["h_mm"]), float(row["b_mm"] or row["h_mm"])
        found = properties(Size(row["shape"], *sides, float(row["t_mm"]), row["process"]))
        for column in filter(row.get, columns):
            own = getattr(found, columns[column]) / 10 ** int(column[-1])
            assert own == pytest.approx(float(row[column]), rel=0.006), row
