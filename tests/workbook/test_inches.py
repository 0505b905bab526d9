"""A size that may be in inches is never read as millimetres in silence."""

import pytest

from catalog_design.workbook import read_model
from tests.workbook.sheets import TRUSS, changed, faults_of, save

PLACES = ("Groups", "Catalog", "table")


def with_size(place, name):
    if place == "Groups":
        return changed(TRUSS, Groups_E1="section", Groups_E3=name)
    if place == "Catalog":
        return changed(TRUSS, Groups_B3="own", Catalog=f"catalog|section|process\nown|{name}|cold")
    catalog = "catalog|sheet|process\nown|Stock|cold"
    return changed(TRUSS, Groups_B3="own", Catalog=catalog, Stock=f"section\n{name}")


@pytest.mark.parametrize("place", PLACES)
def test_a_size_that_is_not_made_in_mm_is_refused(tmp_path, place):
    (fault,) = faults_of(save(tmp_path, with_size(place, "RHS 12x8x1")))
    assert "inches" in fault


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize(
    ("name", "count"), [("SHS 16x16x1", 1), ("SHS 16x16x1 mm", 0), ("SHS 20x20x1.5", 0)]
)
def test_a_size_that_is_made_in_both_gets_a_warning(tmp_path, place, name, count):
    model = read_model(save(tmp_path, with_size(place, name)))
    assert sum("inches" in warning for warning in model.warnings) == count
