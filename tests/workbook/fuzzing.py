"""Seeded damage to the input of each parser. Anything but a result or a refusal raises."""

import io
import math
import random
import re
import shutil
import zipfile
from functools import cache, partial
from pathlib import Path

from catalog_design.model import InputError
from catalog_design.model.catalogs import named_section
from catalog_design.workbook import read_model
from catalog_design.workbook.files.number_formats import display_in, display_of, is_date
from catalog_design.workbook.schema import SETTING_FIELDS, SHEETS
from catalog_design.workbook.table import column_for
from catalog_design.workbook.text import is_number, number_and_unit
from catalog_design.workbook.topics import topic_of
from catalog_design.workbook.units import unit_size
from tests.workbook.sheets import FRAME, PLATE, TRUSS, changed, echoed, essence, save, save_csv

FIXTURES = Path(__file__).parent / "fixtures"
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
JUNK = [None, None, "", "-", "?", ",", "all", "none", "yes", "A", "G", "x", "z", "mm", "[kN]"]
JUNK += ["L/0", "$7", "50 %", "kx", "Lcr"]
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


FIGURES = ["0", "-1", "1", "255", "16384", "65535", "1048576", "4294967295", "9" * 30, "9" * 5000]
FIGURES += ["1e308", "1e999", "1e-320", "nan", "inf", "", "0.5", "\u00b2", "\u0663"]
SIGNS = [*"\"',;|\t\n\r\0 .-+/*^%$#()[]_x\\=<&\u00d7\u00b0\u20ac\ufeff\u2212\u0130\u00df", "\r\n"]
UNITS = ["kN/m2", "N/mm^2", "x10^6 mm4", "$ per ft", "kip-ft", "12,5 kN", "1'250.0 lbf", "-.5e3 %"]
UNITS += ['#,##0.0,"kN";[Red]-0\\ \\m', "Lcr,z [m]", "x in mm", "10^9 ms9/mm9/mm9/mm9"]
NAMES = ["SHS 100x5 hot", "CFRHS120X60X4", "VKR 100x100-6,3", "\u00d8 60.3 x 5 mm", "PL 20"]
NAMES += ["BOX 300x12.5 cold", "150x150x6.3 SHS (EN 10219)", "RO 4x0.25", "IPE 200"]
TABLES = [
    "Hot finished square\nsize;t;A [cm2];Iy [cm4];price\n40 x 40;4;5,59;11,8;9\n;5;6,73;13,4;$11",
    "Cold formed tubes\nh,b,t,kg/m,Wel\nmm,mm,mm,,cm3\n100,50,4,8.59,26.8\nAngles\n50,50,5,,",
    "SHS 40x4 hot\t12.5\nVKR 100x50-5\t13\nCHS 114,3x4 cold\t\nPL 20\t3",
]


def garbled(text, rng, pool=()):
    """With pieces cut, repeated, or replaced by odd signs and figures."""
    for _ in range(rng.choice([1, 1, 2, 4])):
        start = rng.randint(0, len(text))
        end, action = min(start + rng.choice([0, 1, 2, 5, 20]), len(text)), rng.random()
        figures = list(re.finditer(r"\d+", text[:20_000]))
        if action < 0.3 and figures:
            (start, end), piece = rng.choice(figures).span(), rng.choice(FIGURES)
        elif action < 0.45:
            piece = text[start:end] * rng.choice([0, 2, 3, 40, 1500])
        else:
            piece = rng.choice(rng.choice([SIGNS, pool or SIGNS])) * rng.choice([1] * 9 + [3000])
        text = text[:start] + piece + text[end:]
    return text


def scrambled(content, rng):
    data = bytearray(content)
    for _ in range(rng.choice([1, 1, 3, 10])):
        at = rng.randrange(len(data))
        odd = [bytes([rng.randrange(256)]), bytes([data[at] ^ 1]), b"\0\0", b"\xff\xff\xff\x7f"]
        piece = rng.choice([*odd, b"\xff", b"\xff\xff"])
        data[at : at + len(piece)] = piece
    return bytes(data[: rng.randrange(len(data))] if rng.random() < 0.03 else data)


def reshaped(xml, rng):
    """Mostly still well formed, so that the damage gets past the XML parser."""
    values = list(re.finditer(r'(?<==")(?!http|urn)[^"]*(?=")|(?<=>)[^<>]+(?=<)', xml))
    leaves = list(re.finditer(r"<([\w:-]+)[^<>]*/>|<([\w:-]+)[^<>]*>[^<>]*</\2>", xml))
    action = rng.random()
    if action < 0.55 and values:
        found = rng.choice(values)
        piece = rng.choice([rng.choice(FIGURES), rng.choice(values)[0], garbled(found[0], rng)])
    elif action < 0.7 and (tags := list(re.finditer(r"<table:table-(cell|row)|<c |<row ", xml))):
        found = rng.choice(tags)
        name = rng.choice(["columns-repeated", "rows-repeated", "rows-spanned", "columns-spanned"])
        extra = f"table:number-{name}" if "table" in found[0] else rng.choice(["t", "s", "r"])
        piece = f'{found[0]} {extra}="{rng.choice(FIGURES)}" '
    elif leaves:
        found, depth = rng.choice(leaves), rng.choice([1, 3000])
        tag = found[1] or found[2]
        nested = f"<{tag}>" * depth + found[0] + f"</{tag}>" * depth
        piece = rng.choice(["", found[0] * rng.choice([2, 500]), rng.choice(leaves)[0], nested])
    else:
        return xml
    return xml[: found.start()] + piece + xml[found.end() :]


@cache
def parts_of(name):
    with zipfile.ZipFile(FIXTURES / name) as archive:
        return {part: archive.read(part) for part in archive.namelist()}


def workbook(ending, rng, folder):
    name = f"{rng.choice(['truss', 'formatted'])}.{ending}"
    if ending == "xls" or rng.random() < 0.15:
        content = scrambled((FIXTURES / name).read_bytes(), rng)
    else:
        parts, buffer = dict(parts_of(name)), io.BytesIO()
        read = [part for part in parts if re.search(r"^content|^xl/(?!theme)|\.rels", part)]
        for part in rng.choices(read, k=rng.choice([1, 1, 3])):
            parts[part] = reshaped(parts[part].decode(), rng).encode()
        with zipfile.ZipFile(buffer, "w") as archive:
            for part, data in parts.items():
                archive.writestr(part, data)
        content = buffer.getvalue()
    (folder / name).write_bytes(content)
    read_model(folder / name)


def text(rng, folder):
    delimiter = rng.choice(",;\t|")
    sheets = changed(rng.choice([TRUSS, FRAME, PLATE]), Other="case|note\nG|2")
    path = save_csv(folder, sheets, delimiter=delimiter) / f"{rng.choice(list(sheets))}.csv"
    changed_text = garbled(path.read_text("utf-8"), rng, ["sep=", '""', delimiter, *UNITS])
    content = changed_text.encode(rng.choice(["utf-8"] * 4 + ["utf-16", "cp1252"]), "replace")
    path.write_bytes(scrambled(content, rng) if content and rng.random() < 0.2 else content)
    read_model(folder)


def cells(rng, folder):
    """What is read must also come back the same from a report."""
    model = read_model(save_csv(folder, damaged(rng)))
    try:
        again = read_model(save(folder, echoed(model)))
    except InputError as error:
        raise AssertionError("its own report is refused") from error
    assert essence(again) == essence(model)


def tables(rng, folder):
    (folder / "list.csv").write_text(garbled(rng.choice(TABLES), rng, NAMES + UNITS), "utf-8")
    sheets = changed(TRUSS, Catalog="catalog|file\nown|list.csv", Groups_B2="own", Groups_D2=None)
    for section in read_model(save_csv(folder, sheets)).groups[0].candidates:
        assert named_section(section.name).area > 0
        assert 0 < (section.price_per_metre or 1) < math.inf


def units(rng, _):
    typed = garbled(rng.choice(UNITS), rng, UNITS)
    for like in ("m", "kN/m2", "/kg", ""):
        assert 0 < (unit_size(typed, like) or 1) < math.inf
    sheet = rng.choice(SHEETS)
    column_for(typed, sheet), topic_of(typed, sheet.name, [typed], set()), is_number(typed)
    is_date(typed), display_of(typed), display_in(typed, 1250.0)
    try:
        number_and_unit(typed, frozenset(rng.choice(["", ".", ",", ".,"])))
    except ValueError as error:
        assert str(error).startswith("'")
        raise InputError([]) from error


def names(rng, _):
    try:
        section = named_section(garbled(rng.choice(NAMES), rng, NAMES), "hot")
    except ValueError as error:
        raise InputError([]) from error
    assert 0 < section.area < math.inf
    assert named_section(section.name, "hot").name == section.name


TARGETS = {ending: partial(workbook, ending) for ending in ("xlsx", "ods", "xls")}
TARGETS |= {each.__name__: each for each in (text, cells, tables, units, names)}


def attempt(target, seed, scratch):
    """`read` or `refused`. The input stays in `scratch` until the next attempt."""
    shutil.rmtree(folder := scratch / "input", ignore_errors=True)
    folder.mkdir()
    try:
        TARGETS[target](random.Random(seed), folder)
    except InputError:
        return "refused"
    return "read"
