"""Section names, read as people type them."""

import re
import unicodedata

from sections.size import Process, Shape, Size

_SHAPES: dict[str, Shape] = {"chs": "CHS", "shs": "SHS", "rhs": "RHS", "ø": "CHS", "⌀": "CHS"}
_SHAPE = re.compile(f"({'|'.join(_SHAPES)})-?")
_PROCESSES: dict[Process, re.Pattern[str]] = {
    "hot": re.compile(
        r"(?<![a-z])(hot([ _-]*(finished|rolled|formed))?(?![a-z])|hf(?=[csr]hs|\b))"
        r"|(bs ?)?en[ _-]?10210(-[12])?"
    ),
    "cold": re.compile(
        r"(?<![a-z])(cold([ _-]*(finished|rolled|formed))?(?![a-z])|cf(?=[csr]hs|\b))"
        r"|(bs ?)?en[ _-]?10219(-[12])?"
    ),
}
_NUMBER = r"\d+(?:[.,]\d+)?"
_DIMENSIONS = re.compile(rf"{_NUMBER}(?: ?[x/_] ?{_NUMBER})*")
_TIMES = str.maketrans(dict.fromkeys("*\N{MULTIPLICATION SIGN}\N{CYRILLIC SMALL LETTER HA}", "x"))
_EXAMPLES = "write it like CHS 114.3x4, SHS 100x5 or RHS 200x100x8"


def _plain(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().translate(_TIMES).split())


def process_in(text: str) -> Process | None:
    """The process that a text names by word or by standard, if it names exactly one."""
    plain = _plain(text)
    found = [process for process, pattern in _PROCESSES.items() if pattern.search(plain)]
    return found[0] if len(found) == 1 else None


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
    shapes = {_SHAPES[word] for word in _SHAPE.findall(text)}
    numbers = dimensions_in(_SHAPE.sub(" ", text))
    if len(shapes) != 1 or not numbers:
        raise ValueError(f"'{name}' is not a section name; {_EXAMPLES}")
    shape = shapes.pop()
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
    return Size(shape, max(sides), min(sides), thickness, process)
