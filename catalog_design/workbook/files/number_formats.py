"""What a number format makes of a number: a date, a percentage, or a figure with a unit."""

import re
from dataclasses import dataclass
from functools import lru_cache

_TOKEN = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[[^\]]*\]|general|e[+-]|.', re.IGNORECASE | re.DOTALL)
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general', re.IGNORECASE)
_DATE = re.compile("[^0#?]*[dmyhs]", re.IGNORECASE)
_THOUSANDS = re.compile(r"[0#?](,+)(?![,0#?])")
_FIGURE = re.compile(r"\d(?:[\d.,'\u2019\s]*\d)?(?:[eE][+-]?\d+)?(?:/\d+)?")
_AROUND = " \u00a0\u202f()+-\u2212"
# Excel allows no longer code.
_LONGEST = 255

BUILTIN_DATES = frozenset((*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)))
BUILTIN_CODES = {9: "0%", 10: "0.00%"}


@dataclass(frozen=True)
class Display:
    """A cell shows `scale` times its value, with `words` before or after it."""

    words: str
    scale: float = 1.0


PERCENT = Display("%", 100.0)


class Displayed(float):
    """A number whose cell shows more than the number."""

    __slots__ = ("display",)
    display: Display


def displayed(value: float, display: Display | None) -> float:
    if display is None:
        return value
    number = Displayed(value)
    number.display = display
    return number


def is_date(code: str) -> bool:
    return bool(_DATE.match(_LITERALS.sub("", code[:_LONGEST])))


@lru_cache(maxsize=1024)
def display_of(code: str) -> Display | None:
    """From an Excel format code. Of its sections for each sign, the first with more than digits."""
    words, symbols = [""], [""]
    for token in _TOKEN.finditer(code[:_LONGEST]):
        if token[0] == ";":
            words.append("")
            symbols.append("")
        elif token[0] in "0123456789#?.,%" or token[0].casefold() == "general":
            # A digit straight after letters is a power, as in cm2.
            is_power = token[0] in "234" and words[-1][-1:].isalpha()
            words[-1] += token[0] if is_power else ""
            symbols[-1] += token[0] if len(token[0]) == 1 else "0"
        elif token.lastindex:
            words[-1] += token[token.lastindex]
        elif len(token[0]) == 1 and not (token[0] == "/" and symbols[-1][-1:] in ("?", "#")):
            words[-1] += token[0]
    for text, digits in zip(words[:2], symbols, strict=False):
        if "%" in digits:
            return PERCENT
        commas = _THOUSANDS.search(digits)
        if digits and (commas or text.strip(_AROUND)):
            return Display(text.strip(_AROUND), 1000.0 ** -min(len(commas[1]) if commas else 0, 5))
    return None


def display_in(text: str, value: float) -> Display | None:
    """From the text that a cell shows, as OpenDocument saves it."""
    figure = _FIGURE.search(text[:_LONGEST])
    if figure is None:
        return None
    words = (text[: figure.start()].rstrip(".,") + text[figure.end() :]).strip(_AROUND)
    scale = _scale_of(figure[0], abs(value))
    return Display(words, scale) if words or scale != 1 else None


def _scale_of(figure: str, value: float) -> float:
    """Whether the figure gives the value in thousands or millions, with either decimal mark."""
    if value < 500 or re.search("[eE/]", figure):
        return 1.0
    digits = (re.sub(rf"[^\d{mark}]", "", figure).replace(",", ".") for mark in ".,")
    readings = [float(each) for each in digits if each.count(".") < 2]
    fitting = (
        scale
        for scale in (1.0, 1e-3, 1e-6)
        for each in readings
        if abs(each - value * scale) <= 0.5
    )
    return next(fitting, 1.0)
