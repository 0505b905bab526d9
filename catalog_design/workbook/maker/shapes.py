"""What a table's words say of its shape, and above all whether it is not hollow."""

import re
from collections.abc import Iterable

from sections.names import shape_words

_TITLES = {
    "CHS": r"circular|(?<![a-z])round(?![a-z])|diameter|(?<![a-z])pipes?(?![a-z])|rundrohr",
    "SHS": r"square(?! (met|[cm]?m\b|cent|milli|inch|f[eo]))|quadrat",
    "RHS": r"rectangular|rechteck",
}
_HOLLOW = re.compile(r"hollow|tub[eiou]|rohr|hohl|creux|box|hss|1021[09]")
_SERIES = (
    "ip[en][aeo]?|inp|he ?[abm]{1,2}|he|h[dlp]|uk?[bc]p?|uk[at]|up[aen]|unp|uap|p?fc|rs[ajc]"
    "|[eu]a|ehs|ism[bc]|isa|[wm]t"
)
_OPEN_WORDS = re.compile(
    r"(?<![a-z])(universal (beam|column|bearing)s?|(wide|parallel|taper(ed)?) flange"
    r"|[ihultcz][ _-](section|beam|profil|shape|träger|stahl)\w*|angles?|channels?|tees?|joists?"
    r"|flats|(flat|round|square|solid) (bar|steel)s?|solids?|rods?|zeds?|lipped|elliptical|oval"
    r"|winkel\w*|flachstahl|corni[eè]res?|angolari|poutrelles?|ipe|ipn|he[abm]|uk?[bc]|up[en]|pfc"
    r")(?![a-z])"
)
_OPEN_NAME = re.compile(
    rf"({_SERIES}|fl|flat|angle|channel|tee)([ _-]+[a-z]{{1,2}})?[ _-]*\d.*"
    rf"|[ihultczws][ _-]*\d[\d.,]* ?[x*\u00d7].*|(.*\d ?)?({_SERIES})"
)
_LONE_LETTER = re.compile(r"[ihultcz]([ _-]*\d{2,4})?")
_OPEN_COLUMN = re.compile(
    r"t[wf]|(web|flange)thick(ness)?\w{0,2}|thick(ness)?(of)?(web|flange)\w{0,2}|rootradius\w?"
    r"|(steg|flansch)dicke\w?"
)


def shape_in(text: str, is_cell: bool = False) -> str | None:
    """The hollow shape that a title names, if it names only one."""
    found = _shapes_in(text) | set(shape_words(text) if is_cell else ())
    return found.pop() if len(found) == 1 else None


def _shapes_in(text: str) -> set[str]:
    named = {shape for shape, words in _TITLES.items() if re.search(words, text.casefold())}
    # In a header, ro is the outer radius and not a round tube.
    return named | set(shape_words(re.sub(r"(?<![a-z])[a-z]{2}(?![a-z])", " ", text.casefold())))


def says_hollow(text: str) -> bool:
    plain = _OPEN_WORDS.sub(" ", text.casefold())
    return bool(_HOLLOW.search(plain) or _shapes_in(plain.replace("diameter", "")))


def other_shape_in(title: str) -> str | None:
    """The words by which a title names a shape that is not read, if it names no hollow one."""
    match = _OPEN_WORDS.search(title.casefold())
    is_oval = match is not None and match[0] in ("elliptical", "oval")
    is_mixed = bool(_shapes_in(title) - {"CHS"}) if is_oval else says_hollow(title)
    return match[0] if match and not is_mixed else None


def other_name_in(texts: list[str]) -> str | None:
    """The cell of a row that names another shape, such as `IPE 200`, `L 50x5` or `angle`.

    One letter says so in the first cell only, as it may be a rack or a class elsewhere.
    """
    for position, text in enumerate(texts):
        plain = text[:100].casefold()
        is_letter = position == 0 and _LONE_LETTER.fullmatch(plain)
        if plain != "ea" and (is_letter or _OPEN_NAME.fullmatch(plain) or other_shape_in(plain)):
            return text
    return None


def is_open_column(pieces: Iterable[str]) -> bool:
    """Whether a header is that of a web's or a flange's thickness, which no tube has."""
    return any(map(_OPEN_COLUMN.fullmatch, pieces))
