"""The example workbooks."""

from pathlib import Path

from catalog_design.model import Fault, InputError
from catalog_design.workbook.text import suggestion

_PACKAGE = Path(__file__).resolve().parents[1]


def _folder() -> Path:
    """A wheel carries the examples inside the package, a checkout beside it."""
    packaged = _PACKAGE / "examples"
    return packaged if packaged.is_dir() else _PACKAGE.parent / "examples"


def example_names() -> tuple[str, ...]:
    """Reports and Excel's lock files beside the examples are not among them."""
    stems = (path.stem for path in _folder().glob("*.xlsx"))
    return tuple(sorted(stem for stem in stems if "." not in stem and not stem.startswith("~")))


def write_example(name: str, path: Path) -> None:
    """Raises InputError for an unknown name."""
    names = example_names()
    if name not in names:
        hint = suggestion(name, names) or "."
        message = f"unknown example '{name}'{hint} The examples are {', '.join(names)}"
        raise InputError([Fault(message)])
    Path(path).write_bytes((_folder() / f"{name}.xlsx").read_bytes())
