"""Damaged or oversized input gives a model or an InputError, and nothing else."""

import re
import subprocess
import sys
import zipfile

import pytest

from catalog_design.workbook import bounds, read_model
from tests.workbook import fuzzing
from tests.workbook.sheets import (
    PLATE,
    TRUSS,
    changed,
    faults_of,
    patched,
    save,
    save_csv,
)

NODES = "xl/worksheets/sheet2.xml"


@pytest.mark.parametrize("target", fuzzing.TARGETS)
def test_any_input_ends_in_a_result_or_a_refusal(tmp_path, target):
    """`python -m benchmarks.fuzz` goes on from these seeds."""
    trials = 400 if target in ("units", "names") else 120
    outcomes = {fuzzing.attempt(target, seed, tmp_path) for seed in range(trials)}
    assert outcomes == {"read", "refused"}


def read_capped(path):
    """What reading prints, in a process that must stay within 400 MB of memory.

    The hard cap is far above that, as Python may spin for good once it has no memory left.
    """
    if sys.platform != "linux":
        pytest.skip("the peak memory is read from /proc")
    code = (
        "import resource, sys\n"
        "resource.setrlimit(resource.RLIMIT_DATA, (2_000_000_000,) * 2)\n"
        "from catalog_design.model import InputError\n"
        "from catalog_design.workbook import read_model\n"
        "try: print(len(read_model(sys.argv[1]).nodes), 'nodes')\n"
        "except InputError as error: print(error)\n"
        "print(open('/proc/self/status').read(), file=sys.stderr)"
    )
    done = subprocess.run([sys.executable, "-c", code, path], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert int(re.search(r"VmHWM:\s*(\d+) kB", done.stderr)[1]) < 400_000
    return done.stdout


def with_rows(tmp_path, rows):
    end = b"</sheetData>"
    return patched(save(tmp_path, TRUSS), NODES, lambda xml: xml.replace(end, rows + end))


def test_a_sheet_formatted_to_its_last_row_with_a_note_in_its_last_cell(tmp_path):
    row = b'<row r="%d" s="0" customFormat="1"><c r="A%d" s="0"/><c r="B%d" s="0"/></row>'
    rows = b"".join(row % (number, number, number) for number in range(5, 1_048_576))
    rows += b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'
    assert read_capped(with_rows(tmp_path, rows)) == "3 nodes\n"


def test_too_many_rows(tmp_path):
    rows = b"<row><c><v>1</v></c></row>" * 1_000_000
    assert "more than 200,000 filled rows" in read_capped(with_rows(tmp_path, rows))


@pytest.mark.parametrize(
    ("start", "piece", "count"),
    [
        (b"<row>", b"<c/>", 5_000_000),
        (b"", b"<a>", 9_000_000),
        (b"", b"<a/>" * 999 + b"<row/>", 9000),
        (b"", b'<a b="1"/>' * 999 + b"<row/>", 2000),
        (b"<row>", b'<c a="" b="" c="" d="" e="" f="" g="" h="" i="" j="" k=""/>', 500_000),
    ],
    ids=["row", "nesting", "litter", "litter with attributes", "attributes"],
)
def test_endless_xml(tmp_path, start, piece, count):
    assert "too large" in read_capped(with_rows(tmp_path, start + piece * count))


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (b'<row r="4"', b'<row r="3"', "repeated row 3"),
        (b'<c r="C4"', b'<c r="B4"', "B4 is repeated"),
        (b"<worksheet", b'<!DOCTYPE w [<!ENTITY a "b">]><worksheet', "entities"),
    ],
)
def test_damage_that_would_replace_a_value(tmp_path, old, new, words):
    (fault,) = faults_of(patched(save(tmp_path, TRUSS), NODES, lambda xml: xml.replace(old, new)))
    assert fault.startswith("Nodes: ")
    assert words in fault


def test_a_small_file_that_unpacks_to_a_huge_one(tmp_path):
    path = save(tmp_path, TRUSS)
    with (
        zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/media/blank.bin", "w") as part,
    ):
        for _ in range(bounds.MAX_UNPACKED_MB + 1):
            part.write(bytes(bounds.MB))
    assert "the most is 500 MB" in read_capped(path)


@pytest.mark.parametrize(
    ("sheet", "header", "most"),
    [
        ("Members", "member,start,end,group", bounds.MAX_MEMBERS),
        ("Cases", "case,kind", bounds.MAX_CASES),
        ("Catalog", "catalog,section", bounds.MAX_CATALOG_ROWS),
    ],
)
def test_one_row_past_a_bound(tmp_path, sheet, header, most):
    (save_csv(tmp_path, TRUSS) / f"{sheet}.csv").write_text(header + "\na,b" * (most + 1))
    assert read_capped(tmp_path) == f"{sheet}: has {most + 1:,} rows, and the most is {most:,}\n"


def test_one_ring_too_many_is_one_fault(tmp_path):
    rings = [[at, at / 5001, (at + 1) / 5001, "g"] for at in range(bounds.MAX_RINGS + 1)]
    folder = save_csv(tmp_path, changed(PLATE, Rings=[PLATE["Rings"][0], *rings]))
    assert faults_of(folder) == ["Rings: has 5,001 rows, and the most is 5,000"]


def test_exactly_the_most_loads_are_read(tmp_path):
    rows = "Loads on the roof\ncase,node,Fy" + "\nG,C,-1" * bounds.MAX_ROWS
    (save_csv(tmp_path, TRUSS) / "Loads.csv").write_text(rows)
    assert len(read_model(tmp_path).loads) == 200_000
