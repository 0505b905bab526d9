"""The XML parts of a zipped workbook, read piece by piece within the size bounds."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import cast
from xml.etree.ElementTree import Element, XMLPullParser
from zipfile import ZipFile

from catalog_design.workbook.bounds import MAX_CONTENT_MB, MAX_UNPACKED_MB, MB
from catalog_design.workbook.files.grid import FileError

_BLOCK = 1 << 18
_MAX_ELEMENTS_IN_ONE = 400_000
_MAX_ATTRIBUTES_IN_ONE = 1_000_000
# An open element takes several times the memory of an emptied one.
_MAX_OPEN = 50_000
# Emptied elements stay in their parent.
_MAX_HELD = 1_600_000


def check_unpacked_size(archive: ZipFile) -> None:
    size = sum(part.file_size for part in archive.infolist()) / MB
    if size > MAX_UNPACKED_MB:
        raise FileError(f"unpacks to {size:,.0f} MB, and the most is {MAX_UNPACKED_MB} MB")


@lru_cache(maxsize=256)
def local(tag: str) -> str:
    """A tag or attribute without its namespace, which differs between writers."""
    return tag[tag.rfind("}") + 1 :]


def elements(
    archive: ZipFile,
    part: str,
    tags: set[str],
    thin: Callable[[bytes], bytes] = bytes,
) -> Iterator[Element]:
    """Each element with one of these tags, whole. It is emptied once the caller is done with it.

    So is whatever ended before it, even inside another element that is wanted.
    `thin` may drop what is of no interest from a block before it is parsed.
    """
    parser: XMLPullParser[Element] = XMLPullParser(events=("end",))
    pending: list[Element] = []
    parsed = held = still_open = attributes = 0
    with archive.open(part) as stream:
        while block := stream.read(_BLOCK):
            block = thin(block)
            parsed += len(block)
            started = block.count(b"<") - block.count(b"</")
            held += started
            attributes += block.count(b"=")
            if b"<!ENTITY" in block:
                raise FileError("defines XML entities, which no spreadsheet program does")
            if (
                parsed > MAX_CONTENT_MB * MB
                or len(pending) > _MAX_ELEMENTS_IN_ONE
                or attributes > _MAX_ATTRIBUTES_IN_ONE
                or still_open > _MAX_OPEN
                or held > _MAX_HELD
            ):
                raise FileError(f"is too large: the most is {MAX_CONTENT_MB} MB in one sheet")
            parser.feed(block)
            still_open += started
            for _, element in cast(Iterator[tuple[str, Element]], parser.read_events()):
                still_open -= 1
                pending.append(element)
                if local(element.tag) in tags:
                    yield element
                    inside = len(list(element.iter()))
                    held -= inside - 1
                    for done in (element, *pending[:-inside]):
                        done.clear()
                    pending, attributes = [], 0
    parser.close()
