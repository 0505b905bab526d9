"""Small models as plain rows, and ways to save and compare them."""

import copy
import csv
import re
import zipfile
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

from catalog_design.model import InputError
from catalog_design.workbook import model_sheets, read_model

EXAMPLES = Path(__file__).parents[2] / "examples"


def table(text):
    """Rows from lines of cells between bars. What looks like a number is one."""

    def cell(part):
        return float(part) if re.fullmatch(r"-?[\d.]+(e-?\d+)?", part) else part or None

    return [[cell(part.strip()) for part in line.split("|")] for line in text.strip().splitlines()]


def model_of(**texts):
    return {name: table(text) for name, text in texts.items()}


TRUSS = model_of(
    Settings="setting|value\ntitle|Träger",
    Nodes="node|x [m]|y [m]|support\nA|0|0|pinned\nB|4.5|0|roller\nC|2.25|1.875|",
    Members="member|start|end|group\n1|A|B|tie\n2|A|C|rafter\n3|B|C|rafter",
    Groups="group|catalog|material|min area [cm2]\ntie|CHS hot|S355|2.5\nrafter|SHS cold|S275|",
    Cases="case|kind\nG|permanent\nQ|variable",
    Loads="case|node|Fx [kN]|Fy [kN]\nG|C||-12.5\nQ|C|3|-1250",
    Combinations="combination|limit state|G|Q\nULS|elastic|1.35|1.5\nSLS|serviceability|1|1",
    Limits="node|direction|limit [mm]\nC|y|15",
)
FRAME = model_of(
    Nodes="node|x|y|support\nA|0|0|fixed\nB|0|3|\nC|4|6|x y",
    Members="member|start|end|group|type|hinges\nc|A|B|g|beam|\nr|B|C|g|beam|end",
    Groups="group|catalog|material\ng|RHS hot|S235",
    Cases="case|kind\nG|permanent\nE|seismic",
    Loads="case|member|qy|Fx|at\nG|r|-10||\nG|c||5|1",
    Masses="node|mass|direction\nB|12|x",
    Spectra="case|code|soil|ag\nE|EC8 type 1|B|0.2",
    Combinations="combination|limit state|G|E\nULS|shakedown|1|1\nSLS|serviceability|1|",
    Limits="member|direction|limit\nr|y|L/250",
)
PLATE = model_of(
    Rings="ring|inner|outer|group\nb|0.5|1|g\na|0|0.5|g",
    Groups="group|catalog|material\ng|plate|S235",
    Cases="case|kind\nq|variable",
    Loads="case|ring|pressure|edge|moment\nq|all|20||\nq|||outer|2",
    Combinations="combination|limit state|q\nULS|shakedown|1.5\nSLS|serviceability|1",
    Limits="node|direction|limit\ncentre|z|10",
)


def changed(base, **changes):
    """`Nodes_B3=1` sets a cell; `Nodes="..."` replaces a sheet, and None removes it."""
    sheets = copy.deepcopy(base)
    for where, value in changes.items():
        name, _, cell = where.partition("_")
        if not cell:
            sheets[name] = table(value) if isinstance(value, str) else value
            continue
        column, row = ord(cell[0]) - ord("A"), int(cell[1:]) - 1
        rows = sheets[name]
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [None] * (column + 1 - len(rows[row]))
        rows[row][column] = value
    return {name: rows for name, rows in sheets.items() if rows is not None}


def book_of(sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def echoed(model, design=None):
    """The input as a report repeats it."""
    book = book_of({sheet.name: sheet.rows for sheet in model_sheets(model, design)})
    for cell in (cell for sheet in book for row in sheet for cell in row):
        if isinstance(cell.value, str):
            cell.data_type = "s"
    return book


def save(folder, sheets, name="model.xlsx"):
    (book_of(sheets) if isinstance(sheets, dict) else sheets).save(folder / name)
    return folder / name


def save_csv(folder, sheets, encoding="utf-8", delimiter=",", decimal=".", prefix=""):
    def text(value):
        return f"{value:.12g}".replace(".", decimal) if isinstance(value, float) else value

    for name, rows in sheets.items():
        with (folder / f"{prefix}{name}.csv").open("w", encoding=encoding, newline="") as file:
            csv.writer(file, delimiter=delimiter).writerows([map(text, row) for row in rows])
    return folder


def patched(path, part, change):
    """Rewrites one part of a zipped workbook."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    edited = change(parts[part])
    assert edited != parts[part]
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in (parts | {part: edited}).items():
            archive.writestr(name, content)
    return path


def read(folder, sheets, **changes):
    return read_model(save(folder, changed(sheets, **changes)))


def faults_of(path, overrides=()):
    with pytest.raises(InputError) as caught:
        read_model(path, overrides)
    return [str(fault) for fault in caught.value.faults]


def essence(model):
    """The model as text, without places and warnings, to twelve digits."""
    groups = [
        replace(each, candidates=[one.name for one in each.candidates]) for each in model.groups
    ]
    nodes = [replace(each, held=sorted(each.held)) for each in model.nodes]
    text = repr(replace(model, groups=groups, nodes=nodes, warnings=(), unread=()))
    text = re.sub(r"Place\(sheet='[^']*', cell='\w*'\)", "", text)
    return re.sub(r"\d+\.\d+(e-?\d+)?", lambda match: f"{float(match[0]):.12g}", text)
