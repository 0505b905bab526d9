"""A table of variants of one model."""

from pathlib import Path

import pytest
from openpyxl import load_workbook

import catalog_design
from catalog_design.batch.variants import MAX_VARIANTS, read_variants
from tests.batch.models import LARGE, MEDIUM, SMALL, by_job, ties
from tests.front.desk import TILTED, rows_of, write_book

pytestmark = pytest.mark.usefixtures("no_processes")

# Under 300 kN the ridge rises by 11.9 mm x (1000 mm2 / A): 13.7, 10.0 and 6.9 mm.
SERVICE = {
    "Combinations": [
        ("combination", "limit state", "G"),
        ("ULS", "elastic", 1),
        ("SLS", "serviceability", 1),
    ],
    "Limits": [("node", "direction", "limit [mm]"), ("C", "y", 100)],
}
CHANGES = [
    ({}, SMALL),
    ({"grade": "S275"}, MEDIUM),
    ({"load factor": 1.5}, LARGE),
    ({"load factor": 1.02, "limit [cm]": 1.38}, MEDIUM),
    ({"limit [cm]": 0.8}, LARGE),
    ({"gamma M0": 1.1}, MEDIUM),
    ({"min height": 100}, LARGE),
    ({"Combinations: ULS: G": 1.3}, MEDIUM),
    ({"Combinations: ULS: G": 1.3, "load factor": 1.3}, LARGE),
    ({"Groups: rafters: material": "S355", "grade": "S235"}, SMALL),
    ({"catalog": "heavy"}, LARGE),
]


def test_each_kind_of_change_gives_its_design_and_a_report_of_that_variant(batch):
    listed = [("stock", f"CHS {size} hot") for size in ("60.3x5", "88.9x4.5", "114.3x5")]
    catalog = [("catalog", "section"), *listed, ("heavy", "CHS 114.3x5 hot")]
    headers = sorted({header for change, _ in CHANGES for header in change})
    rows = [(n, *map(change.get, headers)) for n, (change, _) in enumerate(CHANGES)]
    model = ties(
        Path("m.xlsx"), Catalog=catalog, Variants=[("variant", *headers), *rows], **SERVICE
    )
    ran = batch(model, "--variants", model, "-o", "out", "--json")
    assert [job["mass_kg"] for job in ran.json["jobs"]] == pytest.approx([m for _, m in CHANGES])
    assert catalog_design.check("out/m - 2.report.xlsx").members["max_force_kN"].tolist() == (
        pytest.approx([450 * TILTED] * 2)
    )
    assert rows_of("out/summary.xlsx", "Summary")[1]["grade"] == "S275"


def test_a_bad_value_costs_its_row_and_a_new_row_is_all_that_a_rerun_does(batch):
    ties(Path("in/m.xlsx"))
    write_book("in/v.xlsx", {"Sheet1": [("variant", "grade"), ("a", "S275"), ("b", "S999")]})
    ran = batch("in", "--variants", "in/v.xlsx", "-o", "out", "--json")
    assert (ran.status, [job["status"] for job in ran.json["jobs"]]) == (2, ["optimal", "error"])
    write_book("in/v.xlsx", {"Sheet1": [("variant", "grade"), ("b", "S355"), ("a", "S275")]})
    jobs = by_job(batch("in", "--variants", "in/v.xlsx", "-o", "out", "--json").json)
    assert (jobs["m - a"]["reused"], jobs["m - b"]["reused"]) == (True, False)


def test_names_stay_text_and_make_safe_files(batch):
    names = ["=1+1", "../up", "a/b", "a:b", "x" * 300]
    rows = [("variant", "note"), *((name, '=HYPERLINK("x")') for name in names)]
    write_book("v.xlsx", {"Variants": rows})
    assert batch(ties(Path("=A1.xlsx")), "--variants", "v.xlsx", "-o", "out").status == 0
    assert len(list(Path("out").glob("*.report.xlsx"))) == len(names)
    assert [row["variant"] for row in rows_of("out/summary.xlsx", "Summary")] == names
    book = load_workbook("out/summary.xlsx")
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n"}


def test_numbers_follow_the_table_s_own_decimal_mark(tmp_path):
    table = tmp_path / "v.csv"
    table.write_text("variant;load factor;limit;catalog\na;1,250;12,5;SHS hot, CHS hot\n")
    (variant,) = read_variants(table)
    assert variant.load_factor == 1.25
    assert [override.value for override in variant.overrides] == [12.5, "SHS hot, CHS hot"]


@pytest.mark.parametrize(
    ("text", "faults"),
    [
        ("variant,graed\na,S235", [("B1", "did you mean 'grade'")]),
        ("variant,Gruops: material\na,S235", [("B1", "did you mean 'Groups'")]),
        ("variant,Groups: colour\na,red", [("B1", "Groups has no 'colour'")]),
        ("variant,grade,material\na,S235,S355", [("C1", "repeated")]),
        ("variant,grade\na,S235\na,S275\n,S355", [("A3", "repeated"), ("A4", "empty")]),
        ("variant,load factor\na,-1\nb,nan\nc,1e999", [(f"B{n}", "above zero") for n in "234"]),
        ("variant,grade\na,#REF!\nb,,S235", [("B2", "#REF!"), ("C3", "no header")]),
        ("variant;limit\na;1.500", [("B2", "ambiguous")]),
        ("name,grade\na,S235", [(None, "no column 'variant'")]),
        ("variant,grade", [(None, "has no variants")]),
    ],
)
def test_a_faulty_table_is_refused_with_its_cells(batch, text, faults):
    Path("v.csv").write_text(text)
    ran = batch(ties(Path("m.xlsx")), "--variants", "v.csv", "-o", "out", "--json")
    assert ran.status == 2 and not Path("out").exists()
    for error, (cell, words) in zip(ran.json["errors"], faults, strict=True):
        assert error["cell"] == cell and words in error["message"]


def test_the_limits_on_variants_and_jobs(batch):
    rows = "".join(f"v{number},1\n" for number in range(MAX_VARIANTS))
    Path("v.csv").write_text(f"variant,load factor\n{rows}")
    ran = batch(*(f"{name}.xlsx" for name in "abcdef"), "--variants", "v.csv", "-o", "out")
    assert ran.status == 2 and "60,000 jobs; the most is 50,000" in ran.err
    Path("v.csv").write_text(f"variant,load factor\n{rows}last,1\n")
    ran = batch("a.xlsx", "--variants", "v.csv", "-o", "out")
    assert ran.status == 2 and "10,001 variants; the most is 10,000" in ran.err
