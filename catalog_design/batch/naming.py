"""A job for each model and variant, with a report whose name no other job has."""

import json
import os
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import count
from pathlib import Path

from catalog_design.batch.jobs import Job
from catalog_design.batch.variants import Variant
from catalog_design.report.saving import REPORT_ENDING

# Windows allows 260 characters in a whole path, and other systems 255 bytes in a name.
_LONGEST_PART_BYTES = 60
_NOT_IN_NAMES = re.compile(r'[<>:"/\\|?*\x00-\x1f\x7f-\x9f\ud800-\udfff]|^[.\s]|^~(?=\$)|[.\s]$')
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)\s*(\.|$)", re.IGNORECASE)


def name_jobs(
    models: Sequence[Path],
    variants: Sequence[Variant | None],
    folder: Path,
    earlier: Mapping[str, str],
) -> list[Job]:
    """`earlier` has the names, by key, that earlier runs into this folder gave. They stay."""
    taken = set(map(_folded, earlier.values()))
    stems = Counter(_folded(_stem(model)) for model in models)
    jobs = []
    for model in models:
        place, shared = _seen_from(folder, model), stems[_folded(_stem(model))] > 1
        for variant in variants:
            key = json.dumps([place, variant and variant.name])
            free = (name for name in _names(model, variant, shared) if _folded(name) not in taken)
            name = earlier.get(key) or next(free)
            taken.add(_folded(name))
            jobs.append(Job(model, variant, key, name, folder / f"{name}{REPORT_ENDING}"))
    return jobs


def _names(model: Path, variant: Variant | None, shared: bool) -> Iterator[str]:
    own = [_stem(model), *([variant.name] if variant else [])]
    if not shared:
        yield _file_name(own)
    yield (longer := _file_name([_absolute(model).parent.name, *own]))
    yield from (f"{longer} ({number})" for number in count(2))


def _file_name(parts: list[str]) -> str:
    plain = (_NOT_IN_NAMES.sub("_", part).encode() for part in parts if part)
    name = " - ".join(part[:_LONGEST_PART_BYTES].decode(errors="ignore") for part in plain)
    return f"_{name}" if _DEVICE.match(name) or not name else name


def _stem(model: Path) -> str:
    return _absolute(model).name if os.path.isdir(model) else model.stem  # noqa: PTH112


def _absolute(path: Path) -> Path:
    return Path(os.path.normpath(path.absolute()))


def _folded(name: str) -> str:
    """Windows and macOS take names that differ only so for the same file."""
    return unicodedata.normalize("NFC", name).casefold()


def _seen_from(folder: Path, model: Path) -> str:
    """Relative where it can be, so that a batch resumes after its project has been moved."""
    real = os.path.realpath(model)
    try:
        return Path(os.path.relpath(real, folder.resolve())).as_posix()
    except ValueError:
        return real
