"""Small workbooks with closed-form answers, and the command line as a user runs it."""

import json
import math
from dataclasses import dataclass

from openpyxl import Workbook, load_workbook

from catalog_design.cli import run

FY, E, DENSITY = 355.0, 210_000.0, 7850.0
# The gable's tilt puts 1/200 of the load across its ridge. That adds 3/4 as much to a bar's force,
# and to a vertical reaction, as it would if it were vertical.
TILTED = 1 + 0.75 / 200


def tube_area(diameter, wall):
    return math.pi * wall * (diameter - wall)


def write_book(path, sheets):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cell in (cell for row in sheet for cell in row if isinstance(cell.value, str)):
            cell.data_type = "s"
    book.save(path)
    return path


def gable(path, load=-600, section="CHS 168.3x5", names=("left", "rafters", "G", "ULS"), **sheets):
    """Two 5 m bars that rise 3 m to a loaded ridge, so each carries 5/6 of the load."""
    member, group, case, combination = names
    defaults = {
        "Nodes": [
            ("node", "x", "y", "support"),
            ("A", 0, 0, "x y"),
            ("B", 8, 0, "x y"),
            ("C", 4, 3),
        ],
        "Members": [
            ("member", "start", "end", "group"),
            (member, "A", "C", group),
            ("right", "B", "C", group),
        ],
        "Groups": [
            ("group", "catalog", "material", "section"),
            (group, "CHS hot", "S355", section),
        ],
        "Cases": [("case", "kind"), (case, "permanent")],
        "Loads": [("case", "node", "Fy"), (case, "C", load)],
        "Combinations": [("combination", "limit state", case), (combination, "elastic", 1)],
    }
    return write_book(path, defaults | sheets)


def stock(*sections):
    """Sheets that hold the gable to these hot tubes."""
    return {
        "Catalog": [("catalog", "section"), *(("stock", f"CHS {s} hot") for s in sections)],
        "Groups": [("group", "catalog", "material"), ("rafters", "stock", "S355")],
    }


def settings(**values):
    return [("setting", "value"), *((k.replace("_", " "), v) for k, v in values.items())]


def untilted():
    """Sheets that leave the first-order forces of the loads alone."""
    return {"Settings": [("setting", "value"), ("whole-structure checks", "no")]}


def hanger(path, load, **sheets):
    """A node hung from three equal tubes: one vertical, 3 m long, and two at 45 degrees."""
    defaults = {
        "Nodes": [
            ("node", "x", "y", "support"),
            ("tip", 0, 0),
            *((name, x, 3, "x y") for name, x in (("L", -3), ("M", 0), ("R", 3))),
        ],
        "Members": [("member", "start", "end", "group"), *((n, "tip", n, "ties") for n in "LMR")],
        "Groups": [
            ("group", "catalog", "material", "section"),
            ("ties", "CHS hot", "S355", "CHS 60.3x5"),
        ],
        "Cases": [("case", "kind"), ("Q", "variable")],
        "Loads": [("case", "node", "Fy"), ("Q", "tip", -load)],
        "Combinations": [("combination", "limit state", "Q"), ("ULS", "shakedown", 1)],
    }
    return write_book(path, defaults | sheets)


def strict_json(text):
    def refuse(constant):
        raise AssertionError(f"{constant} is not JSON")

    return json.loads(text, parse_constant=refuse)


@dataclass
class Ran:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return strict_json(self.out)


def command(capsys, *arguments):
    status = run([str(argument) for argument in arguments])
    return Ran(status, *capsys.readouterr())


def rows_of(report, sheet):
    header, *rows = load_workbook(report)[sheet].values
    return [dict(zip(header, row, strict=True)) for row in rows]


def text_of(report, sheet):
    rows = load_workbook(report)[sheet].values
    return "\n".join(str(value) for row in rows for value in row if value is not None)
