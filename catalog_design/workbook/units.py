"""Units as people write them, and their size in SI."""

import math
import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache
from itertools import product

from catalog_design.model import GRAVITY


@dataclass(frozen=True)
class _Unit:
    """`powers` are those of mass, length, time and angle."""

    size: float
    powers: tuple[int, ...] = (0, 0, 0, 0)

    def times(self, other: "_Unit", power: int = 1) -> "_Unit":
        powers = zip(self.powers, other.powers, strict=True)
        return _Unit(self.size * other.size**power, tuple(a + power * b for a, b in powers))


_POUND, _INCH, _STANDARD_GRAVITY = 0.45359237, 0.0254, 9.80665
_POUND_FORCE = _POUND * _STANDARD_GRAVITY
_LENGTHS = {"m": 1, "mm": 1e-3, "cm": 1e-2, "dm": 0.1, "in": _INCH, "ft": 12 * _INCH}
_LENGTHS |= {"inch": _INCH, "inches": _INCH, "feet": 12 * _INCH, "metre": 1, "meter": 1}
_FORCES = {"n": 1, "dan": 10, "kn": 1e3, "mn": 1e6, "kgf": _STANDARD_GRAVITY}
_FORCES |= {"tf": 1e3 * _STANDARD_GRAVITY} | dict.fromkeys(("lb", "lbs", "lbf"), _POUND_FORCE)
_FORCES |= dict.fromkeys(("kip", "kips"), 1e3 * _POUND_FORCE)
_MOMENTS = {
    name: force_size * length_size
    for (force, force_size), (length, length_size) in product(_FORCES.items(), _LENGTHS.items())
    for name in ((force + length, length + force) if length in ("in", "ft") else (force + length,))
}
_PSI, _PSF = _POUND_FORCE / _INCH**2, _POUND_FORCE / (12 * _INCH) ** 2
_STRESSES = {"pa": 1, "kpa": 1e3, "mpa": 1e6, "gpa": 1e9, "bar": 1e5}
_STRESSES |= {"psi": _PSI, "ksi": 1e3 * _PSI, "psf": _PSF, "ksf": 1e3 * _PSF}
_MASSES = {"kg": 1, "g": 1e-3, "t": 1e3, "tonne": 1e3, "lb": _POUND, "lbs": _POUND, "lbm": _POUND}

# Some symbols stand twice (lb, g); the column's quantity tells which is meant.
_SYMBOLS: dict[tuple[int, ...], dict[str, float]] = {
    (0, 0, 0, 0): {"%": 0.01},
    (1, 0, 0, 0): _MASSES | {"slug": _POUND_FORCE / (12 * _INCH)},
    (0, 1, 0, 0): _LENGTHS,
    (0, 0, 1, 0): {"s": 1, "sec": 1, "ms": 1e-3, "min": 60, "h": 3600},
    (0, 0, 0, 1): {"rad": 1, "mrad": 1e-3, "deg": math.pi / 180, "°": math.pi / 180},
    (0, 3, 0, 0): {"l": 1e-3},
    (0, 1, -2, 0): {"g": GRAVITY},
    (1, 1, -2, 0): _FORCES,
    (1, 2, -2, 0): _MOMENTS | {"j": 1, "kj": 1e3, "mj": 1e6},
    (1, 0, -2, 0): {"plf": _POUND_FORCE / (12 * _INCH), "klf": 1e3 * _POUND_FORCE / (12 * _INCH)},
    (1, -1, -2, 0): _STRESSES,
    (1, -3, 0, 0): {"pcf": _POUND / (12 * _INCH) ** 3, "pci": _POUND / _INCH**3},
}
_LONGEST = 40
_SCALE = re.compile(r"^[x\N{MULTIPLICATION SIGN}*]? ?10\^?(\d) ")
_FACTOR = re.compile(r"([a-z%°]+)\^?(\d?)")
_SEPARATORS = re.compile(r"[ *.\-\N{MIDDLE DOT}\N{DOT OPERATOR}\N{MULTIPLICATION SIGN}]+")
_CODES = "euros?|eur|usd|gbp|chf|sek|nok|dkk|pln|czk|huf|ron|cad|aud|nzd|inr|jpy|cny|zar|brl"
_CURRENCY = re.compile(
    rf"(?:\b(?:us|ca?|au?|nz|r))?[$€£¥₹]|(?<![^\W\d])(?:{_CODES}|zł|kč|kr\.?|s?fr\.|rs\.)(?![^\W\d])",
    re.IGNORECASE,
)
# As in 12,- for a whole amount.
_NO_CENTS = re.compile(r"(?<=\d)[.,][-\N{EN DASH}]{1,2}(?!\d)")
_BRACKETS = re.compile(r"(.*?) ?[\[(]([^\[\]()]*)[\])]")
INCH_MARKS = ('"', "''", "\N{DOUBLE PRIME}", "\N{RIGHT DOUBLE QUOTATION MARK}", "zoll", "Zoll")
NO_UNIT = ("", "-", "\N{EN DASH}", "\N{EM DASH}")


def split_unit(header: str) -> tuple[str, str | None]:
    """`x` and `m` from `x [m]` or `x (m)`."""
    match = _BRACKETS.fullmatch(header) if header.endswith(("]", ")")) else None
    return (match[1].strip(), match[2].strip()) if match else (header, None)


def without_currency(text: str) -> str:
    """`7.73` from `$7.73`, and `12 /m` from `12,- EUR/m`."""
    return " ".join(_NO_CENTS.sub("", _CURRENCY.sub(" ", text)).split())


def is_unit(text: str) -> bool:
    return bool(_readings(text))


def unit_size(unit: str, like: str) -> float | None:
    """The size of `unit` in SI, or None unless it measures the same quantity as `like`."""
    if like.startswith("/") and (size := _price_size(unit, like)) is not None:
        return size
    wanted = _readings(like)[-1].powers
    return next((each.size for each in _readings(unit) if each.powers == wanted), None)


def _price_size(unit: str, like: str) -> float | None:
    """Prices are in any one currency, so only what they are per counts."""
    plain = unit.casefold().replace("per ", "/")
    if "/" not in plain:
        return 1.0 if _CURRENCY.fullmatch(plain) else None
    size = unit_size(plain.split("/", 1)[1], like[1:])
    return None if size is None else 1 / size


@lru_cache(maxsize=1024)
def _readings(text: str) -> tuple[_Unit, ...]:
    if len(text) > _LONGEST:
        return ()
    plain = unicodedata.normalize("NFKC", text).casefold().strip()
    if plain in NO_UNIT:
        return (_Unit(1.0),)
    plain = _CURRENCY.sub("", plain).replace("per ", "/")
    scale = _SCALE.match(plain)
    readings = [_Unit(10.0 ** int(scale[1]) if scale else 1.0)]
    factors = [
        (word, -1 if position else 1)
        for position, part in enumerate(_SCALE.sub("", plain).split("/"))
        for word in _SEPARATORS.split(part)
        if word
    ]
    for word, sign in factors:
        match = _FACTOR.fullmatch(word)
        if match is None or len(factors) > 4:
            return ()
        meanings = [
            _Unit(sizes[match[1]], powers)
            for powers, sizes in _SYMBOLS.items()
            if match[1] in sizes
        ]
        power = sign * int(match[2] or 1)
        readings = [reading.times(meaning, power) for reading in readings for meaning in meanings]
    return tuple(readings)
