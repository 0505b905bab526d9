"""Input that is not read, but would change the answer, under the names that engineers give it.

An unknown column, setting or sheet that speaks of one of these topics is refused. When a topic
becomes real input, its own names are known first, and its other names are still refused here.
"""

import re
import unicodedata
from collections.abc import Collection
from dataclasses import dataclass

from catalog_design.workbook.units import is_unit, split_unit, unit_size

_GREEK = {"\u03b1": "alpha", "\u03b2": "beta", "\u03b3": "gamma", "\u03b4": "delta"}
_GREEK |= {"\u2206": "delta", "\u03b5": "epsilon", "\u03b8": "theta", "\u03bb": "lambda"}
_GREEK |= {"\u03bc": "mu", "\u03be": "xi", "\u03b6": "zeta", "\u03c6": "phi", "\u03c8": "psi"}
_SPELT_OUT = str.maketrans({letter: f" {name} " for letter, name in _GREEK.items()})
_WORD = re.compile(r"[^\W\d_]+|\d+")
_BEFORE_UNIT = re.compile(" in |, |[ _/]")
# What may stand round a symbol: an axis, an end, a flange or a plane.
_SIDE = "start|end|top|bot|bottom|left|right|major|minor|strong|weak"
_SUFFIX = rf"[xyz]{{0,2}}(\d\d?|[ij]|{_SIDE})?"
_QUALIFIERS = re.compile(rf"^({_SIDE}) |( ([ab]|{_SIDE}|in|out|of|plane|ip|oo?p|axis|at))+$")
_REMARK = re.compile(
    r"^(notes?|comments?|remarks?|drawings?|dwg)\b|\b(notes?|comments?|remarks?|descr\w*|desc"
    r"|drawings?|dwg|detail|date|by|source|ref|reference|rev|revision|status|colou?r|bemerkung\w*"
    r"|kommentar\w*)( (no|nr|number|id|\d+))?$"
)
_RESULT = re.compile(r"\b(reactions?|results?|resistance|capacity)$")
_LABEL = re.compile(r"(load |sheet )?(no|nr|id|key|name|label|number|title|mark|tag)")


@dataclass(frozen=True)
class Topic:
    """`words` is sought at the start of each word of a name, and `symbols` must be all of it.

    A column also belongs to the topic if its unit is like one of `units`, or if one of its cells
    is among the `values`, save where the field `read_as` is there for those cells to describe.
    It does not if its cells all fit `unless`, or if its unit is like `unless_unit`.
    """

    what: str
    sheets: str
    words: str = ""
    symbols: str = ""
    units: tuple[str, ...] = ()
    values: str = ""
    read_as: str = ""
    unless: str = ""
    unless_unit: str = ""
    advice: str = ""


_PARTS = "Members Groups"
_IN_LOADS = "loads belong in the columns of Loads"
# fmt: off
_TOPICS = (
    Topic("a lateral restraint", _PARTS,
          r"restr|lateral|ltb\b|lt\b|kipp|flange (brac|supp|held)|(fly|knee) ?brac|stay|purlin spac"
          r"|load (height|level|pos)|destabil",
          "lb|lu|lunb|llt|lltb|lcrlt|c[123]|cb|cm|cmlt|kc|kw|zg|mcr|unl|unt|unb"),
    Topic("a buckling length", f"{_PARTS} Nodes",
          r"buckl(?!\w* (load|util|check|ratio))|buck\b|bckl|knic?k|knäck"
          r"|flamb|pandeo|luce libera|unbrac|unsupp|l (eff|cr)|sway\b|bracing\b"
          r"|l ?(buck|bc?kl|kni|fl\b)|bu?c?klg?\b|bucklen|(k|beta|mu) ?(fa[ck]|val|coef|wert)"
          r"|(ef|eff\w*|crit\w*|sys|system|free|equiv\w*|strut) ?(l\b|len|lg|ln|län|span|h[et])"
          r"|(len|length|lgth|lngth|lg) (eff|cr|fac|coef|ratio|mult)|wyboczen|vzpěr|nurjahd",
          advice="Members takes 'buckling length' and 'buckling factor', and Nodes 'braced'"),
    Topic("a buckling length", _PARTS, "",
          "l(cr|crit|c|e|ef|eff|k|ki|f|fl|o|0|x|y|z|buck)|sk|kl|k|ke|kcr|keff|beta|mu|bl|bf|elf",
          advice="Members takes 'buckling length' and 'buckling factor'"),
    Topic("an end release", _PARTS,
          r"releas|rel\b|rls|hing|pin(s|ned)?\b|gelenk|fixity|rigid|semi ?rigid|continuity"
          r"|end ?(cond|fix|type)|fixed ends?|moment (conn|joint)|rotule|cernier",
          "ends|rel|rel[mr]|[mr]rel|sj|sjini",
          values=r"pin(ned)?|hinged?|released?|semi.?rigid|[fr]{6}"
                 r"|(pin(ned)?|fix(ed)?|hinged?).(pin(ned)?|fix(ed)?|hinged?)",
          read_as="hinges", advice="Members takes 'hinges'"),
    Topic("a spring", f"{_PARTS} Nodes Loads",
          r"spr(ing|g)?s?\b|spring|stiffness|stiff\b|feder|subgrade|bedding|winkler|elastic supp"
          r"|ressort|molla",
          "k(r|rot|t|s|v|vert|h|hor|u|phi|theta)?|c(r|u|phi)|c[xyz]", ("kNm/rad",)),
    Topic("a temperature", f"{_PARTS} Nodes Loads Cases Settings",
          r"temp(?!orar|late)|therm|delta t\b", "dt|deltat|dtemp|tu|t0", ("K",)),
    Topic("a prestress", f"{_PARTS} Loads",
          r"pre ?(stress|tens|load|camber)|vorspann|lack of fit|misfit|initial\b|shrink|strain"
          r"|imperf", "[np]0|e0|eps|epsilon|deltal|dl"),
    Topic("a member that carries only tension or compression", _PARTS,
          r"(tens|compr?)\w* ?only|only (tens|comp)|no (tens|comp)|cable|non ?linear|behaviou?r",
          "tie|tension|[tc]only|tc", values=r"(tension|compression).?only"),
    Topic("a turned section", _PARTS, r"roll\b|rot(at\w*)?\b|orient|twist|(beta|gamma|web) angle",
          "gamma|alpha|theta|phi|axis|axes"),
    Topic("a haunch or an offset", f"{_PARTS} Nodes",
          r"haunch|taper|voute|offset|ecc\b|eccen|excen|exzen", "e[xyz]"),
    Topic("a weakened section", f"{_PARTS} Catalog Materials Settings",
          r"net (area|sect)|holes?\b|corros\w* (allow|loss)|reduction", "anet|aeff"),
    Topic("a member's type", "Members", "", "truss|beam|bar", values="bar|beam|truss",
          read_as="type", advice="Members takes 'type'"),
    Topic("a switch for rows", "Members Nodes Loads Cases Combinations Limits Masses",
          "", "(in)?active|(en|dis)abled?|included?|excluded?|ignored?|used?|on|onoff|skip",
          unless="yes|y|true|1|x|on", advice="every row is read, so delete those that do not hold"),
    Topic("a support", "Nodes",
          r"sup(p(?!l)\w*|ort\w*)?\b|restr|constr(ain|\b)|fix|bound|held|hold|dofs?\b|lager|auflager"
          r"|appui|apoyo|vincol|hing|releas|pin(ned)?\b|brac|lateral|out of plane|skew|inclin",
          "bc|[rt][xyz]|angle|alpha|rot|rotation|theta|oop",
          values=r"pin(ned)?|hinged?|fixed|roller|clamped",
          read_as="support", advice="Nodes takes 'support' and 'braced'"),
    Topic("an imposed movement", "Nodes Loads",
          r"settle|set(t|l|tl)\b|setzung|imposed|prescribed|enforced|displ|disp\b|movement",
          "[ud][xyz]|[uv]|delta|phi|r[xyz]"),
    Topic("a rigid floor", "Nodes", r"diaph|rigid|master|slave|coupl"),
    Topic("a joint designed by other means", "Nodes", values="stiffened"),
    Topic("a joint designed by other means", "Nodes", "", "joint", unless=r"(?!other$).*"),
    Topic("a share of a mass", "Masses", r"psi\b|phi\b|mult|coeff", "m[xyz]"),
    Topic("a mass", "Nodes Loads", r"mass|weight", "", ("kg",), advice="masses belong in Masses"),
    Topic("a load", "Nodes Rings", r"load|force|moment|pressure", "[fmpqw]",
          ("kN", "kNm", "kN/m", "kN/m2"), advice=_IN_LOADS),
    Topic("a load", _PARTS,
          r"(line|dead|live|point|wind|snow|imposed|uniform|distributed) ?load|udl|pressure"
          r"|(extra|added|additional|superimposed) (mass|weight|load)|self ?weight",
          "q|w[xyz]|gk|qk|loads?", ("kN/m",), unless_unit="kg", advice=_IN_LOADS),
    Topic("a place or a direction of a load", "Loads",
          r"from\b|to\b|start|end\b|begin|pos\b|posit|dist\b|distance|offset|ecc|extent|partial"
          r"|axes|axis|local|global|proj(ected|ection|\b)|coord|dir\b|direction|angle|trapez",
          "[abcdes]|l|len|length|cs|lcs|sys|system|alpha|theta|group|members|nodes|elements?",
          values=r"(local|projected|trapez\w*|tri|triang\w*|dreieck\w*|partial|patch|parabolic"
                 r"|(linear(ly)?.)?varying|non.?uniform|hydrostatic|perpendicular|lcs)"
                 r"(.(load|udl|[xyz]))?"),
    Topic("a width or a count that multiplies a load", "Loads",
          r"trib|influence|width|wdth|breadth|spac(ing|g)?\b|cent(re|er)s\b|ctrs|crs\b|c c\b"
          r"|einzug|\w*breite|interasse|entraxe|qty|quantity|count\b|times\b|no of|number of",
          "tw|[bwal]trib|beff", advice="multiply it into the load"),
    Topic("a load on an area", "Loads", "", "area|panel", unless_unit="m2"),
    Topic("a load", "Loads",
          r"\w*(load|force|moment|pressure)|torque|torsion|udl|value|magnitude|intensity|scale"
          r"|mult|coeff|gradient|sign\b",
          "[fmpqrwgnvht]|[xyz]|q[xyz]?[ab]|[gq]k|[fmnqv]e?d|m[tb]|[qfp][vhnt]|gamma|psi",
          ("kN", "kNm", "kN/m", "kN/m2")),
    Topic("a rule for combining", "Cases",
          r"action|excl|mutual|psi\b|gamma|coeff|mult|scale|self ?weight|gravity|lower|upper",
          "sw|xi|low|high|gamma[gqf]", advice="write each combination out in Combinations"),
    Topic("a rule for combining", "Combinations", r"second order|p delta|non ?linear", "rule",
          advice="give a factor for each case"),
    Topic("a choice of combinations", "Limits", r"comb|cases?\b|sls\b", "lc|co",
          advice="each limit holds in every serviceability row"),
    Topic("a limit", "Limits", r"rel\b|relative|allow|ratio|drift|rotation|camber|node\b",
          "span|l|base|from|to"),
    Topic("a limit", _PARTS,
          r"(allow|permiss)\w*|target|slenderness lim", "fy|fyk|fyd|gammam"),
    Topic("a filter on sizes", "Groups", r"(height|depth|width|thickness|area) (min|max)",
          "([hbtda]|lambda)(min|max)", advice="Groups takes 'max height' and the like"),
    Topic("a role in joints", "Groups", "", "role", unless=r"(?!(chord|brace)$).*"),
    Topic("a property of the steel", "Materials",
          r"dens|rho\b|(unit|specific) weight|poisson|gamma",
          advice="see the columns of Materials"),
    Topic("a buckling curve or a class", "Catalog", r"curve|class|imperf", "alpha|fy|fyk",
          advice="Catalog takes 'curve' and 'class'"),
    Topic("a parameter of the spectrum", "Spectra",
          r"importan|gamma|topogr|ground|soil|site class|damp|behavio|ductil|eta\b",
          "q|s|st|ss|cc|t[bcd]|xi|zeta|beta|agr"),
    Topic("a joint's geometry", "Joints", r"gap|overlap|ecc|angle", "g|e|theta"),
    Topic("a rule of the design", "Settings",
          r"joint|overlap|lateral|ltb\b|buckl|annex|consequence|reliability|gamma|psi\b|alpha"
          r"|(second|2 nd|first|1 st) order|p delta|imperf|sway|deflect|drift|frequen|fatigue|fire"
          r"|gravity|(self|own|dead) ?(weight|load)|safety|utili[sz]|slender|whole|density|yield"
          r"|optimi[sz]|minimi[sz]", "na|cc|kfi|xi|g|e|fy|sw|goal"),
    Topic("another design code", "Settings", "", "(design)?(code|standard|norm)",
          unless=r".*(\bec ?\d|eurocode|en ?199|ntc).*", advice="the checks are those of Eurocode"),
    Topic("a choice of units", "Settings", r"units?\b",
          unless=r"((si|metric|knm?|m|mpa|kg|and|metres?|meters?)\b\W*)+",
          advice="give each unit in its column's header"),
)
# fmt: on
_DEGREES = re.compile(r"k|kelvin|(°|º|deg ?)[cfk]|c|celsius")


def words_of(name: str) -> str:
    """In lower case, with Greek letters spelt out and one space between words and figures."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", unicodedata.normalize("NFKC", name[:200]))
    return " ".join(_WORD.findall(spaced.casefold().translate(_SPELT_OUT)))


def is_remark(name: str) -> bool:
    """Such as `load description`, `release date` or `drawing no`, which have no unit."""
    title, unit = split_unit(name)
    words = words_of(title)
    return not (unit and is_unit(unit)) and bool(_REMARK.search(words) or _LABEL.fullmatch(words))


def topic_of(name: str, sheet: str, cells: Collection[str], present: set[str]) -> Topic | None:
    """What an unknown column or setting is about. `present` are the fields that its sheet has."""
    title, unit = _title_and_unit(name)
    spellings = {words_of(title), words_of(name)}
    if sheet != "Loads" and _RESULT.search(words_of(title)):
        return None
    if "type" not in present:
        # Without it every member is a bar, and so has its hinges.
        present = present | {"hinges"}
    plain = {cell[:100].casefold() for cell in cells}
    for topic in (each for each in _TOPICS if sheet in each.sheets.split()):
        values = plain if topic.values and topic.read_as not in present else ()
        fits = (
            any(_is_named(topic, words) for words in spellings)
            or _has_unit(topic, unit)
            or any(re.fullmatch(topic.values, cell) for cell in values)
        )
        is_harmless = (topic.unless_unit and unit_size(unit, topic.unless_unit)) or (
            topic.unless and all(re.fullmatch(topic.unless, cell) for cell in plain)
        )
        if fits and not is_harmless:
            return topic
    return None


def _title_and_unit(name: str) -> tuple[str, str]:
    title, unit = split_unit(name[:200])
    for gap in _BEFORE_UNIT.finditer(title) if unit is None else ():
        if is_unit(rest := title[gap.end() :]):
            return title[: gap.start()], rest
    return title, (unit or "").casefold()


def _is_named(topic: Topic, words: str) -> bool:
    symbols = {_QUALIFIERS.sub("", words).replace(" ", ""), words.replace(" ", "")}
    return bool(
        (topic.words and re.search(rf"\b({topic.words})", words))
        or (topic.symbols and any(re.fullmatch(f"({topic.symbols}){_SUFFIX}", s) for s in symbols))
    )


def _has_unit(topic: Topic, unit: str) -> bool:
    if "K" in topic.units:
        return bool(_DEGREES.fullmatch(unit))
    return any(unit_size(unit, each) for each in topic.units)
