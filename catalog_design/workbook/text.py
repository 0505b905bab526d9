"""Numbers, names and keywords out of cells that people typed."""

import difflib
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from catalog_design.workbook.files.grid import UNSAVED
from catalog_design.workbook.units import is_unit, without_currency

DASHES = frozenset(("-", "--", "\N{EN DASH}", "\N{EM DASH}", "\N{MINUS SIGN}"))

_LONGEST_NUMBER = 100
_MINUS = str.maketrans(dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-"))
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE | re.ASCII)
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}([.,' \u2019])\d{3}(?:\2\d{3})*)((?!\2)[.,]\d+)?")
_WITH_UNIT = re.compile(r"(.*?\d) ?\[?((?![eE][+-]?\d)[^\d\s.,'\u2019\[+-][^\[\]]*)\]?")
_DECIMAL = re.compile(r"[+-]?\d*([.,])\d+([eE][+-]?\d+)?")
_WHOLE_WITH_ZEROS = re.compile(r"(-?\d+)([.,]0{1,2}|\.0+)")
_DATE = re.compile(
    r"\d{1,4}[-./]\d{1,2}[-./]\d{1,4}.*|\d\d?[-./ ]+[^\W\d]{3,4}\.?|[^\W\d]{3}[- ]\d\d"
)
_LIKE_A_NUMBER = re.compile(r"[+-]? ?[.,]?\d[\d.,' \u2019]*(?:[eE][+-]?\d+)?(.*)")
_NOT_IN_KEY = re.compile(r"[\s_.,:*-]")


@lru_cache(maxsize=4096)
def key(text: str) -> str:
    """What is left of a header or keyword when case, spaces and punctuation do not count."""
    plain = unicodedata.normalize("NFKC", text).casefold()
    return _NOT_IN_KEY.sub("", plain) or plain


def name_of(cell: str | float) -> str:
    """1, 1.0 and "1.0" are all the name `1`."""
    if isinstance(cell, str):
        match = _WHOLE_WITH_ZEROS.fullmatch(cell)
        return match[1] if match else cell
    return f"{cell:.15g}"


def listed(text: str) -> list[str]:
    return [name_of(part.strip()) for part in re.split("[,;]", text) if part.strip()]


def nearest(word: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    by_key = {key(name[:80]): name for name in known}
    matches = difflib.get_close_matches(key(word[:80]), by_key, n=1, cutoff=cutoff)
    return by_key[matches[0]] if matches else None


def suggestion(word: str, known: Iterable[str]) -> str:
    match = nearest(word, known)
    return f"; did you mean '{match}'?" if match else ""


def is_number(cell: object) -> bool:
    """Also as text, with a unit or a currency, or as a formula that has no value yet."""
    if not isinstance(cell, str):
        return isinstance(cell, float) or cell == UNSAVED
    if len(cell) > _LONGEST_NUMBER or _DATE.fullmatch(cell):
        return False
    match = _LIKE_A_NUMBER.fullmatch(without_currency(cell).translate(_MINUS))
    return match is not None and is_unit(match[1])


def holds_numbers(cells: Iterable[object]) -> bool:
    return any(map(is_number, set(cells)))


def decimal_marks(texts: Iterable[str]) -> frozenset[str]:
    """The marks that some number among the texts uses as a decimal mark beyond doubt."""
    short = (text for text in set(texts) if len(text) <= _LONGEST_NUMBER)
    plain = (without_currency(text).translate(_MINUS) for text in short)
    matches = (_DECIMAL.fullmatch(text) for text in plain if not _AMBIGUOUS.fullmatch(text))
    return frozenset(match[1] for match in matches if match)


def number_and_unit(text: str, marks: frozenset[str]) -> tuple[float, str | None]:
    """`15` and `mm` from `15 mm`. `marks` are the decimal marks in use. Raises ValueError."""
    if len(text) > _LONGEST_NUMBER:
        raise ValueError(f"'{text[:40]}...' is not a number")
    plain = unicodedata.normalize("NFKC", text).translate(_MINUS) if not text.isascii() else text
    if re.search(r"\d[²³¹⁰-⁹]", text):
        raise ValueError(f"'{text}' is not a number")
    plain, unit = re.sub(r"^'?([+-]?) ?", r"\1", plain), None
    if (match := _WITH_UNIT.fullmatch(plain)) and is_unit(match[2]):
        plain, unit = match[1], match[2]
    if ambiguous := _AMBIGUOUS.fullmatch(plain):
        mark = ambiguous[1]
        if marks != {mark} and (mark == "," or marks):
            whole = plain.replace(mark, "")
            raise ValueError(
                f"'{text}' is ambiguous: '{mark}' may mark decimals or thousands; "
                f"write {plain}0 or {whole}"
            )
    elif grouped := _GROUPED.fullmatch(plain):
        plain = grouped[1].replace(grouped[2], "") + (grouped[3] or "")
    if _PLAIN.fullmatch(plain := plain.replace(",", ".")):
        return float(plain), unit
    cause = "; it looks like a number that a spreadsheet turned into a date"
    raise ValueError(f"'{text}' is not a number{cause if _DATE.fullmatch(text) else ''}")
