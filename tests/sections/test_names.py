import math

import pytest

from catalog_design.model import SizeRange
from catalog_design.model.catalogs import GRADES, builtin_catalog, named_section, sized_section
from sections import parse_name, standard_sizes


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("SHS100x5", "SHS 100x100x5 hot"),
        ("rhs 200\u00d7100\u00d78", "RHS 200x100x8 hot"),
        ("CHS 114,3x4", "CHS 114.3x4 hot"),
        ("RHS 100x200x8", "RHS 200x100x8 hot"),
        ("RHS 100 X 100 X 5.0 Cold-formed", "SHS 100x100x5 cold"),
        ("CFSHS\u00a080*80*4", "SHS 80x80x4 cold"),
        ("150x150x6.3 SHS (EN 10219)", "SHS 150x150x6.3 cold"),
        ("RHS 50x30 / 2.6", "RHS 50x30x2.6 hot"),
        ("CHS_21.3_2.6", "CHS 21.3x2.6 hot"),
        ("\u00d8 60.3 x 5 mm", "CHS 60.3x5 hot"),
        ("SHSCF100/100/5.0", "SHS 100x100x5 cold"),
        ("RHSCF 120x60x4", "RHS 120x60x4 cold"),
        ("CFCHS88.9X4", "CHS 88.9x4 cold"),
        ("QRO 100x5 (kaltgefertigt)", "SHS 100x100x5 cold"),
        ("RRO120X60X4", "RHS 120x60x4 hot"),
        ("RO 60,3x4", "CHS 60.3x4 hot"),
        ("VKR 100x100-6.3", "SHS 100x100x6.3 hot"),
        ("KKR 150x100x5", "RHS 150x100x5 cold"),
        ("KKR 80x4", "SHS 80x80x4 cold"),
        ("KCKR 114.3-4", "CHS 114.3x4 cold"),
        ("SHS 20x0.5 mm", "SHS 20x20x0.5 mm hot"),
        ("RHS 12x8x1 mm", "RHS 12x8x1 mm hot"),
        ("RHS 20x10x1", "RHS 20x10x1 hot"),
        ("CHS 8x1", "CHS 8x1 hot"),
        ("pl20", "PL 20"),
        ("Plate 12,5 mm", "PL 12.5"),
        ("box 300x300x12.5", "BOX 300x12.5"),
    ],
)
def test_names_are_read_as_typed(typed, name):
    assert named_section(typed, "hot").name == name


@pytest.mark.parametrize(
    ("typed", "reason"),
    [
        ("SHS 100x5", "add 'hot' or 'cold'"),
        ("IPE 200", "not a section name"),
        ("SHS 100x5 hot cold", "not a section name"),
        ("SHS 200x100x5 hot", "unequal sides"),
        ("RHS 200x8 hot", "wrong number"),
        ("CHS 20x11 hot", "thicker than half"),
        ("SHS 40x12 cold", "rounded corners"),
        ("CHS 100x0 hot", "above zero"),
        ("CHS 100x-4 hot", "not a section name"),
        ("SHS 4x4x0.25 cold", "looks like inches"),
        ("CHS 6.625x0.28 hot", "looks like inches"),
        ('RHS 20"x12"x1" hot', "in inches"),
        ("RHS 12x8x1 cold", "looks like inches"),
        ("SHS 16x16x0.875 cold", "looks like inches"),
        ("HSS 4x4x1/4", "in inches"),
        ("SHS 20x20x1 in hot", "in inches"),
        ("KKR 80x4 hot", "not a section name"),
        ("MSH 80x4", "round or square"),
        ("PL 0", "above zero"),
        ("PL -20", "not a section name"),
        ("BOX 300", "BOX 300x12.5"),
    ],
)
def test_a_bad_name_says_why(typed, reason):
    with pytest.raises(ValueError, match=reason):
        named_section(typed)


def test_every_standard_name_reads_back():
    assert [parse_name(size.name) for size in standard_sizes()] == list(standard_sizes())


@pytest.mark.parametrize(
    ("size_range", "value", "area"),
    [
        (SizeRange("CHS", 0.03, 1, 0.01, "cold"), 0.254093218765, math.pi * 0.244093218765 * 0.01),
        (SizeRange("BOX", 0.002, 0.05, 0.3), 0.0123456789123, 0.09 - (0.3 - 0.0246913578246) ** 2),
        (SizeRange("BOX", 0.002, 0.05, 0.3, "cold"), 0.01, 0.09 - 0.28**2),
        (SizeRange("PL", 0.001, 0.1), 0.0316227766017, 0.0316227766017),
    ],
)
def test_a_continuous_size_is_exact_and_its_name_gives_it_back(size_range, value, area):
    section = sized_section(size_range, value)
    assert section.area == pytest.approx(area, rel=1e-12)
    again = named_section(section.name)
    assert (again.shape, again.process) == (section.shape, section.process)
    assert again.wpl == pytest.approx(section.wpl, rel=1e-7)


def test_built_in_plates_and_grades():
    plates = builtin_catalog("Plate")
    assert (plates[0].name, plates[-1].name, len(plates)) == ("PL 3", "PL 80", 23)
    assert named_section("PL 20").wpl == pytest.approx(0.02**2 / 4)
    assert [GRADES["S355"].yield_strength(t) for t in (0.04, 0.045)] == [355e6, 335e6]
    with pytest.raises(ValueError, match="not a built-in catalog"):
        builtin_catalog("IPE")
