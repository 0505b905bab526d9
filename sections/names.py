"""Section names, read as people type them."""

import re
import unicodedata
from typing import cast

from sections.size import Process, Shape, Size

# The national and makers' words for each shape. A box is square or rectangular by its sides.
_SPELLINGS = {
    "CHS": "chs|ror?|khp|[vk]ckr|tron|ø|⌀",
    "SHS": "shs|qro?|qhp|rk|tcar",
    "RHS": "rhs|rro?|rhp|rp|trec",
    "box": "[vk]kr|rr[wk]|hup|msh|\N{WHITE SQUARE}",
}
_WORDS = "|".join(_SPELLINGS.values())
# The process may be joined to the word, as in CFRHS and SHSCF.
_SHAPE = re.compile(rf"(?<![a-z])(?:[hc]f)?({_WORDS})(?:[hc]f)?(?![a-wyz])[-.]?")


def _process(english: str, letters: str, standard: str, others: str) -> re.Pattern[str]:
    """`hot-dip` is a coating, `cf/t` a flange's slenderness, and `cf.` a reference."""
    return re.compile(
        rf"(?<![a-z])({english}(?![ _-]*(dip|galv|zinc))([ _-]*(finished|rolled|formed))?(?![a-z])"
        rf"|{letters}(?=[csr]hs|(?![a-z.]| ?/))|{others})"
        rf"|(?<=[csr]hs){letters}(?![a-z])|(bs ?|din ?)?en[ _-]?{standard}(-[12])?"
    )


_PROCESSES: dict[Process, re.Pattern[str]] = {
    "hot": _process("hot", "hf", "10210", "warm(gefertigt|gewalzt)\\w*|varmformad\\w*|celsius"),
    "cold": _process("cold", "cf", "10219", "kalt(ge(fertigt|formt))\\w*|kallformad\\w*|hybox"),
}
_IMPLIED: dict[str, Process] = dict.fromkeys(("vkr", "vckr", "rrw", "msh"), "hot")
_IMPLIED |= dict.fromkeys(("kkr", "kckr", "rrk"), "cold")
_NUMBER = r"\d+(?:[.,]\d+)?"
_DIMENSIONS = re.compile(rf"{_NUMBER}(?: ?[x/_] ?{_NUMBER})*(?:-{_NUMBER})?")
_INCHES = re.compile(
    r"\d ?(\"|''|\N{PRIME}|\N{RIGHT DOUBLE QUOTATION MARK}|in\b|inch)|(?<![a-z])hss"
)
_TIMES = str.maketrans(dict.fromkeys("*\N{MULTIPLICATION SIGN}\N{CYRILLIC SMALL LETTER HA}", "x"))
_EXAMPLES = "write it like CHS 114.3x4, SHS 100x5 or RHS 200x100x8"


def _plain(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().translate(_TIMES).split())


def process_in(text: str) -> Process | None:
    """The process that a text names by word or by standard, if it names exactly one."""
    plain = _plain(text)
    found = {process for process, pattern in _PROCESSES.items() if pattern.search(plain)}
    found |= {_IMPLIED[word] for word in _SHAPE.findall(plain) if word in _IMPLIED}
    return found.pop() if len(found) == 1 else None


def shape_words(text: str) -> list[str]:
    """`CHS`, `SHS`, `RHS` or `box` for each word of the text that stands for a shape."""
    return [
        shape
        for word in _SHAPE.findall(_plain(text))
        for shape, spellings in _SPELLINGS.items()
        if re.fullmatch(spellings, word)
    ]


def without_shape(text: str) -> str:
    return _SHAPE.sub(" ", _plain(text))


def says_inches(text: str) -> bool:
    return bool(_INCHES.search(_plain(text)))


def without_process(text: str) -> str:
    """The text in lower case, less the words for its process."""
    plain = _plain(text)
    if process := process_in(plain):
        plain = _PROCESSES[process].sub(" ", plain)
    return plain


def dimensions_in(text: str) -> tuple[float, ...]:
    """The numbers of a text like `200 x 100 x 6,3 mm`; none if the text holds anything else."""
    plain = " ".join(_plain(text).replace("mm", " ").split())
    if not _DIMENSIONS.fullmatch(plain.strip(" ,()[]_:").rstrip(" -")):
        return ()
    return tuple(float(number.replace(",", ".")) for number in re.findall(_NUMBER, plain))


def parse_name(name: str, process: Process | None = None) -> Size:
    """The size that a name stands for. `process` serves where the name does not give one."""
    text = without_process(name)
    shapes, numbers = set(shape_words(text)), dimensions_in(without_shape(text))
    if says_inches(name):
        raise ValueError(f"'{name}' is in inches; give its dimensions in mm")
    if len(shapes) != 1 or not numbers:
        raise ValueError(f"'{name}' is not a section name; {_EXAMPLES}")
    word = shapes.pop()
    if word == "box" and len(numbers) == 2 and "msh" in text:
        raise ValueError(f"'{name}' may be round or square; call it CHS or SHS")
    shape = cast(Shape, word if word != "box" else "RHS" if len(numbers) == 3 else "SHS")
    if len(numbers) not in {"CHS": (2,), "SHS": (2, 3), "RHS": (3,)}[shape]:
        raise ValueError(f"'{name}' has the wrong number of dimensions; {_EXAMPLES}")
    *sides, thickness = numbers
    if shape == "SHS" and sides[0] != sides[-1]:
        raise ValueError(f"'{name}' has unequal sides; call it RHS")
    if shape == "RHS" and sides[0] == sides[-1]:
        shape = "SHS"
    process = process_in(name) or process
    if process is None:
        raise ValueError(f"'{name}' may be hot finished or cold formed; add 'hot' or 'cold'")
    size = Size(shape, max(sides), min(sides), thickness, process)
    if size.is_like_inches and "mm" not in text:
        raise ValueError(f"'{name}' looks like inches; give its dimensions in mm, or add 'mm'")
    return size
