"""Damaged or oversized input gives a model or an InputError, and nothing else."""

import contextlib
import random
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from catalog_design.model import InputError
from catalog_design.workbook import bounds, read_model
from catalog_design.workbook.schema import SETTING_FIELDS, SHEETS
from tests.workbook.sheets import (
    FRAME,
    PLATE,
    TRUSS,
    changed,
    echoed,
    essence,
    faults_of,
    patched,
    save,
    save_csv,
)

FIXTURES = Path(__file__).parent / "fixtures"
NODES = "xl/worksheets/sheet2.xml"
RICH = changed(
    TRUSS,
    Settings="setting|value\nsizing|continuous\nself weight|G\nresidual energy limit|5",
    Groups="""group|catalog|material|thickness|width|section|max height
        tie|CHS hot, own|mine|4||CHS 60x4|200\nrafter|stock|S275||90||""",
    Materials="material|E|fy|price\nmine|200|300|2",
    Catalog="""catalog|section|A|Iy|Iz|height|width|sheet
        own|a|9|9|9|50|50|\nown|SHS 90x5 hot||||||\nstock|||||||Stock""",
    Stock="Hot finished square\nsize|t|A [cm2]|price\n40 x 40|4|5.59|9\n|5|6.73|11",
    Rules="rule|group|relation|other group|plus\nr|tie|at most|rafter|5",
    Joints="chord|brace|type\nrafter|rafter|T",
    Histories="history|step|G|Q\nh|1|1|1",
)
JUNK = [
    None,
    None,
    "",
    "-",
    "?",
    ",",
    "all",
    "none",
    "yes",
    "A",
    "G",
    "x",
    "z",
    "mm",
    "[kN]",
    "L/0",
]
JUNK += [0.0, -1.0, 1.0, 0.5, 1e-300, 1e300, 1e14, 1e-14, "nan", "1,234", "#N/A", "PL 9", "9" * 400]
JUNK += [
    word
    for sheet in (*SHEETS, SETTING_FIELDS)
    for each in sheet.fields
    for word in each.choices[:4]
]


def damaged(rng):
    sheets = changed(rng.choice([TRUSS, FRAME, PLATE, RICH]))
    sheets.setdefault("Settings", [["setting", "value"]])
    words = [cell for rows in sheets.values() for row in rows for cell in row]
    for _ in range(rng.choice([1, 1, 2, 5])):
        name = rng.choice(list(sheets))
        rows, value = sheets[name], rng.choice(rng.choice([JUNK, words]))
        row, action = rng.choice(rows or [[None]]), rng.random()
        if action < 0.5:
            row[rng.randrange(len(row))] = value
        elif action < 0.65:
            sheets["Settings"].append([rng.choice(SETTING_FIELDS.fields).name, value])
        elif action < 0.8:
            fields = [each for sheet in SHEETS if sheet.name == name for each in sheet.fields]
            for each in rows:
                header = rng.choice(fields).name if fields else value
                each.append(header if each is rows[0] else rng.choice([value, None]))
        elif action < 0.87:
            rows.insert(rng.randint(0, len(rows)), list(row))
        elif action < 0.96 and rows:
            rows.remove(row)
        else:
            rows.clear()
    return sheets


@pytest.mark.parametrize("seed", range(4))
def test_damaged_cells(tmp_path, seed):
    rng, sound = random.Random(seed), 0
    for trial in range(100):
        (folder := tmp_path / str(trial)).mkdir()
        try:
            model = read_model(save_csv(folder, damaged(rng)))
        except InputError as error:
            assert error.faults
            continue
        sound += 1
        assert essence(read_model(save(folder, echoed(model)))) == essence(model)
    assert sound


def scrambled(content, rng):
    data = bytearray(content)
    for _ in range(rng.choice([1, 3, 10])):
        at = rng.randrange(len(data))
        data[at] = rng.choice([rng.randrange(256), data[at] ^ 1, 0xFF, rng.choice(data)])
    return bytes(data)


@pytest.mark.parametrize("ending", ["xlsx", "ods", "xls"])
def test_damaged_bytes(tmp_path, ending):
    rng, path, refused = random.Random(1), tmp_path / "model.xlsx", 0
    content = (FIXTURES / f"truss.{ending}").read_bytes()
    for trial in range(100):
        if ending == "xls" or trial % 2:
            path.write_bytes(scrambled(content, rng))
        else:
            path.write_bytes(content)
            with zipfile.ZipFile(path) as archive:
                part = rng.choice([name for name in archive.namelist() if name.endswith("xml")])
            patched(path, part, lambda xml: scrambled(xml, rng) + b" ")
        refused += 1
        with contextlib.suppress(InputError):
            refused -= bool(read_model(path))
    assert refused


def read_capped(path):
    """What reading prints, in a process with 500 MB of memory and a minute of processor time."""
    pytest.importorskip("resource")
    code = (
        "import resource, sys\n"
        "resource.setrlimit(resource.RLIMIT_DATA, (500_000_000,) * 2)\n"
        "resource.setrlimit(resource.RLIMIT_CPU, (60, 60))\n"
        "from catalog_design.model import InputError\n"
        "from catalog_design.workbook import read_model\n"
        "try: print(len(read_model(sys.argv[1]).nodes), 'nodes')\n"
        "except InputError as error: print(error)"
    )
    done = subprocess.run([sys.executable, "-c", code, path], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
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


def test_an_endless_row(tmp_path):
    assert "too large" in read_capped(
        with_rows(tmp_path, b"<row>" + b"<c/>" * 5_000_000 + b"</row>")
    )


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
